//! A polynomial as a flat table for numerical work.

use alloc::vec::Vec;
use nqsynth_runtime::number::Int;
use nqsynth_runtime::poly::{Poly, Var};

/// Terms over the positions of the variables, scaled so that the largest coefficient is about one.
pub struct Table<N>(pub Vec<(N, Vec<(usize, u32)>)>);

impl<N> Table<N> {
    /// `number(n, k)` gives `n / 2^k`.
    pub fn new(poly: &Poly, vars: &[Var], number: impl Fn(&Int, u64) -> N) -> Self {
        let bits = poly.bits();
        let place = |&(var, exponent): &(Var, u32)| Some((vars.iter().position(|&v| v == var)?, exponent));
        Self(
            poly.terms()
                .iter()
                .map(|(powers, n)| (number(n, bits), powers.iter().filter_map(place).collect()))
                .collect(),
        )
    }

    /// The number of coefficients and factors.
    pub fn size(&self) -> u64 {
        self.0.iter().map(|(_, powers)| 1 + powers.len() as u64).sum()
    }
}
