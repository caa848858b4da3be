//! Moves of a few units in the last place, for floats that rounding has put on the wrong side of an inequality.

use super::model::Model;
use crate::arithmetic::dense::{Size, Vector, largest};
use crate::expression::{Atom, Choices, Domain, Gradients, Point, Problem, Table};
use nqsynth_runtime::formula::Signs;
use nqsynth_runtime::number::Wide;

/// An inequality takes part if it holds by less than this many times what rounding can do to it.
const NEAR: f64 = 1e3;

/// The size that a zero is taken to have where all coordinates are zero.
const SMALLEST: f64 = 1e-30;

pub(super) struct Inward<'a> {
    pub problem: &'a Problem<'a>,
    pub choices: &'a Choices,
    /// The type to which each variable is rounded.
    pub domains: Vector<Domain>,
    /// Those that are to stay as they are, beside the inequalities.
    pub keeps: fn(Atom) -> bool,
    /// The atoms that have failed so far, once for each time.
    pub failures: Vector<u32>,
}

impl Inward<'_> {
    /// Moves `x` so that the atom which has failed holds with room to spare, and twice as much at each failure.
    #[inline(never)]
    pub fn push(&mut self, x: &mut [f64], failed: u32) -> Option<()> {
        let problem = self.problem;
        let atom = Some(problem.formula.atom(failed)).filter(|atom| !atom.is_equation())?;
        self.failures.push(failed);

        let precise = problem.precise_values(&Point::of_floats(x, self.choices.clone()));
        let values = Table::from_iter(precise.iter().map(|own| own.high));
        let mut gradients = Gradients::new(problem.layout());
        gradients.differentiate(problem, self.choices, &values);
        let moves_zeros =
            self.failures.len() > 4 || gradients.row(atom.node).iter().all(|(place, _)| x[place] == 0.0);
        let size = largest(x).max(SMALLEST);
        let own_digits = self.units(x, |x| if x == 0.0 && moves_zeros { size } else { x.abs() });
        // A variable near zero may have to make room for the rounding of the others, as `t` does in `|f(x)| <= t`.
        let steps = self
            .steps(&precise, &gradients, &own_digits)
            .or_else(|| self.steps(&precise, &gradients, &self.units(x, |_| size)))?;
        for place in 0..x.len() {
            x[place] = self.domains[place].round(x[place] + steps[place]);
        }
        Some(())
    }

    /// The shortest move in these units, unless that is far more than rounding.
    fn steps(&self, precise: &[Wide], gradients: &Gradients<f64>, units: &[f64]) -> Option<Vector> {
        const MOST_UNITS: f64 = 1e9;
        let (problem, width) = (self.problem, units.len());
        let (mut model, atoms) = (Model::new(width), problem.formula.required(self.choices)?);
        let atoms = atoms.iter().map(|&index| (index, problem.formula.atom(index)));
        let equations = atoms.clone().filter(|(_, atom)| atom.is_equation() && (self.keeps)(*atom));
        model.equations = equations.clone().count();
        for (index, atom) in equations.chain(atoms.filter(|(_, atom)| !atom.is_equation())) {
            let (slopes, residual) = (gradients.row(atom.node), problem.residual(atom, precise).high);
            let grain: f64 = slopes.iter().map(|(place, slope)| slope.abs() * units[place]).sum();
            let sign = atom.orientation().unwrap_or(if residual >= 0.0 { -1.0 } else { 1.0 });
            if !atom.is_equation() && (grain == 0.0 || sign * residual < -NEAR * grain) {
                continue;
            }
            let row = model.push_row();
            for (place, slope) in slopes.iter() {
                row[place] = sign * slope * units[place] / grain;
            }
            row[width] =
                if grain > 0.0 { sign * residual / grain + self.margin(index, atom, residual) } else { 0.0 };
        }
        let step = model.convex_step(1.0).ok().filter(|step| largest(&step.direction) < MOST_UNITS)?;
        Some(width.each(0.0, |place| step.direction[place] * units[place]))
    }

    /// In units of what rounding can do to the atom. A bound needs none, unless it has failed before.
    fn margin(&self, index: u32, atom: Atom, residual: f64) -> f64 {
        let failures = self.failures.iter().filter(|&&own| own == index).count();
        match failures {
            _ if atom.signs == Signs::EQ => 0.0,
            0 if residual == 0.0 || self.problem.is_variable(atom.node) => 0.0,
            0 => 0.5,
            _ => 0.25 * f64::from(1 << failures.min(20)),
        }
    }

    /// A unit in the last place of a number of this size, for each variable.
    fn units(&self, x: &[f64], size: impl Fn(f64) -> f64) -> Vector {
        x.len().each(0.0, |place| match self.domains[place] {
            Domain::Whole => 0.0,
            domain => domain.epsilon() * size(x[place]),
        })
    }
}
