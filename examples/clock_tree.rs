//! The dividers of a microcontroller's PLL: the fastest system clock that also gives USB exactly 48 MHz.

use nqsynth::{Optimum, synthesize};

/// Frequencies are in hertz.
#[synthesize(
    spec = "
        let input = crystal/m;
        let vco = input*n;
        2 <= m <= 63 && 50 <= n <= 432 && 2 <= q <= 15 && any(k in 1..=4, p == 2k)
        && 1e6 <= input <= 2e6 && 100e6 <= vco <= 432e6
        && vco/q == 48e6 && vco/p <= limit
    ",
    maximize = "vco/p",
    outputs = [m, n, p, q],
    require = "complete"
)]
fn dividers(crystal: u32, limit: u32) -> Optimum<(u8, u16, u8, u8)>;

fn main() {
    for (crystal, limit) in [(8_000_000, 180_000_000), (25_000_000, 100_000_000), (14_745_600, 180_000_000)] {
        match dividers(crystal, limit) {
            Optimum::Best((m, n, p, q)) => {
                let system = u64::from(crystal) * u64::from(n) / u64::from(m) / u64::from(p);
                println!("{crystal} Hz: M = {m}, N = {n}, P = {p}, Q = {q} give {system} Hz");
            }
            other => println!("{crystal} Hz: {other:?}"),
        }
    }
}
