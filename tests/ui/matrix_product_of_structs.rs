struct Matrix;
struct Vector;

#[nqsynth::synthesize(spec = "y == m*v", outputs = y)]
fn f(m: &Matrix, v: &Vector) -> Option<f64>;

fn main() {}
