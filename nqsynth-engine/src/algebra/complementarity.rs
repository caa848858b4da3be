//! Convex quadratic programs in exact arithmetic, by fraction-free pivots on the conditions of Karush,
//! Kuhn and Tucker.

use super::lattice::{Vector, dot};
use alloc::vec;
use alloc::vec::Vec;
use nqsynth_runtime::budget::{Budget, Metered};
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::number::{Divisor, Int, Rat};

/// Each row ends with its constant term.
pub struct Quadratic {
    /// The gradient of an objective whose Hessian is semidefinite.
    pub gradient: Vec<Vector>,
    /// Linear forms that must not be negative; the first `equations` must be zero.
    pub constraints: Vec<Vector>,
    pub equations: usize,
}

/// Rows over a common denominator.
struct Tableau {
    rows: Vec<Vector>,
    den: Int,
}

impl Tableau {
    fn pivot(&mut self, row: usize, column: usize, budget: &Budget) -> Metered<()> {
        let along = core::mem::take(&mut self.rows[row]);
        budget.spend(3 * (self.rows.len() * along.len()) as u64 * along[column].weight().pow(2))?;
        let den = Divisor::new(&self.den);
        for other in self.rows.iter_mut().filter(|other| !other.is_empty()) {
            let factor = other[column].clone();
            for (entry, step) in
                other.iter_mut().zip(&along).filter(|(entry, step)| !entry.is_zero() || !step.is_zero())
            {
                *entry = den.cross([entry, &along[column], &factor, step]);
            }
        }
        self.den = along[column].clone();
        self.rows[row] = along;
        Ok(())
    }
}

impl Quadratic {
    /// The minimiser, if `active` are the constraints that hold as equations there.
    pub fn minimiser_on(&self, active: &[usize], budget: &Budget) -> Metered<Option<Vec<Rat>>> {
        let (n, size) = (self.gradient.len(), self.gradient.len() + active.len());
        let normals = |i: usize| active.iter().map(move |&k| -&self.constraints[k][i]);
        let balance = self
            .gradient
            .iter()
            .enumerate()
            .map(|(i, row)| row[..n].iter().cloned().chain(normals(i)).chain([-&row[n]]).collected());
        let tight = active
            .iter()
            .map(|&k| &self.constraints[k])
            .map(|row| [&row[..n], &vec![Int::ZERO; active.len()], &[-&row[n]]].concat());
        let mut tableau = Tableau { rows: tight.chain(balance).collected(), den: Int::ONE };
        for column in 0..size {
            let Some(row) = (column..size).find(|&row| !tableau.rows[row][column].is_zero()) else {
                return Ok(None);
            };
            tableau.rows.swap(row, column);
            tableau.pivot(column, column, budget)?;
        }
        let signed = |n: &Int| if tableau.den.is_negative() { -n } else { n.clone() };
        let (solution, den): (Vector, _) =
            (tableau.rows.iter().map(|row| signed(&row[size])).collected(), tableau.den.abs());
        let point = [&solution[..n], core::slice::from_ref(&den)].concat();
        let holds = |(k, row): (usize, &Vector)| match dot(row, &point).sign() {
            sign if k < self.equations => sign.is_eq(),
            sign => sign.is_ge(),
        };
        let pushes = |(&k, multiplier): (&usize, &Int)| k < self.equations || !multiplier.is_negative();
        let is_optimal =
            active.iter().zip(&solution[n..]).all(pushes) && self.constraints.iter().enumerate().all(holds);
        Ok(is_optimal.then(|| {
            solution.into_iter().take(n).map(|num| Rat { num, den: den.clone() }.reduced()).collected()
        }))
    }

    /// A minimiser by Lemke's method, with the lexicographic rule against cycling. The matrix is
    /// semidefinite, so `None` proves that the program is empty or unbounded.
    pub fn minimiser(&self, budget: &Budget) -> Metered<Option<Vec<Rat>>> {
        let n = self.gradient.len();
        let negated = |row: &Vector| row.iter().map(|entry| -entry).collected::<Vector>();
        let constraints: Vec<Vector> = self
            .constraints
            .iter()
            .cloned()
            .chain(self.constraints[..self.equations].iter().map(negated))
            .collected();
        // The unknowns are the positive and the negative parts of the point, then the multipliers.
        let both = |row: &Vector| [&row[..n], &negated(row)[..n]].concat();
        let upper = self.gradient.iter().enumerate().map(|(i, row)| {
            both(row)
                .into_iter()
                .chain(constraints.iter().map(|own| -&own[i]))
                .chain([row[n].clone()])
                .collected::<Vector>()
        });
        let lower = constraints
            .iter()
            .map(|row| [&both(row)[..], &vec![Int::ZERO; constraints.len()], &row[n..]].concat());
        let slacks: Vec<Vector> =
            upper.clone().chain(upper.map(|row| negated(&row))).chain(lower).collected();
        // The columns are the constants, the slacks, the unknowns, and the artificial variable.
        let (size, artificial) = (slacks.len(), 2 * slacks.len() + 1);
        let row = |(i, slack): (usize, &Vector)| {
            let unit = (0..size).map(|j| i64::from(i == j).into());
            [slack[size].clone()]
                .into_iter()
                .chain(unit)
                .chain(negated(slack).into_iter().take(size))
                .chain([(-1).into()])
                .collected()
        };
        let mut tableau = Tableau { rows: slacks.iter().enumerate().map(row).collected(), den: Int::ONE };
        let (mut basic, mut entering): (Vec<usize>, _) = ((1..=size).collected(), artificial);
        let mut next = (0..size)
            .min_by_key(|&i| &tableau.rows[i][..=size])
            .filter(|&i| tableau.rows[i][0].is_negative());
        while let Some(row) = next {
            tableau.pivot(row, entering, budget)?;
            let leaving = core::mem::replace(&mut basic[row], entering);
            if leaving == artificial {
                break;
            }
            entering = if leaving > size { leaving - size } else { leaving + size };
            let rows = &tableau.rows;
            let order = |&a: &usize, &b: &usize| {
                let mut orders = (0..=size)
                    .map(|j| (&rows[a][j] * &rows[b][entering]).cmp(&(&rows[b][j] * &rows[a][entering])));
                orders.find(|order| order.is_ne()).unwrap_or(core::cmp::Ordering::Equal)
            };
            next = (0..size).filter(|&i| rows[i][entering].sign() == tableau.den.sign()).min_by(order);
            if next.is_none() {
                return Ok(None);
            }
        }
        let value = |unknown: usize| {
            basic
                .iter()
                .position(|&own| own == size + 1 + unknown)
                .map_or(Int::ZERO, |row| tableau.rows[row][0].clone())
        };

        Ok(Some((0..n).map(|i| Rat::new(value(i) - value(n + i), tableau.den.clone()).reduced()).collected()))
    }
}
