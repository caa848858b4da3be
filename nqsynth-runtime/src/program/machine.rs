//! The operations of the straight-line code that evaluates coefficients, and their meaning in floats.

use crate::number::{Ball, Estimate, Int, Wide};
use crate::poly::Var;
use core::convert::identity;
use core::ops::Range;
use smallvec::SmallVec;

/// `(k, a, e)`: a factor below 2^53 in magnitude, a value, and an exponent.
pub type Operand<V> = (i64, V, u32);

/// Evaluates polynomials in homogeneous form: each variable is a numerator `n` over a denominator `d`.
/// The operations are large because each statement of generated code costs compile time.
pub trait Machine {
    type Value: Copy;
    const ONE: Self::Value;
    /// If not, every denominator is one, and a term takes no operation for the variables that it lacks.
    const HAS_DENOMINATORS: bool = true;

    fn constant(&mut self, n: &Int) -> Self::Value;
    /// `a * n^up * d^down`.
    fn raise(&mut self, var: Var, a: Self::Value, up: u32, down: u32) -> Self::Value;
    /// `a` times `d^down` for each of some variables.
    fn clear(&mut self, vars: Range<Var>, a: Self::Value, down: u32) -> Self::Value;
    /// `j * a * n^up + k * b * d^down`, for the operands `(j, a, up)` and `(k, b, down)`.
    fn horner(&mut self, var: Var, higher: Operand<Self::Value>, term: Operand<Self::Value>) -> Self::Value;
    /// Appends `k * a` to the results.
    fn emit(&mut self, k: i64, a: Self::Value);
}

/// Evaluates in floating point with error bounds. Every denominator is one.
pub struct Floats<'a, N, Results = SmallVec<[N; 32]>> {
    point: &'a [N],
    pub(super) results: Results,
}

pub type Approximate<'a> = Floats<'a, Ball>;
pub type Precise<'a> = Floats<'a, Wide>;
/// It fills a table of known length.
pub type Filler<'a, N> = Floats<'a, N, Cursor<'a, N>>;

impl<'a, N> Floats<'a, N> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(point: &'a [N]) -> Self {
        Self { point, results: SmallVec::new() }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn results(&self) -> &[N] {
        &self.results
    }
}

impl<'a, N> Filler<'a, N> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn over(point: &'a [N], table: &'a mut [N]) -> Self {
        Self { point, results: Cursor(table, 0) }
    }
}

pub struct Cursor<'a, N>(&'a mut [N], usize);

impl<N> Cursor<'_, N> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn push(&mut self, value: N) {
        self.0[self.1] = value;
        self.1 += 1;
    }
}

// Generic or inlined in a debug build, these and all that they call would be compiled in the user's crate.
macro_rules! floats {
    ($($machine:ty),*: $kept:ident, $number:ident, $read:expr, $write:expr) => {$(
        impl Machine for $machine {
            /// `None` is one, so that multiplying by it compiles to nothing.
            type Value = Option<$number>;
            const ONE: Self::Value = None;
            const HAS_DENOMINATORS: bool = false;

            #[cfg_attr(not(debug_assertions), inline)]
            fn constant(&mut self, n: &Int) -> Self::Value {
                Some($number::scaled(n, 0))
            }

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn raise(&mut self, var: Var, a: Self::Value, up: u32, _: u32) -> Self::Value {
                if up == 0 {
                    return a;
                }
                let power = $read(self.point[var as usize]).pow(up);
                Some(a.map_or(power, |a| a * power))
            }

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn clear(&mut self, _: Range<Var>, a: Self::Value, _: u32) -> Self::Value {
                a
            }

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn horner(
                &mut self,
                var: Var,
                (j, a, up): Operand<Self::Value>,
                (k, b, _): Operand<Self::Value>,
            ) -> Self::Value {
                let times = |value: Self::Value, k: i64| {
                    value.map_or($number::exact(k as f64), |value| value.times(k))
                };
                Some(times(self.raise(var, a, up, 0), j) + times(b, k))
            }

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn emit(&mut self, k: i64, a: Self::Value) {
                self.results.push(match a {
                    Some(a) => $write(a.times(k)),
                    None => $kept::exact(k as f64),
                });
            }
        }
    )*};
}

floats!(Approximate<'_>, Filler<'_, Ball>: Ball, Estimate, Estimate::of, Estimate::ball);
floats!(Precise<'_>, Filler<'_, Wide>: Wide, Wide, identity, identity);

/// A machine whose operations stay calls. The optimiser takes minutes over thousands that are inlined.
pub struct Outlined<'a, M>(pub &'a mut M);

impl<M: Machine> Machine for Outlined<'_, M> {
    type Value = M::Value;
    const ONE: M::Value = M::ONE;

    #[inline(never)]
    fn constant(&mut self, n: &Int) -> M::Value {
        self.0.constant(n)
    }

    #[inline(never)]
    fn raise(&mut self, var: Var, a: M::Value, up: u32, down: u32) -> M::Value {
        self.0.raise(var, a, up, down)
    }

    #[inline(never)]
    fn clear(&mut self, vars: Range<Var>, a: M::Value, down: u32) -> M::Value {
        self.0.clear(vars, a, down)
    }

    #[inline(never)]
    fn horner(&mut self, var: Var, higher: Operand<M::Value>, term: Operand<M::Value>) -> M::Value {
        self.0.horner(var, higher, term)
    }

    #[inline(never)]
    fn emit(&mut self, k: i64, a: M::Value) {
        self.0.emit(k, a);
    }
}
