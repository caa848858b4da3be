struct Tank {
    level: f64,
}

#[nqsynth::synthesize(spec = "tank.level && y == 1", outputs = y)]
fn f(tank: Tank) -> Option<f64>;

fn main() {}
