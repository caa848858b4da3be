//! The argument `effort`.

use crate::common::{numbers, reply, request, set_goal, synthesize};
use nqsynth_core::{Error, Guarantee, Limit, Synthesis, codegen, parse_effort};
use nqsynth_engine::planner::stages::Stage;
use nqsynth_engine::top::answer::{Answer, Status};
use nqsynth_runtime::program::Input;

const SHIELD: (&str, &str, &str) = (
    "abs(u) <= 1 && abs(v) <= 1 && px*u + py*v + px^2 + py^2 >= 1",
    "px,py,wu,wv -> u:f64,v:f64",
    "min (u - wu)^2 + (v - wv)^2",
);
const QUADRATIC: (&str, &str, &str) = ("a*x^2 + b*x + c == 0", "a,b,c -> x:f64", "all");

fn with(effort: Limit, (spec, names, goal): (&str, &str, &str)) -> Result<Synthesis, Error> {
    let (inputs, outputs) = names.split_once(" -> ").unwrap();
    let mut request = request(spec, inputs, outputs);
    set_goal(&mut request, goal);
    request.options.effort = effort;
    synthesize(&request)
}

fn call(synthesis: &Synthesis, inputs: &str) -> Answer {
    synthesis.compile().answer(&numbers(inputs).iter().map(Input::Rational).collect::<Vec<_>>())
}

#[test]
fn a_number_bounds_the_work_of_every_kind_of_function() {
    let functions = [
        (("x^5 - 2*(a*x - 1)^2 == 0", "a -> x", "one"), "1e40"),
        (("y^3 + z^3 == x && y*z > 5", "x -> y,z", "one"), "33"),
        (("x^2 + y^2 + z^2 <= a", "a -> x:f64,y:f64,z:f64", "min (x^2 + y^2 - z)^2 - z^3"), "1"),
        (("x^2 + y^2 + z^2 == n", "n -> x:u32,y:u32,z:u32", "all"), "1000001"),
        (
            (
                "sin(a*x) == cos(y) && sin(y*x) == 0.3 && abs(x) < 50 && abs(y) < 50",
                "a -> x:f64,y:f64",
                "all",
            ),
            "7",
        ),
        (("x + y <= a && x - y >= 1/3", "a -> x,y", "min (x - 7)^2 + y^2"), "1e300"),
    ];
    /// A search pays for the box in hand once that is done.
    const ONE_STEP: u64 = 100_000;
    for (function, inputs) in functions {
        assert_eq!(with(Limit::Work(1), function).unwrap().guarantee(), Guarantee::Sound);
        for most in [1, 1_000, 100_000, 10_000_000] {
            let answer = call(&with(Limit::Work(most), function).unwrap(), inputs);
            assert!(answer.work <= most + ONE_STEP, "{} of {most} units: {function:?}", answer.work);
            assert!(most > 1 || !answer.is_decided(), "{function:?}");
        }
    }
}

#[test]
fn a_step_that_is_far_beyond_the_effort_is_not_started() {
    let ring = "all(i in 0..99, x[i]^3 + x[i + 1] == a + sin(x[i])) && x[99]^3 + x[0] == a";
    let answer = call(&with(Limit::Work(1), (ring, "a -> x[100]:f64", "one")).unwrap(), "0.3");
    assert!(answer.work < 1_000_000, "{}", answer.work);
}

#[test]
fn ample_work_gives_the_usual_answer() {
    let functions = [
        (QUADRATIC, "9,-6,1"),
        (("(x - a)^3 == 0 || x^2 == a", "a -> x:f64", "all"), "1/3"),
        (("y^2 + z^2 == x && 0 < y < z", "x -> y,z", "one"), "13"),
        (("x + y <= a && x - y >= 1/3", "a -> x,y", "min (x - 7)^2 + y^2"), "2"),
    ];
    for (function, inputs) in functions {
        let [usual, ample] = [Limit::Usual, Limit::Work(1 << 50)].map(|effort| {
            let synthesis = with(effort, function).unwrap();
            reply(&synthesis.compile(), &numbers(inputs), synthesis.names.outputs().len())
        });
        assert_eq!((usual.status, &usual), (Status::Found, &ample), "{function:?}");
    }
}

#[test]
fn a_search_that_is_cut_short_keeps_its_best_solution() {
    let spec = ("abs(x) <= 9 && abs(y) <= 9", "a -> x:f64,y:f64", "min (x^2 + y^2 - a)^2 + x^3/100");
    assert_eq!(call(&with(Limit::Work(60_000), spec).unwrap(), "2").status, Status::Unproved);
}

/// Without the limit, each of these takes seconds or more.
#[test]
fn a_limit_covers_the_exact_coefficients_of_long_inputs() {
    let functions = [
        ("x^2 == a^1000 - a^999", "a -> x:f64", "all"),
        ("x^2 == a^1000 - a^999", "a -> x", "one"),
        ("x > 0 && a^1000 - a^999 > 0", "a -> x", "one"),
        ("x > 0 && a^1000 - a^999 > 0", "a -> x:f64", "one"),
    ];
    for function in functions {
        let answer = call(&with(Limit::Work(100_000), function).unwrap(), "3e-90000");
        assert_eq!(answer.status, Status::Unknown, "{function:?}");
    }
}

/// The test of the `if` is a tie, and each sum is too long for the fractions that a small effort allows.
#[test]
fn a_limit_covers_the_fractions_that_decide_a_tie() {
    let spec = "x^3 == if sum(i in 0..n, a^40/(i + 1)) == sum(i in 1..n + 1, a^40/i) { 1 } else { 8 }";
    let status =
        |most| call(&with(Limit::Work(most), (spec, "a,n -> x:f64", "one")).unwrap(), "0.3,20").status;
    assert_eq!([status(100_000), status(100_000_000)], [Status::Unknown, Status::Found]);
}

#[test]
fn a_limit_covers_the_unrolling_of_a_range() {
    let of_a_polyhedron = ("true", "n -> x:f64", "min sum(i in 0..n, (x - i)^2)");
    assert_eq!(call(&with(Limit::Work(10_000), of_a_polyhedron).unwrap(), "1000").status, Status::Unknown);
    assert_eq!(call(&with(Limit::Work(1_000_000), of_a_polyhedron).unwrap(), "1000").status, Status::Found);
    let spec = ("x^3 == sum(i in 0..n, i^2)", "n -> x:f64", "one");
    assert_eq!(call(&with(Limit::Work(10_000), spec).unwrap(), "100000").status, Status::Unknown);
    assert_eq!(call(&with(Limit::Work(100_000_000), spec).unwrap(), "100000").status, Status::Found);
}

#[test]
fn a_quick_function_has_only_the_stages_that_ordinary_inputs_need() {
    let table: [(_, &[Stage]); 9] = [
        (SHIELD, &[Stage::Polyhedron]),
        (QUADRATIC, &[Stage::Triangular]),
        ((SHIELD.0, SHIELD.1, "min (u - wu)^2 + v"), &[Stage::Polyhedron, Stage::Search]),
        ((SHIELD.0, SHIELD.1, "min wu*u^2 + v^2"), &[Stage::Polyhedron, Stage::Search]),
        (
            ("x^2 - (a + b)*x + a*b == 0 && x >= a", "a,b -> x:f64", "all"),
            &[Stage::Triangular, Stage::Search],
        ),
        (("x > 0", "a -> x:f64", "min (x - a)^2"), &[Stage::Polyhedron, Stage::Search]),
        (("x > 0", "a -> x:f64", "min (x - 100 + a)^2"), &[Stage::Polyhedron, Stage::Search]),
        (("x > 1", "a -> x:f64", "min (x - a)^2"), &[Stage::Polyhedron]),
        (("3*m + 5*n == a", "a -> m:u8,n:u8", "one"), &[Stage::Search]),
    ];
    for (function, stages) in table {
        let synthesis = with(Limit::Quick, function).unwrap();
        assert_eq!(synthesis.stages(), stages.iter().map(|stage| stage.description()).collect::<Vec<_>>());
        let code = codegen::standalone(&synthesis, &request("", "", "").source, "f");
        assert!(!code.contains("rt::exactly") && !code.contains("in_fractions"), "{code}");
        assert!(code.contains("units of work"), "{code}");
    }
}

#[test]
fn a_quick_quadratic_has_its_double_root_and_its_linear_case() {
    let program = with(Limit::Quick, QUADRATIC).unwrap().compile();
    for (inputs, status, roots) in [
        ("1,-2,1", Status::Found, "1"),
        ("0,2,-1", Status::Found, "0.5"),
        ("0,0,1", Status::Found, ""),
        ("0,0,0", Status::Unknown, ""),
    ] {
        let reply = reply(&program, &numbers(inputs), 1);
        assert_eq!((reply.status, reply.solutions.concat()), (status, numbers(roots)), "{inputs}");
    }
}

#[test]
fn what_cannot_have_an_effort_says_why() {
    let refusal = |function| with(Limit::Quick, function).unwrap_err().to_string();
    assert!(refusal(("y > x", "x -> y", "one")).contains("the output `y` is rational"));
    assert!(
        refusal(("forall(t, t^6 + y*t^3 + y*t > x)", "x -> y:f64", "one")).contains("only exact algebra")
    );
    let mut request = request("y > x", "x", "y");
    request.options.effort = Limit::Work(1_000);
    request.options.require = Some(Guarantee::Interior);
    assert!(synthesize(&request).unwrap_err().to_string().contains("limits every step"));
    request.options.require = Some(Guarantee::Sound);
    assert!(synthesize(&request).is_ok());
}

#[test]
fn an_effort_is_quick_or_a_positive_integer() {
    assert_eq!(parse_effort("quick"), Ok(Limit::Quick));
    assert_eq!(
        [parse_effort("20_000"), parse_effort("2e4")],
        [Ok(Limit::Work(20_000)), Ok(Limit::Work(20_000))]
    );
    assert_eq!(parse_effort("1e30"), Ok(Limit::Work(10u64.pow(18))));
    for word in ["", "0", "-5", "1.5", "inf", "nan", "fast"] {
        assert!(parse_effort(word).is_err(), "{word}");
    }
}
