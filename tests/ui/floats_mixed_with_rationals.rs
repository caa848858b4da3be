#[nqsynth::synthesize(spec = "y + z == x", outputs = [y, z])]
fn f(x: f64) -> Option<(f64, nqsynth::BigRational)>;

fn main() {}
