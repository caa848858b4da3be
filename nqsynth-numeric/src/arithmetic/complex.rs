//! Complex numbers. With intervals as their parts they are rectangles, each of which encloses the true result.

use super::dense::{Matrix, Vector};
use super::{Interval, Real};
use core::ops::{Add, Mul, Sub};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Complex<N = f64> {
    pub re: N,
    pub im: N,
}

impl<N: Real> Complex<N> {
    pub const ZERO: Self = Self { re: N::ZERO, im: N::ZERO };
    pub const ONE: Self = Self { re: N::ONE, im: N::ZERO };

    #[inline]
    pub fn scaled(self, factor: N) -> Self {
        Self { re: self.re * factor, im: self.im * factor }
    }
}

impl Complex {
    #[inline]
    pub fn conjugate(self) -> Self {
        Self { re: self.re, im: -self.im }
    }

    /// The square of the modulus.
    #[inline]
    pub fn norm(self) -> f64 {
        self.re * self.re + self.im * self.im
    }

    #[inline]
    pub fn reciprocal(self) -> Self {
        self.conjugate().scaled(1.0 / self.norm())
    }

    pub fn as_rectangle(self) -> Complex<Interval> {
        Complex { re: Interval::point(self.re), im: Interval::point(self.im) }
    }
}

impl<N: Real> Add for Complex<N> {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self { re: self.re + other.re, im: self.im + other.im }
    }
}

impl<N: Real> Sub for Complex<N> {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        Self { re: self.re - other.re, im: self.im - other.im }
    }
}

impl<N: Real> Mul for Complex<N> {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        Self { re: self.re * other.re - self.im * other.im, im: self.re * other.im + self.im * other.re }
    }
}

/// A square matrix after Gaussian elimination with partial pivoting. If it is singular, what it solves for is not finite.
pub struct Factors {
    /// The multipliers below the diagonal, the reciprocals of the pivots on it, and the eliminated rows above it.
    entries: Matrix<Complex>,
    /// The row that each one was swapped with.
    swaps: Vector<usize>,
}

impl Factors {
    pub fn of(mut entries: Matrix<Complex>) -> Self {
        let (n, a, mut swaps) = (entries.width, entries.entries_mut(), Vector::new());
        for i in 0..n {
            let size = |row: usize| a[row * n + i].norm();
            let pivot = (i..n).fold(i, |best, row| if size(row) > size(best) { row } else { best });
            swaps.push(pivot);
            for column in 0..n {
                a.swap(i * n + column, pivot * n + column);
            }
            a[i * n + i] = a[i * n + i].reciprocal();
            let (above, below) = a.split_at_mut((i + 1) * n);
            let own = &above[i * n..];
            for row in below.chunks_exact_mut(n).filter(|row| row[i] != Complex::ZERO) {
                let multiplier = row[i] * own[i];
                row[i] = multiplier;
                for (entry, &x) in row[i + 1..].iter_mut().zip(&own[i + 1..]) {
                    *entry = *entry - multiplier * x;
                }
            }
        }
        Self { entries, swaps }
    }

    /// Divides a vector by the matrix.
    pub fn solve(&self, x: &mut [Complex]) {
        for (i, &pivot) in self.swaps.iter().enumerate() {
            x.swap(i, pivot);
        }
        for i in 0..x.len() {
            x[i] = (0..i).fold(x[i], |rest, j| rest - self.entries[i][j] * x[j]);
        }
        for i in (0..x.len()).rev() {
            let row = &self.entries[i];
            x[i] = (i + 1..x.len()).fold(x[i], |rest, j| rest - row[j] * x[j]) * row[i];
        }
    }
}
