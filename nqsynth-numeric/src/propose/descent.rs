//! The descent: sequential quadratic programming, with a line search on the objective plus the violations.

use super::kinks::Kinks;
use super::linearise::Linearised;
use super::steps::Progress;
use crate::arithmetic::Interval;
use crate::arithmetic::dense::{Size, Vector};
use crate::expression::{Choice, Choices, Clause, Domain, Indices, Layout, Problem, Table};
use crate::proof::Multipliers;
use nqsynth_runtime::collect::Collect;

const MOST_STEPS: usize = 40;
/// So often may it turn from the objective to the constraints.
const MOST_RESTORATIONS: u32 = 3;
/// Among more variables than this, least squares come near a solution for less than quadratic programs do.
const MANY_VARIABLES: usize = 16;

#[derive(Clone, Debug)]
pub struct Guess {
    pub x: Vector,
    pub choices: Choices,
    /// Those of the active constraints, bounds included.
    pub multipliers: Multipliers,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// At a solution up to rounding, which is a local optimum if there is an objective.
    Converged,
    /// Where the constraints fail least. The multipliers weigh them against each other.
    Infeasible,
    /// Near a solution at which the gradients of the active constraints depend on each other.
    Singular,
    Unfinished,
}

/// What a step is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Aim {
    Objective,
    /// To lower the greatest violation of an inequality, which is one more column.
    Interior,
    Equations,
    /// To lower the sum of the squares of all violations. Each inequality is to hold by a margin.
    LeastSquares,
}

/// Whole variables keep their values, and so do those that the limits fix.
pub struct Descent<'a> {
    pub(super) problem: &'a Problem<'a>,
    /// A box around all solutions, and the operands among which it may choose.
    pub(super) limits: &'a [Interval],
    allowed: &'a [Choice],
    pub guess: Guess,
    pub(super) values: Table<f64>,
    /// Those that its choices require.
    pub(super) atoms: Indices,
    /// For each clause, what brings its residual to about one. It is zero until the clause is first required.
    pub(super) factors: Table<f64>,
    /// The variables that move, and the unit of each.
    pub(super) moving: Vector<usize>,
    pub(super) scales: Vector,
    pub(super) kinks: Kinks,
    /// The steps toward equations that have made matters worse.
    pub(super) setbacks: u32,
    /// That of the inequalities in least squares.
    pub(super) margin: f64,
    /// The work so far, in the units of a budget.
    pub work: u64,
    most_work: u64,
}

impl<'a> Descent<'a> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(
        problem: &'a Problem<'a>,
        limits: &'a [Interval],
        allowed: &'a [Choice],
        start: &[f64],
    ) -> Self {
        let is_whole = |place: usize| problem.variables[place].domain == Domain::Whole;
        let x = start.len().each(0.0, |place| match is_whole(place) {
            true => Domain::Whole.round(start[place]),
            false => start[place],
        });
        let choices = allowed.iter().map(|choice| Choice::only(choice.first)).collected();
        Self {
            problem,
            limits,
            allowed,
            moving: (0..x.len()).filter(|&place| !is_whole(place) && !limits[place].is_point()).collected(),
            guess: Guess { x, choices, multipliers: Multipliers::new() },
            values: problem.table(0.0),
            atoms: Indices::new(),
            factors: Table::from_elem(0.0, problem.formula.0.len()),
            scales: Vector::new(),
            kinks: Kinks::new(problem),
            setbacks: 0,
            margin: 0.0,
            work: 0,
            most_work: 0,
        }
    }

    /// Descends to a local optimum, or to a solution if there is no objective. It takes no step that would
    /// go beyond this much work.
    #[inline(never)]
    pub fn run(&mut self, most_work: u64) -> Ending {
        self.most_work = most_work;
        self.choose_scales();
        self.evaluate();
        self.choose_operands();
        if self.moving.is_empty() {
            return if self.violation() <= 0.0 { Ending::Converged } else { Ending::Unfinished };
        }
        if self.problem.objective.is_none() {
            let is_large = self.moving.len() > MANY_VARIABLES && self.inequalities().next().is_some();
            if is_large && !self.fit_least_squares() {
                return Ending::Infeasible;
            }
            return self.follow(Self::aim_for_a_solution);
        }
        let start = self.guess.x.clone();
        for attempt in 0..MOST_RESTORATIONS {
            match self.follow(|_| Some(Aim::Objective)) {
                Ending::Infeasible => {}
                ending => return ending,
            }
            // The objective may have drawn it to where the constraints have no useful tangents.
            if attempt == 0 && self.equations().next().is_some() {
                self.return_to(&start);
            }
            match self.follow(Self::aim_for_a_solution) {
                Ending::Converged => {}
                ending => return ending,
            }
        }
        Ending::Unfinished
    }

    /// Least squares with ever smaller margins. Tells whether they have come near a solution.
    fn fit_least_squares(&mut self) -> bool {
        const MARGINS: [f64; 4] = [1e-2, 1e-3, 1e-4, 1e-5];
        /// Near a solution, the violations are of about the margin's size.
        const NEAR: f64 = 4.0;
        for margin in MARGINS {
            self.margin = margin;
            self.follow(|_| Some(Aim::LeastSquares));
            if self.is_inside() && self.violation() < margin / NEAR {
                break;
            }
            if self.depth() > NEAR * margin {
                return false;
            }
        }
        true
    }

    /// `None` at a point that is inside the inequalities, if there are no equations.
    fn aim_for_a_solution(&self) -> Option<Aim> {
        match self.equations().count() {
            count if count >= self.moving.len() => Some(Aim::Equations),
            _ if !self.is_inside() => Some(Aim::Interior),
            0 => None,
            _ => Some(Aim::Equations),
        }
    }

    /// Steps toward each aim that it is given, until there is none or the steps end.
    fn follow(&mut self, next_aim: fn(&Self) -> Option<Aim>) -> Ending {
        self.guess.multipliers.clear();
        let mut layout = self.layout();
        let mut progress = Progress::new();
        let mut previous_aim = None;
        for _ in 0..MOST_STEPS {
            let Some(aim) = next_aim(self) else { return Ending::Converged };
            if previous_aim.replace(aim).is_some_and(|previous| previous != aim) {
                self.guess.multipliers.clear();
            }
            if aim != Aim::LeastSquares && self.lift_kinks(aim) {
                layout = self.layout();
            }
            let mut linearised = Linearised::new(self.scales.len() + usize::from(aim == Aim::Interior));
            self.linearise(aim, &layout, &mut linearised);
            let (n, m) = (linearised.model.width as u64, linearised.model.height() as u64);
            let algebra =
                if aim == Aim::LeastSquares { n * (n * n / 4 + 4 * m) } else { 3 * n * n * (n + m) };
            self.work += 400 + 12 * self.problem.size() + 6 * layout.entries as u64 + algebra;
            if self.work > self.most_work {
                return Ending::Unfinished;
            }
            let ending = match aim {
                Aim::Equations => self.step_to_equations(&linearised, &mut progress),
                Aim::LeastSquares => self.damped_step(aim, &linearised, &mut progress),
                _ => self.step_downhill(aim, &mut linearised, &mut progress),
            };
            if let Some(ending) = ending {
                return ending;
            }
            self.choose_operands();
        }
        Ending::Unfinished
    }

    /// A column for each variable that moves, and then for each kink that is lifted.
    fn layout(&self) -> Layout {
        Layout::new(self.problem, &|node| match self.problem.is_variable(node) {
            true => self.moving.iter().position(|&place| place == node as usize),
            false => self.kinks.column(node).map(|column| self.moving.len() + column),
        })
    }

    /// Each unit is a power of two, so that scaling by it is exact.
    fn choose_scales(&mut self) {
        /// Limits that are wider than this many times a coordinate say nothing about its scale.
        const LOOSE: f64 = 1e5;
        /// Nor is a unit less than this share of the coordinate.
        const TIGHT: f64 = 1e-6;
        /// The square of a smaller unit would come near to underflow.
        const SMALLEST: f64 = 1e-100;
        self.scales = self.moving.len().map(&self.moving, 0.0, |place| {
            let (size, radius) = (self.guess.x[place].abs(), 0.5 * self.limits[place].width());
            let scale = if radius < LOOSE * (1.0 + size) { radius.max(TIGHT * size) } else { 1.0 + size };
            if scale > SMALLEST { f64::from_bits(scale.to_bits() >> 52 << 52) } else { 1.0 }
        });
    }

    pub(super) fn evaluate(&mut self) {
        self.values[..self.guess.x.len()].copy_from_slice(&self.guess.x);
        self.problem.evaluate(&self.guess.choices, &mut self.values);
        self.work += 3 * self.problem.size();
    }

    pub(super) fn return_to(&mut self, start: &[f64]) {
        self.guess.x.copy_from_slice(start);
        self.evaluate();
    }

    /// Gives each disjunction the operand that fails least. One that holds already stays.
    fn choose_operands(&mut self) {
        let (formula, allowed) = (self.problem.formula, self.allowed);
        if allowed.iter().any(|choice| choice.fixed().is_none()) {
            let before = self.guess.choices.clone();
            let costs = formula.costs(allowed, |atom| self.cost(atom));
            formula.walk(&mut self.guess.choices, |index, clause, choices| {
                let Clause::Any(number, _) = clause else { return };
                let (choice, open) = (&mut choices[number as usize], allowed[number as usize]);
                let is_cheapest = |&(operand, place): &(u32, usize)| {
                    open.allows(operand) && costs[place] <= costs[index].max(0.0)
                };
                let cheapest = formula.operands(index).filter(is_cheapest);
                if let Some((operand, _)) = cheapest.min_by_key(|&(operand, _)| operand != choice.first) {
                    *choice = Choice::only(operand);
                }
            });
            self.work += 12 * formula.0.len() as u64;
            if before != self.guess.choices {
                self.evaluate();
                self.atoms.clear();
            }
        }
        if self.atoms.is_empty() {
            self.atoms = formula.required(&self.guess.choices).unwrap_or_default();
        }
    }
}
