//! Points and intervals of the bisection tree.

use super::Root;
use crate::number::{Int, Rat};
use alloc::rc::Rc;

/// The point `index * 2^exponent`, or the interval from there to the next such point.
#[derive(Clone)]
pub struct Place {
    pub index: Int,
    pub exponent: i64,
    /// For an interval, whether the polynomial rises through its root.
    pub rising: Option<bool>,
}

impl Place {
    pub fn root(&self, poly: &Rc<[Int]>, mirrored: bool) -> Root {
        let Rat { num: lo, den } = Rat::dyadic(&self.index, self.exponent);
        let hi = &lo + &(&Int::ONE << self.exponent.max(0) as u64);
        match (self.rising, mirrored) {
            (None, _) => Root::exact(Rat { num: if mirrored { -lo } else { lo }, den }),
            (Some(rising), false) => Root::between(poly.clone(), lo, hi, den, rising),
            (Some(rising), true) => Root::between(poly.clone(), -hi, -lo, den, !rising),
        }
    }

    /// Whether this lies in the open interval that starts at `index * 2^exponent`.
    pub fn is_inside(&self, index: &Int, exponent: i64) -> bool {
        let Ok(depth) = u64::try_from(exponent - self.exponent) else { return false };
        &self.index >> depth == *index && (self.rising.is_some() || self.index != index << depth)
    }
}
