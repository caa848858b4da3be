//! Swaps in a constant-product pool. The spec is the invariant, so no rounding favours the trader, and
//! no product overflows.

use nqsynth::synthesize;

/// The most that `sell` buys, after a fee of 0.3%.
#[synthesize(spec = "(ra + 0.997*sell)*(rb - out) >= ra*rb", maximize = "out", outputs = [out], require = "complete")]
fn proceeds(ra: u128, rb: u128, sell: u128) -> Option<u128>;

/// The least that buys `out`: the same spec, solved for another variable.
#[synthesize(spec = "(ra + 0.997*sell)*(rb - out) >= ra*rb", minimize = "sell", outputs = [sell], require = "complete")]
fn price(ra: u128, rb: u128, out: u128) -> Option<u128>;

fn main() {
    const TOKEN: u128 = 10u128.pow(18);
    let (ra, rb) = (5_000 * TOKEN, 12_000_000 * TOKEN);
    println!("one token buys {:?}", proceeds(ra, rb, TOKEN));
    println!("2,400 tokens cost {:?}", price(ra, rb, 2_400 * TOKEN));
    println!("the whole pool costs {:?}", price(ra, rb, rb));
}
