struct Command;

#[nqsynth::synthesize(spec = "u == x && v == x", outputs = [u: f64, v: f64])]
fn f(x: f64) -> Option<Command>;

fn main() {}
