//! Functions of one operand, each with all that the proofs need to know of it.

use crate::arithmetic::elementary::Unary;
use crate::arithmetic::{Interval, Number, Real};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Function {
    /// With an exponent of at least two.
    Power(u32),
    Sqrt,
    Reciprocal,
    Elementary(&'static Unary),
}

/// An operand, and the function's value there.
type At<N> = (N, N);

impl Function {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn value<N: Number>(self, x: N) -> N {
        match self {
            Self::Power(exponent) => x.pow(exponent),
            Self::Sqrt => x.sqrt(),
            Self::Reciprocal => x.reciprocal(),
            Self::Elementary(function) => x.apply(function),
        }
    }

    /// Whether it is defined and differentiable all over an interval.
    #[inline]
    pub fn is_smooth_on(self, x: Interval) -> bool {
        match self {
            Self::Power(_) => true,
            Self::Sqrt => x.lo > 0.0,
            Self::Reciprocal => !x.contains(0.0),
            Self::Elementary(function) => (function.is_smooth_on)(x),
        }
    }

    /// An interval around the members of `x` at which it is defined and has one of these `values`.
    #[inline]
    pub fn preimage(self, x: Interval, values: Interval) -> Option<Interval> {
        match self {
            Self::Power(exponent) => x.with_power_in(exponent, values),
            Self::Sqrt => x.intersection(values.intersection(Interval::NOT_NEGATIVE)?.square()),
            Self::Reciprocal => x.with_product_in(values, Interval::ONE),
            Self::Elementary(function) => (function.preimage)(x, values),
        }
    }

    #[inline]
    pub fn derivative<N: Real>(self, (x, value): At<N>) -> N {
        match self {
            Self::Power(2) => x + x,
            Self::Power(exponent) => N::of(exponent.into()) * x.pow(exponent - 1),
            Self::Sqrt => (value + value).reciprocal(),
            Self::Reciprocal => -value.pow(2),
            Self::Elementary(function) => N::rate(&function.first, x, value),
        }
    }

    /// The `s` with `f(x) = f(c) + s (x - c)`.
    #[inline]
    pub fn slope(self, (c, at_c): At<Interval>, (x, at_x): At<Interval>) -> Interval {
        match self {
            Self::Power(2) => x + c,
            Self::Power(3) => (x + c * 0.5).square() + c.square() * 0.75,
            Self::Power(4) => (x + c) * (x.square() + c.square()),
            Self::Power(_) | Self::Elementary(_) => self.derivative((x.hull(c), at_x.hull(at_c))),
            Self::Sqrt => (at_x + at_c).reciprocal(),
            Self::Reciprocal => -(at_x * at_c),
        }
    }

    /// The `k` with `f(x) = f(c) + f'(c) (x - c) + k (x - c)²`. At `c` it is half the second derivative.
    #[inline]
    pub fn curvature<N: Real>(self, (c, at_c): At<N>, (x, at_x): At<N>) -> N {
        match self {
            Self::Power(2) => N::ONE,
            Self::Power(3) => x + c + c,
            Self::Power(4) => (x + c).pow(2) + N::of(2.0) * c.pow(2),
            Self::Power(exponent) => {
                let pairs = N::of(exponent.into()) * N::of(0.5 * f64::from(exponent - 1));
                pairs * x.hull(c).pow(exponent - 2)
            }
            Self::Sqrt => -((at_c + at_c) * (at_x + at_c).pow(2)).reciprocal(),
            Self::Reciprocal => at_x * at_c.pow(2),
            Self::Elementary(function) => N::of(0.5) * N::rate(&function.second, x.hull(c), at_x.hull(at_c)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{any_scale, encloses, exact, float, trials, whole};
    use nqsynth_runtime::number::Rat;

    /// An operand, the value there and the derivative. The root's operand is the square of `t`.
    fn at(function: Function, t: &Rat) -> [Rat; 3] {
        let power = |exponent: u32| Rat { num: t.num.pow(exponent), den: t.den.pow(exponent) };
        match function {
            Function::Power(n) => [power(1), power(n), &whole(n.into()) * &power(n - 1)],
            Function::Sqrt => [power(2), t.abs(), over(&whole(1), &(&whole(2) * &t.abs()))],
            Function::Reciprocal => [power(1), over(&whole(1), t), over(&whole(-1), &power(2))],
            Function::Elementary(_) => unreachable!("those have tests of their own"),
        }
    }

    fn over(a: &Rat, b: &Rat) -> Rat {
        Rat::new(&a.num * &b.den, &a.den * &b.num)
    }

    #[test]
    fn slopes_and_curvatures_hold_the_divided_differences() {
        trials(3_000, 2, |rng| {
            let functions = [Function::Power(rng.u32(2..8)), Function::Sqrt, Function::Reciprocal];
            let (function, scale) = (rng.choice(functions).unwrap(), any_scale(rng));
            let (s, t) = (float(rng, scale), float(rng, scale));
            if s.abs() == t.abs() || s == 0.0 || t == 0.0 {
                return false;
            }
            let ([c, at_c, derivative], [x, at_x, _]) = (at(function, &exact(s)), at(function, &exact(t)));
            let [centre, end] = [s, t].map(|own| {
                let operand = Interval::point(own).pow(if function == Function::Sqrt { 2 } else { 1 });
                (operand, function.value(operand))
            });
            let slope = over(&(&at_x - &at_c), &(&x - &c));
            assert!(encloses(function.derivative(centre), &derivative));
            assert!(encloses(function.slope(centre, end), &slope));
            assert!(encloses(function.curvature(centre, end), &over(&(&slope - &derivative), &(&x - &c))));
            true
        });
    }
}
