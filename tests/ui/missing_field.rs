struct Point {
    x: f64,
}

#[nqsynth::synthesize(spec = "y == p.x + p.z", outputs = y)]
fn f(p: &Point) -> Option<f64>;

fn main() {}
