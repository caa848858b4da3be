//! Calls a quick polyhedron on all sorts of floats in a thread of 32 KiB, and prints its allocations and its verdicts.

use nqsynth::{Optimum, synthesize};

#[synthesize(
    spec = "abs(u) <= 1 && abs(v) <= 1 && px*u + py*v + px^2 + py^2 >= 1",
    minimize = "(u - wu)^2 + (v - wv)^2", outputs = [u, v], effort = "quick"
)]
fn shield(px: f64, py: f64, wu: f64, wv: f64) -> Optimum<(f64, f64)>;

const VALUES: [f64; 12] = [0.0, 0.5, -1.0, 2.0, 0.1, -0.7, 1e-9, 5e-324, -1e150, f64::MAX, f64::INFINITY, f64::NAN];

fn main() {
    let calls = || {
        let (mut best, mut infeasible, mut unknown) = (false, false, false);
        let counted = allocation_counter::measure(|| {
            for row in 0..VALUES.len().pow(4) {
                let [px, py, wu, wv] = [0, 1, 2, 3].map(|place| VALUES[row / VALUES.len().pow(place) % VALUES.len()]);
                match shield(px, py, wu, wv) {
                    Optimum::Best(_) => best = true,
                    Optimum::Infeasible => infeasible = true,
                    _ => unknown = true,
                }
            }
        });
        println!("{} allocations; each verdict: {}", counted.count_total, best && infeasible && unknown);
    };
    std::thread::Builder::new().stack_size(32 << 10).spawn(calls).unwrap().join().unwrap();
}
