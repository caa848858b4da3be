//! A robot heads straight for a goal behind some obstacles. A filter changes each command as little as it
//! must to keep the robot outside.

use nqsynth::{Optimum, synthesize};

/// How quickly the robot may close in on an obstacle.
const RATE: f64 = 2.0;

#[derive(Clone, Copy, PartialEq)]
struct Velocity {
    u: f64,
    v: f64,
}

struct Disc {
    x: f64,
    y: f64,
    radius: f64,
}

struct Robot {
    x: f64,
    y: f64,
    top_speed: f64,
}

impl Robot {
    /// The safe velocity nearest to the wanted one.
    ///
    /// `h` is positive outside a disc. The last condition says `dh/dt >= -RATE*h`, so it never turns negative.
    #[synthesize(
        spec = "let h(d) = (self.x - d.x).powi(2) + (self.y - d.y).powi(2) - d.radius.powi(2);
                let change(d) = 2*((self.x - d.x)*u + (self.y - d.y)*v);
                u.abs() <= self.top_speed && v.abs() <= self.top_speed
                && all(i in 0..discs.len(), change(discs[i]) >= -RATE*h(discs[i]))",
        minimize = "(u - wanted.u).powi(2) + (v - wanted.v).powi(2)",
        outputs = Velocity { u: f64, v: f64 }
    )]
    fn shield(&self, wanted: Velocity, discs: &[Disc]) -> Optimum<Velocity>;
}

fn main() {
    let discs = [Disc { x: 0.0, y: 0.0, radius: 1.0 }, Disc { x: 1.8, y: 1.2, radius: 0.5 }];
    let (mut robot, mut closest) = (Robot { x: -3.0, y: 0.2, top_speed: 1.0 }, f64::INFINITY);
    for step in 0..=240 {
        let Robot { x, y, .. } = robot;
        let wanted = Velocity { u: (3.0 - x) / 3.0, v: -y / 3.0 };
        let Optimum::Best(safe @ Velocity { u, v }) = robot.shield(wanted, &discs) else {
            return println!("no command is known to be safe at ({x}, {y})");
        };
        if step % 30 == 0 {
            let verdict = if safe == wanted { "unchanged" } else { "filtered" };
            println!("step {step:3}: at ({x:5.2}, {y:5.2}), command ({u:5.2}, {v:5.2}), {verdict}");
        }
        robot.x += u / 16.0;
        robot.y += v / 16.0;
        closest =
            discs.iter().map(|disc| (x - disc.x).hypot(y - disc.y) - disc.radius).fold(closest, f64::min);
    }
    println!("closest to an obstacle: {closest:.4}");
}
