#![deny(deprecated)]

use nqsynth::{BigRational, synthesize};

#[synthesize(spec = "let y = 2*x; y >= 1", outputs = [y])]
fn f(x: &BigRational) -> Option<BigRational>;

fn main() {
    let _ = f;
}
