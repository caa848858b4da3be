//! Write equations and inequalities on a function stub. `cargo build` turns them into a native function
//! that returns outputs that satisfy them: one solution, the best or all, in rationals, floats or integers.
//!
//! ```
//! use nqsynth::{BigRational, parse_rational, synthesize};
//!
//! /// A point inside the unit disc and inside the unit disc around `(d, 0)`, above the axis.
//! #[synthesize(spec = "x^2 + y^2 < 1 && (x - d)^2 + y^2 < 1 && y > 0", outputs = [x, y])]
//! fn overlap(d: &BigRational) -> Option<(BigRational, BigRational)>;
//!
//! let (x, y) = overlap(&parse_rational("1.9")?).unwrap();
//! assert_eq!(format!("{x}, {y}"), "14/15, 1/4");
//! assert_eq!(overlap(&parse_rational("2")?), None);
//! # Ok::<(), nqsynth::ParseRationalError>(())
//! ```
//!
//! An answer is never wrong: outputs satisfy the spec, and [`Outcome::Infeasible`] is proved.
//! Each function's documentation states when it may answer [`Outcome::Unknown`]. See [`synthesize`]
//! for the arguments, and the `docs` folder of this package for the manual.

#![no_std]
#![warn(missing_docs)]

#[doc = include_str!("../docs/macro.md")]
pub use nqsynth_macro::synthesize;
#[doc(inline)]
pub use nqsynth_runtime::program::AsInput;
#[doc(inline)]
pub use nqsynth_runtime::{
    BigInt, BigRational, Optimum, Outcome, ParseRationalError, Solutions, parse_rational, rational_from_f64,
};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

#[cfg(doctest)]
#[doc = include_str!("../docs/recipes.md")]
struct Recipes;

#[cfg(doctest)]
#[doc = include_str!("../docs/functions.md")]
struct Functions;

#[cfg(doctest)]
#[doc = include_str!("../docs/lists.md")]
struct Lists;

#[cfg(doctest)]
#[doc = include_str!("../docs/effort.md")]
struct Effort;

#[doc(hidden)]
mod places;

/// What generated code uses. It changes without notice.
#[doc(hidden)]
pub mod __private {
    pub use nqsynth_engine::methods::lifting::{Cells, Tower};
    pub use nqsynth_engine::planner::projection::Projection;
    pub use nqsynth_engine::planner::stages::Limit;
    pub use nqsynth_engine::top::answer::Doubt;
    pub use nqsynth_engine::top::query::Staged;
    pub use nqsynth_engine::top::{exactly, run as stages};
    pub use nqsynth_numeric::closed_form::{Angles, Form, Link, project, project_unrolled};
    pub use nqsynth_numeric::expression::Tolerance;

    pub use nqsynth_engine::methods::task::Kind;
    pub use nqsynth_engine::planner::query::{Basis, Goal, Query};
    pub use nqsynth_engine::top::steps::{Convex, Project, Quadrics, Replan, Search, Simplex};
    pub use nqsynth_runtime::formula::Node::{And, Atom, Or};
    pub use nqsynth_runtime::formula::Signs;
    pub use nqsynth_runtime::list::List::Static;
    pub use nqsynth_runtime::number::{Ball, Int, Wide};
    pub use nqsynth_runtime::program::{
        Approximate, Code, Exact, Judge, Level, Linked, Machine, Point, Shape, Step, System, Term,
    };
    pub use nqsynth_runtime::program::{AsInput, Filler, Input, Outlined, Precise};
    pub use nqsynth_runtime::{BigInt, BigRational, Optimum, Outcome, Solutions};

    pub mod graph {
        pub use nqsynth_numeric::arithmetic::{Interval, elementary};
        pub use nqsynth_numeric::expression::{
            Atom, Clause, Domain, Function, Multiple, Node, Spec, Term, Terms, Variable, in_fractions,
        };
    }

    pub mod places {
        pub use crate::places::*;
    }

    pub mod lists {
        pub use nqsynth_engine::top::lists::Listed;
        pub use nqsynth_numeric::closed_form::{Adds, Bound, Gathering, Pass, Read};
        pub use nqsynth_numeric::expression::{Home, Operation, Part, Range, Step, Template};
    }
}
