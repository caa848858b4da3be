//! A point well inside convex inequalities, or multipliers that show that there is none. Both come of
//! minimising the largest violation.

use super::qp::{Active, Linear};
use super::{Program, Weighted};
use crate::algebra::dense::{Matrix, Vector, add_multiple, filled, largest};
use crate::limits::INTERIOR_STEPS;

pub enum Interior {
    /// A point that seems to be a solution, and how far it may move in each coordinate, to first order.
    Inside(Vector, f64),
    /// It is proved that there is no solution.
    Empty,
    Unknown,
}

impl Program<'_> {
    /// For a program of inequalities alone.
    pub fn interior(&self) -> Interior {
        let (n, count) = (self.model.width, self.constraints.len());
        // The last variable bounds the violations, each in the unit of its row.
        let (mut x, mut linear) = (filled(0.0, n + 1), Linear::default());
        let units: smallvec::SmallVec<[f64; 32]> =
            self.constraints.iter().map(|own| self.model.largest_slope(own.row)).collect();
        let mut weighted: Weighted = Weighted::new();
        for step in 0..INTERIOR_STEPS {
            self.linearise(&x, &mut linear);
            let (mut worst, mut room) = (f64::NEG_INFINITY, f64::INFINITY);
            for (index, (&value, &unit)) in linear.values.iter().zip(&units).enumerate() {
                let slopes = &mut linear.slopes[index * (n + 1)..][..=n];
                room = room.min(-value / slopes.iter().map(|slope| slope.abs()).sum::<f64>());
                (worst, slopes[n]) = (if unit > 0.0 { worst.max(value / unit) } else { worst }, -unit);
            }
            if room > 0.0 && worst < 0.0 {
                x.pop();
                return Interior::Inside(x, room);
            }
            let mut hessian = Matrix::filled(0.0, n + 1, n + 1);
            if step == 0 {
                for (own, unit) in self.constraints.iter().zip(&units).filter(|(_, unit)| **unit > 0.0) {
                    self.model.add_hessian(
                        own.row,
                        own.sign / (unit * count as f64),
                        &x,
                        hessian.entries_mut(),
                    );
                }
            }
            self.add_hessian(&weighted, &x, hessian.entries_mut());
            let (size, mut gradient) = (worst.abs() + 1e-9 * largest(&x) + 1e-100, filled(0.0, n + 1));
            (hessian[n][n], gradient[n]) = (0.25 / size, 1.0);
            if !hessian
                .cholesky(1e-6 / size.max(largest(&x)) + 1e-9 * largest(&hessian.entries()[..n * (n + 1)]))
            {
                break;
            }
            let mut active = Active::new(hessian);
            let step = active.minimise(&gradient, &linear);
            weighted = self.weighted(&active);
            add_multiple(&mut x[..n], 1.0, step.as_deref().unwrap_or_default());
            if step.as_ref().is_none_or(|step| step[n] > 0.0) && self.is_refuted_by(&x[..n], &weighted) {
                return Interior::Empty;
            }
            if step.is_none_or(|step| largest(&step[..n]) <= 1e-13 * largest(&x)) {
                break;
            }
        }
        Interior::Unknown
    }
}
