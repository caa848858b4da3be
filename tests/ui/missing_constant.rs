const MARGIN: f64 = 0.5;

#[nqsynth::synthesize(spec = "y > x + MARGN + MARGIN", outputs = y)]
fn f(x: f64) -> Option<f64>;

fn main() {}
