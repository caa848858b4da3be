//! The kinds of number, and all that reasons about rounding. Overflow, underflow and NaN mean "no information"
//! here, so no caller tests for them. Double length is the runtime's `Wide`.

mod complex;
mod definite;
pub mod dense;
pub mod elementary;
mod exact;
mod far;
mod interval;
mod number;

pub use complex::{Complex, Factors};
pub use definite::{is_positive_definite, least_eigenvalue};
pub use exact::Exact;
pub use far::Far;
pub use interval::{Interval, floor};
pub use number::{Number, Real, small_integer, wide_signs};
