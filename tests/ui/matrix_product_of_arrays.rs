#[nqsynth::synthesize(spec = "m*x == b", outputs = [x: [f64; 2]])]
fn f(m: [[f64; 2]; 2], b: [f64; 2]) -> Option<[f64; 2]>;

fn main() {}
