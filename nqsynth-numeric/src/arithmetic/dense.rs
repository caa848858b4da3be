//! Small dense matrices of floats. Up to a handful of variables, they live on the stack.

use core::ops::{Deref, DerefMut, Index, IndexMut};
use nqsynth_runtime::list;
use smallvec::SmallVec;

pub type Vector<N = f64> = SmallVec<[N; 8]>;

#[inline]
pub fn filled<N: Copy>(value: N, length: usize) -> Vector<N> {
    list::filled(value, length)
}

/// Long vectors are summed in four strands, which do not wait for each other.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    let length = a.len().min(b.len());
    let ((fours, rest), (others, more)) = (a[..length].as_chunks::<4>(), b[..length].as_chunks::<4>());
    let strands =
        fours.iter().zip(others).fold([0.0; 4], |sums, (x, y)| [0, 1, 2, 3].map(|i| sums[i] + x[i] * y[i]));
    // Adding to a negative zero compiles to nothing.
    let start = if length < 4 { -0.0 } else { (strands[0] + strands[2]) + (strands[1] + strands[3]) };
    rest.iter().zip(more).fold(start, |sum, (x, y)| sum + x * y)
}

/// Adds `factor * addend`.
#[inline]
pub fn add_multiple(sum: &mut [f64], factor: f64, addend: &[f64]) {
    for (entry, x) in sum.iter_mut().zip(addend) {
        *entry += factor * x;
    }
}

/// The largest magnitude; NaN if there is one.
#[inline]
pub fn largest(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |most, x| if x.abs() > most || x.is_nan() { x.abs() } else { most })
}

/// A number of variables. Where it is a constant, loops unroll and vectors stay in registers.
pub trait Size: Copy {
    type Row<N: Copy>: Clone + DerefMut<Target = [N]>;
    type Rows<N: Copy>: Clone + DerefMut<Target = [N]>;

    fn get(self) -> usize;
    fn row<N: Copy>(self, value: N) -> Self::Row<N>;
    /// At least `height` rows. A constant size has as many rows as columns.
    fn rows<N: Copy>(self, value: N, height: usize) -> Self::Rows<N>;

    /// The image of each entry, with `zero` beyond the last.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn map<M: Copy, N: Copy>(self, entries: &[M], zero: N, f: impl Fn(M) -> N) -> Self::Row<N> {
        let mut row = self.row(zero);
        for (image, &entry) in row.iter_mut().zip(entries) {
            *image = f(entry);
        }
        row
    }

    /// The value of `f` at each place.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn each<N: Copy>(self, zero: N, mut f: impl FnMut(usize) -> N) -> Self::Row<N> {
        let mut row = self.row(zero);
        for (place, entry) in row.iter_mut().enumerate() {
            *entry = f(place);
        }
        row
    }
}

impl Size for usize {
    type Row<N: Copy> = Vector<N>;
    type Rows<N: Copy> = SmallVec<[N; 36]>;

    #[inline]
    fn get(self) -> usize {
        self
    }

    #[inline]
    fn row<N: Copy>(self, value: N) -> Vector<N> {
        filled(value, self)
    }

    #[inline]
    fn rows<N: Copy>(self, value: N, height: usize) -> Self::Rows<N> {
        list::filled(value, self * height)
    }
}

#[derive(Clone, Copy)]
pub struct Fixed<const K: usize>;

#[derive(Clone)]
pub struct Array<N, const HEIGHT: usize, const WIDTH: usize>([[N; WIDTH]; HEIGHT]);

impl<N, const HEIGHT: usize, const WIDTH: usize> Deref for Array<N, HEIGHT, WIDTH> {
    type Target = [N];

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deref(&self) -> &[N] {
        self.0.as_flattened()
    }
}

impl<N, const HEIGHT: usize, const WIDTH: usize> DerefMut for Array<N, HEIGHT, WIDTH> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deref_mut(&mut self) -> &mut [N] {
        self.0.as_flattened_mut()
    }
}

impl<const K: usize> Size for Fixed<K> {
    type Row<N: Copy> = Array<N, 1, K>;
    type Rows<N: Copy> = Array<N, K, K>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn get(self) -> usize {
        K
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn row<N: Copy>(self, value: N) -> Self::Row<N> {
        Array([[value; K]])
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn rows<N: Copy>(self, value: N, _: usize) -> Self::Rows<N> {
        Array([[value; K]; K])
    }
}

/// Evaluates `$body` with `$size` as a constant if it is one of those given, and else as it is. The result is the
/// same, so a debug build compiles only the second.
macro_rules! sized {
    ($size:ident in $($fixed:literal)* => $body:expr) => {
        match $size {
            $(#[cfg(any(test, not(debug_assertions)))]
            $fixed => {
                let $size = $crate::arithmetic::dense::Fixed::<$fixed>;
                $body
            })*
            _ => $body,
        }
    };
}

pub(crate) use sized;

/// Rows of equal length.
#[derive(Clone)]
pub struct Matrix<N: Copy = f64, S: Size = usize> {
    entries: S::Rows<N>,
    pub width: S,
}

impl<N: Copy, S: Size> Matrix<N, S> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn filled(value: N, height: usize, width: S) -> Self {
        Self { entries: width.rows(value, height), width }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn entries(&self) -> &[N] {
        &self.entries
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn entries_mut(&mut self) -> &mut [N] {
        &mut self.entries
    }
}

impl<N: Copy, S: Size> Index<usize> for Matrix<N, S> {
    type Output = [N];

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn index(&self, row: usize) -> &[N] {
        &self.entries[row * self.width.get()..][..self.width.get()]
    }
}

impl<N: Copy, S: Size> IndexMut<usize> for Matrix<N, S> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn index_mut(&mut self, row: usize) -> &mut [N] {
        &mut self.entries[row * self.width.get()..][..self.width.get()]
    }
}

impl<S: Size> Matrix<f64, S> {
    /// Replaces the lower triangle of this symmetric matrix by `L`, with `L Lᵀ` the matrix plus `shift`
    /// times the identity. The diagonal holds reciprocals. False if a pivot is not positive.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn cholesky(&mut self, shift: f64) -> bool {
        let (n, a) = (self.width.get(), self.entries_mut());
        for i in 0..n {
            for j in 0..=i {
                let rest = a[i * n + j] - dot(&a[i * n..][..j], &a[j * n..][..j]);
                if j < i {
                    a[i * n + j] = rest * a[j * n + j];
                } else if rest + shift > 0.0 {
                    a[i * n + i] = 1.0 / nqsynth_runtime::number::sqrt(rest + shift);
                } else {
                    return false;
                }
            }
        }
        true
    }

    /// Divides the first `count` entries by the lower triangle, whose diagonal holds reciprocals.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn forward(&self, x: &mut [f64], count: usize) {
        let (n, a) = (self.width.get(), self.entries());
        for i in 0..n {
            if i < count {
                x[i] = (x[i] - dot(&a[i * n..][..i], x)) * a[i * n + i];
            }
        }
    }

    /// The same for its transpose.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn backward(&self, x: &mut [f64], count: usize) {
        let (n, a) = (self.width.get(), self.entries());
        for i in (0..n).rev() {
            if i < count {
                let value = x[i] * a[i * n + i];
                x[i] = value;
                add_multiple(&mut x[..i], -value, &a[i * n..][..i]);
            }
        }
    }
}

/// The result of Gauss-Jordan elimination, which takes the largest entry of each row in turn as its pivot.
pub struct Elimination {
    /// The column of each row's pivot. A row that depends on earlier ones has none.
    pub pivots: Vector<Option<usize>>,
    /// The combinations of the rows that leave a one at each pivot, and zeros in the rest of its column.
    pub weights: Matrix,
}

impl Elimination {
    /// A row that has shrunk to this share of its size is taken to depend on the earlier ones.
    const DEPENDENT: f64 = 1e-11;

    /// The weights take the square of the number of rows. So of far more equations than variables, only the first and
    /// the last are taken. No proof needs all.
    pub fn shortlist<T>(rows: &mut Vector<T>, width: usize) {
        const SURPLUS: usize = 64;
        let kept = width + SURPLUS;
        if rows.len() > 2 * kept {
            rows.drain(kept..rows.len() - kept);
        }
    }

    /// Leaves the combined rows in `matrix`.
    pub fn of(matrix: &mut Matrix, height: usize) -> Self {
        let width = matrix.width;
        let sizes = height.each(0.0, |i| largest(&matrix[i]));
        let mut result = Self { pivots: filled(None, height), weights: Matrix::filled(0.0, height, height) };
        let (rows, weights) = (matrix.entries_mut(), result.weights.entries_mut());
        for i in 0..height {
            weights[i * height + i] = 1.0;
        }
        for i in 0..height {
            let row = &mut rows[i * width..][..width];
            let steepest = (0..width).reduce(|best, j| if row[j].abs() > row[best].abs() { j } else { best });
            let Some(column) = steepest.filter(|&j| row[j].abs() > Self::DEPENDENT * sizes[i]) else {
                continue;
            };
            let scale = 1.0 / row[column];
            for entry in row.iter_mut() {
                *entry *= scale;
            }
            for weight in weights[i * height..][..=i].iter_mut() {
                *weight *= scale;
            }
            for k in (0..height).filter(|&k| k != i) {
                let factor = rows[k * width + column];
                if factor != 0.0 {
                    for j in 0..width {
                        rows[k * width + j] -= factor * rows[i * width + j];
                    }
                    for j in 0..=i {
                        weights[k * height + j] -= factor * weights[i * height + j];
                    }
                    rows[k * width + column] = 0.0;
                }
            }
            result.pivots[i] = Some(column);
        }
        result
    }

    /// The rows that have a pivot, with its column.
    pub fn pairs(&self) -> impl Iterator<Item = (usize, usize)> + Clone {
        self.pivots.iter().enumerate().filter_map(|(row, pivot)| Some((row, (*pivot)?)))
    }
}
