#[nqsynth::synthesize(spec = "y > x", outputs = [y])]
fn f(x: f64) -> nqsynth::Optimum<f64>;

fn main() {}
