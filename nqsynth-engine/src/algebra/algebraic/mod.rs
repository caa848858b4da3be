//! Points with real algebraic coordinates, in triangular form. Signs come from intervals, and a zero
//! is proved by a gcd over the earlier coordinates.

mod fibre;
mod zero;

use alloc::vec::Vec;
use core::cmp::Ordering;
use nqsynth_runtime::budget::{Budget, Exhausted, Metered};
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::number::{Enclosure, Int, Rat};
use nqsynth_runtime::poly::{Poly, Var};
use nqsynth_runtime::roots::Root;
use nqsynth_runtime::sort;

/// A real number over a point.
#[derive(Clone, Debug)]
pub struct Number {
    /// As the root of a polynomial with integer coefficients, which gives its intervals.
    pub root: Root,
    /// A polynomial in its variable and earlier irrational ones. At the point it keeps its degree and
    /// is square-free, and this is its only root in the interval.
    relative: Poly,
}

impl From<Rat> for Number {
    fn from(value: Rat) -> Self {
        Self { root: Root::exact(value), relative: Poly::ZERO }
    }
}

/// Values for some variables. A rational one is always exact.
#[derive(Clone, Debug, Default)]
pub struct Algebraic {
    coordinates: Vec<(Var, Number)>,
}

impl From<&[(Var, Rat)]> for Algebraic {
    fn from(values: &[(Var, Rat)]) -> Self {
        Self { coordinates: values.iter().map(|(var, value)| (*var, value.clone().into())).collected() }
    }
}

impl Algebraic {
    /// Adds a rational, or a root that was found over this point.
    pub fn push(&mut self, var: Var, mut number: Number, budget: &Budget) -> Metered<()> {
        if let Some(value) = number.root.rational(budget)? {
            number = value.into();
        }
        self.coordinates.push((var, number));
        Ok(())
    }

    pub fn pop(&mut self) {
        self.coordinates.pop();
    }

    /// Adds the coordinates of a point in other variables.
    pub fn append(&mut self, mut other: Self) {
        self.coordinates.append(&mut other.coordinates);
    }

    pub fn vars(&self) -> impl Iterator<Item = Var> {
        self.coordinates.iter().map(|(var, _)| *var)
    }

    /// The value of `var`, if it has one.
    pub fn root(&self, var: Var) -> Option<&Root> {
        self.coordinates.iter().find(|(own, _)| *own == var).map(|(_, number)| &number.root)
    }

    /// The value of `var`, if it is rational.
    pub fn rational(&self, var: Var) -> Option<&Rat> {
        self.root(var)?.as_exact()
    }

    /// The value of `var` to `precision` bits; zero if it has none.
    pub fn enclosure(&mut self, var: Var, precision: u64, budget: &Budget) -> Metered<Enclosure> {
        let Some((_, Number { root, .. })) = self.coordinates.iter_mut().find(|(own, _)| *own == var) else {
            return Ok(Int::ZERO.into());
        };
        root.narrow(precision, budget)?;
        Ok(Enclosure::between(root.lower(), root.upper(), precision + 8))
    }

    /// A positive multiple of the polynomial with the rational coordinates substituted.
    fn substitute(&self, poly: &Poly, budget: &Budget) -> Metered<Poly> {
        let (mut poly, vars) = (poly.clone(), poly.vars());
        budget.spend(4 * poly.weight() * (vars.len() as u64 + 2))?;
        for (var, number) in self.coordinates.iter().filter(|(var, _)| vars.contains(var)) {
            if let Some(value) = number.root.as_exact() {
                poly = poly.at(*var, value, budget)?;
            }
        }
        Ok(poly)
    }

    /// Numbers that agree in about `bits` bits, around the root of `a * var + b`. Here `a` is not zero.
    pub fn root_of_linear(
        &mut self,
        linear: &Poly,
        var: Var,
        bits: u64,
        budget: &Budget,
    ) -> Metered<[Rat; 2]> {
        let linear = self.substitute(linear, budget)?;
        let vars: Vec<Var> = linear.vars().into_iter().filter(|&own| own != var).collected();
        if let (true, [b, a]) = (vars.is_empty(), &linear.coefficients(var)[..]) {
            let root = Rat::new(-b.leading_int(), a.leading_int().clone());
            return Ok([root.clone(), root]);
        }
        let mut precision = bits + 32;
        for round in 0.. {
            let values = vars.iter().map(|&var| Ok((var, self.enclosure(var, precision, budget)?)));
            let values = values.collected::<Metered<Vec<_>>>()?;
            if let Some([lo, hi]) = enclose_root(&linear, var, &values, precision + 32, budget)?
                && &(&hi - &lo) * &Rat::dyadic(&Int::ONE, bits as i64) <= lo.abs()
            {
                return Ok([lo, hi]);
            }
            if round == 1 && self.sign(&linear.coefficients(var)[0], budget)?.is_eq() {
                break;
            }
            precision *= 4;
        }
        Ok([Rat::ZERO, Rat::ZERO])
    }

    /// The sign of a polynomial in this point's variables.
    pub fn sign(&mut self, poly: &Poly, budget: &Budget) -> Metered<Ordering> {
        let poly = self.substitute(poly, budget)?;
        if let Some(value) = poly.as_const() {
            return Ok(value.sign());
        }
        let (vars, mut precision) = (poly.vars(), 24);
        for round in 0.. {
            let values = vars.iter().map(|&var| Ok((var, self.enclosure(var, precision, budget)?)));
            if let Some(sign) =
                enclose(&poly, &values.collected::<Metered<Vec<_>>>()?, precision + 32, budget)?.sign()
            {
                return Ok(sign);
            }
            if round == 1 && self.is_zero(&poly, budget)? {
                break;
            }
            precision *= 4;
        }
        Ok(Ordering::Equal)
    }
}

/// Numbers around the root of `a * var + b` over a box; `None` if `a` may be zero there.
pub fn enclose_root(
    linear: &Poly,
    var: Var,
    values: &[(Var, Enclosure)],
    precision: u64,
    budget: &Budget,
) -> Metered<Option<[Rat; 2]>> {
    let [b, a] = &linear.coefficients(var)[..] else { return Err(Exhausted) };
    let (b, a) = (enclose(b, values, precision, budget)?, enclose(a, values, precision, budget)?);
    if a.sign().is_none_or(Ordering::is_eq) {
        return Ok(None);
    }
    let (b, a) = (b.ends(), a.ends());
    budget
        .spend(64 * (b[0].num.weight() + b[0].den.weight() + a[0].num.weight() + a[0].den.weight()).pow(2))?;
    let mut ends = [(0, 0), (0, 1), (1, 0), (1, 1)]
        .map(|(i, j)| Rat::new(-(&b[i].num * &a[j].den), &b[i].den * &a[j].num));
    sort::ascending(&mut ends);
    let [least, .., most] = ends;
    Ok(Some([least, most]))
}

/// The polynomial over a box. A variable that the box lacks is zero.
pub fn enclose(
    poly: &Poly,
    values: &[(Var, Enclosure)],
    precision: u64,
    budget: &Budget,
) -> Metered<Enclosure> {
    fn over(poly: &Poly, values: &[(Var, Enclosure)], precision: u64) -> Enclosure {
        let Poly::In(var, parts) = poly else { return poly.leading_int().clone().into() };
        let Some((_, value)) = values.iter().find(|(own, _)| own == var) else {
            return over(&parts[0], values, precision);
        };
        let terms = parts.iter().enumerate().rev().filter(|(_, part)| !part.is_zero());
        value.horner(terms.map(|(power, part)| (power, over(part, values, precision))), precision)
    }
    budget.spend(poly.weight() + 6 * poly.term_count() as u64 * (precision / 64 + 5).pow(2))?;
    Ok(over(poly, values, precision))
}
