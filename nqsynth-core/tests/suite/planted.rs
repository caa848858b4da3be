//! Specs of many terms, and systems in triangular form, each built around an answer that is known.

use crate::common::{reply, request, set_goal, synthesize};
use fastrand::Rng;
use nqsynth_core::{Guarantee, Synthesis};
use nqsynth_engine::planner::stages::Stage;
use nqsynth_engine::top::answer::Status;
use nqsynth_runtime::{BigRational, rational_from_f64};
use num_traits::Signed;

fn synthesis(spec: &str, inputs: &str, outputs: &str, goal: &str) -> Synthesis {
    let mut request = request(spec, inputs, outputs);
    set_goal(&mut request, goal);
    synthesize(&request).unwrap_or_else(|error| panic!("{error}"))
}

fn exact(floats: &[f64]) -> Vec<BigRational> {
    floats.iter().map(|&x| rational_from_f64(x).unwrap()).collect()
}

fn is_near(outputs: &[BigRational], planted: &[f64], error: f64) -> bool {
    let error = rational_from_f64(error).unwrap();
    outputs.iter().zip(exact(planted)).all(|(own, x)| (own - &x).abs() <= x.abs() * &error)
}

/// From 1 to 4 in magnitude, with all its digits or with few.
fn draw(rng: &mut Rng) -> f64 {
    let x = (1.0 + 3.0 * rng.f64()) * rng.choice([-1.0, 1.0]).unwrap();
    if rng.bool() { x } else { (2.0 * x).round() / 2.0 }
}

#[test]
fn a_sum_of_fractions_is_solved_without_its_expansion() {
    let spec = "x > 0 && sum(i in 0..40, w[i]/(x + k[i])) == t";
    let synthesis = synthesis(spec, "w[40],k[40],t", "x:f64", "all");
    assert_eq!(
        (synthesis.stages(), synthesis.guarantee()),
        (vec![Stage::Search.description()], Guarantee::Sound)
    );
    let (program, mut rng) = (synthesis.compile(), Rng::with_seed(1));
    for _ in 0..10 {
        let x = draw(&mut rng).abs();
        let mut inputs = exact(&[(); 80].map(|()| draw(&mut rng).abs()));
        let total: BigRational = (0..40).map(|i| &inputs[i] / (&exact(&[x])[0] + &inputs[40 + i])).sum();
        inputs.push(total.clone());
        let answer = reply(&program, &inputs, 1);
        assert!(answer.status == Status::Found && answer.solutions.len() == 1, "{answer:?}");
        assert!(is_near(&answer.solutions[0], &[x], 1e-12), "{answer:?} for {x}");
        inputs[80] = -total;
        assert_eq!(reply(&program, &inputs, 1).solutions.len(), 0);
    }
}

#[test]
fn a_fit_to_many_ranges_finds_the_position_that_they_came_from() {
    let goal = "min sum(i in 0..24, (sqrt((x - p[i])^2 + (y - q[i])^2) - d[i])^2)";
    let program = synthesis("abs(x) <= 9 && abs(y) <= 9", "p[24],q[24],d[24]", "x:f64,y:f64", goal).compile();
    let mut rng = Rng::with_seed(2);
    for _ in 0..10 {
        let position = [draw(&mut rng), draw(&mut rng)];
        let mut inputs = Vec::from([(); 48].map(|()| draw(&mut rng)));
        for i in 0..24 {
            let range = (position[0] - inputs[i]).hypot(position[1] - inputs[24 + i]);
            inputs.push(range + 1e-6 * rng.f64());
        }
        let answer = reply(&program, &exact(&inputs), 2);
        let is_right = answer.status == Status::Found && is_near(&answer.solutions[0], &position, 1e-5);
        assert!(is_right, "{answer:?} for {position:?}");
    }
}

/// The inputs are the centres, and the squares of their distances from the planted point.
#[test]
fn a_triangular_system_lists_its_planted_solution_at_any_scale() {
    let spec = "all(i in 0..3, (x - p[i])^2 + (y - q[i])^2 + (z - r[i])^2 == s[i])";
    let synthesis = synthesis(spec, "p[3],q[3],r[3],s[3]", "x:f64,y:f64,z:f64", "all");
    assert_eq!(synthesis.stages()[0], Stage::Triangular.description());
    let (program, mut rng, mut whole_lists) = (synthesis.compile(), Rng::with_seed(3), 0);
    for round in 0..120 {
        // At the last two, the coefficients of the form overflow or underflow.
        let scale = [1.0, 1.0, 1e20, 1e-20, 1e70, 1e-70][round % 6];
        let planted = [(); 3].map(|()| scale * draw(&mut rng));
        let (mut inputs, point) = (exact(&[(); 9].map(|()| scale * draw(&mut rng))), exact(&planted));
        for i in 0..3 {
            inputs.push((0..3).map(|axis| (&point[axis] - &inputs[3 * axis + i]).pow(2)).sum());
        }
        let answer = reply(&program, &inputs, 3);
        if answer.status == Status::Found {
            let is_listed = answer.solutions.iter().any(|own| is_near(own, &planted, 1e-12));
            assert!(is_listed && answer.solutions.len() <= 2, "{answer:?} for {planted:?}");
            whole_lists += 1;
        }
    }
    assert!(whole_lists > 110, "{whole_lists}");
}

#[test]
fn many_points_are_spread_over_a_sphere() {
    let spec = "all(i in 0..10, sum(k in 0..3, v[i][k]^2) == 1 \
                && all(j in 0..i, sum(k in 0..3, (v[i][k] - v[j][k])^2) >= 1))";
    let answer = reply(&synthesis(spec, "", "v[10][3]:f64", "").compile(), &[], 30);
    assert_eq!(answer.status, Status::Found);
    let points: Vec<_> = answer.solutions[0].chunks(3).collect();
    for (i, j) in (0..10).flat_map(|i| (0..i).map(move |j| (i, j))) {
        let square: BigRational = points[i].iter().zip(points[j]).map(|(a, b)| (a - b).pow(2)).sum();
        assert!(square >= exact(&[1.0])[0]);
    }
}

/// Each equation is a product of two linear forms, multiplied out. So each choice of one form from each has a solution.
#[test]
fn dense_quadratics_with_no_bounds_have_a_solution_for_each_choice_of_factors() {
    let mut rng = Rng::with_seed(5);
    for width in [4, 5, 6] {
        let name = |place: usize| if place == width { "1".to_owned() } else { format!("x[{place}]") };
        let mut equation = |_| {
            let [a, b] = [(); 2].map(|()| (0..=width).map(|_| rng.i64(-999..1000)).collect::<Vec<_>>());
            let pairs = (0..=width).flat_map(|i| (0..=width).map(move |j| (i, j)));
            let terms: Vec<_> =
                pairs.map(|(i, j)| format!("({})*{}*{}", a[i] * b[j], name(i), name(j))).collect();
            terms.join(" + ") + " == 0"
        };
        let spec = (0..width).map(&mut equation).collect::<Vec<_>>().join(" && ");
        let count = |more: &str| {
            let program = synthesis(&(spec.clone() + more), "", &format!("x[{width}]:f64"), "all").compile();
            let reply = reply(&program, &[], width);
            assert_eq!(reply.status, Status::Found, "{spec}{more}");
            reply.solutions.len()
        };
        assert_eq!(count(""), 1 << width);
        assert_eq!(count(" && x[0] > 0") + count(" && x[0] <= 0"), 1 << width);
    }
}
