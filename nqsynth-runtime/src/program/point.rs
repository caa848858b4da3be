//! The values of the variables during a call, each exact and as a ball.

use super::Input;
use super::exact::Shifted;
use crate::limits::ROOM_FOR_VARIABLES;
use crate::number::{Ball, Rat, odd_and_exponent};
use crate::poly::Var;
use num_bigint::Sign;
use num_rational::BigRational;
use smallvec::SmallVec;

/// The inputs of a call, and the outputs found so far.
pub struct Point<'a> {
    inputs: &'a [Input<'a>],
    /// The variables after the inputs.
    values: SmallVec<[Rat; 4]>,
    balls: SmallVec<[Ball; ROOM_FOR_VARIABLES]>,
}

impl<'a> Point<'a> {
    #[inline]
    pub fn new(inputs: &'a [Input<'a>]) -> Self {
        Self { inputs, values: SmallVec::new(), balls: SmallVec::new() }
    }

    /// Makes room for `variables` in all. False if an input is no number.
    pub fn prepare(&mut self, variables: u32) -> bool {
        self.extend_to(variables as usize);
        self.prepare_balls(variables as usize)
    }

    /// Makes room for exact values of `variables` in all.
    #[inline]
    pub fn extend_to(&mut self, variables: usize) {
        for _ in self.inputs.len() + self.values.len()..variables {
            self.values.push(Rat::ZERO);
        }
    }

    /// The same as `prepare` for a call in which no variable gets an exact value.
    #[inline]
    pub fn prepare_balls(&mut self, variables: usize) -> bool {
        let mut are_numbers = true;
        for input in self.inputs {
            are_numbers &= input.is_number();
            self.balls.push(input.ball());
        }
        for _ in self.inputs.len()..variables {
            self.balls.push(Ball::ZERO);
        }
        are_numbers
    }

    /// Takes the output at `index` from a call that found outputs.
    pub fn output(&mut self, index: usize) -> BigRational {
        core::mem::replace(&mut self.values[index], Rat::ZERO).into()
    }

    #[inline]
    pub fn set(&mut self, var: Var, value: Rat) {
        self.balls[var as usize] = Ball::from(&value);
        self.values[var as usize - self.inputs.len()] = value;
    }

    /// Puts a variable somewhere in a ball, with no exact value.
    #[inline]
    pub fn set_ball(&mut self, var: Var, ball: Ball) {
        self.balls[var as usize] = ball;
    }

    #[inline]
    pub fn inputs(&self) -> &'a [Input<'a>] {
        self.inputs
    }

    /// The value of a variable that is not an input.
    pub fn value(&self, var: Var) -> &Rat {
        &self.values[var as usize - self.inputs.len()]
    }

    #[inline]
    pub fn balls(&self) -> &[Ball] {
        &self.balls
    }

    /// The numerator or else the denominator of a variable.
    pub(super) fn part(&self, var: Var, is_numer: bool) -> Shifted {
        let pick = |value: &Rat| Shifted::of(if is_numer { &value.num } else { &value.den });
        match self.inputs.get(var as usize) {
            Some(&Input::Float(value)) => {
                let (odd, exponent) = odd_and_exponent(value);
                let (n, twos) = if is_numer { (odd, exponent) } else { (1, -exponent) };
                Shifted { n: n.into(), twos: twos.max(0) as u64 }
            }
            Some(Input::Rational(value)) if value.denom().sign() == Sign::Plus => {
                Shifted::of(&if is_numer { value.numer() } else { value.denom() }.into())
            }
            Some(input) => pick(&input.exact()),
            None => pick(self.value(var)),
        }
    }
}
