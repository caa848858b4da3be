#[nqsynth::synthesize(spec = "let speed = d/t; y == sped^2", outputs = y)]
fn f(d: f64, t: f64) -> Option<f64>;

fn main() {}
