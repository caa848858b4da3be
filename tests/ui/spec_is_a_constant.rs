const SPEC: &str = "y > x";

#[nqsynth::synthesize(spec = SPEC, outputs = y)]
fn f(x: f64) -> Option<f64>;

fn main() {}
