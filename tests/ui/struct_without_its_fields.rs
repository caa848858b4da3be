struct Command {
    u: f64,
    v: f64,
}

#[nqsynth::synthesize(spec = "u == x && v == x", outputs = [u, v])]
fn f(x: f64) -> Option<Command>;

fn main() {}
