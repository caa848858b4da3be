//! Typed outputs, lists, objectives and the forms of the language, on answers known by hand.

use crate::common;
use crate::common::rows::{check, complete};
use crate::common::{numbers, reply, request, synthesize};
use nqsynth_core::Guarantee;

#[test]
fn floats_are_the_nearest_and_tangencies_are_decided() {
    complete(
        "y^2 == x && y >= 0",
        "x -> y:f64",
        "",
        &["2 -> found 1.4142135623730951", "0 -> found 0.0", "-1e-300 -> infeasible"],
    );
    complete("a^2 + y^2 == c^2 && y > 0", "a,c -> y:f32", "", &["3,5 -> found 4.0"]);
    let rows = [
        "2 -> found 1.0,0.0",
        "2.000000000000000000001 -> found ",
        "1.2 -> found 0.6,-0.8; 0.6,0.8",
        "0 -> unproved",
    ];
    complete("x^2 + y^2 == 1 && (x - d)^2 + y^2 == 1", "d -> x:f64,y:f64", "all", &rows);
    complete("(y^2 - x)^2*(y - 3) == 0", "x -> y:f64", "all", &["9 -> found -3.0; 3.0"]);
}

#[test]
fn a_leading_coefficient_of_an_equation_may_vanish() {
    let rows = ["0 -> found -2.0,-0.5; -0.5,-2.0; 0.5,2.0; 2.0,0.5"];
    complete("a*y^2 + x*y == 1 && x^2 + y^2 == 17/4", "a -> x:f64,y:f64", "all", &rows);
    // Floats cannot tell the leading coefficient from zero, so they know nothing of the polynomial's signs.
    let rows = ["-2,1 -> found -1.0", "-2.000000000000000000001,0 -> found ~0;1e21"];
    complete("(a + 2)*y^2 + y + b == 0", "a,b -> y:f64", "all", &rows);
    let rows = ["0,6 -> found -4.0,3.0; 4.0,3.0", "6,0 -> found 3.0,-4.0; 3.0,4.0"];
    complete("x^2 + y^2 == 25 && (x - a)^2 + (y - b)^2 == 25", "a,b -> x:f64,y:f64", "all", &rows);
}

#[test]
fn solutions_that_floats_cannot_tell_are_unknown() {
    complete("x <= y^2 <= x", "x -> y:f64", "", &["2 -> unknown", "4 -> found"]);
    complete("y == x^2", "x -> y:f64", "", &["1e200 -> unknown"]);
    complete("y^2 == x", "x -> y:f32", "", &["1e80 -> unknown", "1e-100 -> unknown"]);
    complete("y^2 == x", "x -> y:f32", "all", &["1e80 -> unproved "]);
    complete("y > 0", "x -> y:f32", "min (y - x)^2", &["1e40 -> unknown"]);
}

#[test]
fn the_forms_of_the_language_have_their_values() {
    for (term, at_three) in [
        ("sum(i in 0..4, x^i)", "40"),
        ("product(i in 1..=3, x + i)", "120"),
        ("sum(i in 0..3, sum(j in 0..i, x))", "9"),
        ("sum(i in 2..2, x) + 1_000", "1000"),
        ("if x < 0 { 1 } else if x < 5 { 2 } else { 3 }", "2"),
        ("if x == 3 { 7 } else { 1/(x - 3) }", "7"),
        ("sqrt(x + 6) + sqrt(x)*sqrt(12)", "9"),
    ] {
        complete(&format!("y == {term}"), "x -> y", "", &[&format!("3 -> found {at_three}")]);
    }
    complete(
        "let d = x - 1; let big = d > 1; big && y == d^2",
        "x -> y",
        "",
        &["3 -> found 4", "2 -> infeasible"],
    );
    complete("y == sqrt(x)", "x -> y", "", &["2 -> infeasible", "-1 -> infeasible"]);
    complete("sum + sqrt == y + all", "sum,sqrt,all -> y", "", &["1,2,4 -> found -1"]);
    complete(
        "all(i in 0..2, y[i] == m[i][0] - m[i][1]) && any(i in 0..2, y[i] > 0)",
        "m[2][2] -> y[2]",
        "",
        &["5,1,2,3 -> found 4,-1", "0,1,2,3 -> infeasible"],
    );
}

#[test]
fn quantifiers_range_over_the_reals() {
    complete("exists(t, t^2 == y) && y == x", "x -> y", "", &["2 -> found 2", "-2 -> infeasible"]);
    complete("forall(t, t^2 + y*t + x >= 0)", "x -> y:f64", "max y", &["4 -> found 4.0", "-1 -> infeasible"]);
    complete("forall(t, t^4 - 4*t + y >= x)", "x -> y", "min y", &["1 -> found 4"]);
    complete("forall(s, exists(t, y*t == s)) && y^2 <= x", "x -> y", "", &["0 -> infeasible", "1 -> found"]);
    let script = "(declare-const x Real)(declare-const y Real)(assert (forall ((t Real)) (=> (< t x) (< t y))))(minimize y)";
    complete(script, "x -> y", "", &["7/2 -> found 7/2"]);
}

#[test]
fn a_types_range_is_part_of_the_spec() {
    complete("n > x", "x -> n:u8", "", &["254.5 -> found 255", "255 -> infeasible", "-9 -> found 0"]);
    complete("n^2 <= x", "x -> n:i8", "min n", &["1e9 -> found -128"]);
    complete("n^2 <= x", "x -> n:BigInt", "max n", &["1e40 -> found 100000000000000000000"]);
    complete("n > x", "x -> n:BigInt", "max n", &["0 -> unbounded"]);
    complete("(on -> y == 1) && (!on -> y == 2) && y < x", "x -> on:bool,y", "all", &["3 -> found 0,2; 1,1"]);
}

#[test]
fn linear_equations_in_whole_numbers_are_decided() {
    complete("1000003*m + 999983*n == x", "x -> m:BigInt,n:BigInt", "", &["1 -> found", "1/2 -> infeasible"]);
    complete("6m + 10n + 15k == x", "x -> m:u64,n:u64,k:u64", "", &["29 -> infeasible", "31 -> found 1,1,1"]);
}

#[test]
fn smtlib_integers_follow_the_standard() {
    for (term, rows) in [
        ("(div x 2)", ["7 -> found 3", "-7 -> found -4"]),
        ("(div x (- 2))", ["7 -> found -3", "-7 -> found 4"]),
        ("(mod x (- 3))", ["7 -> found 1", "-7 -> found 2"]),
        ("(to_int (/ x 2))", ["7 -> found 3", "-7 -> found -4"]),
        ("(ite (is_int (/ x 7)) 1 0)", ["-7 -> found 1", "8 -> found 0"]),
    ] {
        let script =
            format!("(declare-const x Int)(declare-const y Int)(assert (= y {term}))(reset)(assert false)");
        check(&script, "x -> y", "", Guarantee::Sound, &rows);
    }
}

#[test]
fn quadrics_give_a_point_or_a_proof() {
    // By Legendre, n is a sum of three squares unless it is 4^a (8b + 7).
    let is_obstructed = |n: u32| (n >> (n.trailing_zeros() / 2 * 2)) % 8 == 7;
    let rows: Vec<_> = (1..130)
        .map(|n| format!("{n} -> {}", if is_obstructed(n) { "infeasible" } else { "found" }))
        .collect();
    check(
        "a^2 + b^2 + c^2 == x",
        "x -> a,b,c",
        "",
        Guarantee::Sound,
        &rows.iter().map(String::as_str).collect::<Vec<_>>(),
    );
    let frame = "sum(i in 0..3, u[i]^2) == 1 && sum(i in 0..3, v[i]^2) == 1 && sum(i in 0..3, u[i]*v[i]) == 0 && x < u[0] < x + 0.01 && v[1] > 0.3";
    check(frame, "x -> u[3],v[3]", "", Guarantee::Sound, &["0.37 -> found"]);
}

#[test]
fn a_point_on_a_quadric_has_small_fractions() {
    let request =
        request("sum(i in 0..4, q[i]^2) == 1 && all(i in 0..4, abs(q[i] - p[i]) < 1e-9)", "p[4]", "q[4]");
    let near = numbers("0.182574185835055,0.365148371670111,0.547722557505166,0.730296743340221");
    let found = reply(&synthesize(&request).unwrap().compile(), &near, 4);
    assert!(found.solutions[0].iter().all(|q| q.denom().to_string().len() <= 14), "{found:?}");
}

#[test]
fn products_that_are_zero_split_into_cases() {
    let spec = "all(i in 0..12, 0 <= c[i] <= 1 && 0 <= d[i] <= 1 && c[i]*d[i] == 0) && sum(i in 0..12, c[i] - 2d[i]) == x";
    check(
        spec,
        "x -> c[12],d[12]",
        "",
        Guarantee::Sound,
        &["0 -> found", "-23.5 -> found", "12.5 -> infeasible"],
    );
}

#[test]
fn floats_on_the_far_side_of_a_jump_are_not_best() {
    let objective = "min if y^2 == x { 0 } else { y }";
    check("1 <= y <= 3", "x -> y:f64", objective, Guarantee::Sound, &["3 -> unknown", "4 -> found 2.0"]);
    let objective = "min if 10y <= x { 0 } else { 100 - 99y }";
    complete("10y >= x && y <= 1", "x -> y:f64", objective, &["1 -> unknown", "5 -> found 0.5"]);
    // A kink is no jump.
    complete("0 <= y <= 1", "x -> y:f32", "min (y + 1)*abs(3y - x)", &["1 -> found 0.3333333432674408"]);
}

#[test]
fn an_f32_is_best_where_its_exact_solution_is() {
    complete("y >= x", "x -> y:f32", "min y", &["0.5 -> found 0.5", "0.3 -> found 0.30000001192092896"]);
}

#[test]
fn optima_are_exact_where_they_are_rational() {
    let rows = ["0,0 -> found 3/5,6/5", "5,1 -> found 5,1"];
    complete("y + 2z >= 3", "a,b -> y,z", "min (y - a)^2 + (z - b)^2", &rows);
    complete(
        "y >= 0 && z >= 0 && y + z <= x && 2y + 2z <= 2x && y <= x",
        "x -> y,z",
        "max 2y + z",
        &["1/3 -> found 1/3,0", "-1 -> infeasible"],
    );
    complete("y > 0", "x -> y", "min y + x/y", &["4 -> found 2", "-1 -> unbounded"]);
    complete("abs(y) <= 9", "x -> y", "min max(abs(y - x), abs(y + 1))", &["2 -> found 1/2"]);
}

#[test]
fn an_optimum_between_floats_is_judged_at_the_exact_solution() {
    complete(
        "z == y^2",
        "a,b -> y:f64,z:f64",
        "min (y - a)^2 + (z - b)^2",
        &["1,1e300 -> found 1e150,1e300", "0,-1 -> found 0.0,0.0"],
    );
}

/// Far along the curve a descent stalls, and the equation's multiplier is zero.
#[test]
fn a_descent_that_stalls_proves_no_floor() {
    let spec = "z^2 >= 4 && (1 - 3y)*(z - 3y - 1) != -1/2 && 3y*z == 2";
    for (outputs, status) in [("y,z", "unproved"), ("y:f64,z:f64", "unbounded")] {
        check(spec, &format!(" -> {outputs}"), "min y^2 + 3z", Guarantee::Sound, &[&format!(" -> {status}")]);
    }
}

#[test]
fn the_tip_of_a_cone_can_be_best() {
    let rows = ["-6 -> found 0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0", "1 -> found"];
    let objective = "min sum(i in 0..8, (w[i] - i/9)^2) + (t - a)^2";
    for spec in ["sqrt(sum(i in 0..8, w[i]^2)) <= t", "sum(i in 0..8, w[i]^2) <= 0.3t^2 && t >= 0"] {
        check(spec, "a -> w[8]:f64,t:f64", objective, Guarantee::Sound, &rows);
    }
}

#[test]
fn an_infimum_need_not_be_attained() {
    complete("y > x", "x -> y", "min y", &["1 -> found"]);
    complete("y*z > x && y > 0", "x -> y:f64,z:f64", "min z", &["1 -> found", "-1 -> unbounded"]);
}

#[test]
fn the_best_of_several_valleys_is_found() {
    complete(
        "y^2 <= 9",
        "x -> y:f64",
        "min (y^2 - 4)^2 + (y - x)^2/99",
        &["2 -> found 2.0", "-2 -> found -2.0"],
    );
    complete(
        "y^2 + z^2 >= 25",
        "a,b -> y:f64,z:f64",
        "min sqrt((y - a)^2 + (z - b)^2)",
        &["0.3,0.4 -> found 3.0,4.0"],
    );
    let spec = "all(i in 0..5, -1 <= y[i] <= 2)";
    check(
        spec,
        "x -> y[5]:f64",
        "min x*product(i in 0..5, y[i]) + y[0]/9 - sum(i in 1..5, y[i])/9",
        Guarantee::Sound,
        &["1 -> found -1.0,2.0,2.0,2.0,2.0"],
    );
}

#[test]
fn an_inequality_on_a_root_holds_at_the_floats() {
    let rows = ["3 -> unknown", "4 -> found -2.0"];
    complete("y*sqrt(y^2 - x) >= 0 && y < 0", "x -> y:f64", "", &rows);
    complete("sqrt(y^2 - x) <= 0 && y < 0", "x -> y:f64", "", &rows);
    complete("!exists(t, t^2 < sqrt(y^2 - x)) && y < 0 && y^2 >= x", "x -> y:f64", "", &rows);
}

#[test]
fn an_equation_stays_one_under_a_negation_or_a_quantifier() {
    for equation in [
        "!(abs(y^2 - 1) != x - 1)",
        "!(max(y^2, 1) != x)",
        "forall(t, t*(y^2 - x) == 0)",
        "forall(t, exists(u, u^3 == t && u*y^2 == u*x))",
    ] {
        complete(&format!("{equation} && y > 1"), "x -> y:f64", "", &["3 -> found 1.7320508075688772"]);
    }
}

#[test]
fn being_defined_is_part_of_the_body_of_a_quantifier() {
    for outputs in ["x -> y", "x -> y:u8"] {
        complete("exists(t, t == 1/x) && y == 1 || y == 7", outputs, "", &["0 -> found 7"]);
        complete(
            "!forall(t, t^2 + sqrt(x) >= 0) && y == 7",
            outputs,
            "",
            &["-1 -> found 7", "1 -> infeasible"],
        );
        complete("exists(t, t == 1/x) && y == 7", outputs, "", &["0 -> infeasible", "2 -> found 7"]);
    }
}

#[test]
fn a_rational_optimum_is_exact_beyond_irrational_points() {
    complete("y^2 == 3 || y^3 == 7 || 2y >= x", "x -> y", "min y", &["5 -> found 5/2"]);
}

#[test]
fn a_fine_tolerance_is_met() {
    for outputs in ["y", "y:f64", "y:f32"] {
        for spec in ["y^2 <= 3", "y^2 < 3"] {
            let mut request = request(spec, "", outputs);
            common::set_goal(&mut request, "max y");
            request.options.tolerance = Some(1e-300);
            let reply = reply(&synthesize(&request).unwrap().compile(), &[], 1);
            assert_eq!(format!("{:?}", reply.status), "Found", "{spec} for {outputs}");
        }
    }
}

#[test]
fn a_partial_list_goes_on_after_the_first_solution() {
    complete("y^2 == 4 || 0 < y < 1", " -> y:f64", "all", &[" -> unproved -2.0; 0.5; 2.0"]);
}

#[test]
fn a_fit_to_many_distances_ends_within_its_limit() {
    let objective = "min sum(k in 0..7, (sqrt((y - k)^2 + (z - k^2/7)^2) - 3)^2)";
    let mut request = request("abs(y) <= 9 && abs(z) <= 9", "", "y:f64,z:f64");
    common::set_goal(&mut request, objective);
    let program = synthesize(&request).unwrap().compile();
    let mut answer = program.answer(&[]);
    assert!(!answer.is_empty() && answer.work <= nqsynth_engine::limits::QUERY_WORK);
    let outputs = [answer.take(), answer.take()];
    assert!(program.objective(&[], &outputs).is_some());
}

#[test]
fn a_root_in_a_branch_that_is_not_taken_proves_nothing() {
    let kink = "max(-sqrt(x), -1) + abs(x)/10";
    let spec = format!(
        "-30 <= x <= 10 && -1 <= y <= 2 && if x >= 0 {{ {kink} + (x - y)^2 <= -0.95 }} else {{ (x + 30)^2 + y^2 == 1 }}"
    );
    check(&spec, " -> x:f64,y:f64", "", Guarantee::Sound, &[" -> found"]);
    let spec = format!(
        "-30 <= x <= 4 && -3 <= t <= 5 && if x >= 0 {{ {kink} <= t }} else {{ (x + 30)^2 <= t + 2 }}"
    );
    check(&spec, " -> x:f64,t:f64", "min t", Guarantee::Sound, &[" -> found -30.0,-2.0"]);
}

#[test]
fn floats_beyond_a_pole_are_judged_by_their_own_value() {
    let (spec, goal) = ("x == 1/3 - 1e-12 || x == 0", "min (3x - 1)/abs(3x - 1) - x");
    check(spec, " -> x:f32", goal, Guarantee::Sound, &[" -> found 0.3333333134651184"]);
}

#[test]
fn an_optimum_is_exact_if_some_minimiser_meets_the_strict_bounds() {
    for (spec, goal) in [
        ("x + y > 0", "min (y - c)^2"),
        ("x + y > 0 && y >= c", "min y"),
        ("x != 0 && y <= 7", "min (y - c)^2"),
    ] {
        let mut request = request(spec, "c", "x,y");
        common::set_goal(&mut request, goal);
        request.options.tolerance = Some(0.0);
        let reply = common::reply(&synthesize(&request).unwrap().compile(), &common::numbers("-1"), 2);
        assert_eq!(
            (format!("{:?}", reply.status), reply.solutions[0][1].to_string()),
            ("Found".into(), "-1".into()),
            "{spec}"
        );
    }
}

#[test]
fn a_polyhedron_gets_margins_or_a_lucky_float_where_its_optimum_cannot_be_rounded() {
    let (names, goal) = ("a -> x:f64,y:f64", "min (x - 0.1)^2 + (y - 0.7)^2");
    complete("3*x + 7*y <= a && 3*x + 7*y >= a", names, goal, &["1 -> found", "1/3 -> unknown"]);
    complete(
        "x >= 1/3 && a*(x - 1/3) >= y - 1/7 && y - 1/7 >= -a*(x - 1/3)",
        names,
        goal,
        &["1e-5 -> found"],
    );
}
