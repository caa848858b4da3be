//! Proposes real solutions in floating point: Levenberg-Marquardt on the atoms that fail, each asked
//! to hold with a margin that shrinks until they all can.

use super::blocks::Equation;
use crate::algebra::table::Table;
use crate::limits::{DESCENT_STEPS, MOST_CANCELLATION, NOISE};
use alloc::vec;
use alloc::vec::Vec;
use core::convert::Infallible;
use nqsynth_runtime::budget::{Budget, Metered};
use nqsynth_runtime::formula::{Node, Signs, fold};
use nqsynth_runtime::number::{Ball, power};
use nqsynth_runtime::poly::Poly;
use nqsynth_runtime::program::System;

pub struct Descent<'a> {
    system: &'a System<Poly>,
    tables: Vec<Table<f64>>,
    /// How far each variable is expected to move, and the reciprocal of that for each polynomial.
    scales: Vec<f64>,
    weights: Vec<f64>,
    /// [`NOISE`], relative to the weighted polynomials.
    noise: f64,
    evaluation_work: u64,
}

/// The sum of squared failures, and each failing polynomial with its failure.
type Failures = (f64, Vec<(u32, f64)>);

fn raised(x: f64, exponent: u32) -> f64 {
    if exponent == 0 { 1.0 } else { power(x, exponent, |a, b| a * b) }
}

fn term(coefficient: f64, powers: &[(usize, u32)], point: &[f64]) -> f64 {
    powers.iter().fold(coefficient, |product, &(var, exponent)| product * raised(point[var], exponent))
}

fn value(table: &Table<f64>, point: &[f64]) -> f64 {
    table.0.iter().map(|(n, powers)| term(*n, powers, point)).sum()
}

impl<'a> Descent<'a> {
    pub fn new(system: &'a System<Poly>) -> Self {
        let table = |poly| Table::new(poly, &system.vars, |n, shift| Ball::scaled(n, shift).mid);
        let tables: Vec<_> = system.polys.iter().map(table).collect();
        let evaluation_work =
            3 * tables.iter().map(Table::size).sum::<u64>() + 30 * system.formula.len() as u64;
        Self { system, tables, scales: Vec::new(), weights: Vec::new(), noise: NOISE, evaluation_work }
    }

    pub fn vars(&self) -> &'a [nqsynth_runtime::poly::Var] {
        &self.system.vars
    }

    /// Sets the distance over which each variable is expected to move from `start`.
    pub fn rescale(&mut self, start: &[f64], scales: &[f64]) {
        let reach: Vec<f64> = start.iter().zip(scales).map(|(x, scale)| x.abs() + scale).collect();
        (self.scales, self.weights) = (scales.to_vec(), vec![1.0; self.tables.len()]);
        self.noise = NOISE;
        for (index, table) in self.tables.iter().enumerate() {
            let size: f64 = table.0.iter().map(|(n, powers)| term(n.abs(), powers, &reach)).sum();
            // Far from the origin the terms cancel, and the value varies by much less than their size.
            let mut gradient = vec![0.0; start.len()];
            self.add_gradient(index as u32, start, &mut gradient);
            let variation = gradient.iter().fold(value(table, start).abs(), |sum, slope| sum + slope.abs());
            let cancellation = (size / variation / 8.0).clamp(1.0, MOST_CANCELLATION);
            (self.weights[index], self.noise) = (cancellation / size, self.noise.max(NOISE * cancellation));
        }
    }

    /// Moves `point` to a solution, up to rounding; false if it ends in a local minimum instead.
    pub fn run(&self, point: &mut Vec<f64>, budget: &Budget) -> Metered<bool> {
        let mut margin = 1.0 / 64.0;
        while margin > self.noise / 64.0 {
            let cost = self.minimise(point, margin, budget)?;
            if self.seems_to_hold(point) {
                return Ok(true);
            }
            // Near a solution, no atom would fail by more than the margin.
            if cost.is_nan() || cost > 16.0 * margin * margin * self.tables.len() as f64 {
                break;
            }
            margin /= 8.0;
        }
        Ok(false)
    }

    /// Whether the formula holds at `point`, up to rounding.
    pub fn seems_to_hold(&self, point: &[f64]) -> bool {
        self.failures(point, 0.0).0 <= self.noise * self.noise
    }

    /// The equations on which the formula's truth at `point` rests.
    pub fn equations(&self, point: &[f64]) -> Vec<Equation<'a>> {
        let mut indices: Vec<u32> = self.failures(point, 0.0).1.into_iter().map(|(poly, _)| poly).collect();
        indices.retain(|&poly| self.system.formula.contains(&Node::Atom(poly, Signs::EQ)));
        indices.sort_unstable();
        indices.dedup();
        let equation = |index| {
            let mut slopes = vec![0.0; point.len()];
            self.add_gradient(index, point, &mut slopes);
            Equation { poly: &self.system.polys[index as usize], slopes }
        };
        indices.into_iter().map(equation).collect()
    }

    /// In units of the scales.
    fn add_gradient(&self, poly: u32, point: &[f64], gradient: &mut [f64]) {
        for (n, powers) in &self.tables[poly as usize].0 {
            for &(var, exponent) in powers {
                let lowered = |&(other, e): &(usize, u32)| raised(point[other], e - u32::from(other == var));
                let slope = n * f64::from(exponent) * powers.iter().map(lowered).product::<f64>();
                gradient[var] += slope * self.scales[var] * self.weights[poly as usize];
            }
        }
    }

    fn failures(&self, point: &[f64], margin: f64) -> Failures {
        let atom = |&poly: &u32, signs: Signs| {
            let value = value(&self.tables[poly as usize], point) * self.weights[poly as usize];
            let upward = signs.meets(Signs::GT) && (value >= 0.0 || !signs.meets(Signs::LT));
            let failure = match signs {
                _ if value.is_nan() => f64::INFINITY,
                Signs::EQ => value,
                _ if upward => (value - margin).min(0.0),
                _ => (value + margin).max(0.0),
            };
            let counts = failure != 0.0 || signs == Signs::EQ;
            Ok::<_, Infallible>((failure * failure, if counts { vec![(poly, failure)] } else { Vec::new() }))
        };
        let Ok(failures) = fold(&self.system.formula, atom, |and, parts: Vec<Failures>| {
            if and {
                (parts.iter().map(|part| part.0).sum(), parts.into_iter().flat_map(|part| part.1).collect())
            } else {
                parts.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((f64::INFINITY, Vec::new()))
            }
        });
        failures
    }

    /// Returns the cost that is left.
    fn minimise(&self, point: &mut Vec<f64>, margin: f64, budget: &Budget) -> Metered<f64> {
        let width = point.len() as u64;
        let mut current = self.failures(point, margin);
        let mut damping = 1e-3;
        for _ in 0..DESCENT_STEPS {
            if current.0 <= (margin / 16.0) * (margin / 16.0) || damping > 1e6 {
                break;
            }
            budget.spend(3 * self.evaluation_work + width * width * (width / 3 + current.1.len() as u64))?;
            let step = self.step(point, &current.1, damping);
            let moved: Vec<f64> =
                point.iter().zip(step).zip(&self.scales).map(|((x, dx), scale)| x - dx * scale).collect();
            let next = self.failures(&moved, margin);
            if next.0 < current.0 {
                let stalled = next.0 > 0.999 * current.0;
                (*point, current, damping) = (moved, next, (damping / 8.0).max(1e-13));
                if stalled {
                    break;
                }
            } else {
                damping *= 6.0;
            }
        }
        Ok(current.0)
    }

    /// The damped least-squares step against the failures, in units of the scales.
    fn step(&self, point: &[f64], failures: &[(u32, f64)], damping: f64) -> Vec<f64> {
        let width = point.len();
        // The normal equations, each row followed by its right-hand side.
        let mut rows = vec![vec![0.0; width + 1]; width];
        let mut gradient = vec![0.0; width + 1];
        for &(poly, failure) in failures {
            gradient.fill(0.0);
            gradient[width] = failure;
            self.add_gradient(poly, point, &mut gradient);
            for (row, &slope) in rows.iter_mut().zip(&gradient).filter(|(_, slope)| **slope != 0.0) {
                row.iter_mut().zip(&gradient).for_each(|(entry, other)| *entry += slope * other);
            }
        }
        let largest = (0..width).map(|i| rows[i][i]).fold(f64::MIN_POSITIVE, f64::max);
        (0..width).for_each(|i| rows[i][i] += damping * largest);
        solve_definite(rows)
    }
}

/// Gaussian elimination, which needs no pivoting on a positive definite matrix.
fn solve_definite(mut rows: Vec<Vec<f64>>) -> Vec<f64> {
    let width = rows.len();
    for k in 0..width {
        let (done, rest) = rows.split_at_mut(k + 1);
        for row in rest {
            let factor = row[k] / done[k][k];
            row[k..].iter_mut().zip(&done[k][k..]).for_each(|(entry, pivot)| *entry -= factor * pivot);
        }
    }
    let mut solution = vec![0.0; width];
    for k in (0..width).rev() {
        let known: f64 = (k + 1..width).map(|j| rows[k][j] * solution[j]).sum();
        solution[k] = (rows[k][width] - known) / rows[k][k];
    }
    solution
}
