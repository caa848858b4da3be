#[nqsynth::synthesize(spec = "y == v[0]", outputs = [y])]
fn f(v: f64) -> Option<f64>;

fn main() {}
