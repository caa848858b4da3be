//! Linear equations in whole variables keep each of those to a class of residues.

use super::Boxes;
use crate::algebra::dense::Size;
use crate::algebra::interval::Interval;
use crate::algebra::model::Monomial;
use crate::methods::task::Kind;
use nqsynth_runtime::formula::Signs;
use num_integer::{ExtendedGcd, Integer};

/// Products of three numbers below this fit an `i128`, and floats hold sums of two.
const LIMIT: i64 = 1 << 40;

/// The numbers `origin + step * k`.
#[derive(Clone, Copy)]
pub(super) struct Class {
    origin: i64,
    pub step: i64,
}

fn small(n: i128) -> Option<i64> {
    (n.abs() < LIMIT.into()).then_some(n as i64)
}

impl<S: Size> Boxes<'_, S> {
    /// The set of rows that must be zero, and are linear in whole variables with small whole coefficients.
    pub(super) fn whole_equations(&self) -> u64 {
        let (model, kinds) = (self.scene.model, self.scene.kinds);
        let fits = |&row: &usize| {
            self.wanted[row] == Signs::EQ
                && model.degree(row) == 1
                && !model.has(row, |place| kinds[place] != Kind::Whole)
                && model.is_integral(row)
                && model.terms(row).iter().all(|(c, _)| c.high.abs() < LIMIT as f64)
        };
        (0..self.rows()).filter(fits).fold(0, |set, row| set | 1 << row)
    }

    /// Moves the ends of a box to the classes that the equations leave, and returns those. `None` if
    /// nothing is left.
    #[inline(never)]
    pub(super) fn align(&self, region: &mut [Interval]) -> Option<S::Row<Class>> {
        let mut classes = self.size.map(region, Class { origin: 0, step: 1 }, |Interval { lo, hi }| {
            if lo == hi && lo.abs() < LIMIT as f64 {
                Class { origin: lo as i64, step: 0 }
            } else {
                Class { origin: 0, step: 1 }
            }
        });
        for row in (0..self.rows()).filter(|row| self.equations >> row & 1 == 1) {
            if self.restrict(row, &mut classes) == Some(false) {
                return None;
            }
        }
        for (side, &Class { origin, step }) in
            region.iter_mut().zip(classes.iter()).filter(|(_, own)| own.step > 1)
        {
            if side.lo.abs() < LIMIT as f64 {
                side.lo += (origin - side.lo as i64).rem_euclid(step) as f64;
            }
            if side.hi.abs() < LIMIT as f64 {
                side.hi -= (side.hi as i64 - origin).rem_euclid(step) as f64;
            }
            (side.lo <= side.hi).then_some(())?;
        }
        Some(classes)
    }

    /// Narrows each class by one equation, and tells whether that can hold. `None` where numbers grow too large.
    fn restrict(&self, row: usize, classes: &mut [Class]) -> Option<bool> {
        // The equation in the multiples of the steps is `constant + rates * k = 0`.
        let (mut rates, mut constant) = (self.size.row(0i64), 0);
        for &(c, monomial) in self.scene.model.terms(row) {
            let c = i128::from(c.high as i64);
            if let Monomial::Linear(place) = monomial {
                let Class { origin, step } = classes[usize::from(place)];
                rates[usize::from(place)] = small(c * i128::from(step))?;
                constant += c * i128::from(origin);
            } else {
                constant += c;
            }
        }
        let constant = small(constant)?;
        for (place, class) in classes.iter_mut().enumerate().filter(|(place, _)| rates[*place] != 0) {
            let others = rates.iter().enumerate().filter(|&(other, _)| other != place);
            let modulus = others.fold(0, |common, (_, rate)| rate.gcd(&common));
            let ExtendedGcd { gcd: common, x: factor, .. } = rates[place].extended_gcd(&modulus);
            if constant % common != 0 {
                return Some(false);
            }
            let period = modulus / common;
            if period > 1 {
                let first = (i128::from(factor) * i128::from(-constant / common)).rem_euclid(period.into());
                let step = i128::from(class.step);
                *class = Class {
                    origin: small(i128::from(class.origin) + step * first)?,
                    step: small(step * i128::from(period))?,
                };
            }
        }
        Some(true)
    }
}
