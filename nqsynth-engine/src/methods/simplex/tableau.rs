//! The dual simplex method in integers, with fraction-free pivots (Edmonds).
//!
//! Only the inverse of the basis is stored, so a pivot costs the square of the number of variables
//! however many constraints there are. A strict bound is one that holds with an infinitesimal ε to
//! spare (Dutertre and de Moura, 2006).

use super::row::{Location, Row};
use alloc::vec;
use alloc::vec::Vec;
use nqsynth_runtime::budget::{Budget, Metered};
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::number::{Divisor, Int};

/// `row >= 0`, or `row >= ε` if strict; negated first if `flipped`.
#[derive(Clone)]
pub struct Constraint {
    pub row: alloc::rc::Rc<Row>,
    pub flipped: bool,
    pub strict: bool,
}

#[derive(Clone)]
pub struct Tableau {
    constraints: Vec<Constraint>,
    /// The constraint whose slack each direction raises; `None` while the direction is free.
    tight: Vec<Option<usize>>,
    /// One direction for each variable, then the vertex and its ε part. A direction ends with its cost.
    columns: Vec<Vec<Int>>,
    /// The positive denominator of all entries.
    den: Int,
}

impl Tableau {
    pub fn new(width: usize) -> Self {
        let column = |j: usize| (0..=width).map(|i| Int::from(i64::from(i == j && j < width))).collected();
        Self {
            constraints: Vec::new(),
            tight: vec![None; width],
            columns: (0..width + 2).map(column).collected(),
            den: Int::ONE,
        }
    }

    pub fn add(&mut self, constraint: Constraint) {
        self.constraints.push(constraint);
    }

    pub fn weight(&self) -> u64 {
        self.columns.iter().flatten().map(Int::weight).sum::<u64>() + self.constraints.len() as u64
    }

    pub fn vertex(&self) -> Location<'_> {
        let width = self.tight.len();
        Location::new(&self.columns[width][..width], &self.columns[width + 1][..width], &self.den)
    }

    /// Moves to a vertex that meets every constraint. If there is none, returns the positions of some
    /// constraints that cannot hold together.
    pub fn restore(&mut self, budget: &Budget) -> Metered<Option<Vec<usize>>> {
        let mut stalled = false;
        loop {
            budget.spend(self.weight() * (4 * self.den.weight() + self.constraints.len() as u64 / 8))?;
            let Some(index) = self.violated(stalled) else { return Ok(None) };
            let mut rates = self.rates(&self.constraints[index]);
            let Some(direction) = self.direction(&rates) else {
                let opposed = self.tight.iter().zip(&rates).filter(|(_, rate)| !rate.is_zero());
                return Ok(Some(opposed.filter_map(|(tight, _)| *tight).chain([index]).collected()));
            };
            let width = self.tight.len();
            let was_free = self.tight[direction].replace(index).is_none();
            stalled = !was_free && self.columns[direction][width].is_zero();
            if rates[direction].is_negative() {
                for n in self.columns[direction].iter_mut().chain([&mut rates[direction]]) {
                    *n = -&*n;
                }
            }
            self.pivot(direction, rates);
            // The objective is the sum of the slacks that first pinned each direction.
            if was_free {
                self.columns[direction][width] = self.den.clone();
            }
        }
    }

    /// The most violated constraint; or with `first` the earliest, which is Bland's rule against cycling.
    fn violated(&self, first: bool) -> Option<usize> {
        let vertex = self.vertex();
        let loose =
            self.constraints.iter().enumerate().filter(|(index, _)| !self.tight.contains(&Some(*index)));
        let mut violations = loose.filter_map(|(index, constraint)| {
            let estimate = vertex.estimate(&constraint.row).times(if constraint.flipped { -1 } else { 1 });
            let sign = estimate.sign().filter(|sign| sign.is_ne()).unwrap_or_else(|| {
                let (value, slope) = self.slack(constraint);
                value.sign().then(slope.sign())
            });
            sign.is_lt().then_some((index, if estimate.mid.is_nan() { 0.0 } else { estimate.mid }))
        });
        let worst = if first { violations.next() } else { violations.min_by(|a, b| a.1.total_cmp(&b.1)) };
        worst.map(|(index, _)| index)
    }

    /// The slack at the vertex and its ε part.
    fn slack(&self, &Constraint { ref row, flipped, strict }: &Constraint) -> (Int, Int) {
        let width = self.tight.len();
        let (value, slope) = (row.value(&self.columns[width], &self.den), row.rate(&self.columns[width + 1]));
        let (value, slope) = if flipped { (-value, -slope) } else { (value, slope) };
        (value, if strict { slope - &self.den } else { slope })
    }

    /// How the slack changes with each column.
    fn rates(&self, constraint: &Constraint) -> Vec<Int> {
        let directions = self.columns[..self.tight.len()].iter().map(|column| constraint.row.rate(column));
        let (value, slope) = self.slack(constraint);
        directions.map(|rate| if constraint.flipped { -rate } else { rate }).chain([value, slope]).collected()
    }

    /// A free direction that moves the slack, or else the cheapest one that raises it.
    fn direction(&self, rates: &[Int]) -> Option<usize> {
        let width = self.tight.len();
        let free = (0..width).filter(|&j| self.tight[j].is_none() && !rates[j].is_zero());
        free.min_by_key(|&j| rates[j].abs()).or_else(|| {
            let cost = |j: usize, k: usize| &self.columns[j][width] * &rates[k];
            let raising = (0..width).filter(|&j| rates[j].sign().is_gt());
            raising.min_by(|&j, &k| cost(j, k).cmp(&cost(k, j)).then(self.tight[j].cmp(&self.tight[k])))
        })
    }

    fn pivot(&mut self, direction: usize, mut rates: Vec<Int>) {
        let along = core::mem::take(&mut self.columns[direction]);
        let den = Divisor::new(&self.den);
        for (column, rate) in self.columns.iter_mut().zip(&rates) {
            for (entry, step) in column.iter_mut().zip(&along) {
                *entry = den.cross([entry, &rates[direction], rate, step]);
            }
        }
        self.columns[direction] = along;
        self.den = rates.swap_remove(direction);
    }
}
