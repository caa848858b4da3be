#[nqsynth::synthesize(spec = "y > x", outputs = [y])]
fn f(x: f64) -> Option<Metres>;

type Metres = f64;

fn main() {}
