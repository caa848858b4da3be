//! Exact polynomials as problems of the numeric solver, and its solutions as exact ones.

use crate::algebra::solution::Solution;
use crate::limits::MOST_GROWTH;
use alloc::vec::Vec;
use nqsynth_numeric::arithmetic::Interval;
use nqsynth_numeric::arithmetic::dense::{Vector, filled};
use nqsynth_numeric::expression::{Domain, Id, Polynomials, Problem, Variable};
use nqsynth_numeric::proof::{self, Multiplier, Source};
use nqsynth_numeric::propose::{Descent, Ending};
use nqsynth_numeric::search::{self, Goal, Patience};
use nqsynth_runtime::budget::{Budget, Exhausted, Metered};
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::Formula;
use nqsynth_runtime::number::{Int, Rat, Wide};
use nqsynth_runtime::poly::{Poly, Var};
use nqsynth_runtime::{Outcome, Values};

/// The graph of a formula in real variables. Its clauses are the formula's nodes, in their order.
pub fn of_reals(formula: &Formula, vars: &[Var], budget: &Budget) -> Metered<Polynomials> {
    let mut graph = Polynomials::new(vars.iter().map(|_| Variable::unbounded(Domain::Real)).collected());
    require(&mut graph, formula, vars, &|poly| Squares::of_distances(poly, budget), budget)?;
    Ok(graph)
}

/// The same for propagation alone, with each polynomial in both its forms. The variables are in groups.
pub fn for_bounds(formula: &Formula, groups: &[(&[Var], Domain)], budget: &Budget) -> Metered<Polynomials> {
    let vars: Vec<Var> = groups.iter().flat_map(|(vars, _)| vars.iter().copied()).collected();
    let variables =
        groups.iter().flat_map(|&(vars, domain)| vars.iter().map(move |_| Variable::unbounded(domain)));
    let mut graph = Polynomials::new(variables.collected());
    require(&mut graph, formula, &vars, &|poly| Ok(Squares::none(poly)), budget)?;
    let with_squares = formula.try_map(|poly, signs| {
        let has_squares = !Squares::completed(poly, usize::MAX, budget)?.squares.is_empty();
        Ok(if has_squares { Formula::atom(poly.clone(), signs) } else { Formula::constant(true) })
    })?;
    require(&mut graph, &with_squares, &vars, &|poly| Squares::completed(poly, usize::MAX, budget), budget)?;
    Ok(graph)
}

/// Adds the node of `poly / scale`.
pub fn add_objective(
    graph: &mut Polynomials,
    poly: &Poly,
    scale: &Int,
    vars: &[Var],
    budget: &Budget,
) -> Metered<Id> {
    Squares::of_distances(poly, budget)?.add_to(graph, vars, scale);
    Ok(graph.end_value())
}

fn require(
    graph: &mut Polynomials,
    formula: &Formula,
    vars: &[Var],
    form: &dyn Fn(&Poly) -> Metered<Squares>,
    budget: &Budget,
) -> Metered<()> {
    /// Coefficients of up to so many bits stay whole. Longer ones are scaled to about one.
    const SHORT: u64 = 53;
    budget.spend(100 * formula.weight())?;
    let mut forms = formula.atoms().map(|(poly, _)| form(poly)).collected::<Metered<Vec<_>>>()?.into_iter();
    graph.require(formula.nodes(), |graph, poly, signs| {
        let scale = &Int::ONE << if poly.bits() > SHORT { poly.bits() } else { 0 };
        forms.next().unwrap_or_else(|| Squares::none(poly)).add_to(graph, vars, &scale);
        graph.end_atom(signs)
    });
    Ok(())
}

/// A polynomial as multiples of the squares of linear forms, plus `rest / divisor`. Intervals see that a distance is
/// not negative only in this form.
struct Squares {
    /// Each is a factor, a polynomial, and what that is divided by before it is squared.
    squares: Vec<(Rat, Poly, Int)>,
    rest: Poly,
    divisor: Int,
}

impl Squares {
    fn none(poly: &Poly) -> Self {
        Self { squares: Vec::new(), rest: poly.clone(), divisor: Int::ONE }
    }

    /// Completes those squares of a quadratic that need few terms.
    fn of_distances(poly: &Poly, budget: &Budget) -> Metered<Self> {
        if poly.total_degree(&|_| true) == 2 {
            Self::completed(poly, 1, budget)
        } else {
            Ok(Self::none(poly))
        }
    }

    /// Rewrites `a y² + b y + c` as `a (y + b/2a)² + (4ac - b²)/4a`, for a constant `a` and a linear `b` of at most
    /// so many terms.
    fn completed(poly: &Poly, most_terms: usize, budget: &Budget) -> Metered<Self> {
        let mut own = Self::none(poly);
        for var in poly.vars() {
            let [c, b, Poly::Const(a)] = &own.rest.coefficients(var)[..] else { continue };
            let is_short = !b.is_zero() && b.total_degree(&|_| true) <= 1 && b.term_count() <= most_terms;
            if !is_short || own.rest.bits() > poly.bits() + MOST_GROWTH {
                continue;
            }
            own.squares.push((
                Rat::new(a.clone(), own.divisor.clone()),
                Poly::var(var).scaled(&(a << 1)) + b,
                a << 1,
            ));
            let (rest, divisor) = (c.scaled(&(a << 2)) - &b.times(b, budget)?, &own.divisor * &(a << 2));
            budget.spend(8 * rest.weight() * divisor.weight())?;
            let common = rest.int_content().gcd(&divisor);
            own.rest = rest.div_exact(&common.clone().into(), budget)?;
            own.divisor = &divisor / &common;
        }
        Ok(own)
    }

    /// Makes it the graph's polynomial in hand, over `scale`.
    fn add_to(&self, graph: &mut Polynomials, vars: &[Var], scale: &Int) {
        let place = |&(var, exponent): &(Var, u32)| {
            (vars.iter().position(|&own| own == var).unwrap_or(0) as Id, exponent)
        };
        let add = |graph: &mut Polynomials, poly: &Poly, divisor: &Int| {
            for (powers, n) in poly.terms() {
                graph.add_term(Wide::from(&Rat::new(n.clone(), divisor.clone())), powers.iter().map(place));
            }
        };
        let mut bases = Vec::new();
        for (_, form, divisor) in &self.squares {
            add(graph, form, divisor);
            bases.push(graph.end_value());
        }
        for ((factor, ..), base) in self.squares.iter().zip(bases) {
            let factor = Rat::new(factor.num.clone(), &factor.den * scale);
            graph.add_term(Wide::from(&factor), [(base, 2)].into_iter());
        }
        add(graph, &self.rest, &(&self.divisor * scale));
    }
}

/// A solution of the numeric solver, as values of these variables.
pub fn exact_solution(solution: &proof::Solution, vars: &[Var]) -> Option<Solution> {
    let point = solution.exact();
    let value = |(place, &var): (usize, &Var)| Some((var, point.exact(place)?.reduced()));
    match vars.iter().enumerate().map(value).collected::<Option<Values>>() {
        Some(values) => Some(Solution::from(&values[..])),
        None => Solution::boxed(vars, &point.coordinates),
    }
}

/// A real solution, or the proof that there is none, if the search decides that within the budget.
pub fn real_solution(problem: &Problem, vars: &[Var], budget: &Budget) -> Outcome<Solution> {
    search::run(problem, Goal::One, Patience::Full, budget, |report| {
        match (report.solutions, report.verdict) {
            ([solution, ..], _) => exact_solution(solution, vars).map_or(Outcome::Unknown, Outcome::Found),
            ([], Some(_)) => Outcome::Infeasible,
            ([], None) => Outcome::Unknown,
        }
    })
}

/// The places of the atoms of a conjunction that seem to be active at its optimum, the equations first.
pub fn active_atoms(problem: &Problem, budget: &Budget) -> Metered<Vector<usize>> {
    let limits = filled(Interval::ALL, problem.width());
    let mut descent = Descent::new(problem, &limits, &[], &filled(0.0, problem.width()));
    let ending = descent.run(budget.left());
    budget.pay_for(descent.work)?;
    let atom = |&Multiplier { source, weight }: &Multiplier| match source {
        Source::Atom(index) if weight != 0.0 || problem.formula.atom(index).is_equation() => {
            Some(index as usize)
        }
        _ => None,
    };
    if ending == Ending::Converged {
        Ok(descent.guess.multipliers.iter().filter_map(atom).collected())
    } else {
        Err(Exhausted)
    }
}
