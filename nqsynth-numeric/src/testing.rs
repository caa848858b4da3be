//! Random problems around a planted solution, at which every node's value is known as a fraction. Their atoms are
//! mostly tight there, and their numbers reach overflow and underflow, so that a proof has no room to be wrong.

use crate::arithmetic::Interval;
use crate::arithmetic::elementary::*;
use crate::expression::{
    Atom, Choice, Choices, Clause, Domain, Function, Id, MINUS_ONE, Node, ONE, Point, Problem, Spec, Term,
    Terms, Variable, ZERO,
};
use fastrand::Rng;
use nqsynth_runtime::BigRational;
use nqsynth_runtime::formula::Signs;
use nqsynth_runtime::number::{Int, Rat, Wide, times_two_to};
use nqsynth_runtime::program::Input;

/// Runs a trial for each seed. A trial tells whether the proof has had any effect, and one in `rarity` must.
pub fn trials(count: u64, rarity: u64, trial: impl Fn(&mut Rng) -> bool) {
    let scale = std::env::var("DIFFERENTIAL_SCALE").map_or(1, |scale| scale.parse().unwrap());
    let mut effects = 0;
    for seed in 0..count * scale {
        let run = std::panic::AssertUnwindSafe(|| trial(&mut Rng::with_seed(seed)));
        effects += u64::from(std::panic::catch_unwind(run).unwrap_or_else(|_| panic!("seed {seed}")));
    }
    assert!(effects * rarity >= count * scale, "only {effects} trials had an effect");
}

pub fn exact(x: f64) -> Rat {
    Rat::from_f64(x).unwrap()
}

pub fn whole(n: i64) -> Rat {
    Int::from(n).into()
}

pub fn encloses(interval: Interval, value: &Rat) -> bool {
    let is_above = Rat::from_f64(interval.lo).map_or(interval.lo < 0.0, |lo| lo <= *value);
    is_above && Rat::from_f64(interval.hi).map_or(interval.hi > 0.0, |hi| *value <= hi)
}

pub fn wide_encloses(wide: Wide, value: &Rat) -> bool {
    match [wide.high, wide.low, wide.radius].map(Rat::from_f64) {
        [Some(high), Some(low), Some(radius)] => (&(&high + &low) - value).abs() <= radius,
        _ => true,
    }
}

/// The least float above a number.
pub fn float_above(value: &Rat) -> f64 {
    let near = value.to_f64().max(f64::MIN);
    if near.is_finite() && exact(near) <= *value { near.next_up() } else { near }
}

/// A power of two: mostly zero, but also such that squares or the numbers themselves leave the range of floats.
pub fn any_scale(rng: &mut Rng) -> i64 {
    let size = *rng.choice(&[0, 0, 0, 0, 0, 0, 40, 260, 520, 1015]).unwrap();
    if rng.bool() { size } else { -size - size / 20 }
}

/// A round float or one with all its digits.
pub fn float(rng: &mut Rng, scale: i64) -> f64 {
    times_two_to(if rng.bool() { f64::from(rng.i8(-6..=6)) / 2.0 } else { 6.0 * rng.f64() - 3.0 }, scale)
}

/// An interval around a float, which is often one of its ends.
pub fn side_around(rng: &mut Rng, x: f64, scale: i64) -> Interval {
    let size = scale - rng.choice([-2, 0, 0, 2, 5, 10, 30]).unwrap();
    let mut reach = || if rng.u8(..4) == 0 { 0.0 } else { times_two_to(rng.f64(), size) };
    Interval { lo: x - reach(), hi: x + reach() }
}

pub struct Planted {
    pub rng: Rng,
    pub scale: i64,
    pub point: Vec<f64>,
    pub choices: Choices,
    pub variables: Vec<Variable>,
    /// The value of each node at the point.
    pub values: Vec<Rat>,
    pub formula: Vec<Clause>,
    pub objective: Option<Id>,
    constants: Vec<Rat>,
    nodes: Vec<Node>,
    terms: Vec<Term>,
}

impl Planted {
    /// Variables alone.
    pub fn at(rng: &mut Rng, point: &[f64], domain: Domain, scale: i64) -> Self {
        Self {
            rng: rng.fork(),
            scale,
            point: point.to_vec(),
            choices: Choices::new(),
            variables: vec![Variable::unbounded(domain); point.len()],
            values: point.iter().map(|&x| exact(x)).collect(),
            formula: Vec::new(),
            objective: None,
            constants: [0, 1, -1].map(whole).into(),
            nodes: vec![Node::Variable; point.len()],
            terms: Vec::new(),
        }
    }

    pub fn variables(rng: &mut Rng) -> Self {
        let scale = any_scale(rng);
        let point: Vec<f64> = (0..rng.usize(1..=3)).map(|_| float(rng, scale)).collect();
        Self::at(rng, &point, Domain::Double, scale)
    }

    /// With nodes of every kind, some atoms and an objective.
    pub fn random(rng: &mut Rng) -> Self {
        let mut own = Self::variables(rng);
        (0..rng.usize(2..9)).for_each(|_| own.add_any_node());
        (0..rng.usize(..4)).for_each(|_| own.add_any_clause());
        own.objective = Some(own.any_sum());
        own
    }

    pub fn constant(&mut self, value: Rat) -> Id {
        let known = self.constants[..3].iter().position(|own| *own == value);
        known.unwrap_or_else(|| {
            self.constants.push(value);
            self.constants.len() - 1
        }) as Id
    }

    pub fn value(&self, node: Id) -> Rat {
        self.values[node as usize].clone()
    }

    pub fn push(&mut self, node: Node, value: Rat) -> Id {
        self.nodes.push(node);
        self.values.push(value);
        self.nodes.len() as Id - 1
    }

    fn list(&mut self, terms: &[Term]) -> Terms {
        self.terms.extend(terms);
        Terms((self.terms.len() - terms.len()) as u32, self.terms.len() as u32)
    }

    pub fn sum(&mut self, start: Rat, terms: &[(Rat, Id)]) -> Id {
        let value =
            terms.iter().fold(start.clone(), |sum, (factor, node)| &sum + &(factor * &self.value(*node)));
        let terms: Vec<Term> =
            terms.iter().map(|(factor, node)| Term(self.constant(factor.clone()), *node)).collect();
        let node = Node::Sum(self.constant(start), self.list(&terms));
        self.push(node, value.reduced())
    }

    pub fn product(&mut self, a: Id, b: Id) -> Id {
        self.push(Node::Product(a, b), &self.value(a) * &self.value(b))
    }

    pub fn power(&mut self, base: Id, exponent: u32) -> Id {
        let Rat { num, den } = self.value(base);
        self.push(
            Node::Apply(Function::Power(exponent), base),
            Rat { num: num.pow(exponent), den: den.pow(exponent) },
        )
    }

    /// A float, or a third of one.
    pub fn any_factor(&mut self) -> Rat {
        let float = exact(float(&mut self.rng, 0));
        if self.rng.u8(..5) == 0 { &float * &Rat::new(1.into(), 3.into()) } else { float }
    }

    /// One whose value is short enough to be multiplied again.
    fn any_node(&mut self) -> Id {
        let is_short = |value: &Rat| value.num.bits().max(value.den.bits()) < 2_500;
        let short: Vec<usize> = (0..self.values.len()).filter(|&node| is_short(&self.values[node])).collect();
        self.rng.choice(short).unwrap() as Id
    }

    pub fn any_sum(&mut self) -> Id {
        let terms: Vec<_> = (0..self.rng.usize(1..5)).map(|_| (self.any_factor(), self.any_node())).collect();
        let start = exact(float(&mut self.rng, self.scale));
        self.sum(start, &terms)
    }

    pub fn add_any_node(&mut self) {
        let (a, b, exponent) = (self.any_node(), self.any_node(), self.rng.u32(2..=5));
        let (first, second) = (self.value(a), self.value(b));
        match self.rng.u8(..15) {
            12 | 13 => self.elementary(a),
            14 => self.binary(a, b),
            0..=2 => self.any_sum(),
            3 | 4 => self.product(a, b),
            5 => self.power(a, 2),
            6 => self.power(a, exponent),
            7 if !first.num.is_zero() => {
                self.require(a, Rat::ZERO, Signs::NE);
                self.push(Node::Apply(Function::Reciprocal, a), Rat::new(first.den, first.num))
            }
            7 | 8 => {
                let root = self.any_factor().abs();
                let radicand = self.sum(&(&root * &root) - &first, &[(whole(1), a)]);
                self.require(radicand, Rat::ZERO, Signs::GE);
                self.push(Node::Apply(Function::Sqrt, radicand), root)
            }
            9 => self.norm(a, b),
            10 if self.rng.bool() => {
                let node = Node::Abs(self.list(&[Term(ONE, a), Term(MINUS_ONE, a)]));
                self.push(node, first.abs())
            }
            10 => {
                let node = Node::Max(self.list(&[Term(ONE, a), Term(MINUS_ONE, b)]));
                self.push(node, first.max(-&second))
            }
            _ => self.select(a, b),
        };
    }

    /// A multiple of a node, moved so that it has this value at the point.
    fn moved_to(&mut self, node: Id, value: Rat) -> Id {
        let factor = self.any_factor();
        self.sum(&value - &(&factor * &self.value(node)), &[(factor, node)])
    }

    /// Its operand is moved to where it has a known value.
    fn elementary(&mut self, a: Id) -> Id {
        let known = [
            (&EXP, 0, 1),
            (&LN, 1, 0),
            (&SIN, 0, 0),
            (&COS, 0, 1),
            (&TAN, 0, 0),
            (&ASIN, 0, 0),
            (&ACOS, 1, 0),
            (&ATAN, 0, 0),
            (&SINH, 0, 0),
            (&COSH, 0, 1),
            (&TANH, 0, 0),
            (&ERF, 0, 0),
            (&CBRT, -8, -2),
            (&CBRT, 0, 0),
        ];
        let (function, at, value) = self.rng.choice(known).unwrap();
        let operand = self.moved_to(a, whole(at));
        if *function == LN {
            self.require(operand, Rat::ZERO, Signs::GT);
        }
        if *function == ASIN || *function == ACOS {
            self.require(operand, whole(1), Signs::LE);
            self.require(operand, whole(-1), Signs::GE);
        }
        self.push(Node::Apply(Function::Elementary(function), operand), whole(value))
    }

    fn binary(&mut self, a: Id, b: Id) -> Id {
        let known = [
            (&POW, 4.0, 1.5, 8.0),
            (&POW, 0.25, -0.5, 2.0),
            (&POW, 0.0, 0.5, 0.0),
            (&POW, 3.0, 0.0, 1.0),
            (&ATAN2, 0.0, 0.5, 0.0),
        ];
        let (function, first, second, value) = self.rng.choice(known).unwrap();
        let (a, b) = (self.moved_to(a, exact(first)), self.moved_to(b, exact(second)));
        if *function == POW {
            self.require(a, Rat::ZERO, Signs::GE);
        }
        self.push(Node::Binary(function, a, b), exact(value))
    }

    /// Its constant makes its value a fraction. Half of them have their apex at the point.
    fn norm(&mut self, a: Id, b: Id) -> Id {
        let weight = self.any_factor().abs();
        let [a, b] = match self.rng.bool() {
            true => [a, b],
            false => [a, b].map(|node| self.sum(-&self.value(node), &[(whole(1), node)])),
        };
        let (first, second) = (self.value(a).abs(), &weight * &self.value(b).abs());
        let terms = [Term(ONE, a), Term(self.constant(&weight * &weight), b)];
        let node = Node::Norm(self.constant(&whole(2) * &(&first * &second)), self.list(&terms));
        self.push(node, (&first + &second).reduced())
    }

    /// The first where the first variable is at most its planted value, and else the second.
    fn select(&mut self, a: Id, b: Id) -> Id {
        let (number, level) = (self.choices.len() as u32, self.constant(self.value(0)));
        let test = [Signs::LE, Signs::GT].map(|signs| Clause::Atom(Atom { node: 0, level, signs }));
        self.formula.extend([Clause::Any(number, 2), test[0], test[1]]);
        self.choices.push(Choice::only(0));
        self.push(Node::Select(number, a, b), self.value(a))
    }

    /// The greater of -1 and minus the root of the first variable less `start`. Neither has a value at the point.
    pub fn kink_defined_from(&mut self, start: f64) -> Id {
        let radicand = self.sum(-&exact(start), &[(whole(1), 0)]);
        let root = self.push(Node::Apply(Function::Sqrt, radicand), Rat::ZERO);
        let one = self.sum(whole(1), &[(Rat::ZERO, 0)]);
        let node = Node::Max(self.list(&[Term(MINUS_ONE, root), Term(MINUS_ONE, one)]));
        self.push(node, Rat::ZERO)
    }

    pub fn require(&mut self, node: Id, level: Rat, signs: Signs) {
        let level = if level.num.is_zero() { ZERO } else { self.constant(level) };
        self.formula.push(Clause::Atom(Atom { node, level, signs }));
    }

    pub fn require_tight(&mut self, node: Id, signs: Signs) {
        self.require(node, self.value(node), signs);
    }

    /// An atom whose node is on this side of its level: by much, or by less than double length can tell.
    pub fn require_near(&mut self, node: Id, side: Signs, signs: Signs) {
        let size = self.value(node).abs().max(exact(times_two_to(1.0, self.scale)));
        let distance = &size * &exact(times_two_to(1.0, -self.rng.choice([0, 3, 55, 200]).unwrap()));
        let level =
            if side == Signs::LT { &self.value(node) + &distance } else { &self.value(node) - &distance };
        self.require(node, level, signs);
    }

    /// An atom that holds, or a disjunction of one that does not and one that does.
    pub fn add_any_clause(&mut self) {
        let (node, side) = (self.any_sum(), self.rng.choice([Signs::LT, Signs::GT]).unwrap());
        if self.rng.u8(..5) == 0 {
            self.formula.push(Clause::Any(self.choices.len() as u32, 2));
            self.choices.push(Choice::only(1));
            let other = self.any_node();
            self.require_near(other, side, !side);
        }
        match self.rng.u8(..5) {
            0 | 1 => self.require_tight(node, Signs::EQ),
            2 | 3 => self.require_tight(node, side | Signs::EQ),
            _ => self.require_near(node, side, side),
        }
    }

    pub fn sides(&mut self) -> Vec<Interval> {
        self.point.iter().map(|&x| side_around(&mut self.rng, x, self.scale)).collect()
    }

    pub fn as_point(&self) -> Point {
        Point::of_floats(&self.point, self.choices.clone())
    }

    pub fn with<T>(&self, solve: impl FnOnce(&Problem) -> T) -> T {
        let spec = Spec {
            literals: [0.0, 1.0, -1.0].map(Literal::Float).to_vec().into(),
            constants: vec![Node::Variable; self.constants.len() - 3].into(),
            variables: self.variables.clone().into(),
            outputs: self.variables.len(),
            is_periodic: false,
            has_functions: self.nodes.iter().any(|node| node.is_elementary()),
            nodes: self.nodes.clone().into(),
            terms: self.terms.clone().into(),
            multiples: Vec::new().into(),
            formula: self.formula.clone().into(),
            objective: self.objective,
            judge: Some(crate::expression::in_fractions),
            work_for_fractions: crate::expression::WORK_FOR_FRACTIONS,
        };
        let constants: Vec<BigRational> = self.constants[3..].iter().map(|own| own.clone().into()).collect();
        spec.with_inputs(&constants.iter().map(Input::Rational).collect::<Vec<_>>(), solve).unwrap()
    }
}
