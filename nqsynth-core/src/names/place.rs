//! Places, such as `p.x`, `v[2]`, `walls[i].nx` and `limits::TOP`.

use nqsynth_runtime::collect::Collect;
use std::fmt;

/// An index is `None` if only a call knows it.
pub type Index = Option<i64>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Access {
    /// By name, or by number in a tuple.
    Field(String),
    Element(Index),
    /// The row and the column of a matrix, as in `m[(0, 1)]`.
    Entry(Index, Index),
    /// By the method with this name. Nothing comes after it.
    Length(&'static str),
}

pub const LENGTHS: [&str; 3] = ["len", "nrows", "ncols"];

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    /// A name, or a path.
    pub root: String,
    pub accesses: Vec<Access>,
}

impl Place {
    pub fn of(root: &str) -> Self {
        Self { root: root.to_owned(), accesses: Vec::new() }
    }

    /// The place with only its first accesses.
    pub fn prefix(&self, length: usize) -> Self {
        Self { root: self.root.clone(), accesses: self.accesses[..length].to_vec() }
    }

    /// The same with every index of an element left open, as a list is declared.
    pub fn pattern(&self) -> String {
        let open = |access: &Access| match access {
            Access::Element(_) => Access::Element(None),
            other => other.clone(),
        };
        Self { root: self.root.clone(), accesses: self.accesses.iter().map(open).collected() }.to_string()
    }

    pub fn indices(&self) -> impl Iterator<Item = Index> {
        self.accesses.iter().flat_map(|access| match *access {
            Access::Element(index) => vec![index],
            Access::Entry(row, column) => vec![row, column],
            Access::Field(_) | Access::Length(_) => Vec::new(),
        })
    }

    pub fn is_length(&self) -> bool {
        matches!(self.accesses.last(), Some(Access::Length(_)))
    }

    /// Whether its root can only be a Rust constant, if it is no variable: a path, or a name in capitals.
    pub fn has_constant_root(&self) -> bool {
        self.root.contains("::")
            || self.root.contains(char::is_uppercase) && !self.root.contains(char::is_lowercase)
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let text = |index: &Index| index.map_or(String::new(), |index| index.to_string());
        f.write_str(&self.root)?;
        self.accesses.iter().try_for_each(|access| match access {
            Access::Field(name) => write!(f, ".{name}"),
            Access::Element(index) => write!(f, "[{}]", text(index)),
            Access::Entry(row, column) => write!(f, "[({}, {})]", text(row), text(column)),
            Access::Length(method) => write!(f, ".{method}()"),
        })
    }
}
