//! Values built with `abs`, `min`, `max` and `ite`.
//!
//! Extremes are kept as such for as long as possible, so that `abs(e) < c` becomes two strict atoms
//! rather than a case split with a non-strict one.

use super::fraction::Fraction;
use super::work::{Excess, Expanded, Work};
use crate::limits;
use nqsynth_runtime::formula::{Formula, Signs};
use nqsynth_runtime::poly::Poly;

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Plain(Fraction),
    /// The greater of two values if the flag is set, else the lesser.
    Extreme(bool, Box<[Value; 2]>),
    If(Formula, Box<[Value; 2]>),
    /// The first value where the first condition holds, and the second where the second does. Both
    /// conditions are strict, and where neither holds the values are equal.
    Seam(Box<[Formula; 2]>, Box<[Value; 2]>),
}

pub fn within_limit(formula: Formula) -> Expanded<Formula> {
    if formula.nodes().len() > limits::FORMULA_NODES { Err(Excess::Formula) } else { Ok(formula) }
}

/// `then` where `condition` holds, and `otherwise` elsewhere.
pub fn choose(condition: Formula, then: Formula, otherwise: Formula, work: &Work) -> Expanded<Formula> {
    work.spend(4 * condition.weight())?;
    within_limit(Formula::or([
        Formula::and([condition.clone(), then]),
        Formula::and([!condition, otherwise]),
    ]))
}

impl Value {
    pub fn variable(var: nqsynth_runtime::poly::Var) -> Self {
        Self::Plain(Poly::var(var).into())
    }

    pub fn is_continuous(&self) -> bool {
        match self {
            Self::Plain(_) => true,
            Self::If(..) => false,
            Self::Extreme(_, parts) | Self::Seam(_, parts) => parts.iter().all(Self::is_continuous),
        }
    }

    pub fn abs(self, work: &Work) -> Expanded<Self> {
        let negated = self.copy(work)?.neg(work)?;
        Ok(Self::extreme(true, self, negated))
    }

    pub fn pieces(&self) -> usize {
        match self {
            Self::Plain(_) => 1,
            Self::Extreme(_, parts) | Self::If(_, parts) | Self::Seam(_, parts) => {
                parts[0].pieces() + parts[1].pieces()
            }
        }
    }

    fn weight(&self) -> u64 {
        match self {
            Self::Plain(fraction) => 8 + fraction.weight(),
            Self::Extreme(_, parts) => parts[0].weight() + parts[1].weight(),
            Self::If(condition, parts) => condition.weight() + parts[0].weight() + parts[1].weight(),
            Self::Seam(sides, parts) => 2 * sides[0].weight() + parts[0].weight() + parts[1].weight(),
        }
    }

    pub fn copy(&self, work: &Work) -> Expanded<Self> {
        work.spend(4 * self.weight())?;
        Ok(self.clone())
    }

    pub fn as_const(&self) -> Option<nqsynth_runtime::number::Rat> {
        if let Self::Plain(fraction) = self { fraction.as_const() } else { None }
    }

    pub fn extreme(greater: bool, a: Self, b: Self) -> Self {
        match a.as_const().zip(b.as_const()) {
            Some((x, y)) => {
                if (x > y) == greater {
                    a
                } else {
                    b
                }
            }
            None => Self::Extreme(greater, Box::new([a, b])),
        }
    }

    pub fn branch(condition: Formula, then: Self, otherwise: Self) -> Self {
        match condition.value() {
            Some(false) => otherwise,
            None if then != otherwise => Self::If(condition, Box::new([then, otherwise])),
            _ => then,
        }
    }

    fn seam(sides: Box<[Formula; 2]>, a: Self, b: Self) -> Self {
        match sides.each_ref().map(Formula::value) {
            [Some(true), _] | [_, Some(false)] => a,
            [Some(false), _] | [_, Some(true)] => b,
            _ if a == b => a,
            _ => Self::Seam(sides, Box::new([a, b])),
        }
    }

    /// Applies a function that is increasing, or with `reverses` decreasing, to each piece.
    fn map_monotone(self, reverses: bool, f: &impl Fn(Fraction) -> Expanded<Self>) -> Expanded<Self> {
        let both =
            |[a, b]: [Self; 2]| Ok::<_, Excess>((a.map_monotone(reverses, f)?, b.map_monotone(reverses, f)?));
        match self {
            Self::Plain(fraction) => f(fraction),
            Self::Extreme(greater, parts) => {
                both(*parts).map(|(a, b)| Self::extreme(greater != reverses, a, b))
            }
            Self::If(condition, parts) => both(*parts).map(|(a, b)| Self::branch(condition, a, b)),
            Self::Seam(sides, parts) => both(*parts).map(|(a, b)| Self::seam(sides, a, b)),
        }
    }

    /// Applies any function to each piece.
    pub fn map(self, work: &Work, f: &impl Fn(Fraction) -> Expanded<Self>) -> Expanded<Self> {
        let both = |[a, b]: [Self; 2]| Ok::<_, Excess>((a.map(work, f)?, b.map(work, f)?));
        match self {
            Self::Plain(fraction) => f(fraction),
            Self::If(condition, parts) => both(*parts).map(|(a, b)| Self::branch(condition, a, b)),
            Self::Seam(sides, parts) => both(*parts).map(|(a, b)| Self::seam(sides, a, b)),
            Self::Extreme(greater, parts) => {
                let lead = parts[0].copy(work)?.sub(parts[1].copy(work)?, work)?;
                let first = Signs::GT.flipped_if(!greater);
                let sides = [lead.has_sign(first, work)?, lead.has_sign(first.flipped(), work)?];
                both(*parts).map(|(a, b)| Self::seam(Box::new(sides), a, b))
            }
        }
    }

    pub fn add(self, other: Self, work: &Work) -> Expanded<Self> {
        match (self, other) {
            (Self::Plain(a), Self::Plain(b)) => a.add(b, work).map(Self::Plain),
            (plain @ Self::Plain(_), pieces) | (pieces, plain) => {
                pieces.map_monotone(false, &|piece| Self::Plain(piece).add(plain.copy(work)?, work))
            }
        }
    }

    pub fn neg(self, work: &Work) -> Expanded<Self> {
        self.mul(Self::Plain(Poly::from(-1).into()), work)
    }

    pub fn sub(self, other: Self, work: &Work) -> Expanded<Self> {
        self.add(other.neg(work)?, work)
    }

    pub fn mul(self, other: Self, work: &Work) -> Expanded<Self> {
        match (self, other) {
            (Self::Plain(a), Self::Plain(b)) => a.mul(b, work).map(Self::Plain),
            (factor @ Self::Plain(_), pieces) | (pieces, factor) => {
                let times = |piece| Self::Plain(piece).mul(factor.copy(work)?, work);
                match factor.as_const() {
                    Some(constant) => pieces.map_monotone(constant.num.is_negative(), &times),
                    None => pieces.map(work, &times),
                }
            }
        }
    }

    /// The sign is one of `signs`. Floats cannot meet an equation, so for them the bounds that come of
    /// one are written as a strict atom or another equation.
    pub fn has_sign(&self, signs: Signs, work: &Work) -> Expanded<Formula> {
        self.sign_is(signs, work.has_floats, work)
    }

    pub fn has_exact_sign(&self, signs: Signs, work: &Work) -> Expanded<Formula> {
        self.sign_is(signs, false, work)
    }

    fn sign_is(&self, signs: Signs, loosely: bool, work: &Work) -> Expanded<Formula> {
        let each = |parts: &[Self; 2], signs| {
            Ok::<_, Excess>([
                parts[0].sign_is(signs, loosely, work)?,
                parts[1].sign_is(signs, loosely, work)?,
            ])
        };
        match self {
            Self::Plain(fraction) => fraction.has_sign(signs, work),
            Self::If(condition, parts) => {
                let [then, otherwise] = each(parts, signs)?;
                choose(condition.clone(), then, otherwise, work)
            }
            // A strict relation gets strict atoms only, and so does the negation of any other.
            Self::Seam(sides, parts) => {
                let ([first, second], [a, b]) = ((**sides).clone(), each(parts, signs)?);
                work.spend(8 * first.weight())?;
                within_limit(match signs.is_strict() {
                    true => Formula::and([Formula::or([second, a]), Formula::or([first, b])]),
                    false => Formula::or([Formula::and([!second, a]), Formula::and([!first, b])]),
                })
            }
            // Its negation must be the equation that floats may miss, and not two inequalities.
            Self::Extreme(..) if signs == Signs::NE && loosely => {
                Ok(!self.sign_is(Signs::EQ, loosely, work)?)
            }
            Self::Extreme(..) if signs == Signs::NE => {
                within_limit(Formula::or([self.has_sign(Signs::GT, work)?, self.has_sign(Signs::LT, work)?]))
            }
            Self::Extreme(greater, parts) if signs == Signs::EQ => {
                // No part is beyond zero, and one is at it.
                let bounded = match loosely {
                    true => Formula::and(
                        each(parts, Signs::LT.flipped_if(!greater))?
                            .into_iter()
                            .zip(each(parts, signs)?)
                            .map(|(within, at)| Formula::or([within, at])),
                    ),
                    false => self.has_sign(Signs::LE.flipped_if(!greater), work)?,
                };
                within_limit(Formula::and([bounded, Formula::or(each(parts, Signs::EQ)?)]))
            }
            Self::Extreme(greater, parts) => {
                within_limit(Formula::join(*greater != signs.meets(Signs::GT), each(parts, signs)?))
            }
        }
    }
}
