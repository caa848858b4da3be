//! A library without `std` that uses each kind of step. `tests/builds.rs` builds it.
#![no_std]

extern crate alloc;

use alloc::{format, string::String};
use nqsynth::{BigRational, Outcome, synthesize};

#[cfg(feature = "bare")]
#[panic_handler]
fn halt(_: &core::panic::PanicInfo) -> ! {
    loop {}
}

#[synthesize(spec = "0.9 <= x^2 + y^2 <= 1", outputs = y)]
fn ring(x: &BigRational) -> Outcome<BigRational>;

#[synthesize(spec = "y^2 + z^2 < 3x && y*z > 1", outputs = [y, z])]
fn lens(x: &BigRational) -> Outcome<[BigRational; 2]>;

#[synthesize(spec = "p^2 + q^2 + r^2 + s^2 + t^2 + u^2 + v^2 <= 9x && p*q*r*s*t*u*v > x/99", outputs = "p,q,r,s,t,u,v")]
fn search(x: &BigRational) -> Outcome<[BigRational; 7]>;

#[synthesize(spec = "y^2 + z^2 == x && z == y^3", outputs = [y, z])]
fn crossings(x: f64) -> nqsynth::Solutions<[f64; 2]>;

#[synthesize(spec = "y^2 + z^2 <= x", minimize = "y + 2z", outputs = [y, z])]
fn lowest(x: f64) -> nqsynth::Optimum<[f64; 2]>;

#[synthesize(spec = "y - sin(y)/2 + erf(y)^3 == exp(x/3) + cbrt(x)", outputs = y)]
fn anomaly(x: f64) -> Outcome<f64>;

#[synthesize(spec = "3*cos(a) + 2*cos(a + b) == x && 3*sin(a) + 2*sin(a + b) == 1", outputs = [a, b])]
fn poses(x: f64) -> nqsynth::Solutions<[f64; 2]>;

#[synthesize(spec = "y > 0", minimize = "y^1.5 - x*log2(y) + atan2(y, 9)", outputs = y)]
fn balance(x: f64) -> nqsynth::Optimum<f64>;

pub fn answers() -> String {
    let each = (-2..9).map(|n| {
        let x = BigRational::new(n.into(), 7.into());
        let functions = (anomaly(n.into()), poses(n.into()), balance((n + 3).into()));
format!("{:?}\n", (ring(&x), lens(&x), search(&x), crossings(n.into()), lowest(n.into()), functions))
    });
    each.collect()
}
