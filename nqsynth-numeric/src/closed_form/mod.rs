//! Forms that need no search. Generated code tabulates their coefficients, so a call starts with its numbers
//! in place.

mod angles;
mod chain;
mod gathering;
mod polyhedron;
mod triangular;

pub use crate::propose::qp::most_steps;
pub use angles::{Angles, Form};
pub use chain::Link;
pub use gathering::{Adds, Bound, Gathered, Gathering, Pass, Read};
pub use polyhedron::{MOST_UNROLLED, Program, Project, most_work, project, project_unrolled};
pub use triangular::Triangular;
