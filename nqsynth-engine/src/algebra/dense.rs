//! Small dense matrices of floats. Up to a handful of variables, they live on the stack.

use alloc::vec;
use core::ops::{Index, IndexMut};
use smallvec::SmallVec;

pub type Vector<N = f64> = SmallVec<[N; 8]>;

#[inline]
pub fn filled<N: Copy>(value: N, length: usize) -> Vector<N> {
    if length <= 8 {
        SmallVec::from_buf_and_len([value; 8], length)
    } else {
        SmallVec::from_vec(vec![value; length])
    }
}

#[inline]
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).fold(0.0, |sum, (x, y)| sum + x * y)
}

/// Adds `factor * addend`.
#[inline]
pub fn add_multiple(sum: &mut [f64], factor: f64, addend: &[f64]) {
    sum.iter_mut().zip(addend).for_each(|(entry, x)| *entry += factor * x);
}

/// The largest magnitude; NaN if there is one.
#[inline]
pub fn largest(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |most, x| if x.abs() > most || x.is_nan() { x.abs() } else { most })
}

/// Rows of equal length.
#[derive(Clone)]
pub struct Matrix<N: Copy = f64> {
    entries: SmallVec<[N; 24]>,
    pub width: usize,
}

impl<N: Copy> Matrix<N> {
    #[inline]
    pub fn filled(value: N, height: usize, width: usize) -> Self {
        let length = height * width;
        let entries = if length <= 24 {
            SmallVec::from_buf_and_len([value; 24], length)
        } else {
            SmallVec::from_vec(vec![value; length])
        };
        Self { entries, width }
    }

    #[inline]
    pub fn entries(&self) -> &[N] {
        &self.entries
    }

    #[inline]
    pub fn entries_mut(&mut self) -> &mut [N] {
        &mut self.entries
    }
}

impl<N: Copy> Index<usize> for Matrix<N> {
    type Output = [N];

    #[inline]
    fn index(&self, row: usize) -> &[N] {
        &self.entries[row * self.width..][..self.width]
    }
}

impl<N: Copy> IndexMut<usize> for Matrix<N> {
    #[inline]
    fn index_mut(&mut self, row: usize) -> &mut [N] {
        &mut self.entries[row * self.width..][..self.width]
    }
}

impl Matrix {
    /// For each of the first `height` rows, a column, such that those columns form a regular matrix;
    /// and the inverse of that matrix. This is Gauss-Jordan elimination with the largest pivot of each row.
    pub fn basis(mut self, height: usize) -> Option<(Vector<usize>, Self)> {
        let (width, mut columns, mut inverse) =
            (self.width, Vector::new(), Self::filled(0.0, height, height));
        let (a, r) = (self.entries_mut(), inverse.entries_mut());
        (0..height).for_each(|i| r[i * height + i] = 1.0);
        for i in 0..height {
            let row = &a[i * width..][..width];
            let column =
                (0..width).reduce(|best, j| if row[j].abs() > row[best].abs() { j } else { best })?;
            let scale = 1.0 / row[column];
            if !scale.is_finite() || columns.contains(&column) {
                return None;
            }
            a[i * width..][..width]
                .iter_mut()
                .chain(&mut r[i * height..][..height])
                .for_each(|x| *x *= scale);
            for k in (0..height).filter(|&k| k != i) {
                let factor = a[k * width + column];
                (0..width).for_each(|j| a[k * width + j] -= factor * a[i * width + j]);
                (0..height).for_each(|j| r[k * height + j] -= factor * r[i * height + j]);
                a[k * width + column] = 0.0;
            }
            columns.push(column);
        }
        Some((columns, inverse))
    }

    /// Replaces the lower triangle of this symmetric matrix by `L`, with `L Lᵀ` the matrix plus `shift`
    /// times the identity. False if a pivot is not positive.
    #[inline]
    pub fn cholesky(&mut self, shift: f64) -> bool {
        let (n, a) = (self.width, self.entries_mut());
        for i in 0..n {
            for j in 0..=i {
                let rest = a[i * n + j] - dot(&a[i * n..][..j], &a[j * n..][..j]);
                if j < i {
                    a[i * n + j] = rest / a[j * n + j];
                } else if rest + shift > 0.0 {
                    a[i * n + i] = nqsynth_runtime::number::sqrt(rest + shift);
                } else {
                    return false;
                }
            }
        }
        true
    }

    /// Divides by the lower triangle.
    #[inline]
    pub fn forward(&self, x: &mut [f64]) {
        for (i, row) in self.entries.chunks_exact(self.width.max(1)).enumerate().take(x.len()) {
            x[i] = (x[i] - dot(&row[..i], x)) / row[i];
        }
    }

    /// Divides by the transpose of the lower triangle.
    #[inline]
    pub fn backward(&self, x: &mut [f64]) {
        let (n, a) = (self.width, self.entries());
        for i in (0..x.len()).rev() {
            let value = x[i] / a[i * n + i];
            x[i] = value;
            add_multiple(&mut x[..i], -value, &a[i * n..][..i]);
        }
    }
}
