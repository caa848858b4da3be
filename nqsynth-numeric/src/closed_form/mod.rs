//! Two forms that need no search. Generated code tabulates their coefficients, so a call starts with its numbers
//! in place.

mod polyhedron;
mod triangular;

pub use polyhedron::{padded, project};
pub use triangular::{Link, Triangular};
