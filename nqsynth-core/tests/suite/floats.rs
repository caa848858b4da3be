//! The methods in floats, on random doubles whose answers are known in closed form.

use crate::common::{Reply, reply, request, set_goal, synthesize};
use fastrand::Rng;
use nqsynth_engine::top::answer::Status;
use nqsynth_runtime::number::Rat;
use nqsynth_runtime::{BigInt, BigRational, rational_from_f64};
use num_integer::Integer;
use num_traits::{One, Zero};

/// The statuses and outputs for 200 rows of the inputs `a`, `b` and `c`.
fn replies(spec: &str, outputs: &str, goal: &str, draw: fn(&mut Rng) -> f64) -> Vec<([f64; 3], Reply)> {
    let mut request = request(&format!("{spec} && a + b + c < 10^9"), "a,b,c", outputs);
    set_goal(&mut request, goal);
    let synthesis = synthesize(&request).unwrap_or_else(|error| panic!("{error}"));
    let (program, mut rng) = (synthesis.compile(), Rng::with_seed(1));
    let row = |_| {
        let inputs = [(); 3].map(|()| draw(&mut rng));
        (
            inputs,
            reply(&program, &inputs.map(|x| rational_from_f64(x).unwrap()), synthesis.names.outputs().len()),
        )
    };
    (0..200).map(row).collect()
}

fn ordinary(rng: &mut Rng) -> f64 {
    3.0 * rng.f64() - 1.5
}

/// Compares the outputs with those that `known` gives, for inputs `a`, `b` and `c` from -1.5 to 1.5.
fn check(spec: &str, outputs: &str, goal: &str, known: impl Fn([f64; 3]) -> Vec<f64>) {
    let mut solved = 0;
    for (inputs, answer) in replies(spec, outputs, goal, ordinary) {
        let (found, wanted): (Vec<f64>, _) =
            (answer.solutions.iter().flatten().map(|x| Rat::from(x).to_f64()).collect(), known(inputs));
        let status = if wanted.is_empty() && goal != "all" { Status::Infeasible } else { Status::Found };
        let is_near = found.len() == wanted.len()
            && found.iter().zip(&wanted).all(|(x, y)| (x - y).abs() <= 1e-10 * y.abs().max(1.0));
        assert!(
            answer.status == status && is_near,
            "{spec} at {inputs:?}: {:?} {found:?}, not {wanted:?}",
            answer.status
        );
        solved += usize::from(!found.is_empty());
    }
    assert!(solved > 30, "{spec} should mostly have a solution");
}

const PLANE: &str = "x:f64,y:f64";
const SPACE: &str = "x:f64,y:f64,z:f64";

#[test]
fn two_circles_cross_where_the_textbook_says() {
    check("x^2 + y^2 == 1 && (x - a)^2 + (y - b)^2 == c^2", PLANE, "all", |[a, b, c]| {
        let square = a * a + b * b;
        let along = (square + 1.0 - c * c) / (2.0 * square);
        let across = (1.0 / square - along * along).sqrt().copysign(b);
        let both = [across, -across].into_iter().filter(|t| !t.is_nan());
        both.flat_map(|t| [along * a - t * b, along * b + t * a]).collect()
    });
}

#[test]
fn planted_roots_are_listed_and_filtered() {
    check("(x - a)*(x - b)*(x - c) == 0 && y*(x + 2) == 1 && x > 0", PLANE, "all", |mut roots| {
        roots.sort_by(f64::total_cmp);
        roots.into_iter().filter(|&x| x > 0.0).flat_map(|x| [x, 1.0 / (x + 2.0)]).collect()
    });
}

#[test]
fn solutions_that_share_a_coordinate_are_told_apart() {
    // The equations are linear in the squares of `p`, `q`, `r` and `t`.
    let spec = "let p = u + v; let q = u - v; let r = w + s; let t = w - s; p^2 + q^2 == 2 + a^2 + 1 && p^2 - q^2 == a^2 - 1 \
        && r^2 + t^2 + p^2 == 6 + a^2 && r^2 + 2t^2 == 6 && r > 0 && t > 0 && u^2 + v^2 + w^2 + s^2 <= 9";
    check(spec, "u:f64,v:f64,w:f64,s:f64", "all", |[a, ..]| {
        let (p, q) = ((a * a + 1.0).sqrt(), 2f64.sqrt());
        let mut pairs =
            [(-p, -q), (-p, q), (p, -q), (p, q)].map(|(p, q)| [(p + q) / 2.0, (p - q) / 2.0, 1.5, 0.5]);
        pairs.sort_by(|x, y| x[0].total_cmp(&y[0]));
        pairs.concat()
    });
}

#[test]
fn the_best_of_many_valleys_is_found() {
    let cube = "abs(x) <= 1 && abs(y) <= 1 && abs(z) <= 1";
    // The objective is linear in each output, so a corner is best.
    check(cube, SPACE, "min 2x*y*z + a*x + b*y + c*z", |[a, b, c]| {
        let value = |&[x, y, z]: &[f64; 3]| 2.0 * x * y * z + a * x + b * y + c * z;
        let corners = (0..8).map(|bits| [1, 2, 4].map(|bit| if bits & bit == 0 { -1.0 } else { 1.0 }));
        corners.min_by(|p, q| value(p).total_cmp(&value(q))).unwrap().to_vec()
    });
    check("x >= 0 && y >= 0 && z >= 0 && x + 2y + z <= a + 2", SPACE, "max x*y*z", |[a, ..]| {
        [3.0, 6.0, 3.0].map(|share| (a + 2.0) / share).to_vec()
    });
}

#[test]
fn a_choice_of_regions_needs_no_bounds() {
    check("(x <= -1/2 || x >= 1/2) && y >= c", PLANE, "min (x - a)^2 + (y - b)^2", |[a, b, c]| {
        vec![a.abs().max(0.5).copysign(a), b.max(c)]
    });
}

#[test]
fn points_are_projected_onto_a_cone_and_its_tip() {
    check("x^2 + y^2 <= z^2 && z >= 0", SPACE, "min (x - a)^2 + (y - b)^2 + (z - c)^2", |[a, b, c]| {
        let (radius, height) = (a.hypot(b), (0.5 * (a.hypot(b) + c)).max(0.0));
        if radius <= c { vec![a, b, c] } else { vec![a * height / radius, b * height / radius, height] }
    });
}

#[test]
fn quotients_and_square_roots_are_minimised() {
    check("x >= 1/4 && x <= b + 1", "x:f64", "min (x^2 + a^2)/x", |[a, b, _]| {
        (b + 1.0 >= 0.25).then(|| a.abs().clamp(0.25, b + 1.0)).into_iter().collect()
    });
    // The angles of a reflected ray are equal.
    check("abs(x) <= 2", "x:f64", "min sqrt(x^2 + (a + 2)^2) + sqrt((x - c)^2 + (b + 2)^2)", |[a, b, c]| {
        vec![c * (a + 2.0) / (a + b + 4.0)]
    });
}

#[test]
fn three_distances_are_least_at_fermats_point() {
    let objective = "min sqrt(x^2 + y^2) + sqrt((x - 1)^2 + y^2) + sqrt((x - a)^2 + (y - b)^2)";
    check("x >= -9", PLANE, objective, |[a, b, _]| {
        let corners = [[0.0, 0.0], [1.0, 0.0], [a, b]];
        // Its barycentric coordinates are each side over the sine of the opposite angle plus 60 degrees.
        let weights = [0, 1, 2].map(|i| {
            let [p, q, r] = [0, 1, 2].map(|k| corners[(i + k) % 3]);
            let (u, v) = ([q[0] - p[0], q[1] - p[1]], [r[0] - p[0], r[1] - p[1]]);
            let angle = (u[0] * v[1] - u[1] * v[0]).abs().atan2(u[0] * v[0] + u[1] * v[1]);
            (q[0] - r[0]).hypot(q[1] - r[1]) / (angle + std::f64::consts::FRAC_PI_3).sin()
        });
        let mean =
            |j: usize| (0..3).map(|i| weights[i] * corners[i][j]).sum::<f64>() / weights.iter().sum::<f64>();
        weights
            .iter()
            .position(|&weight| weight < 0.0)
            .map_or([0, 1].map(mean), |blunt| corners[blunt])
            .to_vec()
    });
}

#[test]
fn a_distance_as_a_penalty_shrinks_toward_its_point() {
    check("x >= -9", PLANE, "min (x - a)^2 + (y - b)^2 + 2sqrt((x - c)^2 + y^2)", |[a, b, c]| {
        let share = (1.0 - 1.0 / (a - c).hypot(b)).max(0.0);
        vec![c + share * (a - c), share * b]
    });
}

#[test]
fn a_tip_is_proved_best_where_the_rest_is_not_convex() {
    let objective = "min 4sqrt((x - a)^2 + (y - b)^2) - sqrt((x - c)^2 + y^2) + x*y/2";
    check("abs(x) <= 2 && abs(y) <= 2", PLANE, objective, |[a, b, _]| vec![a, b]);
}

#[test]
fn a_tip_needs_no_bounds() {
    let objective = "min 4sqrt((x - a)^2 + (y - b)^2) + sqrt((x - c)^2 + y^2 + 1/100) + c*x";
    check("x + y >= -9", PLANE, objective, |[a, b, _]| vec![a, b]);
}

#[test]
fn a_quartic_bounds_its_own_variables() {
    let objective = "min (x^2 - a^2)^2 + (y^2 - b^2)^2 + (x - a)^2 + (y - b)^2 + c*(x - a)*(y - b)";
    check("x + y >= -9", PLANE, objective, |[a, b, _]| vec![a, b]);
}

#[test]
fn a_long_sum_of_distances_is_least_at_the_median() {
    let objective =
        "min abs(x - a) + abs(x - b) + abs(x - c) + abs(x + a) + abs(x - 1) + abs(x - 2b) + abs(x + c/2)";
    check("x >= -9", "x:f64", objective, |[a, b, c]| {
        let mut points = [a, b, c, -a, 1.0, 2.0 * b, -c / 2.0];
        points.sort_by(f64::total_cmp);
        vec![points[3]]
    });
}

#[test]
fn lists_need_no_equation_among_the_conjuncts() {
    check("abs(x - a) + abs(x - b) == c + 1", "x:f64", "all", |[a, b, c]| {
        [-1.0, 1.0]
            .into_iter()
            .filter(|_| c + 1.0 > (a - b).abs())
            .map(|side| (a + b + side * (c + 1.0)) / 2.0)
            .collect()
    });
}

#[test]
fn a_polyhedron_of_any_width_is_projected_onto() {
    for width in [4, 5, 9, 17] {
        let (spec, objective) = (
            format!("all(i in 0..{width}, -1/2 <= v[i] <= b)"),
            format!("min sum(i in 0..{width}, (i + 1)*(v[i] - a + i*c/8)^2)"),
        );
        check(&spec, &format!("v[{width}]:f64"), &objective, |[a, b, c]| {
            (0..width).filter(|_| b >= -0.5).map(|i| (a - f64::from(i) * c / 8.0).clamp(-0.5, b)).collect()
        });
    }
}

#[test]
fn quantifiers_leave_shared_factors() {
    check("forall(t, -1 <= t <= 1 -> x*t^2 + a*t + b >= 0) && x <= 1", "x:f64", "min x", |[a, b, _]| {
        let least = if 2.0 * b < a.abs() { a * a / (4.0 * b) } else { a.abs() - b };
        (b > 0.0 && least <= 1.0).then_some(least).into_iter().collect()
    });
}

#[test]
fn whole_outputs_are_the_best_in_a_disc() {
    check("x^2 + y^2 <= 60 + 30c", "x:i32,y:i32", "max a*x + b*y", |[a, b, c]| {
        let points = (-11..=11).flat_map(|x| (-11..=11).map(move |y| [f64::from(x), f64::from(y)]));
        let inside = points.filter(|[x, y]| x * x + y * y <= 60.0 + 30.0 * c);
        inside.max_by(|p, q| (a * p[0] + b * p[1]).total_cmp(&(a * q[0] + b * q[1]))).unwrap().to_vec()
    });
}

#[test]
fn whole_and_float_outputs_mix() {
    check("0 <= n <= 5 && y^2 == n + a && y >= 0 && y^2 < 1", "n:u8,y:f64", "", |[a, ..]| {
        if a < 1.0 { vec![-a.floor(), (a - a.floor()).sqrt()] } else { Vec::new() }
    });
}

#[test]
fn a_linear_program_is_unbounded_just_along_a_ray() {
    for ([a, b, c], own) in replies("x >= 0 && y >= 0 && x + c*y >= 1", PLANE, "min a*x + b*y", ordinary) {
        let falls = a < 0.0 || b - a * c.min(0.0) < 0.0;
        assert_eq!(own.status, if falls { Status::Unbounded } else { Status::Found }, "{a} {b} {c}");
    }
}

#[test]
fn a_level_valley_has_a_best_point() {
    for ([a, b, c], own) in replies("abs(x) <= 1 && abs(y) <= 1", PLANE, "min (a*x + b*y - c)^2", ordinary) {
        let [x, y] = [0, 1].map(|place| Rat::from(&own.solutions[0][place]).to_f64());
        let excess = (a * x + b * y - c).abs() - (c.abs() - a.abs() - b.abs()).max(0.0);
        assert!(own.status == Status::Found && excess < 1e-12, "{a} {b} {c}: {own:?}");
    }
}

#[test]
fn a_rational_projection_is_exact() {
    for (inputs, own) in replies("a*x + b*y >= 1 && x + y < 10^9", "x,y", "min (x - c)^2 + y^2", ordinary) {
        let [a, b, c] = inputs.map(|x| rational_from_f64(x).unwrap());
        let step = (BigRational::one() - &a * &c).max(BigRational::zero()) / (&a * &a + &b * &b);
        assert_eq!(own, Reply { status: Status::Found, solutions: vec![vec![c + a * &step, b * step]] });
    }
}

#[test]
fn whole_equations_hold_just_where_a_gcd_divides() {
    let draw: fn(&mut Rng) -> f64 = |rng| (rng.i64(-99_999..99_999) * rng.i64(1..7)) as f64;
    for (spec, outputs) in
        [("a*x + b*y == c", "x:i64,y:i64"), ("z == a*x && z == c - b*y", "x:i64,y:i64,z:i64")]
    {
        for (inputs, own) in replies(spec, outputs, "", draw) {
            let [a, b, c] = inputs.map(|x| BigInt::from(x as i64));
            let sums: Vec<_> = own.solutions.iter().map(|x| &a * x[0].numer() + &b * x[1].numer()).collect();
            let wanted = if c.is_multiple_of(&a.gcd(&b)) {
                (Status::Found, vec![c])
            } else {
                (Status::Infeasible, vec![])
            };
            assert_eq!((own.status, sums), wanted, "{spec} at {inputs:?}");
        }
    }
}

#[test]
fn coins_are_listed_as_by_brute_force() {
    let spec = "a*x - b*y + 6z == c && abs(x) <= 7 && abs(y) <= 7 && abs(z) <= 7";
    for ([a, b, c], own) in replies(spec, "x:i8,y:i8,z:i8", "all", |rng| rng.i32(-30..30).into()) {
        let points = (0..15 * 15 * 15).map(|n| [225, 15, 1].map(|unit| f64::from(n / unit % 15 - 7)));
        let points = points.filter(|[x, y, z]| a * x - b * y + 6.0 * z == c);
        let solutions = points.map(|point| point.map(|x| rational_from_f64(x).unwrap()).to_vec()).collect();
        assert_eq!(own, Reply { status: Status::Found, solutions }, "{a} {b} {c}");
    }
}

#[test]
fn whole_and_rational_outputs_mix() {
    for ([a, b, _], own) in replies("10a == n + f && 0 <= f < 1 && f <= b", "n:i32,f", "", ordinary) {
        let [a, b] = [a, b].map(|x| rational_from_f64(x).unwrap());
        let (n, f) = ((&a * BigInt::from(10)).floor(), a * BigInt::from(10));
        let solutions: Vec<_> = (&f - &n <= b).then(|| vec![n.clone(), f - n]).into_iter().collect();
        let status = if solutions.is_empty() { Status::Infeasible } else { Status::Found };
        assert_eq!(own, Reply { status, solutions });
    }
}
