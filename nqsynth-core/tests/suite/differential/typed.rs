//! Floats, lists and objectives against z3, and whole numbers against brute force.

use super::generate::{self, Family, INPUTS, Problem};
use super::oracle::{Opinion, ask_with};
use super::term::{Claim, Term, fraction, smt_number};
use super::{FEW, common, seeds};
use common::{Reply, reply};
use fastrand::Rng;
use nqsynth_core::{Guarantee, Limit, Objective};
use nqsynth_engine::top::answer::Status;
use nqsynth_runtime::{BigRational, rational_from_f64};
use num_traits::{One, Signed, Zero};
use std::collections::BTreeMap;

const TWO: Family = Family { outputs: 1..=2, atoms: 1..=4, is_linear: false };
const POLYTOPES: Family = Family { outputs: 2..=4, atoms: 3..=10, is_linear: true };

const PLANES: Family = Family { outputs: 1..=3, atoms: 2..=4, is_linear: true };

#[derive(Clone, Copy, PartialEq)]
enum Goal {
    One,
    All,
    Least,
    /// `Least`, with bounds on the outputs.
    Bounded,
}

/// A call, and what is needed to judge it.
struct Case<'a> {
    problem: &'a Problem,
    objective: &'a Term,
    row: &'a [BigRational],
    is_float: bool,
    is_complete: bool,
    context: String,
}

/// Runs `judge` on each call of random programs whose outputs have the type `ty`.
fn each_case(family: &Family, count: u64, ty: &str, goal: Goal, judge: fn(&Case, Goal, &Reply)) {
    let mut tally = BTreeMap::<String, u64>::new();
    for seed in seeds(count) {
        let (mut problem, mut rng) = (generate::problem(family, seed), Rng::with_seed(seed));
        let outputs = INPUTS..problem.point.len();
        let objective = generate::objective(&problem.point, family.is_linear, &mut rng);
        match goal {
            Goal::All => problem.claim = generate::with_equations(&problem, &mut rng),
            Goal::Bounded => problem.claim = generate::in_a_box(&problem),
            _ => {}
        }
        let goal = if goal == Goal::Bounded { Goal::Least } else { goal };
        let mut spec = problem.claim.infix();
        if ty == "i8" {
            spec.extend(outputs.clone().map(|var| format!(" && abs(v{var}) <= {REACH}")));
        }
        let floats = [[rng.f64() * 6.0 - 3.0, rng.f64() * 6.0 - 3.0], [rng.f64(), extreme(&mut rng)]];
        problem.rows.extend(floats.map(|row| row.map(|x| rational_from_f64(x).unwrap()).to_vec()));
        let names: Vec<String> = outputs.map(|var| format!("v{var}:{ty}")).collect();
        let mut request = common::request(&spec, "v0,v1", &names.join(","));
        request.options.all = goal == Goal::All;
        request.options.objective =
            (goal == Goal::Least).then(|| Objective { text: objective.infix(), maximize: false });
        let synthesis = common::synthesize(&request).unwrap();
        assert!(ty != "i8" || synthesis.guarantee() == Guarantee::Complete, "{spec}");
        let (program, is_complete) = (synthesis.compile(), synthesis.guarantee() == Guarantee::Complete);
        let is_quick = seed % 2 == 0 && ty != "BigRational";
        request.options.effort = if is_quick { Limit::Quick } else { Limit::Work(1 << rng.u8(8..24)) };
        let limited = common::synthesize(&request).unwrap().compile();
        for row in &problem.rows {
            let context =
                format!("seed {seed}, inputs {},{}: {spec}; objective {}", row[0], row[1], objective.infix());
            let case = |reply: &Reply, is_complete| Case {
                problem: &problem,
                objective: &objective,
                row,
                is_float: ty == "f64",
                is_complete,
                context: format!("{reply:?}; {context}"),
            };
            let [usual, with_effort] = [&program, &limited].map(|own| reply(own, row, names.len()));
            judge(&case(&usual, is_complete), goal, &usual);
            if with_effort != usual {
                judge(&case(&with_effort, false), goal, &with_effort);
            }
            *tally.entry(format!("{:?}", usual.status)).or_default() += 1;
            *tally.entry(format!("{:?} with effort", with_effort.status)).or_default() += 1;
        }
    }
    println!("{tally:?}");
    assert!(
        tally["Found"] > count && tally["Found with effort"] > count / 2,
        "the generator has gone stale: {tally:?}"
    );
}

fn extreme(rng: &mut Rng) -> f64 {
    let any = f64::from_bits(rng.u64(1..=f64::MAX.to_bits()));
    rng.choice([5e-324, f64::MAX, any, any, any, any]).unwrap() * rng.choice([-1.0, 1.0]).unwrap()
}

impl Case<'_> {
    /// Whether z3 finds a real solution that also meets `extra`; `None` if it gives up.
    fn has_solution(&self, claim: &Claim, extra: &str) -> Option<bool> {
        let opinion =
            ask_with(&format!("(and {} {extra})", claim.smt(false)), self.row, self.problem.point.len());
        // Rational outputs need not reach an irrational point.
        let is_void = opinion == Opinion::None || opinion == Opinion::IrrationalModel && !self.is_float;
        (!is_void).then_some(opinion != Opinion::NoRealSolution)
    }

    /// That the outputs are as near to these as floats promise.
    fn near(&self, outputs: &[BigRational]) -> String {
        let largest = outputs.iter().map(Signed::abs).max().unwrap();
        let side = |(x, var): (&BigRational, usize)| {
            let size = if x.is_zero() { largest.clone() } else { x.abs() };
            let reach = (size * fraction(1, 10i64.pow(12))).max(rational_from_f64(5e-324).unwrap());
            let reach = if self.is_float { reach } else { BigRational::zero() };
            format!("(<= {} v{var} {})", smt_number(&(x - &reach)), smt_number(&(x + &reach)))
        };
        format!("(and {})", outputs.iter().zip(INPUTS..).map(side).collect::<String>())
    }
}

fn against_z3(case: &Case, goal: Goal, Reply { status, solutions }: &Reply) {
    let Case { problem: Problem { claim, point, .. }, row, context, .. } = case;
    let refuted = |claim: &Claim, extra: &str, what: &str| {
        assert_ne!(case.has_solution(claim, extra), Some(true), "{what}: {context}")
    };
    for outputs in solutions.iter().take(4) {
        let at = [&row[..], outputs].concat();
        if case.is_float {
            assert!(claim.without_equations().holds(&at), "an inequality fails: {context}");
            assert_ne!(
                case.has_solution(claim, &case.near(outputs)),
                Some(false),
                "nothing is near: {context}"
            );
        } else {
            assert!(claim.holds(&at), "no solution: {context}");
        }
    }
    assert!(solutions.is_sorted(), "{context}");
    let below = |bound: BigRational| format!("(< {} {})", case.objective.smt(), smt_number(&bound));
    match (status, goal) {
        (Status::Found, Goal::All) => {
            let others: String = solutions.iter().map(|own| format!("(not {})", case.near(own))).collect();
            refuted(claim, &others, "a solution is missing");
        }
        (Status::Found, Goal::Least) => {
            let value = case.objective.value(&[&row[..], &solutions[0]].concat());
            let tolerance = value.abs().max(BigRational::one()) * fraction(1, 1_000_000_000);
            refuted(claim, &below(value - tolerance), "the best is beaten");
        }
        (Status::Unbounded, _) => {
            assert_ne!(case.has_solution(claim, &below(fraction(-1 << 40, 1))), Some(false), "{context}")
        }
        (Status::Infeasible, _) => {
            assert!(!claim.holds(&[row, &point[INPUTS..]].concat()), "missed the planted point: {context}");
            refuted(claim, "", "it has a solution");
        }
        // Floats are excused where the solutions are thin, or the inputs put them out of range.
        (Status::Unknown | Status::Unproved, Goal::One | Goal::Least) if case.is_complete => {
            assert!(case.is_float && *status == Status::Unknown, "undecided: {context}");
            let is_ordinary =
                row[1].is_zero() || (fraction(1, 1 << 20)..fraction(1 << 20, 1)).contains(&row[1].abs());
            if is_ordinary && goal == Goal::One {
                refuted(&claim.with_room(), "", "undecided");
            }
        }
        _ => {}
    }
}

/// Whole outputs are kept to this magnitude.
const REACH: i64 = 5;

fn against_brute_force(case: &Case, goal: Goal, Reply { status, solutions }: &Reply) {
    let Case { problem, row, context, .. } = case;
    let mut points = vec![row.to_vec()];
    for _ in INPUTS..problem.point.len() {
        let longer = |point: Vec<_>| (-REACH..=REACH).map(move |n| [&point[..], &[fraction(n, 1)]].concat());
        points = points.into_iter().flat_map(longer).collect();
    }
    points.retain(|point| problem.claim.holds(point));
    if matches!(status, Status::Unproved | Status::Unknown) {
        let is_solution = |own: &Vec<_>| points.iter().any(|point| point[INPUTS..] == own[..]);
        return assert!(!case.is_complete && solutions.iter().all(is_solution), "{context}");
    }
    if goal == Goal::Least {
        let least = points.iter().map(|point| case.objective.value(point)).min();
        points.retain(|point| Some(case.objective.value(point)) == least);
    }
    let wanted: Vec<_> = points.iter().map(|point| point[INPUTS..].to_vec()).collect();
    match goal {
        Goal::All => assert_eq!((*status, solutions), (Status::Found, &wanted), "{context}"),
        _ if wanted.is_empty() => assert_eq!(*status, Status::Infeasible, "{context}"),
        _ => assert!(*status == Status::Found && wanted.contains(&solutions[0]), "{context}"),
    }
}

macro_rules! tests {
    ($($(#[$attribute:meta])? $name:ident: $family:expr, $count:literal, $ty:literal, $goal:ident, $judge:ident;)*) => {$(
        #[test]
        $(#[$attribute])?
        fn $name() {
            each_case(&$family, $count, $ty, Goal::$goal, $judge);
        }
    )*};
}

tests! {
    whole_solutions: TWO, 40, "i8", One, against_brute_force;
    whole_lists: TWO, 30, "i8", All, against_brute_force;
    whole_optima: TWO, 30, "i8", Least, against_brute_force;
    #[ignore = "needs z3"] floats: FEW, 40, "f64", One, against_z3;
    #[ignore = "needs z3"] lists_of_floats: TWO, 30, "f64", All, against_z3;
    #[ignore = "needs z3"] lists_of_rationals: TWO, 20, "BigRational", All, against_z3;
    #[ignore = "needs z3"] float_optima: TWO, 30, "f64", Least, against_z3;
    #[ignore = "needs z3"] float_optima_in_a_box: FEW, 30, "f64", Bounded, against_z3;
    #[ignore = "needs z3"] rational_optima: TWO, 20, "BigRational", Least, against_z3;
    #[ignore = "needs z3"] float_optima_on_polytopes: POLYTOPES, 25, "f64", Least, against_z3;
    #[ignore = "needs z3"] float_optima_on_few_planes: PLANES, 30, "f64", Least, against_z3;
    #[ignore = "needs z3"] rational_optima_on_polytopes: POLYTOPES, 25, "BigRational", Least, against_z3;
}
