//! Where a body is on its orbit, from Kepler's equation.

use nqsynth::{Outcome, synthesize};
use std::f64::consts::TAU;

/// The eccentric anomaly, for the eccentricity `e` and the mean anomaly. It needs no bracket and no first guess.
#[synthesize(spec = "anomaly - e*sin(anomaly) == mean", outputs = anomaly)]
fn eccentric_anomaly(e: f64, mean: f64) -> Outcome<f64>;

fn main() {
    // An orbit like that of Halley's comet. So near to a parabola, Newton's method from the mean anomaly can go astray.
    let (e, axis, period) = (0.967, 17.8, 75.3);
    for years in [0.0, 0.01, 1.0, 10.0, 37.65, 75.0] {
        match eccentric_anomaly(e, TAU * years / period).found() {
            Some(anomaly) => {
                println!("after {years} years: {:.3} au from the sun", axis * (1.0 - e * anomaly.cos()))
            }
            None => println!("after {years} years: no answer"),
        }
    }
}
