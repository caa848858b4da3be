//! The sizes by which the tolerance measures a gap, in exact arithmetic.

use super::objective::bounds;
use crate::limits::BOX_PRECISION;
use crate::methods::task::{Kind, Task};
use nqsynth_numeric::expression::{Scales, Tolerance};
use nqsynth_runtime::Values;
use nqsynth_runtime::budget::Budget;
use nqsynth_runtime::number::{Int, Rat};

/// The place of the last digit that an `f32` promises.
pub const LAST_SINGLE_DIGIT: i64 = 19;

/// A power of two that is at most a magnitude times a factor, or zero. It keeps cutoffs short.
fn share_of(size: &Rat, factor: f64) -> Rat {
    let product = &size.abs() * &Rat::from_f64(factor).unwrap_or(Rat::ZERO);
    if product.num.is_zero() { Rat::ZERO } else { Rat::dyadic(&Int::ONE, product.log2() - 1) }
}

/// The gap that a search aims for at this value.
pub fn relative_gap(tolerance: &Tolerance, value: &Rat) -> Rat {
    share_of(value, tolerance.relative(1.0))
}

/// The bits to which a value must be known for its gap to be seen.
pub fn bits(tolerance: &Tolerance) -> u64 {
    BOX_PRECISION.max(relative_gap(tolerance, &Int::ONE.into()).log2().unsigned_abs() + 16)
}

/// The objective's unit: that of the spec or of the task, whichever is less.
pub fn unit(task: &Task) -> Rat {
    Rat::dyadic(&Int::ONE, task.objective.as_ref().map_or(0, |(var, _)| -task.scale(*var).max(0)))
}

/// The objective near some outputs, at which it has this value.
pub struct Around<'a> {
    pub task: &'a Task,
    pub tolerance: &'a Tolerance,
    pub values: &'a Values,
    pub value: &'a Rat,
    pub budget: &'a Budget,
}

impl Scales for Around<'_> {
    type Size = Rat;

    fn value(&self) -> Rat {
        self.value.abs()
    }

    fn sensitivity(&self, digit: i64) -> Rat {
        let Self { values, budget, .. } = *self;
        let at = |values: &Values| {
            bounds(self.task, values, bits(self.tolerance), budget).ok().map(|[_, most]| most)
        };
        let (Some(own), mut most) = (at(values), Rat::ZERO) else { return Rat::ZERO };
        for (place, (var, x)) in values.iter().enumerate() {
            if self.task.is(*var, Kind::Whole) || x.num.is_zero() {
                continue;
            }
            let change = |side: i64| {
                let mut moved = values.clone();
                moved[place].1 = x + &(x * &Rat::dyadic(&side.into(), -digit));
                Some((&at(&moved)? - &own).abs())
            };
            most = most.max([1, -1].into_iter().filter_map(change).min().unwrap_or(Rat::ZERO));
        }
        most
    }

    fn times(&self, size: Rat, factor: f64) -> Rat {
        share_of(&size, factor)
    }

    fn unit(&self) -> Rat {
        unit(self.task)
    }
}
