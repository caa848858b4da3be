//! Inputs for a property test that meet a narrow precondition. Random draws would nearly all be rejected,
//! so each is moved to the nearest valid input, which also lands on the edge cases.

use nqsynth::synthesize;

/// The sides of a needle-like triangle, nearest to `near`.
#[synthesize(
    spec = "0.001 <= s[0] <= s[1] <= s[2] <= 10 && 0 <= s[0] + s[1] - s[2] <= 1e-6",
    minimize = "sum(i in 0..3, (s[i] - near[i])^2)",
    outputs = [s],
    require = "complete"
)]
fn needle(near: [f64; 3]) -> Option<[f64; 3]>;

/// The code under test: Heron's formula, which loses its digits on such triangles.
fn area([a, b, c]: [f64; 3]) -> f64 {
    let half = (a + b + c) / 2.0;
    (half * (half - a) * (half - b) * (half - c)).sqrt()
}

fn main() {
    let mut rng = fastrand::Rng::with_seed(1);
    let inputs: Vec<_> = (0..1000).filter_map(|_| needle([(); 3].map(|()| 10.0 * rng.f64()))).collect();
    // The property: the area does not depend on the order of the sides.
    let agrees = |&[a, b, c]: &[f64; 3]| (area([a, b, c]) - area([c, b, a])).abs() <= 1e-12;
    let failures: Vec<_> = inputs.iter().filter(|sides| !agrees(sides)).collect();
    println!("{} of {} valid inputs fail, such as {:?}", failures.len(), inputs.len(), failures.first());
}
