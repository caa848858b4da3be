//! Items as polynomials in cosines, sines and parameters.

use super::basis::{Combination, circular, combination, in_basis, unit};
use crate::graph::items::{Id, Item, Items};
use nqsynth_engine::limits::CHAIN_WORK;
use nqsynth_engine::quotient::Quotient;
use nqsynth_numeric::arithmetic::elementary::{COS, SIN};
use nqsynth_numeric::expression::Function;
use nqsynth_runtime::budget::Budget;
use nqsynth_runtime::number::Rat;
use nqsynth_runtime::poly::{Poly, Var};
use nqsynth_runtime::sorted::Map;

pub struct Written {
    /// The items that the first variables stand for. The unknowns follow them.
    pub parameters: Vec<Id>,
    /// One for each unknown.
    pub equations: Vec<Poly>,
    pub outputs: Vec<Poly>,
}

/// `equations` are nodes with their levels. `None` if one is no polynomial in the unknowns, or too large.
pub fn write(
    items: &mut Items,
    basis: &[Combination],
    are_angles: &[bool],
    equations: &[(Id, Id)],
) -> Option<Written> {
    // A first pass counts the parameters. Each angle can add two to the items.
    let first = 3 * items.entries.len() as Var;
    let mut writer = Writer {
        items,
        basis,
        are_angles,
        parameters: Vec::new(),
        first,
        known: Map::new(),
        budget: Budget::new(CHAIN_WORK),
    };
    writer.polynomials(equations)?;
    writer.first = writer.parameters.len() as Var;
    writer.known = Map::new();
    Some(Written {
        equations: writer.polynomials(equations)?,
        outputs: writer.outputs()?,
        parameters: writer.parameters,
    })
}

/// The unknowns are the cosine and the sine of each member of the basis, and then the outputs that are no angles.
struct Writer<'a> {
    items: &'a mut Items,
    basis: &'a [Combination],
    are_angles: &'a [bool],
    parameters: Vec<Id>,
    /// The first unknown.
    first: Var,
    known: Map<Id, Quotient>,
    budget: Budget,
}

impl Writer<'_> {
    /// Those of the equations, and then that each cosine and sine lie on the circle.
    fn polynomials(&mut self, equations: &[(Id, Id)]) -> Option<Vec<Poly>> {
        let mut polys = Vec::new();
        for &(node, level) in equations {
            polys.push(self.value(node)?.plus(&self.value(level)?.negated()).num);
        }
        for member in 0..self.basis.len() {
            let [cos, sin] = self.direction(&unit(member, self.basis.len()))?;
            polys.push(&cos.num * &cos.num + &(&sin.num * &sin.num) - &Poly::ONE);
        }
        Some(polys)
    }

    /// The cosine and the sine of each angle, and each other output itself.
    fn outputs(&self) -> Option<Vec<Poly>> {
        let mut entries = Vec::new();
        for (place, &is_angle) in self.are_angles.iter().enumerate() {
            match is_angle {
                true => entries.extend(
                    self.direction(&in_basis(&unit(place, self.are_angles.len()), self.basis)?)?
                        .map(|own| own.num),
                ),
                false => entries.push(self.plain(place)?),
            }
        }
        Some(entries)
    }

    fn plain(&self, place: usize) -> Option<Poly> {
        let before = self.are_angles[..place].iter().filter(|&&is_angle| !is_angle).count();
        (!self.are_angles[place]).then(|| Poly::var(self.first + (2 * self.basis.len() + before) as Var))
    }

    fn times(&self, a: &Quotient, b: &Quotient) -> Option<Quotient> {
        self.budget.spend(a.den.weight() * b.den.weight()).ok()?;
        Some(Quotient { num: a.num.times(&b.num, &self.budget).ok()?, den: &a.den * &b.den })
    }

    /// The cosine and the sine of a sum of two angles.
    fn rotated(&self, [c, s]: &[Quotient; 2], [d, t]: &[Quotient; 2]) -> Option<[Quotient; 2]> {
        Some([
            self.times(c, d)?.plus(&self.times(s, t)?.negated()),
            self.times(s, d)?.plus(&self.times(c, t)?),
        ])
    }

    /// Those of a combination of the basis.
    fn direction(&self, multiples: &[i64]) -> Option<[Quotient; 2]> {
        let mut direction = [Poly::ONE, Poly::ZERO].map(Quotient::of);
        for (cos, &multiple) in (self.first..).step_by(2).zip(multiples) {
            let step =
                [Poly::var(cos), Poly::var(cos + 1).scaled(&multiple.signum().into())].map(Quotient::of);
            for _ in 0..multiple.abs() {
                direction = self.rotated(&direction, &step)?;
            }
        }
        Some(direction)
    }

    fn of_angle(&mut self, operand: Id) -> Option<[Quotient; 2]> {
        let direction = self.direction(&in_basis(&combination(self.items, operand)?, self.basis)?)?;
        let (_, offset) = self.items.angles.get(&operand)?.split();
        if offset.0.is_empty() {
            return Some(direction);
        }
        let [cos, sin] = [&COS, &SIN].map(|function| {
            let value = self.items.apply(function, &offset)?;
            let id = self.items.item(&value)?;
            self.value(id)
        });
        self.rotated(&direction, &[cos?, sin?])
    }

    fn parameter(&mut self, id: Id) -> Quotient {
        if !self.parameters.contains(&id) {
            self.parameters.push(id);
        }
        Quotient::of(Poly::var(self.parameters.iter().take_while(|&&own| own != id).count() as Var))
    }

    /// `None` if the item is no polynomial in the unknowns.
    fn value(&mut self, id: Id) -> Option<Quotient> {
        if let Some(known) = self.known.get(&id) {
            return Some(known.clone());
        }
        let value = match (self.items.entries[id].item.clone(), circular(self.items, id)) {
            (_, Some((part, operand))) => self.of_angle(operand)?[part].clone(),
            (Item::Output(place), _) => Quotient::of(self.plain(place)?),
            (Item::Literal(bits), _) => Rat::from_f64(f64::from_bits(bits))
                .map(|own| Quotient { num: own.num.into(), den: own.den })?,
            (Item::Product(a, b), _) => {
                let (a, b) = (self.value(a)?, self.value(b)?);
                self.times(&a, &b)?
            }
            (Item::Apply(Function::Power(exponent), base), _) => {
                let base = self.value(base)?;
                (1..exponent).try_fold(base.clone(), |power, _| self.times(&power, &base))?
            }
            (Item::Sum(start, terms), _) => {
                let mut sum = self.value(start)?;
                for (coefficient, term) in terms {
                    let (coefficient, term) = (self.value(coefficient)?, self.value(term)?);
                    sum = sum.plus(&self.times(&coefficient, &term)?);
                }
                sum
            }
            (Item::Apply(Function::Reciprocal, divisor), _)
                if matches!(self.items.entries[divisor].item, Item::Literal(_)) =>
            {
                let Quotient { num: Poly::Const(num), den } = self.value(divisor)? else { return None };
                let Rat { num, den } = Rat::new(den, num);
                Quotient { num: num.into(), den }
            }
            _ if self.items.entries[id].is_constant => self.parameter(id),
            _ => return None,
        };
        self.known.insert(id, value.clone());
        Some(value)
    }
}
