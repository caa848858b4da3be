//! Specs with elementary functions, each built around an answer that the standard library computes.

use crate::common::{reply, request, set_goal, synthesize};
use fastrand::Rng;
use nqsynth_core::Interpreter;
use nqsynth_engine::top::answer::Status;
use nqsynth_runtime::number::Rat;
use nqsynth_runtime::rational_from_f64;
use std::f64::consts::PI;

struct Function {
    program: Interpreter,
    outputs: usize,
}

impl Function {
    fn new(spec: &str, inputs: &str, outputs: &str, goal: &str) -> Self {
        let mut request = request(spec, inputs, outputs);
        set_goal(&mut request, goal);
        let synthesis = synthesize(&request).unwrap_or_else(|error| panic!("{error}"));
        Self { program: synthesis.compile(), outputs: synthesis.names.outputs().len() }
    }

    /// The solutions, which must come with their proof.
    fn solve(&self, inputs: &[f64]) -> Vec<Vec<f64>> {
        let exact: Vec<_> = inputs.iter().map(|&x| rational_from_f64(x).unwrap()).collect();
        let reply = reply(&self.program, &exact, self.outputs);
        assert!(matches!(reply.status, Status::Found | Status::Infeasible), "{inputs:?}: {reply:?}");
        reply.solutions.iter().map(|own| own.iter().map(|x| Rat::from(x).to_f64()).collect()).collect()
    }
}

fn are_near(a: &[f64], b: &[f64], error: f64) -> bool {
    a.iter().zip(b).all(|(a, b)| (a - b).abs() <= error * b.abs())
}

#[test]
fn each_function_has_its_inverse() {
    type Inverse = fn(f64) -> f64;
    let cases: [(&str, Inverse); 15] = [
        ("exp(x)", f64::ln),
        ("ln(x)", f64::exp),
        ("log2(x)", f64::exp2),
        ("log10(x)", |y| 10f64.powf(y)),
        ("abs(x) < pi/2 && sin(x)", f64::asin),
        ("0 < x < pi && cos(x)", f64::acos),
        ("abs(x) < pi/2 && tan(x)", f64::atan),
        ("asin(x)", f64::sin),
        ("acos(x)", f64::cos),
        ("atan(x)", f64::tan),
        ("atan2(2, x)", |y| 2.0 / y.tan()),
        ("sinh(x)", f64::asinh),
        ("x > 0 && cosh(x) - 1", |y| (1.0 + y).acosh()),
        ("tanh(x)", f64::atanh),
        ("cbrt(x)^0.7", |y| y.powf(3.0 / 0.7)),
    ];
    let mut rng = Rng::with_seed(1);
    for ((left, inverse), goal) in cases.into_iter().flat_map(|case| [(case, "one"), (case, "all")]) {
        let function = Function::new(&format!("{left} == y"), "y", "x:f64", goal);
        for y in std::iter::repeat_with(|| 0.01 + 0.98 * rng.f64()).take(20) {
            let solutions = function.solve(&[y]);
            assert!(
                solutions.len() == 1 && are_near(&solutions[0], &[inverse(y)], 1e-12),
                "{left} at {y}: {solutions:?}"
            );
        }
    }
}

/// A random function of `x` as text, and at some points. It is defined everywhere.
fn any_term(rng: &mut Rng, depth: u32, points: &[f64]) -> (String, Vec<f64>) {
    let (factor, shift) = (f64::from(rng.i8(1..=6)) / 4.0, f64::from(rng.i8(-4..=4)) / 2.0);
    if depth == 0 {
        return (format!("({factor}*x + {shift})"), points.iter().map(|x| factor * x + shift).collect());
    }
    let [(a, first), (b, second)] = [(); 2].map(|()| any_term(rng, depth - 1, points));
    let (text, value): (_, fn(f64, f64) -> f64) = match rng.u8(..9) {
        0 => (format!("sin({a})"), |a, _| a.sin()),
        1 => (format!("cos({a})*{b}"), |a, b| a.cos() * b),
        2 => (format!("exp(-{a}^2) + {b}"), |a, b| (-a * a).exp() + b),
        3 => (format!("ln(1 + {a}^2)"), |a, _| (1.0 + a * a).ln()),
        4 => (format!("atan2({a}, 1 + {b}^2)"), |a, b| a.atan2(1.0 + b * b)),
        5 => (format!("(1 + {a}^2)^sin({b})"), |a, b| (1.0 + a * a).powf(b.sin())),
        6 => (format!("tanh({a}) - {b}"), |a, b| a.tanh() - b),
        7 => (format!("sinh({a}/4)"), |a, _| (a / 4.0).sinh()),
        _ => (format!("{a}*{b}"), |a, b| a * b),
    };
    (format!("({text})"), first.iter().zip(second).map(|(&a, b)| value(a, b)).collect())
}

#[test]
fn a_list_has_a_root_at_each_change_of_sign_and_an_optimum_beats_each_sample() {
    let points: Vec<f64> = (0..=4_000).map(|k| f64::from(k) / 500.0 - 4.0).collect();
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed);
        let (text, values) = any_term(rng, 2, &points);
        let place = rng.usize(1..points.len());
        let level = 0.6 * values[place] + 0.4 * values[place - 1];
        let roots =
            Function::new(&format!("abs(x) <= 4 && {text} == c"), "c", "x:f64", "all").solve(&[level]);
        let changes: Vec<usize> =
            (1..points.len()).filter(|&k| (values[k - 1] < level) != (values[k] < level)).collect();
        let is_listed = |&k: &usize| roots.iter().any(|root| (points[k - 1]..=points[k]).contains(&root[0]));
        assert!(
            changes.iter().all(is_listed) && roots.len() % 2 == changes.len() % 2,
            "{text} at {level}: {roots:?}"
        );

        let best = Function::new("abs(x) <= 4", "", "x:f64", &format!("min {text}")).solve(&[]);
        let value = any_term(&mut Rng::with_seed(seed), 2, &best[0]).1[0];
        assert!(values.iter().all(|own| value <= own + 2e-9 * value.abs().max(1.0)), "{text}: {best:?}");
    }
}

/// The closed form takes the first spec. A product with `exp` keeps it from the second.
#[test]
fn the_closed_form_and_the_search_list_the_same_poses() {
    let spec = |one: &str| {
        format!(
            "{one}*(p*cos(a + t) + q*cos(a + b)) == x*{one} && p*sin(a + t) + q*sin(a + b) == y
             && -4 < a < 5 && -pi < b <= pi && a + b < 6"
        )
    };
    let [closed, searched] =
        ["1", "exp(a/9)"].map(|one| Function::new(&spec(one), "p,q,t,x,y", "a:f64,b:f64", "all"));
    let mut rng = Rng::with_seed(2);
    for _ in 0..60 {
        let [p, q, t, a, b] = [(1.0, 3.0), (1.0, 3.0), (-1.0, 1.0), (-4.0, 2.5), (-PI, PI)]
            .map(|(lo, hi)| lo + (hi - lo) * rng.f64());
        let inputs = [p, q, t, p * (a + t).cos() + q * (a + b).cos(), p * (a + t).sin() + q * (a + b).sin()];
        let (first, second) = (closed.solve(&inputs), searched.solve(&inputs));
        assert!(first.iter().any(|pose| are_near(pose, &[a, b], 1e-8)), "{inputs:?}: {first:?}");
        assert!(
            first.len() == second.len() && are_near(&first.concat(), &second.concat(), 1e-12),
            "{inputs:?}"
        );
    }
}
