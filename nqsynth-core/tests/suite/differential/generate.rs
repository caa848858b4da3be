//! Random specs around a planted point. Atoms pass through the point, and at its inputs leading
//! coefficients vanish and atoms coincide, so that resultants vanish too.

use super::term::{Claim, Term, apply, fraction};
use fastrand::Rng;
use nqsynth_runtime::BigRational;
use std::ops::RangeInclusive;

pub const INPUTS: usize = 2;

pub struct Family {
    pub outputs: RangeInclusive<usize>,
    pub atoms: RangeInclusive<usize>,
    pub is_linear: bool,
}

pub struct Problem {
    pub claim: Claim,
    /// The inputs, then the outputs. It satisfies most claims, but not all.
    pub point: Vec<BigRational>,
    /// Inputs to try: the point's, then near and far ones.
    pub rows: Vec<Vec<BigRational>>,
}

struct Generator {
    rng: Rng,
    point: Vec<BigRational>,
    degree: usize,
    terms: Vec<Term>,
}

pub fn problem(family: &Family, seed: u64) -> Problem {
    let mut rng = Rng::with_seed(seed);
    let outputs = rng.usize(family.outputs.clone());
    let point = (0..INPUTS + outputs).map(|_| small(&mut rng)).collect();
    let degree = if family.is_linear { 1 } else { rng.usize(2..=5usize.saturating_sub(outputs).max(2)) };
    let count = rng.usize(family.atoms.clone());
    let mut generator = Generator { rng, point, degree, terms: Vec::new() };
    let claim = Claim::Join("and", (0..count).map(|_| generator.conjunct()).collect());
    let Generator { mut rng, point, .. } = generator;
    let mut rows = vec![point[..INPUTS].to_vec(); 5];
    rows[1][0] += fraction(if rng.bool() { 1 } else { -1 }, 10i64.pow(rng.u32(1..19)));
    rows[2][1] = small(&mut rng);
    rows[3][0] = small(&mut rng);
    rows[4] = vec![small(&mut rng), small(&mut rng)];
    Problem { claim, point, rows }
}

/// Linear or the greatest of linear terms, which give ties; a squared distance; or, unless the spec
/// `is_linear`, a quotient or of any shape.
pub fn objective(point: &[BigRational], is_linear: bool, rng: &mut Rng) -> Term {
    let mut generator = Generator { rng: rng.fork(), point: point.to_vec(), degree: 2, terms: Vec::new() };
    let square = |var| {
        let offset = apply("-", Term::Variable(var), Term::Variable(var % INPUTS));
        apply("*", offset.clone(), offset)
    };
    match rng.u8(..if is_linear { 4 } else { 7 }) {
        6 => apply("/", generator.term(), apply("+", square(INPUTS), Term::Number(fraction(1, 1)))),
        2 => (0..3).map(|_| generator.sum(1)).reduce(|a, b| apply("max", a, b)).unwrap(),
        0 => generator.sum(1),
        1 | 3 => (INPUTS..point.len()).map(square).reduce(|a, b| apply("+", a, b)).unwrap(),
        _ => generator.term(),
    }
}

/// The claim with an equation through the point for each output, so that its solutions are mostly few.
pub fn with_equations(Problem { claim, point, .. }: &Problem, rng: &mut Rng) -> Claim {
    let mut generator = Generator { rng: rng.fork(), point: point.clone(), degree: 2, terms: Vec::new() };
    let equations = (INPUTS..point.len()).map(|_| Claim::Atom(generator.term(), "="));
    Claim::Join("and", equations.chain([claim.clone()]).collect())
}

/// The claim with each output from -3 to 3, so that bisection applies.
pub fn in_a_box(Problem { claim, point, .. }: &Problem) -> Claim {
    let side = |var, end, relation| {
        Claim::Atom(apply("-", Term::Variable(var), Term::Number(fraction(end, 1))), relation)
    };
    let sides = (INPUTS..point.len()).flat_map(|var| [side(var, -3, ">="), side(var, 3, "<=")]);
    Claim::Join("and", sides.chain([claim.clone()]).collect())
}

fn small(rng: &mut Rng) -> BigRational {
    fraction(rng.i64(-4..=4), rng.choice([1, 1, 1, 2, 3]).unwrap())
}

impl Generator {
    fn conjunct(&mut self) -> Claim {
        if self.rng.u8(..6) == 0 { Claim::Join("or", vec![self.atom(), self.atom()]) } else { self.atom() }
    }

    fn atom(&mut self) -> Claim {
        let term = self.term();
        self.terms.push(term.clone());
        let (shift, relations): (i64, &[&str]) = match self.rng.u8(..10) {
            0..=4 => (0, &["<=", ">=", "<=", ">=", "="]),
            5..=7 => (self.rng.i64(1..4), &[">", ">=", "!="]),
            _ => (self.rng.i64(-2..=2), &["<", "<=", ">", ">=", "="]),
        };
        Claim::Atom(apply("+", term, Term::Number(fraction(shift, 2))), self.rng.choice(relations).unwrap())
    }

    /// A term that is zero at the point.
    fn term(&mut self) -> Term {
        let degree = self.degree;
        match self.rng.u8(..12) {
            0..=2 if !self.terms.is_empty() => {
                let earlier = self.rng.choice(&self.terms).unwrap().clone();
                apply("+", earlier, apply("*", self.offset(0), self.monomial(1)))
            }
            3 if degree > 1 => apply("*", self.sum(1), self.sum(degree - 1)),
            4 if degree > 1 => {
                let [a, b] = [self.sum(degree / 2), self.sum(1)].map(|term| apply("*", term.clone(), term));
                apply("+", a, apply("*", Term::Number(fraction(self.rng.i64(-2..=2), 1)), b))
            }
            5 => apply("max", self.sum(degree), self.sum(1)),
            6 if degree > 1 => {
                let squares = (INPUTS..self.point.len()).map(|var| {
                    let shifted = apply("-", Term::Variable(var), Term::Number(small(&mut self.rng)));
                    apply("*", shifted.clone(), shifted)
                });
                let sphere = squares.fold(Term::Variable(1), |sum, square| apply("+", sum, square));
                self.through_point(sphere)
            }
            _ => self.sum(degree),
        }
    }

    fn sum(&mut self, degree: usize) -> Term {
        let mut sum = self.monomial(degree);
        for _ in 0..self.rng.usize(1..=3) {
            let lower = self.rng.usize(..=degree);
            sum = apply("+", sum, self.monomial(lower));
        }
        self.through_point(sum)
    }

    fn through_point(&self, term: Term) -> Term {
        let value = term.value(&self.point);
        apply("-", term, Term::Number(value))
    }

    fn monomial(&mut self, degree: usize) -> Term {
        let input = self.rng.usize(..INPUTS);
        let coefficient = match self.rng.u8(..8) {
            0 => self.offset(input),
            1 => Term::Variable(input),
            _ => Term::Number(fraction(self.rng.choice([-3, -2, -1, -1, 1, 1, 2, 3]).unwrap(), 1)),
        };
        (0..degree).fold(coefficient, |product, _| {
            apply("*", product, Term::Variable(self.rng.usize(INPUTS..self.point.len())))
        })
    }

    /// A variable minus its value at the point.
    fn offset(&self, var: usize) -> Term {
        self.through_point(Term::Variable(var))
    }
}
