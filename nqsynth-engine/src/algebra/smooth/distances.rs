//! Variables that a program defines as distances. A descent sets them and their multipliers, and does not step them.

use super::{Program, Weighted};
use nqsynth_runtime::number::sqrt;

impl Program<'_> {
    /// Gives each distance its value.
    #[inline]
    pub fn measure(&self, x: &mut [f64]) {
        for &(row, place) in self.distances {
            x[place] = sqrt(self.model.solve_for(x, place, row).max(1e-200));
        }
    }

    /// Gives each distance that is not zero the multiplier that cancels its slope, and adds the Lagrangian's slopes.
    #[inline(never)]
    pub fn weigh_distances(&self, x: &[f64], weighted: &mut Weighted, slopes: &mut [f64]) {
        weighted.retain(|(row, _)| self.distances.iter().all(|(own, _)| own != row));
        self.add_gradient(weighted, x, slopes);
        for &(row, place) in self.distances.iter().rev().filter(|&&(_, place)| x[place] > 1e-50) {
            let square = self.model.lone_square(row, place).map_or(f64::NAN, |c| c.high);
            weighted.push((row, -0.5 * slopes[place] / (square * x[place])));
            self.model.add_gradient(row, weighted[weighted.len() - 1].1, x, slopes);
        }
    }
}
