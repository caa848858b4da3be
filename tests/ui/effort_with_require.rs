#[nqsynth::synthesize(spec = "y^2 == x", outputs = y, effort = 1_000_000, require = "complete")]
fn f(x: f64) -> nqsynth::Outcome<f64>;

fn main() {}
