//! A spec with lists means what it means for arrays of the same length, which the build unrolls and the exact methods decide.

use crate::common::{request, set_goal, synthesize};
use fastrand::Rng;
use nqsynth_core::{Guarantee, Synthesis};
use nqsynth_engine::top::answer::{Answer, Doubt, Status};
use nqsynth_runtime::number::Rat;
use nqsynth_runtime::program::Input;

/// A spec in the lists `a` and `b`, its outputs and its goal. `@` is a range over all of `a`.
const SPECS: &[(&str, &str, &str)] = &[
    ("y == sum(@, a[i]*b[i]) + product(@, a[i])", "y:f64", "all"),
    ("y*a.len() == sum(@, a[i]) && z == y^2", "y,z", "all"),
    ("sum(@, a[i]*y^i) == 1 && abs(y) <= 9", "y:f64", "all"),
    ("sum(@, a[i]*y.powi(i - 1)) == 3 && abs(y) <= 9", "y:f64", "all"),
    ("product(@, y - a[i] - i/7) == 0", "y:f64", "all"),
    ("any(@, n == 2a[i] && b[i] > 0)", "n:i8", "all"),
    ("!all(@, n != 2a[i]) && !any(@, n < 2b[i])", "n:i8", "all"),
    ("all(@, a[i]*x + b[i]*y <= 1) && abs(x) <= 3", "x:f64,y:f64", "min (x - 2)^2 + (y + 1)^2"),
    ("all(i in 1..a.len(), (a[i] - a[i - 1])*x <= b[i]) && x < 7", "x:f64", "min (x - 2)^2"),
    ("true", "x:f64,y:f64", "min x^2/3 + y^2 + 0.1*sum(@, (a[i]*x + y - b[i])^2) - sum(@, i*x)"),
    ("sum(@, a[i]*x) <= 1", "x:f64", "max -sum(@, (x - b[i])^2)"),
    ("abs(x) <= 9", "x:f64", "min x^2 + sum(@, abs(x - a[i]))"),
    ("abs(x) <= 9", "x:f64", "min x^2 + sum(@, if x > a[i] { x - a[i] } else { 2*(a[i] - x) })"),
    ("y == sum(@, if a[i] > 0.1 { 1/a[i] } else { b[i] })", "y:f64", "all"),
    ("y == sum(@, if i == 0 { 0 } else { a[i - 1]*b[i] })", "y:f64", "all"),
    ("y == sum(@, 1/a[i])", "y:f64", "all"),
    ("y == sum(@, sum(j in 0..i, a[i]*b[j] + sum(k in 0..a.len(), a[k]*j)))", "y:f64", "all"),
    ("let mean = sum(@, a[i])/a.len(); y^2 == sum(@, (a[i] - mean)^2) + 1", "y:f64", "all"),
    ("all(@, all(j in 0..a.len(), i != j -> y >= 1/(i - j) + a[i] - b[j])) && y >= 0", "y:f64", "min y"),
    ("all(@, i > 0 -> y >= a[i - 1]) && y >= -9", "y:f64", "min y"),
    ("y == sum(@, (-1)^(i*(i + 1)/2)*a[i] + (-2)^(2^i))", "y:f64", "all"),
    ("y == sum(@, (a[i] + 1)^(i/2))", "y:f64", "all"),
    ("y^(2^a.len()) == 1 && y < 0", "y:f64", "one"),
    ("y == 1 && all(@, (i > 0 && b[i] < 9) -> y/i > 0)", "y:f64", "all"),
    ("y == 1 && all(@, (if i == 0 { true } else { b[i] > 9 } || b[0] > 9) || y/i > 0)", "y:f64", "all"),
    ("sum(@, t[i]*abs(a[i])) <= 2", "t[4]:bool", "max sum(@, t[i]*b[i])"),
    ("exists(t, all(@, t >= a[i]) && y == 2t)", "y:f64", "min y"),
    ("sum(@, (a[i]^2 + 1)*exp(y*i) + y) == 20", "y:f64", "one"),
    ("abs(w) <= 2 && w >= 0", "w:f64", "min sum(@, (sin(w*i) - a[i])^2)"),
];

fn synthesis(spec: &str, inputs: &str, outputs: &str, goal: &str) -> Synthesis {
    let ranged = |text: &str| text.replace('@', "i in 0..a.len()");
    let mut request = request(&ranged(spec), inputs, outputs);
    set_goal(&mut request, &ranged(goal));
    synthesize(&request).unwrap_or_else(|error| panic!("{error}"))
}

fn with_lists(synthesis: &Synthesis, a: &[f64], b: &[f64]) -> (Answer, Option<f64>) {
    let lists = &|column: u32, open: &[usize]| {
        let place = &synthesis.names.columns()[column as usize].place;
        let list = if place.root == "a" { a } else { b };
        match place.indices().next() {
            None => Some(Input::Float(list.len() as f64)),
            Some(index) => {
                list.get(index.map_or_else(|| open[0], |own| own as usize)).copied().map(Input::Float)
            }
        }
    };
    let program = synthesis.compile();
    let value = program.objective_with(&[], lists, &outputs(program.answer_with(&[], lists)));
    (program.answer_with(&[], lists), value.map(|(value, _)| value.to_f64()))
}

fn outputs(mut answer: Answer) -> Vec<Rat> {
    (0..answer.len()).map(|_| answer.take()).collect()
}

fn are_near(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-8 * a.abs().max(1.0)
}

#[test]
fn a_list_gets_the_answer_of_an_array() {
    let mut rng = Rng::with_seed(7);
    for &(spec, names, goal) in SPECS {
        let (listed, mut decided) = (synthesis(spec, "a[]:f64,b[]:f64", names, goal), 0);
        assert!(listed.has_lists() && listed.guarantee() == Guarantee::Sound, "{spec}");
        for length in [1, 2, 4] {
            let fixed = synthesis(spec, &format!("a[{length}]:f64,b[{length}]:f64"), names, goal).compile();
            for is_round in [true, true, true, false] {
                let mut draw =
                    || if is_round { f64::from(rng.i8(-3..4)) / 2.0 } else { 3.0 * rng.f64() - 1.5 };
                let row: Vec<f64> = (0..2 * length).map(|_| draw()).collect();
                let inputs: Vec<Input> = row.iter().copied().map(Input::Float).collect();
                let ((answer, value), expected) =
                    (with_lists(&listed, &row[..length], &row[length..]), fixed.answer(&inputs));
                if !answer.is_decided() || !expected.is_decided() {
                    continue;
                }
                decided += 1;
                assert_eq!(
                    (answer.status, answer.len()),
                    (expected.status, expected.len()),
                    "{spec} at {row:?}"
                );
                let (own, expected) = (outputs(answer), outputs(expected));
                let agrees = match value.filter(|_| !own.is_empty()) {
                    Some(value) => are_near(value, fixed.objective(&inputs, &expected).unwrap().0.to_f64()),
                    None => own.iter().zip(&expected).all(|(a, b)| are_near(a.to_f64(), b.to_f64())),
                };
                assert!(agrees, "{spec} at {row:?}: {own:?}, but {expected:?}");
            }
        }
        assert!(decided >= 11, "{spec}: {decided}");
    }
}

#[test]
fn an_empty_range_asks_for_nothing() {
    let empty = |spec: &str| {
        let (answer, _) = with_lists(&synthesis(spec, "a[]:f64,b[]:f64", "y:f64", "one"), &[], &[]);
        (answer.status, outputs(answer).first().map(Rat::to_f64))
    };
    assert_eq!(empty("y == 0 && sum(@, a[i]/y + ln(y)) == 0 && all(@, false)"), (Status::Found, Some(0.0)));
    assert_eq!(empty("y == product(@, a[i]*y)"), (Status::Found, Some(1.0)));
    assert_eq!(empty("any(@, y > 0)"), (Status::Infeasible, None));
    assert_eq!(empty("y == 1/a.len()"), (Status::Infeasible, None));
    assert_eq!(empty("a.len() > 0 && y == a[0]"), (Status::Infeasible, None));
    assert_eq!(empty("y == 2 && (a.len() == 0 || y == a[0]/a.len())"), (Status::Found, Some(2.0)));
}

#[test]
fn an_index_that_is_out_of_range_or_not_whole_is_a_doubt() {
    for spec in [
        "y == sum(@, b[i])",
        "y == sum(@, a[i - 1])",
        "y == sum(@, a[i/2])",
        "y == a[a.len()]",
        "y.powi(b[0]) == a.len()",
    ] {
        let (answer, _) =
            with_lists(&synthesis(spec, "a[]:f64,b[]:f64", "y:f64", "one"), &[1.0, 2.0], &[0.5]);
        assert_eq!((answer.status, answer.doubt), (Status::Unknown, Doubt::Index), "{spec}");
    }
}

#[test]
fn a_fit_that_floats_cannot_decide_is_proved_exactly() {
    let fit = synthesis("true", "a[]:f64,b[]:f64", "x:f64,y:f64", "min sum(@, (x*a[i] + y - b[i])^2)");
    let b: Vec<f64> = (0..300).map(|i| if i % 2 == 0 { 0.1 } else { -0.1 }).collect();
    let (answer, value) = with_lists(&fit, &[0.3; 300], &b);
    assert!(answer.status == Status::Found && are_near(value.unwrap(), 3.0), "{answer:?}");
}
