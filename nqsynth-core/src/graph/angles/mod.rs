//! Equations in angles as polynomials in cosines and sines, for the closed form.

mod basis;
mod writer;

use super::items::Id;
use super::logic::Logic;
use super::reader::Reading;
use basis::{Combination, basis, circular, combination};
use nqsynth_engine::limits::MAX_LEVELS;
use nqsynth_engine::planner::triangular;
use nqsynth_numeric::closed_form::Form;
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::{Formula, Signs};
use nqsynth_runtime::poly::{Poly, Var};
use nqsynth_runtime::program::System;
use writer::Written;

/// A graph with more items is not tried.
const MOST_ITEMS: usize = 1_000;

const MOST_FORMS: usize = 2;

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
        operands.map(|(_, operand)| combination(items, operand)).collected::<Option<_>>()?;
    let are_angles: Vec<bool> =
        (0..equations.len()).map(|place| sums.iter().any(|sum| sum[place] != 0)).collected();
    let angles = are_angles.iter().filter(|&&is_angle| is_angle).count();
    if angles == 0 || angles + equations.len() > MAX_LEVELS {
        return None;
    }
    let Written { parameters, equations: polys, outputs } =
        writer::write(items, &basis(&sums, &are_angles)?, &are_angles, &equations)?;
    let unknowns: Vec<Var> = (parameters.len() as Var..).take(polys.len()).collected();
    let system =
        System::new(&Formula::and(polys.into_iter().map(|poly| Formula::atom(poly, Signs::EQ))), &unknowns);
    let (mut tables, mut forms) = (vec![outputs], Vec::<Form>::new());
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
    (!forms.is_empty()).then_some(Derived { parameters, are_angles, forms, tables })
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
    (fits && objective.is_none() && items.entries.len() < MOST_ITEMS).then_some(equations)
}
