//! Algebra that knows no formula.

pub mod algebraic;
pub mod basis;
pub mod factoring;
pub mod interval;
pub mod legendre;
pub mod solution;
pub mod table;
