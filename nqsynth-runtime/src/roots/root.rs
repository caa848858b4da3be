//! A real root: comparison, and quadratic interval refinement (Abbott, 2006).

use super::{evaluate, gcd};
use crate::budget::{Budget, Metered};
use crate::limits::ROUNDS_BEFORE_GCD;
use crate::number::{Ball, Int, Rat, simplest_between};
use alloc::boxed::Box;
use alloc::rc::Rc;
use core::cmp::Ordering;

/// A real algebraic number.
#[derive(Clone, Debug)]
pub struct Root {
    place: Place,
    /// Floats below and above the number, which settle most comparisons.
    enclosure: (f64, f64),
}

#[derive(Clone, Debug)]
enum Place {
    Exact(Rat),
    Between(Box<Bracket>),
}

/// The only root, a simple one, of `poly` between `lo` and `hi`. The ends share a denominator and
/// are not roots.
#[derive(Clone, Debug)]
pub(super) struct Bracket {
    pub poly: Rc<[Int]>,
    pub lo: Rat,
    pub hi: Rat,
    pub irrational: bool,
    rising: bool,
    /// [`evaluate`] at both ends, once known.
    values: Option<(Int, Int)>,
    /// The next refinement aims to gain this many bits.
    gain: u64,
}

impl Root {
    fn new(place: Place) -> Self {
        let mut root = Self { place, enclosure: (0.0, 0.0) };
        root.enclose();
        root
    }

    fn enclose(&mut self) {
        let lo = Ball::from(self.lower());
        let hi = if self.as_exact().is_some() { lo } else { Ball::from(self.upper()) };
        self.enclosure = (lo.mid - 2.0 * lo.radius, hi.mid + 2.0 * hi.radius);
    }

    pub fn exact(value: Rat) -> Self {
        Self::new(Place::Exact(value))
    }

    pub(super) fn between(poly: Rc<[Int]>, lo: Int, hi: Int, den: Int, rising: bool) -> Self {
        let (lo, hi) = (Rat { num: lo, den: den.clone() }, Rat { num: hi, den });
        let bracket = Bracket { poly, lo, hi, irrational: false, rising, values: None, gain: 2 };
        Self::new(Place::Between(Box::new(bracket)))
    }

    pub(super) fn known_irrational(mut self) -> Self {
        if let Some(bracket) = self.bracket() {
            bracket.irrational = true;
        }
        self
    }

    pub(super) fn bracket(&mut self) -> Option<&mut Bracket> {
        match &mut self.place {
            Place::Exact(_) => None,
            Place::Between(bracket) => Some(bracket),
        }
    }

    /// Floats below and above the root; NaN where it is too large for a float.
    pub fn enclosure(&self) -> (f64, f64) {
        self.enclosure
    }

    pub fn as_exact(&self) -> Option<&Rat> {
        match &self.place {
            Place::Exact(value) => Some(value),
            Place::Between(_) => None,
        }
    }

    /// The root if it is exact, else a number below it.
    pub fn lower(&self) -> &Rat {
        match &self.place {
            Place::Exact(value) => value,
            Place::Between(bracket) => &bracket.lo,
        }
    }

    /// The root if it is exact, else a number above it.
    pub fn upper(&self) -> &Rat {
        match &self.place {
            Place::Exact(value) => value,
            Place::Between(bracket) => &bracket.hi,
        }
    }

    /// Narrows the interval.
    pub fn refine(&mut self, budget: &Budget) -> Metered<()> {
        if let Some(bracket) = self.bracket() {
            if let Some(value) = bracket.refine(budget)? {
                self.place = Place::Exact(value);
            }
            self.enclose();
        }
        Ok(())
    }

    /// A polynomial with this root, unless it is exact.
    pub fn poly(&self) -> Option<&[Int]> {
        match &self.place {
            Place::Exact(_) => None,
            Place::Between(bracket) => Some(&bracket.poly),
        }
    }

    /// Refines until the ends of the interval agree in about `bits` bits.
    pub fn narrow(&mut self, bits: u64, budget: &Budget) -> Metered<()> {
        while let Some(Bracket { lo, hi, .. }) = self.bracket()
            && (&hi.num - &lo.num).bits() + bits > lo.num.bits().min(hi.num.bits())
        {
            self.refine(budget)?;
        }
        Ok(())
    }

    /// The greatest integer that is at most the root, and whether they are equal.
    pub fn floor(&mut self, budget: &Budget) -> Metered<(Int, bool)> {
        while self.bracket().is_some_and(|Bracket { lo, hi, .. }| &hi.num - &lo.num > lo.den) {
            self.refine(budget)?;
        }
        let near = self.upper().floor();
        let order = self.compare_to(&near.clone().into(), budget)?;
        Ok((if order.is_lt() { near - Int::ONE } else { near }, order.is_eq()))
    }

    /// A simple fraction within `2^-bits` of the root.
    pub fn approximate(&mut self, bits: u64, budget: &Budget) -> Metered<Rat> {
        while let Some(Bracket { lo, hi, .. }) = self.bracket() {
            if &(&hi.num - &lo.num) << (bits + 1) <= lo.den {
                let slack = &lo.den >> (bits + 1);
                let (lo, hi) =
                    (Rat::new(&lo.num - &slack, lo.den.clone()), Rat::new(&hi.num + &slack, hi.den.clone()));
                return Ok(simplest_between(Some(&lo), Some(&hi)));
            }
            self.refine(budget)?;
        }
        Ok(self.lower().clone().reduced())
    }

    /// Compares the root with `x`, and becomes exact if they are equal.
    pub fn compare_to(&mut self, x: &Rat, budget: &Budget) -> Metered<Ordering> {
        let bracket = match &self.place {
            Place::Exact(value) => return Ok(value.cmp(x)),
            Place::Between(bracket) if *x <= bracket.lo => return Ok(Ordering::Greater),
            Place::Between(bracket) if *x >= bracket.hi => return Ok(Ordering::Less),
            Place::Between(bracket) => bracket,
        };
        let order = bracket.side(&evaluate(&bracket.poly, &x.num, &x.den, budget)?);
        if order.is_eq() {
            *self = Self::exact(x.clone());
        }
        Ok(order)
    }

    /// Compares two roots, refining both as needed.
    pub fn compare(&mut self, other: &mut Self, budget: &Budget) -> Metered<Ordering> {
        let mut round = 0;
        loop {
            if self.enclosure.1 < other.enclosure.0 {
                return Ok(Ordering::Less);
            }
            if self.enclosure.0 > other.enclosure.1 {
                return Ok(Ordering::Greater);
            }
            let (a, b) = match (&self.place, &other.place) {
                (_, Place::Exact(x)) => return self.compare_to(x, budget),
                (Place::Exact(x), _) => return Ok(other.compare_to(x, budget)?.reverse()),
                (Place::Between(a), Place::Between(b)) => (a, b),
            };
            if a.hi <= b.lo {
                return Ok(Ordering::Less);
            }
            if b.hi <= a.lo {
                return Ok(Ordering::Greater);
            }
            let due = if a.irrational && b.irrational { 0 } else { ROUNDS_BEFORE_GCD };
            if round == due && a.shares_root_with(b, budget)? {
                return Ok(Ordering::Equal);
            }
            // Each refinement doubles the precision, so the narrower interval must wait.
            if a.log_width() >= b.log_width() { self.refine(budget) } else { other.refine(budget) }?;
            round += 1;
        }
    }
}

impl Bracket {
    /// How the root compares with a point of the interval where the polynomial has this value.
    fn side(&self, value: &Int) -> Ordering {
        if self.rising { value.sign().reverse() } else { value.sign() }
    }

    fn log_width(&self) -> i64 {
        (&self.hi.num - &self.lo.num).bits() as i64 - self.lo.den.bits() as i64
    }

    fn shares_root_with(&self, other: &Self, budget: &Budget) -> Metered<bool> {
        let common = gcd(&self.poly, &other.poly, budget)?.univariate();
        let sign = |x: &Rat| Ok(evaluate(&common, &x.num, &x.den, budget)?.sign());
        Ok(sign((&self.lo).max(&other.lo))? != sign((&self.hi).min(&other.hi))?)
    }

    /// Cuts the interval into `2^gain` parts and tests the one that the secant points at.
    /// Returns the root if it falls on a cut.
    fn refine(&mut self, budget: &Budget) -> Metered<Option<Rat>> {
        let at = |num: &Int, den: &Int| evaluate(&self.poly, num, den, budget);
        let (at_lo, at_hi) = match self.values.take() {
            Some(values) => values,
            None => (at(&self.lo.num, &self.lo.den)?, at(&self.hi.num, &self.hi.den)?),
        };
        let (gain, width) = (self.gain, &self.hi.num - &self.lo.num);
        let den = &self.lo.den << gain;
        let growth = gain * (self.poly.len() as u64 - 1);
        let mut lo = (&self.lo.num << gain, &at_lo << growth);
        let mut hi = (&self.hi.num << gain, &at_hi << growth);
        let mut cut = &lo.0 + &(secant_cut(&at_lo, &at_hi, gain) * &width);
        for _ in 0..2 {
            if cut <= lo.0 || cut >= hi.0 {
                break;
            }
            let value = at(&cut, &den)?;
            match self.side(&value) {
                Ordering::Equal => return Ok(Some(Rat { num: cut, den })),
                Ordering::Greater => (cut, lo) = (&cut + &width, (cut, value)),
                Ordering::Less => (cut, hi) = (&cut - &width, (cut, value)),
            }
        }
        self.gain = if &hi.0 - &lo.0 == width { 2 * gain } else { (gain / 2).max(1) };
        (self.lo, self.hi) = (Rat { num: lo.0, den: den.clone() }, Rat { num: hi.0, den });
        self.values = Some((lo.1, hi.1));
        Ok(None)
    }
}

/// The inner one of `2^gain` cuts that is nearest to the zero of the secant.
fn secant_cut(at_lo: &Int, at_hi: &Int, gain: u64) -> Int {
    let span = at_lo - at_hi;
    let excess = span.bits().saturating_sub(gain + 8);
    let twice = (&(at_lo >> excess) << (gain + 1)) / (&span >> excess);
    (&(twice + Int::ONE) >> 1).clamp(Int::ONE, (&Int::ONE << gain) - Int::ONE)
}
