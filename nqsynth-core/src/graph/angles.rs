//! Equations in angles as polynomials in cosines and sines, for the closed form.
//!
//! Each operand of `sin` and `cos` is a constant plus a sum of outputs with whole coefficients. Some of those sums are
//! chosen as a basis, of which every operand and every such output is a whole combination. So angles and basis determine
//! each other up to whole turns. For `cos(a) + cos(a + b)` the basis is `a` and `a + b`, and the equation is linear.

use super::items::{Id, Item, Items, ONE};
use super::linear::Linear;
use super::logic::Logic;
use super::reader::Reading;
use nqsynth_engine::limits::{CHAIN_WORK, MAX_LEVELS};
use nqsynth_engine::planner::triangular;
use nqsynth_numeric::arithmetic::elementary::{COS, SIN};
use nqsynth_numeric::closed_form::Form;
use nqsynth_numeric::expression::Function;
use nqsynth_runtime::budget::Budget;
use nqsynth_runtime::formula::{Formula, Signs};
use nqsynth_runtime::number::{Int, Rat};
use nqsynth_runtime::poly::{Poly, Var};
use nqsynth_runtime::program::System;
use std::collections::BTreeMap;

/// A graph with more items is not tried.
const MOST_ITEMS: usize = 2_000;

/// The greatest coefficient of a combination.
const MOST_MULTIPLE: i64 = 3;

/// The most sums among which a basis is sought.
const MOST_SUMS: usize = 8;

const MOST_FORMS: usize = 2;

/// A coefficient for each output, or for each member of the basis.
type Combination = Vec<i64>;

/// As the numeric solver's `Angles`, with items for parameters, and with its tables.
pub struct Derived {
    pub parameters: Vec<Id>,
    pub are_angles: Vec<bool>,
    pub forms: Vec<Form>,
    pub tables: Vec<Vec<Poly>>,
}

pub fn derive(reading: &mut Reading) -> Option<Derived> {
    let equations = equations(reading)?;
    let items = &mut reading.items;
    let is_used = items.below(equations.iter().map(|equation| equation.0));
    let operands = (0..is_used.len()).filter(|&id| is_used[id]).filter_map(|id| circular(items, id));
    let sums: Vec<Combination> =
        operands.map(|(_, operand)| combination(items, operand)).collect::<Option<_>>()?;
    let are_angles: Vec<bool> =
        (0..equations.len()).map(|place| sums.iter().any(|sum| sum[place] != 0)).collect();
    let angles = are_angles.iter().filter(|&&is_angle| is_angle).count();
    if angles == 0 || angles + equations.len() > MAX_LEVELS {
        return None;
    }
    let basis = basis(&sums, &are_angles)?;
    // The unknowns come after the parameters, which a first pass counts.
    let mut writer = Writer {
        items,
        basis,
        are_angles,
        parameters: Vec::new(),
        first: 0,
        known: BTreeMap::new(),
        budget: Budget::new(CHAIN_WORK),
    };
    writer.first = MOST_ITEMS as Var;
    writer.polynomials(&equations)?;
    writer.first = writer.parameters.len() as Var;
    writer.known.clear();
    let polys = writer.polynomials(&equations)?;
    let unknowns: Vec<Var> = (writer.first..).take(polys.len()).collect();
    let system =
        System::new(&Formula::and(polys.into_iter().map(|poly| Formula::atom(poly, Signs::EQ))), &unknowns);
    let (mut tables, mut forms) = (vec![writer.outputs()?], Vec::<Form>::new());
    for (links, own) in triangular::forms(&system) {
        let is_new = forms.iter().all(|form| form.links[0].place != links[0].place);
        if is_new && forms.len() < MOST_FORMS && links.iter().all(|link| link.rows.is_empty()) {
            forms.push(Form {
                start: tables.len(),
                definitions: own.len() - 2 * links.len(),
                links: links.into(),
            });
            tables.extend(own);
        }
    }
    (!forms.is_empty()).then_some(Derived {
        parameters: writer.parameters,
        are_angles: writer.are_angles,
        forms,
        tables,
    })
}

/// The nodes and levels of the equations, if there is one for each output, and nothing but float outputs and atoms.
fn equations(Reading { items, logic, objective, .. }: &Reading) -> Option<Vec<(Id, Id)>> {
    let mut equations = Vec::new();
    for part in logic.conjuncts() {
        let &Logic::Atom(node, level, signs) = part else { return None };
        equations.extend((signs == Signs::EQ).then_some((node, level)));
    }
    let types = &items.variables.types;
    let fits =
        types.len() == equations.len() && types.iter().all(|own| own.is_some_and(|own| own.is_float()));
    (fits && objective.is_none() && items.entries.len() < MOST_ITEMS / 2).then_some(equations)
}

/// For a cosine or a sine of some outputs: 0 or 1, and its operand.
fn circular(items: &Items, id: Id) -> Option<(usize, Id)> {
    let Item::Apply(Function::Elementary(function), operand) = items.entries[id].item else { return None };
    let part = [&COS, &SIN].into_iter().position(|own| own == function)?;
    (!items.entries[id].is_constant).then_some((part, operand))
}

fn combination(items: &Items, operand: Id) -> Option<Combination> {
    let mut coefficients = vec![0; items.variables.types.len()];
    for (&(variable, constant), number) in &items.angles.get(&operand)?.split().0.0 {
        let Item::Output(place) = items.entries[variable].item else { return None };
        let whole = number.num.to_i64().filter(|_| constant == ONE && number.den.is_one());
        coefficients[place] = whole.filter(|whole| whole.unsigned_abs() < 100)?;
    }
    Some(coefficients)
}

fn unit(place: usize, length: usize) -> Combination {
    (0..length).map(|own| i64::from(own == place)).collect()
}

/// Every list of so many members of a range.
fn tuples(length: usize, range: std::ops::RangeInclusive<i64>) -> Vec<Vec<i64>> {
    (0..length).fold(vec![Vec::new()], |shorter, _| {
        shorter
            .iter()
            .flat_map(|start| range.clone().map(move |last| [&start[..], &[last]].concat()))
            .collect()
    })
}

fn in_basis(sum: &[i64], basis: &[Combination]) -> Option<Combination> {
    let entry = |multiples: &[i64], place: usize| {
        multiples.iter().zip(basis).map(|(n, member)| n * member[place]).sum::<i64>()
    };
    let fits = |multiples: &Vec<i64>| (0..sum.len()).all(|place| entry(multiples, place) == sum[place]);
    tuples(basis.len(), -MOST_MULTIPLE..=MOST_MULTIPLE).into_iter().find(fits)
}

/// The one in which the sums have the least degrees.
fn basis(sums: &[Combination], are_angles: &[bool]) -> Option<Vec<Combination>> {
    let units: Vec<_> = (0..are_angles.len())
        .filter(|&place| are_angles[place])
        .map(|place| unit(place, are_angles.len()))
        .collect();
    let mut candidates = [sums, &units].concat();
    candidates.sort();
    candidates.dedup();
    if candidates.len() > MOST_SUMS {
        return None;
    }
    let choices = tuples(units.len(), 0..=candidates.len() as i64 - 1)
        .into_iter()
        .filter(|own| own.is_sorted_by(|a, b| a < b));
    let rated = choices.filter_map(|choice| {
        let basis: Vec<_> = choice.iter().map(|&index| candidates[index as usize].clone()).collect();
        units.iter().try_for_each(|own| in_basis(own, &basis).map(drop))?;
        let degree = |sum: &Combination| Some(in_basis(sum, &basis)?.iter().map(|n| n.abs()).sum::<i64>());
        Some((sums.iter().map(degree).sum::<Option<i64>>()?, basis))
    });
    rated.min().map(|(_, basis)| basis)
}

/// A polynomial over a positive integer.
#[derive(Clone)]
struct Quotient(Poly, Int);

impl Quotient {
    fn of(poly: Poly) -> Self {
        Self(poly, Int::ONE)
    }

    fn plus(&self, other: &Self) -> Self {
        let common = self.1.gcd(&other.1);
        let (mine, theirs) = (&other.1 / &common, &self.1 / &common);
        Self(self.0.scaled(&mine) + &other.0.scaled(&theirs), &self.1 * &mine)
    }

    fn negated(&self) -> Self {
        Self(-&self.0, self.1.clone())
    }
}

/// The unknowns are the cosine and the sine of each member of the basis, and then the outputs that are no angles.
struct Writer<'a> {
    items: &'a mut Items,
    basis: Vec<Combination>,
    are_angles: Vec<bool>,
    parameters: Vec<Id>,
    /// The first unknown.
    first: Var,
    known: BTreeMap<Id, Quotient>,
    budget: Budget,
}

impl Writer<'_> {
    /// Those of the equations, and then that each cosine and sine lie on the circle.
    fn polynomials(&mut self, equations: &[(Id, Id)]) -> Option<Vec<Poly>> {
        let mut polys = Vec::new();
        for &(node, level) in equations {
            polys.push(self.value(node)?.plus(&self.value(level)?.negated()).0);
        }
        for member in 0..self.basis.len() {
            let [cos, sin] = self.direction(&unit(member, self.basis.len()))?;
            polys.push(&cos.0 * &cos.0 + &(&sin.0 * &sin.0) - &Poly::ONE);
        }
        Some(polys)
    }

    /// The cosine and the sine of each angle, and each other output itself.
    fn outputs(&self) -> Option<Vec<Poly>> {
        let mut entries = Vec::new();
        for (place, &is_angle) in self.are_angles.iter().enumerate() {
            match is_angle {
                true => entries.extend(
                    self.direction(&in_basis(&unit(place, self.are_angles.len()), &self.basis)?)?
                        .map(|own| own.0),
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
        self.budget.spend(a.1.weight() * b.1.weight()).ok()?;
        Some(Quotient(a.0.times(&b.0, &self.budget).ok()?, &a.1 * &b.1))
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
        let direction = self.direction(&in_basis(&combination(self.items, operand)?, &self.basis)?)?;
        let (_, offset): (_, Linear) = self.items.angles.get(&operand)?.split();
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
            (Item::Literal(bits), _) => {
                Rat::from_f64(f64::from_bits(bits)).map(|own| Quotient(own.num.into(), own.den))?
            }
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
                let Quotient(Poly::Const(num), den) = self.value(divisor)? else { return None };
                let Rat { num, den } = Rat::new(den, num);
                Quotient(num.into(), den)
            }
            _ if self.items.entries[id].is_constant => self.parameter(id),
            _ => return None,
        };
        self.known.insert(id, value.clone());
        Some(value)
    }
}
