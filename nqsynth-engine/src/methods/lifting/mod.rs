//! Lifting over rational cells: a cylindrical decomposition of which only the rational points are
//! visited. `docs/how-it-works.md` has the argument.

mod cells;
mod curves;
mod project;
mod relax;
mod samples;
mod walk;

pub use cells::{Cells, real_implies_rational};
pub use walk::Verdict;

use super::{Mode, Top};
use nqsynth_runtime::Values;
use nqsynth_runtime::budget::{Effort, Metered};
use nqsynth_runtime::formula::Formula;
use nqsynth_runtime::list::List;
use nqsynth_runtime::poly::{Poly, Var};
use nqsynth_runtime::program::{Level, System};
use nqsynth_runtime::{Guarantee, Outcome};

/// The projection of a system, whose variables are listed in lifting order.
///
/// The system's polynomials are, in order: atoms that hold none of the variables; those of each level;
/// and conditions on the parameters, which must not vanish for the projection to be valid.
#[derive(Clone, Debug, PartialEq)]
pub struct Tower {
    pub levels: List<Level>,
    pub cells: Cells,
}

impl Tower {
    /// The position of the first condition on the parameters.
    pub fn first_condition(&self) -> usize {
        self.levels.last().map_or(0, |level| level.end as usize)
    }

    /// Solves the system. `polys` are its polynomials without the conditions, with the parameters
    /// substituted; `conditions_hold` says that no condition vanishes.
    pub fn solve<P>(
        &self,
        system: &System<P>,
        polys: &[Poly],
        conditions_hold: bool,
        top: &dyn Top,
        effort: Effort,
    ) -> Metered<Outcome<Values>> {
        if conditions_hold && !polys[self.levels[0].all()].iter().any(Poly::is_zero) {
            return Ok(walk::walk(self, system, polys, false, top, effort)?.into());
        }
        let formula =
            Formula::build(&system.formula, |&i, signs| Formula::atom(polys[i as usize].clone(), signs));
        project_and_solve(&formula, &system.vars, self.cells, top, effort)
    }
}

/// Solves a formula without parameters, at least as well as `cells` promises.
pub fn project_and_solve(
    formula: &Formula,
    vars: &[Var],
    cells: Cells,
    top: &dyn Top,
    effort: Effort,
) -> Metered<Outcome<Values>> {
    match cells.guarantee() {
        // The planner's rewriting keeps `interior`, but could lose the form that `complete` rests on.
        Guarantee::Complete => Ok(lift(formula, vars, cells, false, top, effort)?.into()),
        _ => top.solve(formula, vars, Mode::Thorough, effort),
    }
}

/// Projects a formula without parameters and lifts. With `need_real`, works to tell
/// [`Verdict::Empty`] from [`Verdict::NoRational`].
pub fn lift(
    formula: &Formula,
    vars: &[Var],
    cells: Cells,
    need_real: bool,
    top: &dyn Top,
    effort: Effort,
) -> Metered<Verdict> {
    let formula = formula.simplified();
    if formula.value() == Some(false) {
        return Ok(Verdict::Empty);
    }
    let (tower, system) = Tower::project(&formula, vars, cells, effort.main)?;
    walk::walk(&tower, &system, &system.polys, need_real, top, effort)
}
