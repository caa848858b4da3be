#[nqsynth::synthesize(spec = "minimize y^2; y > x", outputs = [y])]
fn f(x: f64) -> Option<f64>;

fn main() {}
