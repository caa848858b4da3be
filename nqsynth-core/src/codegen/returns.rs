//! How a function returns its outputs.

use crate::types::Type;
use nqsynth_runtime::collect::Collect;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wrapper {
    Option,
    Outcome,
    Optimum,
    Solutions,
}

/// The outputs, in the order in which they are read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Layout {
    Number(Type),
    Tuple(Vec<Layout>),
    Array(Box<Layout>, usize),
}

#[derive(Clone, Debug)]
pub struct Returns {
    pub wrapper: Wrapper,
    pub layout: Layout,
}

impl Returns {
    /// The type, with `prefix` before the names that nqsynth exports.
    pub(super) fn spell(&self, prefix: &str) -> String {
        let prefixed = if self.wrapper == Wrapper::Option { "::core::option::" } else { prefix };
        format!("{prefixed}{:?}<{}>", self.wrapper, self.layout.spell(prefix))
    }
}

pub(super) fn spell(own: Type, prefix: &str) -> String {
    format!("{}{own}", if matches!(own, Type::Rational | Type::BigInt) { prefix } else { "" })
}

fn tuple(items: Vec<String>) -> String {
    format!("({}{})", items.join(", "), if items.len() == 1 { "," } else { "" })
}

impl Layout {
    fn spell(&self, prefix: &str) -> String {
        match self {
            Self::Number(own) => spell(*own, prefix),
            Self::Tuple(parts) => tuple(parts.iter().map(|part| part.spell(prefix)).collected()),
            Self::Array(element, length) => format!("[{}; {length}]", element.spell(prefix)),
        }
    }

    /// The expression whose numbers are those that `next` gives.
    pub(super) fn expression(&self, next: &mut impl FnMut() -> String) -> String {
        match self {
            Self::Number(_) => next(),
            Self::Tuple(parts) => tuple(parts.iter().map(|part| part.expression(next)).collected()),
            Self::Array(element, length) => {
                format!(
                    "[{}]",
                    (0..*length).map(|_| element.expression(next)).collected::<Vec<_>>().join(", ")
                )
            }
        }
    }
}
