//! The numbers that a spec names.

use crate::arithmetic::exact::Symbol;
use crate::arithmetic::{Exact, Interval};
use core::f64::consts;
use nqsynth_runtime::number::{Int, Rat, Wide};

pub const PI: Wide = Wide { high: consts::PI, low: 1.2246467991473532e-16, radius: 3e-33 };
pub(super) const LN_2: Wide = Wide { high: consts::LN_2, low: 2.3190468138462996e-17, radius: 6e-34 };
const LN_10: Wide = Wide { high: consts::LN_10, low: -2.1707562233822494e-16, radius: 1e-32 };

/// The float for π is just below it.
pub(super) const HALF_TURN: Interval = Interval { lo: consts::PI, hi: consts::PI.next_up() };
pub(super) const QUARTER_TURN: Interval = Interval { lo: 0.5 * HALF_TURN.lo, hi: 0.5 * HALF_TURN.hi };

/// The name of the logarithm, which is spelt out so that the constants do not link it.
pub(super) const LOGARITHM: &str = "ln";

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Named {
    Pi,
    Ln2,
    Ln10,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Literal {
    Float(f64),
    Named(Named),
}

impl Literal {
    #[inline]
    pub fn wide(self) -> Wide {
        match self {
            Self::Float(x) => Wide::exact(x),
            Self::Named(Named::Pi) => PI,
            Self::Named(Named::Ln2) => LN_2,
            Self::Named(Named::Ln10) => LN_10,
        }
    }

    pub fn exact(self) -> Exact {
        let logarithm = |n: i64| Exact::of(Symbol::Value(LOGARITHM, Int::from(n).into()));
        match self {
            Self::Float(x) => Rat::from_f64(x).into(),
            Self::Named(Named::Pi) => Exact::pi(),
            Self::Named(Named::Ln2) => logarithm(2),
            Self::Named(Named::Ln10) => logarithm(10),
        }
    }
}
