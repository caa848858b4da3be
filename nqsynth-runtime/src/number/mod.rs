//! Exact integers and fractions, and floating-point numbers with rigorous error bounds.

mod ball;
mod divisor;
mod enclosure;
mod estimate;
mod float;
mod gcd;
mod int;
mod literal;
mod operators;
mod rat;
mod simplest;
mod wide;

pub use ball::{Ball, horner};
pub use divisor::Divisor;
pub use enclosure::Enclosure;
pub use estimate::Estimate;
pub use float::{odd_and_exponent, power, root, sqrt, times_two_to, two_product, two_sum};
pub use int::Int;
pub use literal::{ParseRationalError, parse_rational, rational_from_f64};
pub use rat::Rat;
pub use simplest::{dyadic_between, short_float_between, simplest_between, simplest_between_floats};
pub use wide::{Sum, Wide};
