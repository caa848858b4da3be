//! A real point, known exactly or to lie in a tiny box.

use super::algebraic::{Algebraic, enclose};
use crate::limits::BOX_PRECISION;
use alloc::vec::Vec;
use nqsynth_runtime::budget::{Budget, Exhausted, Metered};
use nqsynth_runtime::formula::Signs;
use nqsynth_runtime::number::{Enclosure, Rat, Wide};
use nqsynth_runtime::poly::{Poly, Var};

#[derive(Clone, Debug)]
pub enum Solution {
    Exact(Algebraic),
    Boxed(Vec<(Var, Enclosure)>),
}

impl From<&[(Var, Rat)]> for Solution {
    fn from(values: &[(Var, Rat)]) -> Self {
        Self::Exact(values.into())
    }
}

impl Solution {
    /// `None` if a number is not finite.
    pub fn boxed(vars: &[Var], values: &[Wide]) -> Option<Self> {
        let enclosure = |(&var, value): (&Var, &Wide)| {
            let (mid, radius) =
                (&Rat::from_f64(value.high)? + &Rat::from_f64(value.low)?, Rat::from_f64(value.radius)?);
            Some((var, Enclosure::between(&(&mid - &radius), &(&mid + &radius), BOX_PRECISION)))
        };
        vars.iter().zip(values).map(enclosure).collect::<Option<_>>().map(Self::Boxed)
    }

    /// The signs that the polynomial can have.
    pub fn signs(&mut self, poly: &Poly, budget: &Budget) -> Metered<Signs> {
        Ok(match self {
            Self::Exact(point) => Signs::of(point.sign(poly, budget)?),
            Self::Boxed(values) => {
                enclose(poly, values, 2 * BOX_PRECISION, budget)?.sign().map_or(Signs::ANY, Signs::of)
            }
        })
    }

    /// Numbers that are at most and at least the value of a polynomial.
    pub fn range(&self, poly: &Poly, budget: &Budget) -> Metered<[Rat; 2]> {
        Ok(enclose(poly, &self.clone().into_box(budget)?, 2 * BOX_PRECISION, budget)?.ends())
    }

    /// Numbers that are at most and at least the value of `var`, and equal if it is known to be rational.
    pub fn bounds(&mut self, var: Var, budget: &Budget) -> Metered<[Rat; 2]> {
        Ok(match self {
            Self::Exact(point) => match point.rational(var) {
                Some(value) => [value.clone(), value.clone()],
                None => point.enclosure(var, BOX_PRECISION, budget)?.ends(),
            },
            Self::Boxed(values) => values
                .iter()
                .find(|(own, _)| *own == var)
                .map_or([Rat::ZERO, Rat::ZERO], |(_, value)| value.ends()),
        })
    }

    /// Gives `var` the root of `a * var + b`, where `a` is not zero.
    pub fn define(&mut self, var: Var, poly: &Poly, budget: &Budget) -> Metered<()> {
        match self {
            Self::Exact(point) => {
                let number = point.roots(poly, var, budget)?.pop().ok_or(Exhausted)?;
                point.push(var, number, budget)
            }
            Self::Boxed(values) => {
                let parts = poly.coefficients(var);
                let [b, a] =
                    [&parts[0], &parts[1]].map(|part| enclose(part, values, 2 * BOX_PRECISION, budget));
                let (b, a) = (
                    b?.ends(),
                    a.and_then(|a| a.sign().filter(|sign| sign.is_ne()).map(|_| a.ends()).ok_or(Exhausted))?,
                );
                let mut ends = [(0, 0), (0, 1), (1, 0), (1, 1)]
                    .map(|(i, j)| Rat::new(-(&b[i].num * &a[j].den), &b[i].den * &a[j].num));
                ends.sort();
                values.push((var, Enclosure::between(&ends[0], &ends[3], BOX_PRECISION)));
                Ok(())
            }
        }
    }

    /// The point with the coordinates of both, which have no variable in common.
    pub fn joined(self, other: Self, budget: &Budget) -> Metered<Self> {
        Ok(match (self, other) {
            (Self::Exact(mut point), Self::Exact(more)) => {
                point.append(more);
                Self::Exact(point)
            }
            (first, second) => Self::Boxed([first.into_box(budget)?, second.into_box(budget)?].concat()),
        })
    }

    fn into_box(self, budget: &Budget) -> Metered<Vec<(Var, Enclosure)>> {
        match self {
            Self::Boxed(values) => Ok(values),
            Self::Exact(mut point) => {
                let vars: Vec<Var> = point.vars().collect();
                vars.into_iter().map(|var| Ok((var, point.enclosure(var, BOX_PRECISION, budget)?))).collect()
            }
        }
    }
}
