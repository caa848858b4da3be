#[nqsynth::synthesize(spec = "y > x", outputs = [y])]
fn f(x: &str) -> Option<f64>;

fn main() {}
