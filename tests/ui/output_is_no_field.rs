struct Command {
    u: f64,
    v: f64,
}

#[nqsynth::synthesize(spec = "u == x && w == x", outputs = Command { u: f64, w: f64 })]
fn f(x: f64) -> Option<Command>;

fn main() {}
