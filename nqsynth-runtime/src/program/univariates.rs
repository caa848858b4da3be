//! The polynomials of one level in floating point, with the earlier variables substituted.

use super::{Call, Shape, Term};
use crate::formula::Signs;
use crate::limits::{MAX_FLOAT_DEGREE, ROOM_FOR_ATOMS};
use crate::number::{Ball, horner, root};
use crate::poly::Var;
use crate::roots::{Clusters, FloatRoots, approximate_roots, enclose_in_powers, enclose_roots};
use core::cmp::Ordering;
use smallvec::SmallVec;

/// Polynomials in one variable, each as coefficients of the powers of `x^stride`.
#[derive(Default)]
pub struct Univariates {
    coefficients: SmallVec<[Ball; 3 * ROOM_FOR_ATOMS]>,
    /// Where each polynomial's coefficients end, and its stride.
    ends: SmallVec<[(u32, u32); ROOM_FOR_ATOMS]>,
}

impl Univariates {
    #[inline(never)]
    pub fn push(&mut self, shape: &Shape, var: Var, call: &Call) {
        let (Shape { stride, terms, .. }, start, point) =
            (shape, self.coefficients.len(), call.point.balls());
        call.with_slots(shape, |slots| {
            for Term { factor, slot, powers } in terms.iter() {
                let (mut value, mut place) = (slots[*slot as usize].times(*factor), start);
                for &(other, exponent) in powers.iter() {
                    if other == var {
                        place += (exponent / stride) as usize;
                    } else {
                        value = value * point[other as usize].pow(exponent);
                    }
                }
                match self.coefficients.get_mut(place) {
                    Some(sum) => *sum = *sum + value,
                    None => {
                        for _ in self.coefficients.len()..place {
                            self.coefficients.push(Ball::ZERO);
                        }
                        self.coefficients.push(value)
                    }
                }
            }
        });
        self.ends.push((self.coefficients.len() as u32, *stride));
    }

    #[inline]
    pub fn clear(&mut self) {
        self.coefficients.clear();
        self.ends.clear();
    }

    #[inline]
    fn iter(&self) -> impl Iterator<Item = (&[Ball], u32)> {
        let (coefficients, mut start) = (&self.coefficients[..], 0);
        self.ends.iter().map(move |&(end, stride)| {
            (&coefficients[core::mem::replace(&mut start, end as usize)..end as usize], stride)
        })
    }

    pub fn roots(&self, roots: &mut FloatRoots) {
        for (coefficients, stride) in
            self.iter().filter(|(coefficients, _)| coefficients.len() <= MAX_FLOAT_DEGREE + 1)
        {
            let mut mids = [0.0; MAX_FLOAT_DEGREE + 1];
            for (mid, ball) in mids.iter_mut().zip(coefficients) {
                *mid = ball.mid;
            }
            let start = roots.len();
            approximate_roots(&mids[..coefficients.len()], roots);
            for index in (start..roots.len()).filter(|_| stride > 1) {
                let power = roots[index];
                if stride % 2 == 1 {
                    roots[index] = root(power.abs(), stride).copysign(power);
                } else {
                    // A negative power gives NaN, which is dropped later.
                    roots[index] = root(power, stride);
                    roots.push(-roots[index]);
                }
            }
        }
    }

    /// Appends intervals that hold all roots of the last polynomial, and returns its sign after them.
    pub fn enclose(&self, clusters: &mut Clusters) -> Option<Ordering> {
        let (&(_, stride), earlier) = self.ends.split_last()?;
        match (&self.coefficients[earlier.last().map_or(0, |&(end, _)| end as usize)..], stride) {
            (poly, 1) => enclose_roots(poly, clusters),
            (&[c, a], 2) => enclose_roots(&[c, Ball::ZERO, a], clusters),
            (poly, _) => enclose_in_powers(poly, stride, clusters),
        }
    }

    /// The signs that are certain at `x`, and `ANY` for the rest.
    #[inline(never)]
    pub fn signs(&self, x: Ball, signs: &mut [Signs]) {
        for ((coefficients, stride), sign) in self.iter().zip(signs) {
            let value = if x.is_zero() {
                coefficients.first().copied()
            } else {
                let power = x.pow(stride);
                horner(coefficients, power)
            };
            *sign = value.and_then(Ball::sign).map_or(Signs::ANY, Signs::of);
        }
    }

    /// The sign that one polynomial seems to have at `x`.
    #[inline]
    pub fn guess_sign(&self, index: usize, x: f64) -> Signs {
        let (ends, coefficients) = (&self.ends[..=index], &self.coefficients[..]);
        let (start, (end, stride)) = (index.checked_sub(1).map_or(0, |before| ends[before].0), ends[index]);
        let power = crate::number::power(x, stride, |a, b| a * b);
        let value =
            coefficients[start as usize..end as usize].iter().rev().fold(0.0, |sum, c| sum * power + c.mid);
        value.partial_cmp(&0.0).map_or(Signs::ANY, Signs::of)
    }
}
