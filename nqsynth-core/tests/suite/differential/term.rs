//! Specs as trees with their own evaluator and printers. They share nothing with the product.

use nqsynth_runtime::BigRational;
use num_traits::{Signed, Zero};

#[derive(Clone)]
pub enum Term {
    Number(BigRational),
    Variable(usize),
    /// One of `+ - * / max`.
    Apply(&'static str, Box<[Term; 2]>),
}

#[derive(Clone)]
pub enum Claim {
    /// A term and its relation to zero.
    Atom(Term, &'static str),
    /// `and` or `or`.
    Join(&'static str, Vec<Claim>),
}

pub fn apply(op: &'static str, a: Term, b: Term) -> Term {
    Term::Apply(op, Box::new([a, b]))
}

pub fn fraction(num: i64, den: i64) -> BigRational {
    BigRational::new(num.into(), den.into())
}

pub fn smt_number(value: &BigRational) -> String {
    let magnitude = format!("(/ {} {})", value.numer().abs(), value.denom());
    if value.is_negative() { format!("(- {magnitude})") } else { magnitude }
}

impl Term {
    pub fn value(&self, point: &[BigRational]) -> BigRational {
        match self {
            Self::Number(value) => value.clone(),
            Self::Variable(index) => point[*index].clone(),
            Self::Apply(op, parts) => {
                let (a, b) = (parts[0].value(point), parts[1].value(point));
                match *op {
                    "+" => a + b,
                    "-" => a - b,
                    "*" => a * b,
                    "/" => a / b,
                    _ => a.max(b),
                }
            }
        }
    }

    /// The term with each variable replaced.
    pub fn substituted(&self, image: &dyn Fn(usize) -> Self) -> Self {
        match self {
            Self::Number(_) => self.clone(),
            Self::Variable(index) => image(*index),
            Self::Apply(op, parts) => apply(op, parts[0].substituted(image), parts[1].substituted(image)),
        }
    }

    pub fn infix(&self) -> String {
        match self {
            Self::Number(value) => format!("({value})"),
            Self::Variable(index) => format!("v{index}"),
            Self::Apply("max", parts) => format!("max({}, {})", parts[0].infix(), parts[1].infix()),
            Self::Apply(op, parts) => format!("({} {op} {})", parts[0].infix(), parts[1].infix()),
        }
    }

    pub fn smt(&self) -> String {
        match self {
            Self::Number(value) => smt_number(value),
            Self::Variable(index) => format!("v{index}"),
            Self::Apply("max", parts) => {
                format!("(let ((a {}) (b {})) (ite (< a b) b a))", parts[0].smt(), parts[1].smt())
            }
            Self::Apply(op, parts) => format!("({op} {} {})", parts[0].smt(), parts[1].smt()),
        }
    }
}

impl Claim {
    fn map(&self, atom: &dyn Fn(&Term, &'static str) -> Self) -> Self {
        match self {
            Self::Atom(term, relation) => atom(term, relation),
            Self::Join(op, parts) => Self::Join(op, parts.iter().map(|part| part.map(atom)).collect()),
        }
    }

    pub fn substituted(&self, image: &dyn Fn(usize) -> Term) -> Self {
        self.map(&|term, relation| Self::Atom(term.substituted(image), relation))
    }

    /// The claim with the operands of each connective in the opposite order.
    pub fn reversed(&self) -> Self {
        match self {
            Self::Atom(..) => self.clone(),
            Self::Join(op, parts) => Self::Join(op, parts.iter().rev().map(Self::reversed).collect()),
        }
    }

    pub fn without_equations(&self) -> Self {
        self.map(&|term, relation| {
            Self::Atom(if relation == "=" { Term::Number(fraction(0, 1)) } else { term.clone() }, relation)
        })
    }

    /// The claim with a margin in each inequality, so that floats fit in.
    pub fn with_room(&self) -> Self {
        self.map(&|term, relation| {
            let margin = if relation.contains('<') { 1 } else { -i64::from(relation.contains('>')) };
            Self::Atom(apply("+", term.clone(), Term::Number(fraction(margin, 1000))), relation)
        })
    }
    pub fn holds(&self, point: &[BigRational]) -> bool {
        match self {
            Self::Join("and", parts) => parts.iter().all(|part| part.holds(point)),
            Self::Join(_, parts) => parts.iter().any(|part| part.holds(point)),
            Self::Atom(term, relation) => match term.value(point) {
                value if *relation == "!=" => !value.is_zero(),
                value if value.is_zero() => relation.contains('='),
                value => relation.contains(if value.is_negative() { '<' } else { '>' }),
            },
        }
    }

    pub fn infix(&self) -> String {
        match self {
            Self::Atom(term, relation) => format!("{} {relation} 0", term.infix()),
            Self::Join(op, parts) => {
                format!("({})", parts.iter().map(Self::infix).collect::<Vec<_>>().join(&format!(" {op} ")))
            }
        }
    }

    /// With `strict`, the claim without its boundaries, all of whose solutions are interior points.
    pub fn smt(&self, strict: bool) -> String {
        match self {
            Self::Atom(term, "!=") => format!("(distinct {} 0)", term.smt()),
            Self::Atom(_, "=") if strict => "false".into(),
            Self::Atom(term, relation) => {
                format!("({} {} 0)", if strict { &relation[..1] } else { relation }, term.smt())
            }
            Self::Join(op, parts) => {
                format!("({op} {})", parts.iter().map(|part| part.smt(strict)).collect::<Vec<_>>().join(" "))
            }
        }
    }
}
