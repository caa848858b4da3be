//! Inputs and outputs that are very large, very small or of very different sizes, on answers known by hand.

use crate::common;
use crate::common::rows::{check, complete};
use nqsynth_core::Guarantee::Sound;

#[test]
fn an_overflow_proves_nothing() {
    let spec = "20 <= m <= 21 && 20 <= n <= 21 && a*m^2 <= b*n^2 + b*m*n";
    check(spec, "a,b -> m:u8,n:u8", "", Sound, &["5e305,3e305 -> found", "7e305,3e305 -> infeasible"]);
    check(spec, "a,b -> m,n", "", Sound, &["5e305,3e305 -> found"]);
    check(spec, "a,b -> m:f64,n:f64", "min m + n", Sound, &["5e305,3e305 -> found 20.0,20.0"]);
    complete("a*y^2 >= b + c*y && 9 <= y <= 11", "a,b,c -> y:f64", "", &["1.1e306,-1.6e308,2e307 -> found"]);
}

#[test]
fn a_subnormal_solution_is_listed() {
    complete("3*y^2 == a*y", "a -> y:f64", "all", &["1e-316 -> found 0.0; 3.3333334e-317"]);
    // This one is below every float, so the list cannot be whole.
    complete("3*y^2 == a*y", "a -> y:f64", "all", &["1e-330 -> unproved 0.0"]);
}

#[test]
fn zero_is_best_where_the_minimiser_is_below_every_float() {
    complete("true", "b,c -> x:f64", "min x^4 + b*x^2 + c*x", &["1e30,1e-300 -> found 0.0"]);
    complete("true", "b,c -> x:f32", "min b*x^2 + c*x", &["1e20,1e-30 -> found 0.0"]);
    // Here zero is worse than the minimiser, -10^-50, by far more than the tolerance.
    complete("true", "b,c -> x:f32", "min b*x^2 + c*x", &["5e109,1e60 -> unknown"]);
}

#[test]
fn each_output_has_its_own_digits() {
    for goal in ["", "all", "min y + z"] {
        complete("y == a && 4*z == b", "a,b -> y:f64,z:f64", goal, &["3,4e-200 -> found 3.0,1e-200"]);
        let rows = ["1e-40 -> found 1.0,1e-40", "1e-250 -> found 1.0,1e-250"];
        complete("y^2 + z^2 == 1 && z == a*y && y > 0", "a -> y:f64,z:f64", goal, &rows);
    }
    complete(
        "y + z >= 0",
        "a,b -> y:f64,z:f64",
        "min (y - a)^2 + (z - b)^2",
        &["1,1e-40 -> found 1.0,1e-40"],
    );
}

#[test]
fn no_output_is_moved_far_for_another() {
    let spec = "a - 1 <= 7*y && 7*y + z <= a && 5*z == b";
    complete(
        spec,
        "a,b -> y:f64,z:f64",
        "",
        &["1e18,1 -> unknown", "1e18,0 -> unknown", "7e18,0 -> found 1e18,0.0"],
    );
}

#[test]
fn a_wide_region_is_found_beside_solutions_that_floats_miss() {
    complete("y >= abs(a*z - b)", "a,b -> y:f64,z:f64", "", &["7e15,1e22 -> found"]);
    complete("y*z > a", "a -> y:f32,z:f32", "", &["1e60 -> found", "1e78 -> unknown"]);
    complete("0 < y*z < a", "a -> y:f32,z:f32", "", &["1e-70 -> found"]);
    complete("y + z == a && y > 0", "a -> y:f32,z:f32", "", &["5e38 -> found"]);
    complete("n < y < n + 1 && y >= a", "a -> n:i32,y:f32", "", &["4e6 -> found 4000000.0,4000000.5"]);
}

#[test]
fn an_optimum_does_not_depend_on_its_units() {
    let rows = ["1 -> found 1.0,0.5", "1e-7 -> found 1e-7,5e-8", "1e-200 -> found ~1e-200,5e-201"];
    complete("w >= 0 && h >= 0 && w + 2h <= 2s", "s -> w:f64,h:f64", "max w*h", &rows);
    let coil = "l*c >= 1e-15 && 1e-9 <= l <= 1e-3 && 1e-15 <= c <= 1e-3";
    complete(coil, " -> l:f64,c:f64", "min c", &[" -> found"]);
    let rows = ["1e-15 -> found 9.0,0.5", "1e15 -> found 9.0,0.5"];
    complete("n <= 9 && 0 <= y <= 1/2", "k -> n:u8,y:f64", "max k*(n + y)", &rows);
    // A loose bound says nothing of the scale.
    complete("abs(y) <= 1000 && y >= 0", "a -> y:f64", "min y^4 - 2*a^2*y^2", &["1e-8 -> found 1e-8"]);
}

#[test]
fn a_sound_function_finds_its_optimum_in_any_units() {
    let spec = "all(i in 0..7, y[i] >= 0) && sum(i in 0..6, y[i]^2) + (k*y[6])^2 <= 1";
    let objective = "min sum(i in 0..6, (y[i] + 1)^2) + (k*y[6] - 2)^2";
    let rows = ["1099511627776 -> found 0.0,0.0,0.0,0.0,0.0,0.0,9.094947017729282e-13"];
    check(spec, "k -> y[7]:f64", objective, Sound, &rows);
}

#[test]
fn the_better_of_two_tiny_values_is_best() {
    let spec = "y >= 1 + 1/2^24 || y <= 1 - a";
    complete(spec, "a -> y:f64", "min (y - 1)^2", &["2e-7 -> found 1.0000000596046448"]);
}

#[test]
fn an_f32_keeps_to_the_better_side_of_a_jump() {
    let objective = "min if y > a { y } else { 100 }";
    complete(
        "0 <= y <= 1",
        "a -> y:f32",
        objective,
        &["0.5 -> found 0.5000000596046448", "0.7 -> found 0.7000000476837158"],
    );
}

#[test]
fn a_tiny_input_leaves_a_list_quick() {
    let spec = "v == (u - a)^2 && u^2 + (v - 1)^2 + w^2 == 1 && w == v^3 && 0 < u < 2a";
    complete(spec, "a -> u:f64,v:f64,w:f64", "all", &["1e-200 -> found 5.85786437626905e-201,0.0,0.0"]);
    complete(spec, "a -> u:f64,v:f64,w:f64", "min u", &["1e-200 -> found 5.85786437626905e-201,0.0,0.0"]);
    check(spec, "a -> u,v,w", "all", Sound, &["1e-200 -> found "]);
}

#[test]
fn a_tiny_output_is_told_from_zero_among_many() {
    let sphere = "y^2 + z^2 + u^2 + v^2 == 3 && z^2 == y && u^2 == z && v*y == a && u > 0 && y > 1/2";
    check(sphere, "a -> y:f64,z:f64,u:f64,v:f64", "", Sound, &["1e-60 -> found 1.0,1.0,1.0,1e-60"]);
}

#[test]
fn a_rational_optimum_does_not_depend_on_its_units() {
    let mut request = common::request("all(i in 0..4, -2 <= v[i] <= 3)", "k", "v[4]");
    common::set_goal(&mut request, "min k*(-v[3]*v[2] - 5v[1] - 5v[0] - (7v[3] + v[1] - 5)/(1 + v[0]^2))");
    let program = common::synthesize(&request).unwrap().compile();
    for k in ["1", "1e-12"] {
        let best = common::reply(&program, &common::numbers(k), 4).solutions.remove(0);
        assert_eq!(best[1..], common::numbers("3,3,3"), "{k}");
    }
}

#[test]
fn an_optimum_below_every_float_gets_the_least_one() {
    complete("y >= a", "a -> y:f64", "min y", &["1e-400 -> found 5e-324"]);
}

#[test]
fn two_quartics_meet_at_any_scale() {
    // With `u = y/a`, the curves are `u^4 + z^3 + u*z == 3` and `z^4 + u^3 + z == 3`, beside a term too small to count.
    let spec = "let u = y/a; u^4 + z^3 + u*z == 3 + a*z && z^4 + u^3 + z == 3 && y > 0 && z > 0";
    complete(spec, "a -> y:f64,z:f64", "all", &["1e-200 -> found 1e-200,1.0"]);
}

#[test]
fn a_residual_that_is_rounding_noise_is_best() {
    let residuals = "abs(v[i]^2 + v[i]*v[i+1]/3 - 2 - i) <= r";
    let spec = format!("all(i in 0..5, {residuals}) && all(i in 0..6, 0.001 <= v[i] <= 100) && v[5] == v[0]");
    check(&spec, " -> v[6]:f64,r:f64", "min r", Sound, &[" -> found"]);
}

#[test]
fn an_objective_beyond_floats_is_closed_by_asking() {
    let spec =
        "b*y^2*z - 2y + 1 < 0 && max(27 - 2y^3 - 2y*z, b*z + 3) >= 0 && (14 - 5y - 3z)*(5 - 3z^2) != -2";
    complete(spec, "a,b -> y:f64,z:f64", "min (y - a)^2 + (z - b)^2", &["0.35,1.7e308 -> found"]);
}
