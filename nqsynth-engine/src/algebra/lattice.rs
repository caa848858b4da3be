//! Integer lattices: the solutions of linear equations, and reduction of a basis.

use alloc::vec;
use alloc::vec::Vec;
use nqsynth_runtime::budget::{Budget, Metered};
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::number::Int;

pub type Vector = Vec<Int>;

pub fn dot(a: &[Int], b: &[Int]) -> Int {
    a.iter().zip(b).fold(Int::ZERO, |sum, (x, y)| sum + x * y)
}

/// Subtracts `factor * other`.
fn subtract(vector: &mut [Int], factor: &Int, other: &[Int]) {
    for (entry, x) in vector.iter_mut().zip(other) {
        *entry = &*entry - &(factor * x);
    }
}

fn nearest_quotient(a: &Int, b: &Int) -> Int {
    ((a << 1) + b).div_mod(&(b << 1)).0
}

/// The integer points `origin` plus a combination of `basis`.
pub struct Coset {
    pub origin: Vector,
    pub basis: Vec<Vector>,
}

impl Coset {
    pub fn whole_space(dimension: usize) -> Self {
        let unit = |i| (0..dimension).map(|j| i64::from(i == j).into()).collected();
        Self { origin: vec![Int::ZERO; dimension], basis: (0..dimension).map(unit).collected() }
    }

    /// Keeps the points with `form * x + constant = 0`; false if there are none. These are the column
    /// operations of Hermite's form.
    pub fn restrict(&mut self, form: &[Int], constant: &Int, budget: &Budget) -> Metered<bool> {
        let mut rates: Vec<Int> = self.basis.iter().map(|vector| dot(form, vector)).collected();
        let excess = dot(form, &self.origin) + constant;
        loop {
            let moving = (0..rates.len()).filter(|&i| !rates[i].is_zero());
            let Some(pivot) = moving.clone().min_by_key(|&i| rates[i].abs()) else {
                return Ok(excess.is_zero());
            };
            let (along, rate) = (self.basis[pivot].clone(), rates[pivot].clone());
            budget.spend(rates.len() as u64 * rate.weight() * along.iter().map(Int::weight).sum::<u64>())?;
            if moving.count() == 1 {
                let (steps, rest) = excess.div_mod(&rate);
                subtract(&mut self.origin, &steps, &self.basis.remove(pivot));
                return Ok(rest.is_zero());
            }
            for i in (0..rates.len()).filter(|&i| i != pivot) {
                let steps = nearest_quotient(&rates[i], &rate);
                rates[i] = &rates[i] - &(&steps * &rate);
                subtract(&mut self.basis[i], &steps, &along);
            }
        }
    }

    /// Makes the basis short and nearly orthogonal, by the integral form of LLL (de Weger, 1987), and
    /// then the origin short. The length of a vector is that of its images under `forms`, which must
    /// tell all vectors apart.
    pub fn reduce(&mut self, forms: &[Vector], budget: &Budget) -> Metered<()> {
        let (count, dimension) = (self.basis.len(), self.origin.len());
        let mut rows = core::mem::take(&mut self.basis);
        rows.push(core::mem::take(&mut self.origin));
        let images: Vec<Vector> =
            rows.iter().map(|row| forms.iter().map(|form| dot(form, row)).collected()).collected();
        // `minors[i]` is the Gram determinant of the first `i` rows, and the denominator of `shares[..][i - 1]`.
        let (mut minors, mut shares) = (vec![Int::ONE], Vec::<Vector>::new());
        for k in 0..=count {
            budget.spend(((k * k + k * forms.len()) as u64 + 1) * minors[k].weight().pow(2))?;
            let mut own = Vector::new();
            for j in 0..=k {
                let theirs = shares.get(j).unwrap_or(&own);
                let step = |sum: Int, i: usize| (sum * &minors[i + 1] - &own[i] * &theirs[i]) / &minors[i];
                let share = (0..j).fold(dot(&images[k], &images[j]), step);
                own.push(share);
            }
            minors.extend(own.pop());
            shares.push(own);
        }
        let mut k = count.min(1);
        while k <= count {
            budget.spend(((k + 2) * (count + dimension)) as u64 * minors[k].weight().pow(2))?;
            for j in (0..k).rev() {
                let steps = nearest_quotient(&shares[k][j], &minors[j + 1]);
                if !steps.is_zero() {
                    let ((before, own), (earlier, later)) = (rows.split_at_mut(k), shares.split_at_mut(k));
                    subtract(&mut own[0], &steps, &before[j]);
                    subtract(&mut later[0], &steps, &earlier[j]);
                    later[0][j] = &later[0][j] - &(&steps * &minors[j + 1]);
                }
            }
            if k == count {
                break;
            }
            let share = shares[k][k - 1].clone();
            let swapped = (&minors[k - 1] * &minors[k + 1] + &share * &share) / &minors[k];
            if &swapped << 2 >= &minors[k] * &Int::from(3) {
                k += 1;
                continue;
            }
            rows.swap(k - 1, k);
            shares.swap(k - 1, k);
            let moved = shares[k - 1].pop();
            shares[k].extend(moved);
            for later in &mut shares[k + 1..] {
                let old = later[k].clone();
                later[k] = (&minors[k + 1] * &later[k - 1] - &share * &old) / &minors[k];
                later[k - 1] = (&swapped * &old + &share * &later[k]) / &minors[k + 1];
            }
            (minors[k], k) = (swapped, (k - 1).max(1));
        }
        (self.origin, self.basis) = (rows.pop().unwrap_or_default(), rows);
        Ok(())
    }
}
