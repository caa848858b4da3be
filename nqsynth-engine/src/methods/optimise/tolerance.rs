//! How far a solution may be from the optimum. The gap is relative to the objective's value, so that units do not
//! matter. Only a value that cannot be told from zero is measured against the objective's terms.

use nqsynth_runtime::number::{Int, Rat, sqrt};

/// A value cannot be told from zero if it is less than what a change of an output by two to the minus this, about
/// 10^-12, does to it.
pub const LAST_DIGIT: i64 = 40;
/// The place of the last digit that an `f32` promises.
pub const LAST_SINGLE_DIGIT: i64 = 19;

/// The share of the tolerance that a search may use. The rest covers the rounding of the gap.
const USABLE: f64 = 0.99;

/// By how much a solution may be beaten and still count as best.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tolerance {
    /// It is promised relative to the greater of one and the objective's magnitude.
    pub ratio: f64,
    /// Whether the user's objective is the square root of the magnitude of the one in hand.
    pub rooted: bool,
}

impl Tolerance {
    /// A gap that keeps the promise, if the value is at least this large in magnitude.
    #[inline]
    pub fn promised(&self, size: f64) -> f64 {
        let least = if self.rooted { sqrt(size).max(self.ratio).min(1.0) } else { 1.0 };
        self.relative(size.max(least))
    }

    /// The gap that a search aims for at a value of this magnitude.
    #[inline]
    pub fn relative(&self, size: f64) -> f64 {
        USABLE * self.ratio * size
    }

    /// The same as a power of two, or zero.
    pub fn relative_to(&self, value: &Rat) -> Rat {
        let gap = &value.abs() * &Rat::from_f64(self.relative(1.0)).unwrap_or(Rat::ZERO);
        if gap.num.is_zero() { Rat::ZERO } else { Rat::dyadic(&Int::ONE, gap.log2() - 1) }
    }

    /// The bits to which a value must be known for its gap to be seen.
    pub fn bits(&self) -> u64 {
        let gap = self.relative_to(&Int::ONE.into());
        crate::limits::BOX_PRECISION.max(gap.log2().unsigned_abs() + 16)
    }
}
