//! The dividers of a microcontroller's PLL: the fastest system clock that also gives USB exactly 48 MHz.

use nqsynth::{Optimum, synthesize};

#[derive(Debug)]
struct Dividers {
    m: u8,
    n: u16,
    p: u8,
    q: u8,
}

/// Frequencies are in hertz.
#[synthesize(
    spec = "
        let input = crystal/m;
        let vco = input*n;
        2 <= m <= 63 && 50 <= n <= 432 && 2 <= q <= 15 && p in [2, 4, 6, 8]
        && 1e6 <= input <= 2e6 && 100e6 <= vco <= 432e6
        && vco/q == 48e6 && vco/p <= limit
    ",
    maximize = "vco/p",
    outputs = Dividers { m: u8, n: u16, p: u8, q: u8 },
    require = "complete"
)]
fn dividers(crystal: u32, limit: u32) -> Optimum<Dividers>;

fn main() {
    for (crystal, limit) in [(8_000_000, 180_000_000), (25_000_000, 100_000_000), (14_745_600, 180_000_000)] {
        match dividers(crystal, limit) {
            Optimum::Best(Dividers { m, n, p, q }) => {
                let system = u64::from(crystal) * u64::from(n) / u64::from(m) / u64::from(p);
                println!("{crystal} Hz: M = {m}, N = {n}, P = {p}, Q = {q} give {system} Hz");
            }
            other => println!("{crystal} Hz: {other:?}"),
        }
    }
}
