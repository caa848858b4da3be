//! The number types of inputs and outputs.

use nqsynth_engine::methods::task::Kind;
use nqsynth_runtime::number::Int;
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Type {
    Rational,
    BigInt,
    /// A primitive integer, by its name.
    Integer(&'static str),
    Bool,
    F64,
    F32,
}

const INTEGERS: [&str; 12] =
    ["i8", "i16", "i32", "i64", "i128", "isize", "u8", "u16", "u32", "u64", "u128", "usize"];

impl Type {
    pub fn all() -> impl Iterator<Item = Self> {
        [Self::F64, Self::F32, Self::Bool, Self::BigInt, Self::Rational]
            .into_iter()
            .chain(INTEGERS.map(Self::Integer))
    }

    /// The type that Rust calls `name`.
    pub fn named(name: &str) -> Option<Self> {
        Self::all().find(|own| own.name() == name)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Rational => "BigRational",
            Self::BigInt => "BigInt",
            Self::Integer(name) => name,
            Self::Bool => "bool",
            Self::F64 => "f64",
            Self::F32 => "f32",
        }
    }

    pub fn is_float(self) -> bool {
        matches!(self, Self::F64 | Self::F32)
    }

    /// Whether Rust can cast to it, and a literal can have it as a suffix.
    pub fn is_primitive_number(self) -> bool {
        matches!(self, Self::Integer(_) | Self::F64 | Self::F32)
    }

    pub fn is_whole(self) -> bool {
        self != Self::Rational && !self.is_float()
    }

    /// The least and the greatest value. `isize` and `usize` have 64 bits.
    pub fn range(self) -> Option<[Int; 2]> {
        let (signed, bits) = match self {
            Self::Bool => (false, 1),
            Self::Integer(name) => (name.starts_with('i'), name[1..].parse().unwrap_or(64)),
            _ => return None,
        };
        let top = &Int::ONE << (bits - u64::from(signed));
        Some([if signed { -&top } else { Int::ZERO }, top - Int::ONE])
    }

    pub(crate) fn kind(self) -> Kind {
        match self {
            Self::Rational => Kind::Rational,
            Self::F64 => Kind::Double,
            Self::F32 => Kind::Single,
            _ => Kind::Whole,
        }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name())
    }
}
