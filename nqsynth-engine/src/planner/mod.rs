//! The planner: simplifies a problem, then picks a method for each part that is left.

mod choice;
mod groups;
mod last;
mod plan;
pub mod polyhedron;
pub mod projection;
pub mod query;
pub mod shortcut;
pub mod stages;
mod trial;
pub mod triangular;

pub use plan::{Method, Plan, guarantee};

use crate::limits::{MAX_CASES, MOST_LIFTED_LINES, MOST_LIFTED_POLYS, MOST_SUBSTITUTED};
use crate::methods::cases::{Case, best_definition, eliminate, split_products};
use crate::methods::{Mode, conics, quadrics};
use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;
use nqsynth_runtime::program::{Step, System};

use crate::methods::lifting::Cells;
use nqsynth_runtime::Guarantee;
use nqsynth_runtime::budget::{Effort, Exhausted, Metered};
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::{Formula, Signs};
use nqsynth_runtime::poly::{Poly, Var};

pub struct Planner<'a> {
    mode: Mode,
    effort: Effort<'a>,
    next_var: Var,
    cases_left: usize,
}

impl<'a> Planner<'a> {
    /// Variables from `next_var` up are the planner's to use.
    pub fn new(mode: Mode, effort: Effort<'a>, next_var: Var) -> Self {
        Self { mode, effort, next_var, cases_left: MAX_CASES }
    }

    /// A plan that solves `formula` for `vars`. Parts that are over budget are left to the call.
    pub fn plan(&mut self, formula: &Formula, vars: &[Var]) -> Plan {
        let split = split_products(formula, vars, self.effort.main);
        let Ok(step) = groups::plan_each(split.as_ref().unwrap_or(formula), vars, |formula, vars| {
            self.cases_left = MAX_CASES;
            let by = |method| Step::Method(method, System::new(formula, vars));
            let step = self.group(formula, vars).unwrap_or_else(|Exhausted| {
                by(if self.mode == Mode::Build { Method::Replan } else { Method::Search })
            });
            Ok::<_, core::convert::Infallible>(match guarantee(&step) {
                weak if weak < Guarantee::Complete
                    && self.mode == Mode::Build
                    && quadrics::applies(formula, vars) =>
                {
                    by(Method::Quadrics(weak == Guarantee::Interior))
                }
                _ if self.mode == Mode::Build => self.descending_first(step, formula, vars),
                _ => step,
            })
        });
        step
    }

    /// Puts a descent before a method for convex inequalities.
    fn descending_first(&self, step: Plan, formula: &Formula, vars: &[Var]) -> Plan {
        let exact = match &step {
            Step::Method(Method::Lift(_), system) if system.polys.len() <= MOST_LIFTED_POLYS => return step,
            Step::Method(Method::Lift(tower), _) => Method::Project(tower.cells),
            Step::Method(Method::Simplex, system) if trial::prefers_bisection(system) => {
                return Step::Method(Method::Convex(Box::new(Method::Simplex)), system.clone());
            }
            Step::Method(method, _) => method.clone(),
            _ if guarantee(&step) == Guarantee::Sound => Method::Replan,
            _ => return step,
        };
        match trial::prefers_descent(formula, vars, self.effort.main) {
            true => Step::Method(Method::Convex(Box::new(exact)), System::new(formula, vars)),
            false => step,
        }
    }

    /// A plan that tries each case in turn.
    pub fn cases(&mut self, cases: Vec<Case>) -> Metered<Plan> {
        self.cases_left = self.cases_left.checked_sub(cases.len().saturating_sub(1)).ok_or(Exhausted)?;
        let mut branches = Vec::new();
        for Case { formula, vars, then } in cases {
            let mut then: Vec<Plan> = then.iter().map(Step::widened).collected();
            self.effort.main.spend(40 * formula.weight())?;
            then.insert(0, groups::plan_each(&formula, &vars, |formula, vars| self.group(formula, vars))?);
            let branch = Step::then(then);
            // A call would only search the cases, and it searches the original better.
            if self.mode == Mode::Build && branches.is_empty() && plan::usually_searches(&branch) {
                return Err(Exhausted);
            }
            branches.push(branch);
        }
        Ok(Step::any(branches))
    }

    fn group(&mut self, formula: &Formula, vars: &[Var]) -> Metered<Plan> {
        if let [var] = vars {
            return Ok(Step::line(formula, *var));
        }
        let linear = formula.atoms().all(|(poly, _)| poly.degree_in(vars) <= 1);
        // On a few lines in the plane, lifting is quicker and its outputs are simpler.
        if linear && (vars.len() > 2 || formula.atoms().count() > MOST_LIFTED_LINES) {
            let simplex = || Step::Method(Method::Simplex, System::new(formula, vars));
            return Ok(self.onto_a_plane(formula, vars).unwrap_or_else(simplex));
        }
        let reduced = self.reduction(formula, vars).and_then(|cases| self.compact(cases, formula));
        let mut best = match reduced {
            Some(step) if self.mode != Mode::Build || guarantee(&step) == Guarantee::Complete => {
                return Ok(step);
            }
            other => other,
        };
        let cells = Cells::of(formula, vars);
        if cells.guarantee() != Guarantee::Complete {
            let split = split_on_equations(formula, vars).and_then(|cases| self.compact(cases, formula));
            best = [split, best].into_iter().flatten().max_by_key(guarantee);
        }
        if best.as_ref().is_none_or(|step| self.mode == Mode::Build && guarantee(step) < cells.guarantee()) {
            best = choice::choose(formula, vars, cells, self.mode, self.effort.main).ok().or(best);
        }
        best.or_else(|| linear.then(|| Step::Method(Method::Simplex, System::new(formula, vars))))
            .ok_or(Exhausted)
    }

    /// The plan for a few linear atoms whose equations leave at most a plane.
    fn onto_a_plane(&mut self, formula: &Formula, vars: &[Var]) -> Option<Plan> {
        (self.mode == Mode::Build && vars.len() <= MOST_SUBSTITUTED).then_some(())?;
        let equations = formula.facts().into_iter().filter(|&(_, signs)| signs == Signs::EQ).count();
        (vars.len() <= equations + 2 && formula.atoms().count() <= MOST_LIFTED_LINES + equations)
            .then_some(())?;
        let (poly, var) = best_definition(formula, vars)?;
        let cases = eliminate(formula, vars, poly, var, self.effort.main).ok()?;
        self.compact(cases, formula).filter(|step| guarantee(step) == Guarantee::Complete)
    }

    /// The plan for the cases of `formula`, unless it is over budget or too large for generated code.
    fn compact(&mut self, cases: Vec<Case>, formula: &Formula) -> Option<Plan> {
        if self.mode != Mode::Build {
            return self.cases(cases).ok();
        }
        let atoms = cases.iter().flat_map(|case| case.formula.atoms()).map(|(poly, _)| poly);
        choice::is_compact(atoms, formula)
            .then(|| self.cases(cases).ok())?
            .filter(|step| choice::is_compact(step.all_polys(), formula))
    }

    /// Cases with fewer variables or simpler equations that have the same rational solutions.
    fn reduction(&mut self, formula: &Formula, vars: &[Var]) -> Option<Vec<Case>> {
        let budget = self.effort.main;
        budget.spend(4 * formula.weight() * vars.len() as u64).ok()?;
        // Substituting a curved equation raises degrees and expands products, which ruins a search.
        let is_curved = |&(poly, signs): &(&Poly, Signs)| signs == Signs::EQ && poly.degree_in(vars) > 1;
        if self.mode == Mode::Limited && formula.facts().iter().any(is_curved) {
            return None;
        }
        if let Some((poly, var)) = best_definition(formula, vars) {
            return eliminate(formula, vars, poly, var, budget).ok();
        }
        if let Some(case) = vars.iter().rev().find_map(|&var| last::choose_last(formula, vars, var)) {
            return Some(vec![case]);
        }
        let mut equations = formula.facts().into_iter().filter(|&(_, signs)| signs == Signs::EQ);
        let (curve, _) = equations.find(|(poly, _)| conics::is_conic(poly, vars))?;
        self.next_var += 1;
        conics::cases(formula, vars, curve, self.next_var - 1, self.effort).ok()
    }
}

/// One case for each operand of a disjunction that hides an equation, which the case can then use.
fn split_on_equations(formula: &Formula, vars: &[Var]) -> Option<Vec<Case>> {
    let mut conjuncts = formula.conjuncts();
    let hides_equation = |part: &Formula| {
        part.as_atom().is_none()
            && part.atoms().any(|(poly, signs)| signs == Signs::EQ && poly.degree_in(vars) > 0)
    };
    let choice = conjuncts.remove(conjuncts.iter().position(hides_equation)?);
    let case = |option| Case {
        formula: Formula::and(conjuncts.iter().cloned().chain([option])),
        vars: vars.to_vec(),
        then: Vec::new(),
    };
    Some(choice.disjuncts())
        .filter(|options| options.len() <= MAX_CASES)
        .map(|o| o.into_iter().map(case).collected())
}
