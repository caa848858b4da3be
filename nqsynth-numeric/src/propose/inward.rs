//! Moves of a few units in the last place, for floats that rounding has put on the wrong side of an inequality.

use super::model::Model;
use crate::arithmetic::dense::{Size, Vector, largest};
use crate::expression::{Atom, Choices, Domain, Gradients, Point, Problem, Table};
use nqsynth_runtime::formula::Signs;

/// An inequality takes part if it holds by less than this many times what rounding can do to it.
const NEAR: f64 = 1e3;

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
        let (problem, width) = (self.problem, x.len());
        let atom = Some(problem.formula.atom(failed)).filter(|atom| !atom.is_equation())?;
        self.failures.push(failed);

        let precise = problem.precise_values(&Point::of_floats(x, self.choices.clone()));
        let values = Table::from_iter(precise.iter().map(|own| own.high));
        let mut gradients = Gradients::new(problem.layout());
        gradients.differentiate(problem, self.choices, &values);
        let units = self.units(x, gradients.row(atom.node).iter().all(|(place, _)| x[place] == 0.0));

        let (mut model, atoms) = (Model::new(width), problem.formula.required(self.choices)?);
        let atoms = atoms.iter().map(|&index| (index, problem.formula.atom(index)));
        let equations = atoms.clone().filter(|(_, atom)| atom.is_equation() && (self.keeps)(*atom));
        model.equations = equations.clone().count();
        for (index, atom) in equations.chain(atoms.filter(|(_, atom)| !atom.is_equation())) {
            let (slopes, residual) = (gradients.row(atom.node), problem.residual(atom, &precise).high);
            let grain: f64 = slopes.iter().map(|(place, slope)| slope.abs() * units[place]).sum();
            let sign = atom.orientation().unwrap_or(if residual >= 0.0 { -1.0 } else { 1.0 });
            if !atom.is_equation() && (grain == 0.0 || sign * residual < -NEAR * grain) {
                continue;
            }
            let row = model.push_row();
            slopes.iter().for_each(|(place, slope)| row[place] = sign * slope * units[place] / grain);
            row[width] =
                if grain > 0.0 { sign * residual / grain + self.margin(index, atom, residual) } else { 0.0 };
        }
        let step = model.convex_step(1.0).ok()?;
        for place in 0..width {
            x[place] = self.domains[place].round(x[place] + step.direction[place] * units[place]);
        }
        Some(())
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

    /// About a unit in the last place of each variable. A zero has one only if nothing else can move.
    fn units(&self, x: &[f64], moves_zeros: bool) -> Vector {
        /// The size that a zero is taken to have where all coordinates are zero.
        const SMALLEST: f64 = 1e-30;
        let size_of_zeros =
            if moves_zeros || self.failures.len() > 4 { largest(x).max(SMALLEST) } else { 0.0 };
        x.len().each(0.0, |place| match self.domains[place] {
            Domain::Whole => 0.0,
            domain => domain.epsilon() * if x[place] == 0.0 { size_of_zeros } else { x[place].abs() },
        })
    }
}
