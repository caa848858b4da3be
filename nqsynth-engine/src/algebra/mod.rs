//! Algebra that knows no formula.

pub mod algebraic;
pub mod basis;
pub mod complementarity;

pub mod factoring;

pub mod lattice;
pub mod legendre;

pub mod quadratic;

pub mod solution;
