//! One output that is returned as a float, and how near a float is to its exact value.

use crate::limits::{DOUBLE_ERROR, SINGLE_ERROR};
use crate::methods::task::Kind;
use nqsynth_runtime::number::{Int, Rat};
use nqsynth_runtime::poly::Var;

/// Its numbers are in the units of the spec.
pub struct Float {
    pub var: Var,
    pub kind: Kind,
    /// The value of its type that is nearest to the exact one; zero if that has no certain sign.
    pub nearest: f64,
    /// Numbers on either side of the exact value.
    bounds: [Rat; 2],
    /// The variable of the task is the output over two to this.
    scale: i64,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Distance {
    /// The float has the digits of the exact value, as far as those can be told.
    Near,
    /// The exact value cannot be told from zero, and the float has left it by a little of the largest output.
    OffZero,
    Far,
}

impl Float {
    /// `bounds` are in the units of the task.
    pub fn new(var: Var, kind: Kind, scale: i64, bounds: [Rat; 2]) -> Self {
        let [lo, hi] = bounds.map(|end| &end * &Rat::dyadic(&Int::ONE, scale));
        let nearest = if lo.num.sign() == hi.num.sign() { kind.floats().round(hi.to_f64()) } else { 0.0 };
        Self { var, kind, nearest, bounds: [lo, hi], scale }
    }

    /// A finite float, in the units of the task.
    pub fn exactly(&self, x: f64) -> Option<Rat> {
        let value = Rat::from_f64(x)?;
        Some(if self.scale == 0 { value } else { (&value * &Rat::dyadic(&Int::ONE, -self.scale)).reduced() })
    }

    /// The least and the greatest normal number of its type.
    pub fn range(&self) -> [f64; 2] {
        match self.kind {
            Kind::Single => [f32::MIN_POSITIVE.into(), f32::MAX.into()],
            _ => [f64::MIN_POSITIVE, f64::MAX],
        }
    }

    /// About a unit in the last place of `x`.
    pub fn unit(&self, x: f64) -> f64 {
        self.kind.floats().epsilon() * x.abs().max(self.range()[0])
    }

    /// Whether the exact value is too large or too small to have all the digits of its type.
    pub fn is_out_of_range(&self) -> bool {
        let [least, most] = self.range();
        self.bounds.iter().all(|end| !end.num.is_zero())
            && self.bounds[0].num.sign() == self.bounds[1].num.sign()
            && !(least..=most).contains(&self.nearest.abs())
    }

    /// The error that its type allows a number of this size.
    fn error(&self, size: &Rat) -> Rat {
        let digits = if self.kind == Kind::Single { SINGLE_ERROR } else { DOUBLE_ERROR };
        Rat { num: size.num.abs(), den: &size.den * &Int::from(10).pow(digits) }
    }

    /// Whether the bounds on the exact value are too far apart to tell its digits.
    pub fn is_blurred(&self) -> bool {
        let [lo, hi] = &self.bounds;
        &(hi - lo) * &Int::from(4).into() > self.error(lo)
    }

    /// How far the finite float `x` is from the exact value. `largest` is the largest float output.
    pub fn distance(&self, x: f64, largest: f64) -> Distance {
        let exact = |x: f64| Rat::from_f64(x).unwrap_or(Rat::ZERO);
        let is_within = |reach: Rat| self.bounds.iter().all(|end| (end - &exact(x)).abs() <= reach);
        let own = self.error(&self.bounds[0].abs().min(exact(x.abs())));
        // Subnormal numbers lie a fixed step apart, so they have fewer digits.
        let step = self.unit(0.0);
        if is_within(own) || self.nearest != 0.0 && x != 0.0 && is_within(exact(step)) {
            return Distance::Near;
        }
        if self.nearest != 0.0 {
            Distance::Far
        } else if largest <= step {
            // All outputs are below the range of their types, and the least float is the best that there is.
            if x != 0.0 && is_within(exact(step)) { Distance::OffZero } else { Distance::Far }
        } else if !is_within(self.error(&exact(largest))) {
            Distance::Far
        } else if x.abs() <= step {
            Distance::Near
        } else {
            Distance::OffZero
        }
    }
}
