//! Quotients of polynomials, within the limits on degree, terms and constants.
//!
//! Products and powers stay factored until they are added to something. Divisors always do, so a sum of
//! powers of one divisor costs a multiplication by that divisor for each term.

use super::work::{Excess, Expanded, Work, checked, degree};
use crate::limits;
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::{Formula, Signs};
use nqsynth_runtime::number::{Int, Rat};
use nqsynth_runtime::poly::Poly;
use nqsynth_runtime::sort;
use nqsynth_runtime::sorted::Map;

/// `num / den` times a product of powers.
#[derive(Clone, Debug, PartialEq)]
pub struct Fraction {
    num: Poly,
    /// Positive.
    den: Int,
    /// Normalised polynomials that are not constant, with exponents that are not zero.
    factors: Map<Poly, i64>,
    /// At least the weight of all parts. It is kept up so that a long sum is not walked at every step.
    weight: u64,
    /// The true weight when it was last counted. Like terms merge, so the bound is recounted once it doubles.
    counted: u64,
}

impl From<Poly> for Fraction {
    fn from(poly: Poly) -> Self {
        Self::new(poly, Int::ONE, Map::new())
    }
}

impl From<&Rat> for Fraction {
    fn from(value: &Rat) -> Self {
        Self::new(value.num.clone().into(), value.den.clone(), Map::new())
    }
}

/// Refuses a power that must end past the limit before working on it.
fn int_power(base: &Int, exponent: &Int, work: &Work) -> Expanded<Int> {
    if base.bits() <= 1 && !exponent.is_zero() {
        return Ok(base.pow(2 - exponent.residue(2) as u32));
    }
    let exponent = exponent.to_i64().and_then(|e| u32::try_from(e).ok()).unwrap_or(u32::MAX);
    if base.bits().saturating_sub(1) * u64::from(exponent) > limits::CONSTANT_BITS {
        return Err(Excess::Constant);
    }
    work.spend((base.bits() * u64::from(exponent) / 128).pow(2))?;
    Ok(base.pow(exponent))
}

impl Fraction {
    fn new(num: Poly, den: Int, mut factors: Map<Poly, i64>) -> Self {
        factors.retain(|_, exponent| *exponent != 0 && !num.is_zero());
        let weight = num.weight() + den.weight() + factors.keys().map(Poly::weight).sum::<u64>();
        Self { num, den, factors, weight, counted: weight }
    }

    /// A product, in lowest terms and within the limits.
    fn product(Rat { num, den }: Rat, factors: Map<Poly, i64>) -> Expanded<Self> {
        for side in [1, -1] {
            let degrees =
                factors.iter().map(|(base, e)| (side * e).max(0).saturating_mul(degree(base).into()));
            if degrees.fold(0, i64::saturating_add) > limits::DEGREE.into() {
                return Err(Excess::Degree);
            }
        }
        if num.bits().max(den.bits()) > limits::CONSTANT_BITS {
            return Err(Excess::Constant);
        }
        Ok(Self::new(num.into(), den, factors))
    }

    /// A constant, and the powers that it multiplies.
    fn factored(mut self, work: &Work) -> Expanded<(Rat, Map<Poly, i64>)> {
        work.spend(4 * self.num.weight() * self.num.leading_int().weight())?;
        let content = self.num.int_content();
        if !self.num.is_const() {
            *self.factors.or_default(self.num.normalised()) += 1;
        }
        Ok((Rat { num: content, den: self.den }.reduced(), self.factors))
    }

    pub fn weight(&self) -> u64 {
        self.weight
    }

    pub fn as_const(&self) -> Option<Rat> {
        Some(
            Rat::new(self.num.as_const().filter(|_| self.factors.is_empty())?.clone(), self.den.clone())
                .reduced(),
        )
    }

    /// The numerator over `divisors`, which must include this fraction's own.
    fn over(mut self, divisors: &Map<Poly, i64>, work: &Work) -> Expanded<(Poly, Int)> {
        for (base, exponent) in divisors {
            *self.factors.or_default(base.clone()) -= exponent;
        }
        let mut factors: Vec<_> = self.factors.iter().filter(|(_, exponent)| **exponent > 0).collected();
        if factors.is_empty() {
            return Ok((self.num, self.den));
        }
        sort::by_key(&mut factors, |(base, _)| base.term_count());
        let multiply =
            |num, (base, &exponent): (_, &i64)| checked(work.times_power(num, base, exponent as u32)?);
        Ok((factors.into_iter().try_fold(self.num, multiply)?, self.den))
    }

    fn divisors(&self) -> impl Iterator<Item = (Poly, i64)> {
        self.factors
            .iter()
            .filter(|(_, exponent)| **exponent < 0)
            .map(|(base, exponent)| (base.clone(), *exponent))
    }

    pub fn add(self, other: Self, work: &Work) -> Expanded<Self> {
        if self.weight < other.weight {
            return other.add(self, work);
        }
        if other.num.is_zero() {
            return Ok(self);
        }
        work.spend(4 * other.weight)?;
        let mut divisors = Map::new();
        for (base, exponent) in self.divisors().chain(other.divisors()) {
            let least = divisors.or_insert_with(base, |_| 0);
            *least = exponent.min(*least);
        }
        let (grows, weight, counted) = (self.factors != divisors, self.weight, self.counted);
        let ((mut num, mine), (addend, theirs)) = (self.over(&divisors, work)?, other.over(&divisors, work)?);
        let missing = &theirs / &mine.gcd(&theirs);
        if !missing.is_one() {
            num = checked(num.times(&missing.clone().into(), work)?)?;
        }
        let den = mine * &missing;
        let addend = addend.times(&(&den / &theirs).into(), work)?;
        let (weight, num) = (weight + addend.weight(), num + &addend);
        Ok(if grows || !missing.is_one() || num.is_const() || weight > 2 * counted {
            Self::new(num, den, divisors)
        } else {
            Self { num, den, factors: divisors, weight, counted }
        })
    }

    pub fn mul(self, other: Self, work: &Work) -> Expanded<Self> {
        let ((a, mut factors), (b, more)) = (self.factored(work)?, other.factored(work)?);
        work.spend(8 * (a.num.weight() + a.den.weight()) * (b.num.weight() + b.den.weight()))?;
        for (base, exponent) in more {
            *factors.or_default(base) += exponent;
        }
        Self::product(Rat { num: a.num * b.num, den: a.den * b.den }.reduced(), factors)
    }

    pub fn pow(self, exponent: &Int, work: &Work) -> Expanded<Self> {
        let (Rat { num, den }, mut factors) = self.factored(work)?;
        let times = exponent.to_i64().unwrap_or(i64::MAX).min(i64::from(u32::MAX));
        for own in factors.values_mut() {
            *own *= times;
        }
        let factors = Self::product(Int::ONE.into(), factors)?.factors;
        Self::product(
            Rat { num: int_power(&num, exponent, work)?, den: int_power(&den, exponent, work)? },
            factors,
        )
    }

    /// Zero stays zero: the spec's condition on divisors excludes that case.
    pub fn reciprocal(self, work: &Work) -> Expanded<Self> {
        if self.num.is_zero() {
            return Ok(self);
        }
        let (Rat { num, den }, mut factors) = self.factored(work)?;
        for exponent in factors.values_mut() {
            *exponent = -*exponent;
        }
        Self::product(Rat::new(den, num), factors)
    }

    /// A polynomial and a divisor, such that this is the polynomial over the divisor's square.
    pub fn under_root(self, work: &Work) -> Expanded<(Poly, Self)> {
        let halved: Map<Poly, i64> =
            self.divisors().map(|(base, exponent)| (base, (1 - exponent) / 2)).collected();
        let (num, den) =
            self.over(&halved.iter().map(|(base, half)| (base.clone(), -2 * half)).collected(), work)?;
        let root = den.exact_sqrt();
        let radicand = if root.is_some() { num } else { num.times(&den.clone().into(), work)? };
        Ok((checked(radicand)?, Self::new(root.unwrap_or(den).into(), Int::ONE, halved)))
    }

    /// The powers, without factors that a dividend and a divisor share, and the sign of the constant.
    fn cancelled(&self, work: &Work) -> Expanded<(Int, Map<Poly, i64>)> {
        let (constant, mut factors) = self.clone().factored(work)?;
        'again: loop {
            factors.retain(|base, exponent| *exponent != 0 && !base.is_const());
            for (below, _) in factors.iter().filter(|(_, exponent)| **exponent < 0) {
                for (above, _) in factors.iter().filter(|(_, exponent)| **exponent > 0) {
                    let common = above.gcd(below, work)?;
                    if !common.is_const() {
                        let split = [above.clone(), below.clone()]
                            .map(|base| factors.remove(&base).map(|exponent| (base, exponent)));
                        for (base, exponent) in split.into_iter().flatten() {
                            *factors.or_default(base.div_exact(&common, work)?) += exponent;
                            *factors.or_default(common.clone()) += exponent;
                        }
                        continue 'again;
                    }
                }
            }
            return Ok(((constant.num.sign() as i64).into(), factors));
        }
    }

    /// The sign is one of `signs`, wherever no divisor is zero.
    pub fn has_sign(&self, signs: Signs, work: &Work) -> Expanded<Formula> {
        let (sign, factors) = self.cancelled(work)?;
        let (above, below): (Vec<_>, Vec<_>) = factors.into_iter().partition(|(_, exponent)| *exponent > 0);
        if signs.is_symmetric() && !sign.is_zero() {
            let each = above.into_iter().map(|(base, _)| Ok(Formula::atom(checked(base)?, signs)));
            return Ok(Formula::join(signs == Signs::NE, each.collected::<Expanded<Vec<_>>>()?));
        }
        let multiply = |product, base: &Poly, exponent: i64| {
            checked(work.times_power(product, base, exponent as u32)?)
        };
        let num = above.iter().try_fold(sign.into(), |product, (base, e)| multiply(product, base, *e))?;
        let den = below.iter().try_fold(Poly::ONE, |product, (base, e)| multiply(product, base, -e % 2))?;
        let side = |den_signs, signs| {
            Formula::and([Formula::atom(den.clone(), den_signs), Formula::atom(num.clone(), signs)])
        };
        Ok(if den.is_const() {
            Formula::atom(num, signs)
        } else {
            Formula::or([side(Signs::GT, signs), side(Signs::LT, signs.flipped())])
        })
    }
}
