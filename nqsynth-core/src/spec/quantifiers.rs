//! Quantifiers: removed by virtual substitution where that stays small, and else moved to the front.

use super::helpers::{Helpers, Meaning, Needs, is_compact};
use super::piecewise::within_limit;
use super::work::{Excess, Expanded, Work};
use crate::limits;
use nqsynth_engine::methods::elimination::without_variable;
use nqsynth_engine::methods::task::Kind;
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::{Formula, Signs};
use nqsynth_runtime::poly::{Poly, Var};
use nqsynth_runtime::sorted::Map;

/// Quantified variables from the outermost in, each `Exists` or `Forall`.
pub type Prefix = Vec<(Var, Kind)>;

#[derive(Default)]
pub struct Quantifiers {
    /// The quantified formulas that remain. In other formulas, each is the atom that its variable is positive.
    closed: Vec<(Var, Prefix, Formula)>,
    /// What their bodies need whatever the bound variable is. Each is a conjunct beside its quantifier.
    pub guards: Needs,
}

impl Quantifiers {
    pub fn occur_in(&self, formula: &Formula) -> bool {
        self.closed.iter().any(|(name, ..)| formula.has(*name))
    }

    /// The formula that some, or every, value of `var` satisfies `body`. Being defined is part of the
    /// body, so all of `needs` is taken.
    pub fn close(
        &mut self,
        outer: (Var, Kind),
        body: Formula,
        needs: &mut Needs,
        helpers: &mut Helpers,
        work: &Work,
    ) -> Expanded<Formula> {
        let mut inside = vec![outer.0];
        loop {
            let defined = helpers.list.iter().map(|helper| (helper.var, &helper.definition));
            let mut all = defined.chain(self.closed.iter().map(|(name, _, matrix)| (*name, matrix)));
            let Some((var, _)) = all
                .find(|(var, formula)| !inside.contains(var) && inside.iter().any(|&own| formula.has(own)))
            else {
                break;
            };
            inside.push(var);
        }
        let (own, guards): (Needs, Needs) = std::mem::take(needs)
            .into_iter()
            .partition(|need| inside.iter().any(|&var| helpers.formula([need]).has(var)));
        let guard = helpers.formula(&guards);
        self.guards.extend(guards);
        let (mut prefix, mut matrix) =
            self.open(Formula::and([body, helpers.formula(&own)]), helpers, work)?;
        let local: Vec<_> = helpers.list.extract_if(.., |helper| inside.contains(&helper.var)).collected();
        for helper in local.iter().rev() {
            match &helper.meaning {
                _ if !matrix.has(helper.var) => {}
                Meaning::Floor => {
                    return Err(Excess::Unsupported(
                        "a whole part may not depend on the variable of a quantifier",
                    ));
                }
                Meaning::Root(radicand) => {
                    matrix = within_limit(work.without_root(&matrix, helper.var, radicand, work)?)?
                }
                Meaning::Piece(_) => {
                    let mut definition = helpers.total(helper, &own);
                    // An inequality must hold for the value that the floats give it, and not just for one nearby.
                    if work.has_floats
                        && matrix.atoms().any(|(poly, signs)| signs != Signs::EQ && poly.has(helper.var))
                    {
                        definition = without_equations(&definition);
                        work.was_misread.set(true);
                    }
                    let (more, definition) = self.open(definition, helpers, work)?;
                    prefix = [vec![(helper.var, Kind::Exists)], more, prefix].concat();
                    matrix = Formula::and([definition, matrix]);
                }
            }
        }
        prefix.insert(0, outer);
        while let Some(smaller) =
            prefix.last().and_then(|&innermost| eliminated(&matrix, innermost, helpers.spare(), work))
        {
            prefix.pop();
            matrix = smaller;
        }
        if prefix.is_empty() {
            return Ok(Formula::and([matrix, guard]));
        }
        let name = helpers.fresh()?;
        self.closed.push((name, prefix, matrix));
        Ok(Formula::and([Formula::atom(Poly::var(name), Signs::GT), guard]))
    }

    /// The formula with the quantifiers inside it in front, each `exists` as early as it can be.
    pub fn open(&self, formula: Formula, helpers: &mut Helpers, work: &Work) -> Expanded<(Prefix, Formula)> {
        if !self.occur_in(&formula) {
            return Ok((Prefix::new(), formula));
        }
        let (mut leading, mut rest, mut opened) = (Prefix::new(), Prefix::new(), Map::new());
        let formula = formula.try_map(|poly, signs| {
            let Some((name, prefix, matrix)) = self.closed.iter().find(|(name, ..)| poly.has(*name)) else {
                return Ok(Formula::atom(poly.clone(), signs));
            };
            work.spend(40 * matrix.weight())?;
            if !opened.contains_key(&(*name, signs)) {
                let (copies, holds) = (
                    prefix
                        .iter()
                        .map(|(var, _)| Ok((*var, helpers.fresh()?)))
                        .collected::<Expanded<Map<_, _>>>()?,
                    signs == Signs::GT,
                );
                let mut own: Prefix = prefix
                    .iter()
                    .map(|(var, kind)| {
                        (
                            copies[var],
                            if (*kind == Kind::Exists) == holds { Kind::Exists } else { Kind::Forall },
                        )
                    })
                    .collected();
                rest.extend(own.split_off(own.iter().take_while(|(_, kind)| *kind == Kind::Exists).count()));
                leading.extend(own);
                let matrix = matrix.map(|poly, signs| {
                    Formula::atom(poly.renamed(|var| copies.get(&var).copied().unwrap_or(var)), signs)
                });
                opened.insert((*name, signs), if holds { matrix } else { !matrix });
            }
            Ok::<_, Excess>(opened[&(*name, signs)].clone())
        })?;
        Ok(([leading, rest].concat(), within_limit(formula)?))
    }
}

fn eliminated(matrix: &Formula, (var, kind): (Var, Kind), spare: Var, work: &Work) -> Option<Formula> {
    if !matrix.has(var) {
        return Some(matrix.clone());
    }
    let negated = |formula: Formula| if kind == Kind::Forall { !formula } else { formula };
    let body = negated(matrix.clone());
    let result = work
        .share(limits::ELIMINATION_WORK, |budget| without_variable(&body, var, spare, budget))
        .ok()??
        .simplified();

    let result = match work.has_floats {
        true if body.atoms().any(|(_, signs)| signs.is_symmetric()) => return None,
        true => without_equations(&result),
        false => result,
    };
    is_compact(&result, matrix).then(|| negated(result))
}

/// The same formula in inequalities. Floats may miss the user's equations, but not those that stand for the
/// user's inequalities.
fn without_equations(formula: &Formula) -> Formula {
    formula.map(|poly, signs| match signs.is_symmetric() {
        true => Formula::join(
            signs == Signs::EQ,
            [Signs::LT, Signs::GT].map(|side| Formula::atom(poly.clone(), side | signs & Signs::EQ)),
        ),
        false => Formula::atom(poly.clone(), signs),
    })
}
