#[nqsynth::synthesize(spec = "y^2 == x", outputs = y, effort = "quick")]
fn f(x: f64) -> nqsynth::Outcome<nqsynth::BigRational>;

fn main() {}
