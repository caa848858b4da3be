//! Exact integers and fractions, and floating-point numbers with rigorous error bounds.

mod ball;
mod divisor;
mod enclosure;
mod float;
mod gcd;
mod int;
mod literal;
mod operators;
mod rat;
mod simplest;

pub use ball::Ball;
pub use divisor::Divisor;
pub use enclosure::Enclosure;
pub(crate) use float::{power, root, times_two_to};
pub use int::Int;
pub use literal::{ParseRationalError, parse_rational, rational_from_f64};
pub use rat::Rat;
pub(crate) use simplest::{simplest_between, simplest_between_floats};
