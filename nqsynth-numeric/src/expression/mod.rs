//! The spec as a graph with shared nodes, and its values and slopes in any kind of number.

mod exacts;
mod formula;
mod function;
mod gradients;
mod graph;
mod point;
mod polynomials;
mod problem;
mod spec;
mod square;
mod template;
mod tolerance;
mod unroll;

pub use exacts::WORK_FOR_FRACTIONS;
pub use formula::{Atom, Choice, Choices, Clause, Formula, Indices};
pub use function::Function;
pub use gradients::{Gradients, Layout, Row};
pub use graph::{Graph, Id, MINUS_ONE, Multiple, Node, ONE, Table, Term, Terms, ZERO};
pub use point::{Judge, Point, Short};
pub use polynomials::Polynomials;
pub use problem::{Domain, Problem, Stored, Variable};
pub use spec::{Spec, in_fractions};
pub use square::{Equation, Linearised, SquareSystem};
pub use template::{Home, Lists, Operation, Part, Range, Step, Template};
pub use tolerance::{LAST_DIGIT, Scales, Tolerance};
pub use unroll::{Obstacle, Unrolled};
