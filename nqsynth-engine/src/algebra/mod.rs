//! Algebra that knows no formula.

pub mod algebraic;
pub mod basis;
pub mod complementarity;
pub mod dense;
pub mod factoring;
pub mod interval;
pub mod lattice;
pub mod legendre;
pub mod model;
pub mod newton;
pub mod quadratic;
pub mod smooth;
pub mod solution;
pub mod table;
pub mod taylor;
