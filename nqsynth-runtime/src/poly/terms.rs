//! Polynomials as sums of terms, and changes of exponents.

use super::{Poly, Var};
use crate::number::Int;
use crate::sort;
use alloc::vec;
use alloc::vec::Vec;
use num_integer::Integer;

/// A monomial: variables in descending order, each with a positive exponent.
pub type Powers = Vec<(Var, u32)>;

impl Poly {
    /// The non-zero terms, lexicographically highest first.
    pub fn terms(&self) -> Vec<(Powers, &Int)> {
        fn collect<'a>(poly: &'a Poly, prefix: &mut Powers, terms: &mut Vec<(Powers, &'a Int)>) {
            match poly {
                Poly::Const(n) if n.is_zero() => {}
                Poly::Const(n) => terms.push((prefix.clone(), n)),
                Poly::In(var, parts) => {
                    for (power, part) in parts.iter().enumerate().skip(1).rev() {
                        prefix.push((*var, power as u32));
                        collect(part, prefix, terms);
                        prefix.pop();
                    }
                    collect(&parts[0], prefix, terms);
                }
            }
        }
        let mut terms = Vec::new();
        collect(self, &mut Vec::new(), &mut terms);
        terms
    }

    pub fn constant_term(&self) -> &Int {
        match self {
            Self::Const(n) => n,
            Self::In(_, parts) => parts[0].constant_term(),
        }
    }

    /// The coefficient of each of `vars` among the terms of degree one.
    pub fn linear_part(&self, vars: &[Var]) -> Vec<Int> {
        let (mut form, mut rest) = (vec![Int::ZERO; vars.len()], self);
        while let Self::In(var, parts) = rest {
            if let Some(place) = vars.iter().position(|own| own == var) {
                form[place] = parts[1].constant_term().clone();
            }
            rest = &parts[0];
        }
        form
    }

    /// Adds `coefficient` times a monomial, given as in [`Powers`].
    pub fn add_term(&mut self, powers: &[(Var, u32)], coefficient: Int) {
        let (var, power, rest) = match (&mut *self, powers) {
            _ if coefficient.is_zero() => return,
            (Self::Const(n), []) => return *n = coefficient + &*n,
            (Self::In(_, parts), []) => return parts[0].add_term(powers, coefficient),
            (Self::In(top, parts), [(var, _), ..]) if *top > *var => {
                return parts[0].add_term(powers, coefficient);
            }
            (_, [(var, power), rest @ ..]) => (*var, *power as usize, rest),
        };
        let mut parts = match core::mem::replace(self, Self::ZERO) {
            Self::In(top, parts) if top == var => parts,
            lower => {
                let mut parts = Vec::with_capacity(power + 1);
                parts.push(lower);
                parts
            }
        };
        parts.resize(parts.len().max(power + 1), Self::ZERO);
        parts[power].add_term(rest, coefficient);
        *self = Self::dense(var, parts);
    }

    /// Replaces each variable by another, no two by the same.
    pub fn renamed(&self, f: impl Fn(Var) -> Var) -> Self {
        let mut sum = Self::ZERO;
        for (mut powers, n) in self.terms() {
            for (var, _) in powers.iter_mut() {
                *var = f(*var);
            }
            sort::by_insertion(&mut powers, |a, b| a > b);
            sum.add_term(&powers, n.clone());
        }
        sum
    }

    /// Replaces each exponent `e > 0` of each variable `v` by `f(v, e)`.
    pub fn map_exponents(&self, f: impl Fn(Var, u32) -> u32) -> Self {
        let mut sum = Self::ZERO;
        for (mut powers, n) in self.terms() {
            for (var, exponent) in powers.iter_mut() {
                *exponent = f(*var, *exponent);
            }
            powers.retain(|&(_, exponent)| exponent > 0);
            sum.add_term(&powers, n.clone());
        }
        sum
    }

    /// The gcd of the exponents of `var`; zero if it does not occur.
    pub fn stride(&self, var: Var) -> u32 {
        match self {
            Self::In(top, parts) if *top == var => {
                let used = parts.iter().zip(0u32..).filter(|(part, _)| !part.is_zero());
                used.fold(0, |stride, (_, power)| stride.gcd(&power))
            }
            Self::In(top, parts) if *top > var => parts.iter().fold(0, |s, p| s.gcd(&p.stride(var))),
            _ => 0,
        }
    }

    /// The exponent of the highest power of `var` that divides this non-zero polynomial.
    pub fn order(&self, var: Var) -> u32 {
        match self {
            Self::In(top, parts) if *top == var => parts.iter().take_while(|p| p.is_zero()).count() as u32,
            Self::In(top, parts) if *top > var => {
                parts.iter().filter(|p| !p.is_zero()).map(|p| p.order(var)).min().unwrap_or(0)
            }
            _ => 0,
        }
    }

    /// This polynomial divided by `var^power`, which must divide it.
    pub fn lowered(&self, var: Var, power: u32) -> Self {
        self.map_exponents(|v, exponent| if v == var { exponent - power } else { exponent })
    }
}
