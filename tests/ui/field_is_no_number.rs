struct Wall {
    name: String,
}

#[nqsynth::synthesize(spec = "all(i in 0..walls.len(), y <= walls[i].name)", outputs = y)]
fn f(walls: &[Wall]) -> nqsynth::Outcome<f64>;

fn main() {}
