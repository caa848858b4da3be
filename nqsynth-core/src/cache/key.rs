//! The name of an entry: a hash of the spec without its layout, the variables and the options.
//!
//! Pinned entries are found by this name, so what is hashed for a released stub must never change.

use crate::digest::digest;
use crate::names::Names;
use crate::options::{Options, SolverUse, Strategy};
use crate::syntax::{Op, Tree};
use crate::types::Type;
use std::fmt::Write;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Key(pub(super) String);

impl Key {
    /// `require` does not affect the program. The timeout is left out so that a pinned entry outlives it.
    pub(crate) fn new(tree: &Tree, names: &Names, options: &Options) -> Self {
        let strategy = if options.strategy == Strategy::Paper { "paper" } else { "auto" };
        let solvers = if options.solvers == SolverUse::None { "none" } else { "auto" };
        let mut text = format!("1 {strategy} {solvers} {}\n", names.inputs().len());
        for name in names.inputs().iter().chain(names.outputs()) {
            let _ = writeln!(text, "{}:{name}", name.len());
        }
        for node in &tree.nodes {
            let _ = match &node.op {
                Op::Number(value) => write!(text, "{value}"),
                Op::Variable(name) => write!(text, "v{}", names.number(name).unwrap_or_default()),
                Op::Place(place) => write!(text, "place {place}"),
                Op::Index | Op::Fold(_) | Op::Pick | Op::WholePow | Op::IsWhole => {
                    write!(text, "{:?}", node.op)
                }
                Op::Compare(signs) => text.write_str(signs.symbol()),
                Op::Neg => text.write_str("~"),
                Op::Add => text.write_str("+"),
                Op::Sub => text.write_str("-"),
                Op::Mul => text.write_str("*"),
                Op::Div => text.write_str("/"),
                Op::Pow => text.write_str("^"),
                Op::Abs => text.write_str("abs"),
                Op::Min => text.write_str("min"),
                Op::Max => text.write_str("max"),
                Op::If => text.write_str("if"),
                Op::Not => text.write_str("not"),
                Op::And => text.write_str("and"),
                Op::Or => text.write_str("or"),
                Op::Iff => text.write_str("iff"),
                Op::Sqrt => text.write_str("sqrt"),
                Op::Named(named) => write!(text, "{named:?}"),
                Op::Apply(function) => text.write_str(function.name),
                Op::Atan2 => text.write_str("atan2"),
                Op::Floor => text.write_str("floor"),
                Op::Choose => text.write_str("choose"),
                Op::Bound(number) => write!(text, "t{number}"),
                Op::Exists(number) => write!(text, "exists t{number}"),
                Op::Forall(number) => write!(text, "forall t{number}"),
            };
            let _ = node.operands.iter().try_for_each(|operand| write!(text, " {operand}"));
            text.push('\n');
        }
        // An option adds a line only where it is used.
        for (place, own) in names.output_types().iter().enumerate().filter(|(_, own)| **own != Type::Rational)
        {
            let _ = writeln!(text, "output {place} {own}");
        }
        text.extend(tree.objective.map(|(id, maximize)| {
            format!("{} {id} {}\n", if maximize { "maximize" } else { "minimize" }, tree.root)
        }));
        text.extend(options.tolerance.map(|tolerance| format!("tolerance {tolerance:e}\n")));
        text.extend(options.all.then_some("all\n"));
        Self(digest(&text)[..32].to_owned())
    }

    pub fn file_name(&self) -> String {
        format!("{}.{}", self.0, super::EXTENSION)
    }
}
