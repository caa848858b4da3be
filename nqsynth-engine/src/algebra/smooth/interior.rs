//! A point well inside convex inequalities, or multipliers that show that there is none. Both come of
//! minimising the largest violation.

use super::qp::{Active, Entries, Linear};
use super::{Program, Weighted};
use crate::algebra::dense::{Matrix, Size, Vector, add_multiple, largest, sized};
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
        // One more variable bounds the violations, each in the unit of its row.
        let size = self.model.width + 1;
        sized!(size in 3 4 => self.interior_in(size))
    }

    #[inline(never)]
    fn interior_in<S: Size>(&self, size: S) -> Interior {
        let (n, count) = (size.get() - 1, self.constraints.len());
        let (mut x, mut entries) = (size.row(0.0), Entries::new());
        let mut units = Entries::new();
        units.extend(self.constraints.iter().map(|own| self.model.largest_slope(own.row)));
        let mut weighted: Weighted = Weighted::new();
        for step in 0..INTERIOR_STEPS {
            self.linearise(size, &x, &mut entries);
            let (mut worst, mut room) = (f64::NEG_INFINITY, f64::INFINITY);
            for (row, &unit) in entries.chunks_exact_mut(n + 2).zip(&units) {
                room = room.min(-row[n + 1] / row[..n].iter().map(|slope| slope.abs()).sum::<f64>());
                (worst, row[n]) = (if unit > 0.0 { worst.max(row[n + 1] / unit) } else { worst }, -unit);
            }
            if room > 0.0 && worst < 0.0 {
                return Interior::Inside(Vector::from_slice(&x[..n]), room);
            }
            let mut hessian = Matrix::filled(0.0, n + 1, size);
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
            // A start on the boundary takes its scale from the other rows.
            let depths =
                entries.chunks_exact(n + 2).filter(|row| row[n] < 0.0).map(|row| row[n + 1] / row[n]);
            let depth =
                if worst == 0.0 { depths.filter(|&own| own > 0.0).fold(1.0, f64::min) } else { worst.abs() };
            let (scale, mut gradient) = (depth + 1e-9 * largest(&x) + 1e-100, size.row(0.0));
            (hessian[n][n], gradient[n]) = (0.25 / scale, 1.0);
            if !hessian
                .cholesky(1e-6 / scale.max(largest(&x)) + 1e-9 * largest(&hessian.entries()[..n * (n + 1)]))
            {
                break;
            }
            let mut active = Active::new(hessian);
            let step = active.minimise(&gradient, Linear { entries: &entries, equations: 0 });
            weighted = self.weighted(&active);
            add_multiple(&mut x[..n], 1.0, step.as_deref().unwrap_or_default());
            if step.as_ref().is_none_or(|step| step[n] > 0.0) && self.is_refuted_by(size, &x, &weighted) {
                return Interior::Empty;
            }
            if step.is_none_or(|step| largest(&step[..n]) <= 1e-13 * largest(&x)) {
                break;
            }
        }
        Interior::Unknown
    }
}
