//! The methods, a folder each. One that needs a subproblem solved is handed a [`Top`].

pub mod cases;
pub mod conics;
pub mod convex;
pub mod covering;
pub mod elimination;
pub mod expansion;
pub mod lifting;
pub mod numeric;
pub mod optimise;
pub mod quadrics;
pub mod real;
pub mod rounding;
pub mod search;
pub mod simplex;
pub mod task;
mod top;
pub mod units;
pub mod whole;

pub use top::{Mode, Top, TypedTop};
