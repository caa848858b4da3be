//! A trial at build time, on inputs with nothing special about them. It only picks stages, and proves nothing.

use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::program::Input;

const TRIALS: usize = 96;
/// A method that fails on a tenth of all inputs passes with so few failures once in three hundred specs.
const MOST_FAILURES: usize = 2;

/// Whether `decides` holds for nearly all of a fixed sample of so many floats, of both signs and up to 4 in magnitude.
pub fn decides_ordinary_inputs(count: usize, decides: &dyn Fn(&[Input]) -> bool) -> bool {
    let (mut state, mut failures) = (1_u64, 0);
    let mut next = |_| {
        // Knuth's linear congruential generator, whose high bits are the good ones.
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        Input::Float((state >> 11) as f64 / (1_u64 << 50) as f64 - 4.0)
    };
    for _ in 0..TRIALS {
        let inputs: Vec<Input> = (0..count).map(&mut next).collected();
        failures += usize::from(!decides(&inputs));
    }
    failures <= MOST_FAILURES
}
