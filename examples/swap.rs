//! Swaps in a constant-product pool. The spec is the invariant, so no rounding favours the trader, and
//! no product overflows.

use nqsynth::synthesize;

/// The reserves of the token that is sold, and of the one that is bought.
struct Pool {
    sold: u128,
    bought: u128,
}

impl Pool {
    /// The most that `sell` buys, after a fee of 0.3%.
    #[synthesize(
        spec = "(self.sold + 0.997*sell)*(self.bought - out) >= self.sold*self.bought",
        maximize = "out",
        outputs = [out],
        require = "complete"
    )]
    fn proceeds(&self, sell: u128) -> Option<u128>;

    /// The least that buys `out`: the same spec, solved for another variable.
    #[synthesize(
        spec = "(self.sold + 0.997*sell)*(self.bought - out) >= self.sold*self.bought",
        minimize = "sell",
        outputs = [sell],
        require = "complete"
    )]
    fn price(&self, out: u128) -> Option<u128>;
}

fn main() {
    const TOKEN: u128 = 10u128.pow(18);
    let pool = Pool { sold: 5_000 * TOKEN, bought: 12_000_000 * TOKEN };
    println!("one token buys {:?}", pool.proceeds(TOKEN));
    println!("2,400 tokens cost {:?}", pool.price(2_400 * TOKEN));
    println!("the whole pool costs {:?}", pool.price(pool.bought));
}
