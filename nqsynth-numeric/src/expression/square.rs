//! As many polynomial equations as variables, for complex points. Each is made homogeneous with one more variable,
//! which comes last. Where that is one, they are the equations of the spec.

use super::{Function, Id, MINUS_ONE, Node, Problem, Stored, Term};
use crate::arithmetic::dense::{Matrix, Vector, filled};
use crate::arithmetic::{Complex, Real};
use alloc::vec::Vec;
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::sorted::Map;

/// A system of a higher degree has too many zeros to go through.
const MOST_DEGREE: u32 = 64;

/// Its operands are the variables and the earlier steps of one equation.
enum Step {
    Product(Id, Id),
    Sum(Vec<Term>),
}

pub struct Equation {
    /// The last is its value.
    steps: Vec<Step>,
    /// It is read from the graph, so terms that cancel may leave the true degree lower.
    pub degree: u32,
}

pub struct SquareSystem<'a> {
    pub problem: &'a Problem<'a>,
    pub equations: Vec<Equation>,
}

/// The value of each equation, and a row with its derivatives. One more row and value are zero.
pub struct Linearised<N: Real> {
    pub values: Vector<Complex<N>>,
    pub jacobian: Matrix<Complex<N>>,
}

impl<'a> SquareSystem<'a> {
    /// The first polynomial equations that every solution meets, if there is one for each variable.
    pub fn of(problem: &'a Problem<'a>) -> Option<Self> {
        let atoms = problem.formula.conjuncts().filter(|atom| atom.is_equation());
        let equations: Vec<Equation> = atoms
            .filter_map(|atom| homogenise(problem, atom.node, atom.level))
            .take(problem.width())
            .collected();
        (equations.len() == problem.width()).then_some(Self { problem, equations })
    }

    /// The product of the degrees.
    pub fn bezout_number(&self) -> u64 {
        self.equations.iter().fold(1, |product, equation| product.saturating_mul(equation.degree.into()))
    }

    /// The number of operations, to which the work of an evaluation is proportional.
    pub fn size(&self) -> u64 {
        let size = |step: &Step| if let Step::Sum(terms) = step { terms.len() as u64 } else { 2 };
        self.equations.iter().flat_map(|equation| &equation.steps).map(size).sum()
    }

    /// The derivatives come from one pass backwards. `scratch` only saves allocations.
    pub fn at<N: Real + Stored>(&self, point: &[Complex<N>], scratch: &mut Vec<Complex<N>>) -> Linearised<N> {
        let width = point.len();
        let mut result = Linearised {
            values: filled(Complex::ZERO, width),
            jacobian: Matrix::filled(Complex::ZERO, width, width),
        };
        for (row, Equation { steps, .. }) in self.equations.iter().enumerate() {
            let length = width + steps.len();
            scratch.clear();
            scratch.resize(2 * length, Complex::ZERO);
            let (values, rates) = scratch.split_at_mut(length);
            values[..width].copy_from_slice(point);
            for (place, step) in (width..).zip(steps) {
                values[place] = match *step {
                    Step::Product(a, b) => values[a as usize] * values[b as usize],
                    Step::Sum(ref terms) => terms.iter().fold(Complex::ZERO, |sum, &Term(constant, id)| {
                        sum + values[id as usize].scaled(self.problem.constant(constant))
                    }),
                };
            }
            rates[length - 1] = Complex::ONE;
            for (place, step) in (width..length).zip(steps).rev() {
                let rate = rates[place];
                let mut add = |id: Id, part| rates[id as usize] = rates[id as usize] + part;
                match *step {
                    Step::Product(a, b) => {
                        add(a, rate * values[b as usize]);
                        add(b, rate * values[a as usize]);
                    }
                    Step::Sum(ref terms) => {
                        for &Term(constant, id) in terms {
                            add(id, rate.scaled(self.problem.constant(constant)));
                        }
                    }
                }
            }
            result.values[row] = values[length - 1];
            result.jacobian[row].copy_from_slice(&rates[..width]);
        }
        result
    }
}

/// A homogeneous polynomial: the variable or the step that has its value, and its degree.
#[derive(Clone, Copy)]
struct Form {
    place: Id,
    degree: u32,
}

/// The level less the node; `None` if that is no polynomial.
fn homogenise(problem: &Problem, root: Id, level: Id) -> Option<Equation> {
    let extra = Form { place: problem.width() as Id, degree: 1 };
    let (mut builder, mut forms) = (Builder { extra, steps: Vec::new() }, Map::<Id, Form>::new());
    let is_needed = problem.graph.needed_by([root], &problem.formula.choices());
    for (id, &node) in (0..).zip(problem.graph.nodes).filter(|(id, _)| is_needed[*id as usize]) {
        let form = match node {
            Node::Variable => Form { place: id, degree: 1 },
            Node::Product(a, b) => builder.product(forms[&a], forms[&b]),
            Node::Apply(Function::Power(exponent @ 1..=MOST_DEGREE), base) => {
                builder.power(forms[&base], exponent)
            }
            Node::Sum(start, terms) => {
                let terms = problem.graph.terms(terms).iter();
                builder.sum(start, terms.map(|&Term(constant, id)| (constant, forms[&id])).collected())?
            }
            _ => return None,
        };
        if form.degree > MOST_DEGREE {
            return None;
        }
        forms.insert(id, form);
    }
    let difference = builder.sum(level, Vec::from([(MINUS_ONE, forms[&root])]))?;
    Some(Equation { steps: builder.steps, degree: difference.degree })
}

struct Builder {
    /// The variable that makes the polynomials homogeneous.
    extra: Form,
    steps: Vec<Step>,
}

impl Builder {
    fn push(&mut self, step: Step, degree: u32) -> Form {
        self.steps.push(step);
        Form { place: self.extra.place + self.steps.len() as Id, degree }
    }

    fn product(&mut self, a: Form, b: Form) -> Form {
        self.push(Step::Product(a.place, b.place), a.degree + b.degree)
    }

    fn power(&mut self, base: Form, exponent: u32) -> Form {
        if exponent == 1 {
            return base;
        }
        let root = self.power(base, exponent / 2);
        let square = self.product(root, root);
        if exponent % 2 == 1 { self.product(square, base) } else { square }
    }

    /// By Horner's rule in the extra variable: the terms of each degree are added to those below, times that.
    /// `None` if it has no terms.
    fn sum(&mut self, start: Id, terms: Vec<(Id, Form)>) -> Option<Form> {
        let mut lower = (start != super::ZERO).then_some(Term(start, self.extra.place));
        let highest = terms.iter().map(|(_, form)| form.degree).max()?;
        for degree in 1..=highest {
            let own = terms.iter().filter(|(_, form)| form.degree == degree);
            let own: Vec<Term> =
                own.map(|&(constant, form)| Term(constant, form.place)).chain(lower).collected();
            if own.is_empty() {
                continue;
            }
            let sum = self.push(Step::Sum(own), degree);
            if degree == highest {
                return Some(sum);
            }
            lower = Some(Term(super::ONE, self.product(sum, self.extra).place));
        }
        None
    }
}
