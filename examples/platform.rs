//! Every pose of a Stewart platform whose six legs have given lengths: nine equations in nine unknowns.

use nqsynth::{Solutions, synthesize};

/// The three corners of the platform, above the floor. Corner `i` rests on the legs `2i` and `2i + 1`, whose feet are
/// on the floor at `fx` and `fy`. The platform's sides have the length 2.
#[synthesize(
    spec = "all(i in 0..3,
                z[i] > 0
                && all(k in 2*i..2*i + 2, (x[i] - fx[k])^2 + (y[i] - fy[k])^2 + z[i]^2 == leg[k]^2)
                && all(j in 0..i, (x[i] - x[j])^2 + (y[i] - y[j])^2 + (z[i] - z[j])^2 == 2^2))",
    outputs = [x, y, z]
)]
fn poses(fx: [f64; 6], fy: [f64; 6], leg: [f64; 6]) -> Solutions<([f64; 3], [f64; 3], [f64; 3])>;

fn main() {
    let angles = [-40.0, 40.0, 80.0, 160.0, 200.0, 280.0].map(f64::to_radians);
    let (fx, fy) = (angles.map(|angle| 2.0 * angle.cos()), angles.map(|angle| 2.0 * angle.sin()));
    for legs in [[3.0, 3.1, 3.2, 3.0, 2.9, 3.1], [1.4, 1.4, 1.4, 1.4, 6.0, 6.0]] {
        let (poses, verdict) = match poses(fx, fy, legs) {
            Solutions::All(poses) => (poses, "and no other"),
            Solutions::Partial(poses) => (poses, "and perhaps more"),
        };
        println!("legs {legs:?}: {} poses, {verdict}", poses.len());
        for (_, _, heights) in poses {
            println!("  corners at the heights {heights:.3?}");
        }
    }
}
