#[nqsynth::synthesize(spec = "y == sum(i in 0..4, v[i])", outputs = [y])]
fn f(v: [f64; 3]) -> Option<f64>;

fn main() {}
