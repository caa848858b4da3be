//! Sets of signs: the relation in an atom, or what is known of a polynomial's sign.

use core::cmp::Ordering;
use core::ops::{BitAnd, BitOr, Not};

/// A subset of negative (bit 0), zero (bit 1) and positive (bit 2).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Signs(u8);

impl Signs {
    pub const NONE: Self = Self(0);
    pub const LT: Self = Self(1);
    pub const EQ: Self = Self(2);
    pub const LE: Self = Self(3);
    pub const GT: Self = Self(4);
    pub const NE: Self = Self(5);
    pub const GE: Self = Self(6);
    pub const ANY: Self = Self(7);

    /// The six relations with zero, and their symbols.
    pub const RELATIONS: [(Self, &'static str); 6] = [
        (Self::LT, "<"),
        (Self::LE, "<="),
        (Self::EQ, "="),
        (Self::NE, "!="),
        (Self::GE, ">="),
        (Self::GT, ">"),
    ];

    #[inline]
    pub fn of(sign: Ordering) -> Self {
        Self(1 << (sign as i8 + 1))
    }

    /// The signs of the negated polynomial.
    #[inline]
    pub fn flipped(self) -> Self {
        Self(self.0 & 2 | self.0 >> 2 | (self.0 & 1) << 2)
    }

    #[inline]
    pub fn flipped_if(self, flip: bool) -> Self {
        if flip { self.flipped() } else { self }
    }

    #[inline]
    pub fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    #[inline]
    pub fn within(self, other: Self) -> bool {
        self.0 & !other.0 == 0
    }

    #[inline]
    pub fn is_strict(self) -> bool {
        !self.meets(Self::EQ)
    }

    /// Whether negating the polynomial keeps the relation.
    #[inline]
    pub fn is_symmetric(self) -> bool {
        self == self.flipped()
    }

    pub fn symbol(self) -> &'static str {
        Self::RELATIONS.iter().find(|(signs, _)| *signs == self).map_or("?", |(_, symbol)| symbol)
    }
}

impl BitAnd for Signs {
    type Output = Self;

    #[inline]
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl BitOr for Signs {
    type Output = Self;

    #[inline]
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl Not for Signs {
    type Output = Self;

    fn not(self) -> Self {
        Self(!self.0 & 7)
    }
}
