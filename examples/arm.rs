//! Every pose in which a two-link arm reaches a target.

use nqsynth::{Solutions, synthesize};

/// The places of the elbow, above the table, for links of length 3 and 2.
#[synthesize(
    spec = "ex^2 + ey^2 == 3^2 && (x - ex)^2 + (y - ey)^2 == 2^2 && ey >= 0",
    outputs = [ex, ey],
    require = "complete"
)]
fn elbows(x: f64, y: f64) -> Solutions<(f64, f64)>;

fn main() {
    // The third target is at full stretch, where the usual formula may take the root of a negative number.
    for (x, y) in [(2.0, 3.0), (4.0, 0.5), (3.0, 4.0), (5.0, 0.1)] {
        let poses = elbows(x, y).map(|(ex, ey)| {
            let shoulder = ey.atan2(ex);
            [shoulder, (y - ey).atan2(x - ex) - shoulder].map(f64::to_degrees)
        });
        match poses {
            Solutions::All(poses) if poses.is_empty() => println!("({x}, {y}): out of reach"),
            poses => println!("({x}, {y}): shoulder and elbow at {:.1?} degrees", poses.found()),
        }
    }
}
