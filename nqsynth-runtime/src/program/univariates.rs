//! The polynomials of one level in floating point, with the earlier variables substituted.

use super::{Call, Shape, Term};
use crate::formula::Signs;
use crate::limits::MAX_FLOAT_DEGREE;
use crate::number::{Ball, horner, root};
use crate::poly::Var;
use crate::roots::{Cluster, Clusters, FloatRoots, approximate_roots, enclose_roots};
use smallvec::SmallVec;

/// Polynomials in one variable, each as coefficients of the powers of `x^stride`.
#[derive(Default)]
pub struct Univariates {
    coefficients: SmallVec<[Ball; 128]>,
    /// Where each polynomial's coefficients end, and its stride.
    ends: SmallVec<[(u32, u32); 32]>,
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
                while self.coefficients.len() < place {
                    self.coefficients.push(Ball::ZERO);
                }
                match self.coefficients.get_mut(place) {
                    Some(sum) => *sum = *sum + value,
                    None => self.coefficients.push(value),
                }
            }
        });
        self.ends.push((self.coefficients.len() as u32, *stride));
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
            mids.iter_mut().zip(coefficients).for_each(|(mid, ball)| *mid = ball.mid);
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

    /// Passes intervals that hold all roots of one polynomial to `found`, or else returns `None`.
    pub fn enclose(&self, index: usize, found: &mut dyn FnMut(Cluster)) -> Option<()> {
        let (start, (end, stride), mut powers) =
            (index.checked_sub(1).map_or(0, |before| self.ends[before].0), self.ends[index], Clusters::new());
        enclose_roots(&self.coefficients[start as usize..end as usize], &mut powers)?;
        // A number a little below or above a root, checked by raising it again.
        let beside = |power: f64, side: f64| {
            let error = if stride.is_power_of_two() { 2e-15 } else { 1e-13 };
            let x = root(power.abs(), stride).copysign(power);
            let x = x + side * (error * x.abs() + 1e-40);
            let excess =
                Ball::exact(x.abs()).pow(stride).times(if x < 0.0 { -1 } else { 1 }) + Ball::exact(-power);
            excess.sign().filter(|sign| sign.is_gt() == (side > 0.0)).map(|_| x)
        };
        for Cluster { lo, hi, is_simple } in powers {
            let mut found = |lo, hi| found(Cluster { lo, hi, is_simple });
            match stride {
                1 => found(lo, hi),
                _ if stride % 2 == 1 => found(beside(lo, -1.0)?, beside(hi, 1.0)?),
                _ if hi < 0.0 => {}
                _ => {
                    let (lo, hi) = (if lo > 0.0 { beside(lo, -1.0)? } else { 0.0 }, beside(hi, 1.0)?);
                    [(-hi, -lo), (lo, hi)].into_iter().for_each(|(lo, hi)| found(lo, hi));
                }
            }
        }
        Some(())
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

    #[inline]
    pub fn guess_signs(&self, x: f64, signs: &mut [Signs]) {
        for ((coefficients, stride), sign) in self.iter().zip(signs) {
            let power = crate::number::power(x, stride, |a, b| a * b);
            let value = coefficients.iter().rev().fold(0.0, |sum, c| sum * power + c.mid);
            *sign = value.partial_cmp(&0.0).map_or(Signs::ANY, Signs::of);
        }
    }
}
