//! How good the point of a descent is.

use super::Descent;
use super::descent::Aim;
use crate::expression::Atom;

/// An atom with its place in the formula.
type Placed = (u32, Atom);

impl Descent<'_> {
    /// About the objective.
    pub fn value(&self) -> f64 {
        self.problem.objective.map_or(0.0, |node| self.values[node as usize])
    }

    /// By how much the atoms fail, in units of the box. It is NaN where one is not defined.
    pub fn violation(&self) -> f64 {
        self.violation_of(self.required())
    }

    pub(super) fn violation_of(&self, atoms: impl Iterator<Item = Placed>) -> f64 {
        atoms.map(|atom| self.scaled_excess(atom)).filter(|excess| *excess > 0.0 || excess.is_nan()).sum()
    }

    /// The greatest excess of an inequality.
    pub(super) fn depth(&self) -> f64 {
        let greater = |most: f64, excess: f64| if excess > most || excess.is_nan() { excess } else { most };
        self.inequalities().map(|atom| self.scaled_excess(atom)).fold(f64::NEG_INFINITY, greater)
    }

    /// What a step has to lower.
    pub(super) fn merit(&self, aim: Aim, penalty: f64) -> f64 {
        match aim {
            Aim::Objective => self.value() + penalty * self.violation(),
            Aim::Interior => self.depth() + penalty.max(1.0) * self.violation_of(self.equations()),
            Aim::Equations => {
                self.equations().map(|atom| self.scaled_excess(atom)).map(|own| own * own).sum()
            }
            Aim::LeastSquares => {
                let shortfalls = self.inequalities().map(|atom| self.scaled_excess(atom) + self.margin);
                let squares = shortfalls.filter(|own| *own > 0.0 || own.is_nan()).map(|own| own * own);
                self.merit(Aim::Equations, penalty) + squares.sum::<f64>()
            }
        }
    }

    pub(super) fn is_inside(&self) -> bool {
        self.inequalities().all(|(_, atom)| {
            let excess = self.excess(atom);
            excess < 0.0 || excess == 0.0 && !atom.signs.is_strict()
        })
    }

    /// By how much an atom fails, relative to its sides. It is at most zero if the atom holds up to rounding.
    pub(super) fn cost(&self, atom: Atom) -> f64 {
        const ROUNDING: f64 = 1e-12;
        let (value, level) = (self.values[atom.node as usize], self.problem.constant::<f64>(atom.level));
        let excess = self.excess(atom) / (1.0 + value.abs() + level.abs());
        match atom.signs.is_strict() {
            _ if excess.is_nan() => f64::INFINITY,
            true if value == level => f64::EPSILON,
            true => excess,
            false => excess - ROUNDING,
        }
    }

    pub(super) fn required(&self) -> impl Iterator<Item = Placed> + Clone {
        self.atoms.iter().map(|&index| (index, self.problem.formula.atom(index)))
    }

    pub(super) fn equations(&self) -> impl Iterator<Item = Placed> + Clone {
        self.required().filter(|(_, atom)| atom.is_equation())
    }

    pub(super) fn inequalities(&self) -> impl Iterator<Item = Placed> + Clone {
        self.required().filter(|(_, atom)| !atom.is_equation())
    }

    #[inline]
    pub(super) fn residual(&self, atom: Atom) -> f64 {
        self.values[atom.node as usize] - self.problem.constant::<f64>(atom.level)
    }

    /// The sign that makes an atom's residual at most zero. A `!=` keeps to the side that it is on.
    #[inline]
    pub(super) fn orientation(&self, atom: Atom) -> f64 {
        atom.orientation().unwrap_or_else(|| if self.residual(atom) >= 0.0 { -1.0 } else { 1.0 })
    }

    /// It is positive where an atom fails.
    #[inline]
    fn excess(&self, atom: Atom) -> f64 {
        if atom.is_equation() {
            self.residual(atom).abs()
        } else {
            self.orientation(atom) * self.residual(atom)
        }
    }

    #[inline]
    fn scaled_excess(&self, (index, atom): Placed) -> f64 {
        let factor = self.factors[index as usize];
        self.excess(atom) * if factor > 0.0 { factor } else { 1.0 }
    }
}
