//! Programs as data, and their runs. Generated code and the interpreter differ only in their [`Code`].

mod call;
mod exact;
mod horner;
mod input;
mod machine;
mod point;
pub mod propose;
mod shape;
mod step;
pub mod survey;
mod system;
mod univariates;

pub use call::{Call, Code, Judge, Known, Linked, Method, exact_sign};
pub use exact::Exact;
pub use horner::Coefficients;
pub use input::{AsInput, Input};
pub use machine::{Approximate, Filler, Machine, Operand, Outlined, Precise};
pub use point::Point;
pub use shape::{Compiled, Pieces, Shape, Term};
pub use step::{Basic, Step};
pub use system::{Level, System};
