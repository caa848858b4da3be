//! How far a solution may be from the optimum. The gap is relative to the objective's value, so that units do not
//! matter. Only a value that cannot be told from zero is measured against the objective's terms.

use nqsynth_runtime::number::sqrt;

/// A value cannot be told from zero if it is less than what a change of an output by two to the minus this, about
/// 10^-12, does to it.
pub const LAST_DIGIT: i64 = 40;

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

/// The objective near one solution, in the kind of number that a solver has.
pub trait Scales {
    type Size: PartialOrd;

    /// The magnitude of the solution's value.
    fn value(&self) -> Self::Size;
    /// The most that the value changes when one output that is not whole changes by `2^-bits` of itself. The
    /// lesser of the two directions counts, since the other may cross a jump.
    fn sensitivity(&self, bits: i64) -> Self::Size;
    /// At most a size times a factor.
    fn times(&self, size: Self::Size, factor: f64) -> Self::Size;
    /// The size that the tolerance's absolute term is a share of.
    fn unit(&self) -> Self::Size;
}

impl Tolerance {
    pub const NONE: Self = Self { ratio: 0.0, rooted: false };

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

    /// The gap that a solution may leave.
    pub fn gap<S: Scales>(&self, scales: &S) -> S::Size {
        let (value, relative) = (scales.value(), scales.times(scales.value(), self.relative(1.0)));
        if value > self.absolute(scales) || value > scales.sensitivity(LAST_DIGIT) {
            return relative;
        }
        let of_terms = self.gap_of_terms(scales);
        if of_terms > relative { of_terms } else { relative }
    }

    /// The gap that a search settles for, once it has failed to close the other. The absolute term serves for a
    /// value that is lost in the last digit of the objective's unit.
    pub fn widest_gap<S: Scales>(&self, scales: &S) -> S::Size {
        let is_noise = scales.value() <= scales.times(scales.unit(), 1.0 / (1u64 << LAST_DIGIT) as f64);
        if is_noise { self.absolute(scales) } else { self.gap_of_terms(scales) }
    }

    fn absolute<S: Scales>(&self, scales: &S) -> S::Size {
        scales.times(scales.unit(), self.promised(0.0))
    }

    /// The tolerance relative to the objective's terms, but no more than its absolute term.
    fn gap_of_terms<S: Scales>(&self, scales: &S) -> S::Size {
        let (of_terms, absolute) =
            (scales.times(scales.sensitivity(1), self.relative(1.0)), self.absolute(scales));
        if of_terms < absolute { of_terms } else { absolute }
    }
}
