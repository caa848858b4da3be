#[nqsynth::synthesize(spec = "y == self.limit", outputs = y)]
fn f() -> Option<f64>;

fn main() {}
