//! A robot heads straight for a goal behind an obstacle. A filter changes each command as little as it
//! must to keep the robot outside.

use nqsynth::{Optimum, synthesize};

/// The velocity nearest to the wanted one that is safe at `p`, beside the unit disc.
///
/// With `h = |p|^2 - 1`, the last atom says `dh/dt >= -2h`, so `h` never turns negative.
#[synthesize(
    spec = "abs(u) <= 1 && abs(v) <= 1 && px*u + py*v + px^2 + py^2 >= 1",
    minimize = "(u - wu)^2 + (v - wv)^2",
    outputs = [u, v],
    require = "complete"
)]
fn shield(px: f64, py: f64, wu: f64, wv: f64) -> Optimum<(f64, f64)>;

fn main() {
    let (mut x, mut y, mut closest) = (-3.0, 0.2, f64::INFINITY);
    for step in 0..=240 {
        let wanted = ((3.0 - x) / 3.0, -y / 3.0);
        let Optimum::Best((u, v)) = shield(x, y, wanted.0, wanted.1) else {
            return println!("no command is safe at ({x}, {y})");
        };
        if step % 30 == 0 {
            let verdict = if (u, v) == wanted { "unchanged" } else { "filtered" };
            println!("step {step:3}: at ({x:5.2}, {y:5.2}), command ({u:5.2}, {v:5.2}), {verdict}");
        }
        (x, y) = (x + u / 16.0, y + v / 16.0);
        closest = closest.min(x.hypot(y));
    }
    println!("closest to the obstacle's centre: {closest:.4}");
}
