//! Every pose in which a two-link arm reaches a target.

use nqsynth::{Solutions, synthesize};

/// The angles of the shoulder and the elbow, for links of length 3 and 2. The upper arm stays above the table.
#[synthesize(
    spec = "3*cos(shoulder) + 2*cos(shoulder + elbow) == x
         && 3*sin(shoulder) + 2*sin(shoulder + elbow) == y
         && 0 <= shoulder <= pi && -pi < elbow <= pi",
    outputs = [shoulder, elbow]
)]
fn poses(x: f64, y: f64) -> Solutions<[f64; 2]>;

fn main() {
    // The third target is at full stretch, where the usual formula may take the root of a negative number.
    for (x, y) in [(2.0, 3.0), (4.0, 0.5), (3.0, 4.0), (5.0, 0.1)] {
        match poses(x, y).map(|pose| pose.map(f64::to_degrees)) {
            Solutions::All(poses) if poses.is_empty() => println!("({x}, {y}): out of reach"),
            Solutions::All(poses) => println!("({x}, {y}): shoulder and elbow at {poses:.1?} degrees"),
            Solutions::Partial(poses) => println!("({x}, {y}): {poses:.1?} degrees, and perhaps more"),
        }
    }
}
