#[nqsynth::synthesize(spec = "y > x", minimize = "yy^2", outputs = [y])]
fn f(x: f64) -> Option<f64>;

fn main() {}
