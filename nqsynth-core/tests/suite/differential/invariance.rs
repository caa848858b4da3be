//! What needs no oracle: an answer follows a change of units and of order, and a planted solution is never
//! called infeasible. The rows are round numbers and random doubles, and the scales reach the ends of each type.

use super::generate::{self, Family, INPUTS, Problem};
use super::term::{Claim, Term, apply, fraction};
use super::{common, seeds};
use common::Reply;
use fastrand::Rng;
use nqsynth_core::{Guarantee, Interpreter, Objective, Type};
use nqsynth_engine::limits::MAX_SOLUTIONS;
use nqsynth_engine::top::answer::Status;
use nqsynth_runtime::{BigInt, BigRational, rational_from_f64};
use num_traits::{One, Signed, Zero};

const CURVED: Family = Family { outputs: 1..=2, atoms: 1..=3, is_linear: false };
const LINEAR: Family = Family { outputs: 2..=3, atoms: 2..=6, is_linear: true };

#[derive(Clone, Copy, PartialEq)]
enum Goal {
    One,
    All,
    Least,
}

/// A spec in the variables `v0`, `v1` and so on.
#[derive(Clone)]
struct Spec {
    claim: Claim,
    objective: Term,
    goal: Goal,
}

struct Function {
    program: Interpreter,
    is_complete: bool,
    outputs: usize,
}

impl Spec {
    /// One in a box, so that it has an optimum, with its planted point and rows for its inputs.
    fn random(family: &Family, goal: Goal, seed: u64) -> (Self, Problem) {
        let (mut problem, mut rng) = (generate::problem(family, seed), Rng::with_seed(seed));
        let objective = generate::objective(&problem.point, family.is_linear, &mut rng);
        let claim = match goal {
            Goal::All => generate::with_equations(&problem, &mut rng),
            _ if seed.is_multiple_of(4) => problem.claim.clone(),
            _ => generate::in_a_box(&problem),
        };
        problem.rows = vec![problem.rows[0].clone(), problem.rows[4].clone()];
        problem.rows.push((0..INPUTS).map(|_| rational_from_f64(6.0 * rng.f64() - 3.0).unwrap()).collect());
        (Self { claim, objective, goal }, problem)
    }

    fn substituted(&self, image: &dyn Fn(usize) -> Term) -> Self {
        Self {
            claim: self.claim.substituted(image),
            objective: self.objective.substituted(image),
            goal: self.goal,
        }
    }

    fn build(&self, inputs: &[usize], outputs: &[usize], ty: &str) -> Function {
        let list = |vars: &[usize], suffix: &str| {
            vars.iter().map(|var| format!("v{var}{suffix}")).collect::<Vec<_>>().join(",")
        };
        let mut request =
            common::request(&self.claim.infix(), &list(inputs, ""), &list(outputs, &format!(":{ty}")));
        request.options.all = self.goal == Goal::All;
        request.options.objective =
            (self.goal == Goal::Least).then(|| Objective { text: self.objective.infix(), maximize: false });
        let synthesis = common::synthesize(&request).unwrap();
        let is_complete = synthesis.guarantee() == Guarantee::Complete;
        Function { program: synthesis.compile(), is_complete, outputs: outputs.len() }
    }

    /// Checks two answers to one question against each other, and tells whether both have a proved solution.
    /// `error` is the relative error of an output.
    fn compare(&self, row: &[BigRational], [a, b]: [&Reply; 2], error: &BigRational, context: &str) -> bool {
        let context =
            format!("{a:?} against {b:?}; {context}: {}; {}", self.claim.infix(), self.objective.infix());
        let at = |outputs: &[BigRational]| [row, outputs].concat();
        for outputs in a.solutions.iter().chain(&b.solutions) {
            assert!(self.claim.without_equations().holds(&at(outputs)), "an inequality fails: {context}");
        }
        let is_empty = |own: &Reply| {
            own.status == Status::Infeasible || own.status == Status::Found && own.solutions.is_empty()
        };
        for (one, other) in [(a, b), (b, a)] {
            assert!(
                !is_empty(one) || other.solutions.is_empty() && other.status != Status::Unbounded,
                "{context}"
            );
            assert!(one.status != Status::Unbounded || other.status != Status::Found, "{context}");
        }
        if a.status != Status::Found || b.status != Status::Found || a.solutions.is_empty() {
            return false;
        }
        match self.goal {
            Goal::One => {}
            Goal::All => {
                let is_near = |p: &[BigRational], q: &[BigRational]| {
                    p.iter().zip(q).all(|(x, y)| (x - y).abs() <= error * (x.abs() + y.abs()))
                };
                assert_eq!(a.solutions.len(), b.solutions.len(), "{context}");
                assert!(a.solutions.iter().all(|p| b.solutions.iter().any(|q| is_near(p, q))), "{context}");
            }
            Goal::Least => {
                let [p, q] = [a, b].map(|own| self.objective.value(&at(&own.solutions[0])));
                // The terms of these objectives are near one, so that is what a zero is measured against.
                let reach =
                    (p.abs() + BigRational::one()) * (fraction(1, 100_000_000) + error * BigInt::from(100));
                assert!((p - q).abs() <= reach, "{context}");
            }
        }
        true
    }
}

impl Function {
    fn call(&self, inputs: &[BigRational]) -> Reply {
        common::reply(&self.program, inputs, self.outputs)
    }
}

fn two_to(exponent: i32) -> BigRational {
    fraction(2, 1).pow(exponent)
}

fn error_of(ty: &str) -> BigRational {
    match ty {
        "f64" => fraction(1, 10i64.pow(12)),
        "f32" => fraction(1, 10i64.pow(6)),
        _ => BigRational::zero(),
    }
}

fn is_decided(reply: &Reply) -> bool {
    !matches!(reply.status, Status::Unknown | Status::Unproved)
}

/// Each variable is multiplied by an input of its own, and the objective by one more. So one function serves all units.
fn check_units(family: &Family, count: u64, goal: Goal, ty: &str) {
    let (mut compared, mut lost) = (0, 0);
    for seed in seeds(count) {
        let (spec, Problem { point, rows, .. }) = Spec::random(family, goal, seed);
        let (width, mut rng) = (point.len(), Rng::with_seed(seed));
        let mut scaled =
            spec.substituted(&|var| apply("*", Term::Variable(var), Term::Variable(width + var)));
        scaled.objective = apply("*", scaled.objective, Term::Variable(2 * width));
        let inputs: Vec<usize> = (0..INPUTS).chain(width..=2 * width).collect();
        let function = scaled.build(&inputs, &Vec::from_iter(INPUTS..width), ty);
        let call = |row: &[BigRational], exponents: &[i32]| {
            let inputs = row.iter().zip(exponents).map(|(x, &k)| x * two_to(-k));
            let mut reply =
                function.call(&inputs.chain(exponents.iter().map(|&k| two_to(k))).collect::<Vec<_>>());
            for outputs in &mut reply.solutions {
                outputs.iter_mut().zip(&exponents[INPUTS..]).for_each(|(x, &k)| *x *= two_to(k));
            }
            reply
        };
        for row in &rows {
            let plain = call(row, &vec![0; width + 1]);
            for places in [0..INPUTS, INPUTS..INPUTS + 1, INPUTS..width, width..width + 1] {
                let most = if ty == "f32" && (INPUTS..width).contains(&places.start) { 100 } else { 1000 };
                let exponent = rng.choice([40, most / 2, most]).unwrap() * rng.choice([-1, 1]).unwrap();
                let exponents: Vec<i32> =
                    (0..=width).map(|place| if places.contains(&place) { exponent } else { 0 }).collect();
                let (other, context) =
                    (call(row, &exponents), format!("seed {seed}, {row:?} in {exponents:?}"));
                compared += u64::from(spec.compare(row, [&plain, &other], &error_of(ty), &context));
                if function.is_complete && is_decided(&plain) != is_decided(&other) {
                    println!(
                        "{plain:?} against {other:?}; {context}: {}; {}",
                        spec.claim.infix(),
                        spec.objective.infix()
                    );
                    lost += 1;
                }
            }
        }
    }
    // Whether a float is found on a thin set is a matter of luck.
    assert!(
        compared > 2 * count && lost <= compared / 50,
        "{compared} compared, {lost} decided in one unit alone"
    );
}

fn check_order(family: &Family, count: u64, goal: Goal, ty: &str) {
    let mut compared = 0;
    for seed in seeds(count) {
        let (spec, Problem { point, rows, .. }) = Spec::random(family, goal, seed);
        let mut outputs = Vec::from_iter(INPUTS..point.len());
        let forward = spec.build(&[0, 1], &outputs, ty);
        outputs.reverse();
        let backward = Spec { claim: spec.claim.reversed(), ..spec.clone() }.build(&[0, 1], &outputs, ty);
        for row in &rows {
            let (one, mut other, context) =
                (forward.call(row), backward.call(row), format!("seed {seed}, {row:?}"));
            other.solutions.iter_mut().for_each(|outputs| outputs.reverse());
            compared += u64::from(spec.compare(row, [&one, &other], &error_of(ty), &context));
            let is_owed = forward.is_complete && backward.is_complete && !ty.starts_with('f');
            assert!(!is_owed || one.status == other.status, "{one:?} against {other:?}; {context}");
        }
    }
    assert!(compared > count / 2, "{compared}");
}

/// The spec in outputs of a type, with its planted point moved to one end of that.
fn at_an_end(spec: &Spec, point: &[BigRational], ty: Type, is_top: bool) -> (Spec, Vec<BigRational>) {
    let end = match (ty.range(), ty) {
        (Some(ends), _) => BigRational::from_integer(ends[usize::from(is_top)].clone().into()),
        (None, Type::F32) => {
            rational_from_f64(if is_top { f32::MAX } else { f32::from_bits(1) }.into()).unwrap()
        }
        (None, _) => rational_from_f64(if is_top { f64::MAX } else { f64::from_bits(1) }).unwrap(),
    };
    let step = if ty.is_float() { end.recip() } else { fraction(1, 6) };
    let image = |var: usize| match var < INPUTS {
        true => Term::Variable(var),
        false => {
            let offset = apply("-", Term::Variable(var), Term::Number(end.clone()));
            apply("+", apply("*", offset, Term::Number(step.clone())), Term::Number(point[var].clone()))
        }
    };
    let planted = (0..point.len()).map(|var| if var < INPUTS { &point[var] } else { &end }.clone());
    (spec.substituted(&image), planted.collect())
}

fn check_ends(family: &Family, count: u64, goal: Goal) {
    let (types, mut planted) =
        (Vec::from_iter(Type::all().filter(|own| own.is_float() || own.range().is_some())), 0);
    for seed in seeds(count) {
        let (spec, Problem { point, .. }) = Spec::random(family, goal, 4 * seed + 1);
        let ty = types[seed as usize % types.len()];
        let (spec, point) = at_an_end(&spec, &point, ty, Rng::with_seed(seed).bool());
        if !spec.claim.holds(&point) {
            continue;
        }
        planted += 1;
        let function = spec.build(&[0, 1], &Vec::from_iter(INPUTS..point.len()), ty.name());
        let (row, outputs) = point.split_at(INPUTS);

        let (reply, context) =
            (function.call(row), format!("seed {seed}, {ty}, {row:?}: {}", spec.claim.infix()));
        let claim = if ty.is_float() { spec.claim.without_equations() } else { spec.claim.clone() };
        assert!(reply.solutions.iter().all(|own| claim.holds(&[row, own].concat())), "{reply:?}; {context}");
        let is_excused = ty.is_float() || !function.is_complete || reply.solutions.len() == MAX_SOLUTIONS;
        assert!(is_decided(&reply) || is_excused, "{reply:?}; {context}");
        assert!(!is_decided(&reply) || !reply.solutions.is_empty(), "{reply:?}; {context}");
        if reply.status == Status::Found && goal == Goal::All {
            assert!(reply.solutions.iter().any(|own| own == outputs), "{reply:?}; {context}");
        }
        if reply.status == Status::Found && goal == Goal::Least && ty.is_whole() {
            let best = spec.objective.value(&[row, &reply.solutions[0]].concat());
            assert!(best <= spec.objective.value(&point), "{reply:?}; {context}");
        }
    }
    assert!(planted > count / 4, "{planted}");
}

#[test]
fn a_solution_follows_its_units() {
    check_units(&CURVED, 20, Goal::One, "f64");
    check_units(&LINEAR, 10, Goal::One, "f32");
    check_units(&CURVED, 10, Goal::One, "BigRational");
}

#[test]
fn a_list_follows_its_units() {
    check_units(&CURVED, 20, Goal::All, "f64");
    check_units(&CURVED, 10, Goal::All, "f32");
}

#[test]
fn an_optimum_follows_its_units() {
    check_units(&CURVED, 12, Goal::Least, "f64");
    check_units(&CURVED, 8, Goal::Least, "f32");
    check_units(&LINEAR, 10, Goal::Least, "f64");
    check_units(&LINEAR, 6, Goal::Least, "BigRational");
}

#[test]
fn the_order_of_conjuncts_and_outputs_keeps_the_verdict() {
    for goal in [Goal::One, Goal::All, Goal::Least] {
        check_order(&CURVED, 15, goal, "f64");
    }
    check_order(&CURVED, 15, Goal::One, "BigRational");
    check_order(&LINEAR, 15, Goal::One, "i64");
    check_order(&LINEAR, 15, Goal::Least, "i16");
}

#[test]
fn a_solution_at_the_end_of_a_type_is_found() {
    for goal in [Goal::One, Goal::All, Goal::Least] {
        check_ends(&CURVED, 30, goal);
    }
    check_ends(&LINEAR, 30, Goal::One);
}
