//! Specs with elementary functions, at inputs whose answers are known. The digits are from PARI or from closed forms.

use crate::common::rows::{check, complete};
use nqsynth_core::Guarantee::Sound;

const ARM: &str = "3*cos(a) + 2*cos(a + b) == x && 3*sin(a) + 2*sin(a + b) == y";

fn sound(spec: &str, names: &str, goal: &str, rows: &[&str]) {
    check(spec, names, goal, Sound, rows);
}

/// A spec in one float `x`, with no inputs.
fn in_x(spec: &str, goal: &str, answer: &str) {
    sound(spec, " -> x:f64", goal, &[&format!(" -> {answer}")]);
}

#[test]
fn what_lies_far_out_is_proved() {
    sound(
        "x*exp(x) == a",
        "a -> x:f64",
        "all",
        &["-1/4 -> found ~-2.153292364110349;-0.3574029561813889", "-3/8 -> found "],
    );
    in_x("2^x == x^2", "all", "found ~-0.7666646959621231;2;4");
    in_x("3^x + 4^x == 5^x", "all", "found 2.0");
    in_x("3^x + 4^x == 5^x && abs(x) < 1000", "all", "found 2.0");
    in_x("ln(x) == x/2", "one", "infeasible");
    in_x("cosh(x) == x", "one", "infeasible");
    in_x("tanh(x) == 2x", "all", "found 0.0");
    in_x("true", "min exp(x) - 2x", "found ~0.6931471805599453");
}

#[test]
fn what_lies_beside_a_pole_is_proved() {
    sound("a > 0 && 2a*sinh(s/(2a)) == 1", "s -> a:f64", "one", &["2 -> infeasible"]);
    in_x("x^x == 1/2", "one", "infeasible");
    in_x("x^x == 27", "all", "found 3.0");
    in_x("(exp(x) - 1)/x == 2", "all", "found ~1.2564312086261697");
    in_x("x > 0 && (1 - (1 + x)^(-12.5))/x == 13", "one", "infeasible");
    in_x("-10 + 25/(1 + x)^1.01 - 18/(1 + x)^2.03 == 0", "one", "infeasible");
    in_x("true", "max -x*log2(x) - (1 - x)*log2(1 - x)", "found 0.5");
    sound("x + y == 1", " -> x:f64,y:f64", "min x*ln(x/0.3) + y*ln(y/0.7)", &[" -> found"]);
}

#[test]
fn a_pole_or_a_jump_is_no_root() {
    in_x("tan(x) == 0 && 1 < x < 2", "one", "infeasible");
    in_x("1/cos(x) == 0", "one", "infeasible");
    in_x("tan(x) == x && 1 < x < 8", "all", "found ~4.493409457909064;7.725251836937707");
    in_x("atan2(x, -1) == 0", "one", "infeasible");
    in_x("atan2(x, -1) == pi", "one", "found 0.0");
    in_x("0 < x < 2", "max tan(x)", "unproved");
}

#[test]
fn each_function_must_be_defined() {
    for undefined in
        ["ln(0)", "log2(-1)", "asin(1.5)", "acos(-2)", "tan(pi/2)", "atan2(0, 0)", "(-8)^(1/3)", "0^(-0.5)"]
    {
        in_x(&format!("x == 1 || x == {undefined}"), "one", "infeasible");
    }
    sound(
        "y == a^b",
        "a,b -> y:f64",
        "one",
        &["0,2 -> found 0.0", "0,0 -> infeasible", "-2,2 -> infeasible", "4,-3/2 -> found 0.125"],
    );
    sound("y == if a > 0 { ln(a) } else { 7 }", "a -> y:f64", "one", &["-1 -> found 7.0", "1 -> found 0.0"]);
    in_x("cbrt(x) == -2", "all", "found -8.0");
    for unreached in ["exp(x) <= a - 1", "tanh(x) >= a", "erf(x) == -a", "sin(x) > a"] {
        sound(unreached, "a -> x:f64", "one", &["1 -> infeasible"]);
    }
}

#[test]
fn known_values_decide_ties() {
    in_x("sin(x) == 0 && 0 <= x <= pi", "all", "found 0.0; 3.141592653589793");
    in_x("sin(x) == 0 && 0 < x < pi", "one", "infeasible");
    in_x("sin(x) == 1", "one", "found 1.5707963267948966");
    in_x("sin(x) + cos(x) == sqrt(2)", "one", "found 0.7853981633974483");
    in_x("tan(x) == sqrt(3) && 0 <= x <= pi/3", "all", "found ~1.0471975511965976");
    in_x("x*exp(x) == -1/exp(1)", "one", "found -1.0");
    in_x("x^log2(4) == 4 && x^max(cbrt(27), abs(cos(pi))) < 0", "one", "found -2.0");
    in_x("sin(x*pi/180) == 1/2 && 0 <= x <= 30", "all", "found 30.0");
    sound("n >= log2(a)", "a -> n:u32", "min n", &["8 -> found 3", "9 -> found 4"]);
    sound("n >= log10(a)", "a -> n:u32", "min n", &["1e100 -> found 100"]);
    sound("n > ln(a)/ln(3)", "a -> n:u32", "min n", &["81 -> found 5", "80 -> found 4"]);
    sound("10^n >= a", "a -> n:i32", "min n", &["1000 -> found 3", "1/100 -> found -2"]);
}

#[test]
fn an_angle_needs_no_bounds() {
    in_x("cos(x) == -1", "one", "found 3.141592653589793");
    in_x("sin(x) + cos(x) == 1.5", "one", "infeasible");
    in_x("sin(x) + cos(x) == 1.5 && x > 100", "one", "infeasible");
    in_x("sin(x*pi/180) + cos(x*pi/180) == 1.5 && x >= 0", "one", "infeasible");
    sound(
        "sin(2*pi*f*x) == 1/2 && x >= 0 ",
        "f -> x:f64",
        "max cos(2*pi*f*x)",
        &["-1e9 -> found ~9.166666666666667e-10"],
    );
    sound(
        "if p == 0 { x == 0 } else { sin(x/p) > 1/2 }",
        "p -> x:f64",
        "one",
        &["0 -> found 0.0", "3 -> found"],
    );
    in_x("sin(x/2) + cos(x/2) < -1.4", "one", "found");
    in_x("true", "max sin(x) + cos(x)", "found ~0.7853981633974483");
    in_x("tan(x) == 1", "all", "unproved ~-2.356194490192345;0.7853981633974483");
    in_x("sin(x) == 1/2 && x > 0", "all", "unproved");
    sound("sin(w*t) + cos(2*w*t) > 1.2", "w -> t:f64", "one", &["3 -> infeasible", "0 -> infeasible"]);
    sound(ARM, "x,y -> a:f64,b:f64", "all", &["2,3 -> unproved", "9,9 -> found "]);
    sound(
        "r > 0 && r*cos(a) == x && r*sin(a) == y",
        "x,y -> r:f64,a:f64",
        "one",
        &["-2,0 -> found 2.0,3.141592653589793"],
    );
}

#[test]
fn what_is_no_angle_keeps_its_whole_line() {
    in_x("cos(x) == 1/2 && x^2 > 100", "one", "found");
    in_x("sin(x) + sin(sqrt(2)*x) > 1.999", "one", "found");
    in_x("cos(x) > 0.99 && 30 < x < 40", "min x", "found ~31.274387062573503");
    sound("sin(n) > 0.9999", " -> n:u32", "min n", &[" -> found 33"]);
}

#[test]
fn an_arm_at_round_targets_has_its_whole_list() {
    let rows = [
        "3,4 -> found ~0.9272952180016122,0",
        "5,0 -> found 0.0,0.0",
        "1,0 -> found 0.0,3.141592653589793",
        "-3,2 -> found ~1.965587446494658,1.5707963267948966;3.141592653589793,-1.5707963267948966",
        "0,0 -> found ",
    ];
    sound(&format!("{ARM} && -pi < a <= pi && -pi < b <= pi"), "x,y -> a:f64,b:f64", "all", &rows);
}

#[test]
fn outputs_of_every_type_and_exists() {
    sound("cos(x) == x", " -> x:f32", "all", &[" -> found 0.7390851378440857"]);
    sound("exp(y) == a", "a -> y", "one", &["1 -> found 0", "2 -> unknown", "0 -> infeasible"]);
    sound("y == a/3 && sin(y) > 0", "a -> y", "one", &["1234/999 -> found 1234/2997"]);
    sound("exists(t, sin(t) == y) && y > a", "a -> y", "one", &["9/10 -> found", "11/10 -> infeasible"]);
    sound("exists(t, 0 < t < 1 && sin(t) > n/4)", " -> n:u8", "all", &[" -> found 0; 1; 2; 3"]);
    in_x("x == 1 || exists(t, t < 0 && x == ln(t))", "all", "found 1.0");
}

#[test]
fn a_small_output_has_its_digits_beside_a_large_one() {
    sound(
        "t == a && y == 2 + sin(t)",
        "a -> t:f64,y:f64",
        "one",
        &[
            "1e15 -> found ~1e15,2.8582727931702356",
            "1e8 -> found ~1e8,2.931639027109726",
            "100000000000000000/3 -> unknown",
        ],
    );
}

#[test]
fn a_bound_on_a_residual_reaches_zero() {
    sound(
        "abs(1e6*exp(-5000/x)*(x - 450) + x/300 - 1) <= t && 100 <= x <= 1000",
        " -> x:f64,t:f64",
        "min t",
        &[" -> found"],
    );
}

#[test]
fn a_large_problem_stops_at_its_limit() {
    let spec = "all(i in 0..1000, 0 < p[i] < 0.3 && p[i]^2 < 1) && sum(i in 0..1000, p[i]) == 1";
    sound(spec, " -> p[1000]:f64", "max sum(i in 0..1000, ln(p[i])*(i + 1))", &[" -> unknown"]);
}

#[test]
fn whole_exponents_and_hypot_stay_polynomial() {
    complete("x^-2 == a", "a -> x", "all", &["4 -> found -1/2; 1/2", "0 -> found "]);
    complete("x^((x + 1)^2 - x^2 - 2x) == -3", " -> x:f64", "one", &[" -> found -3.0"]);
    complete("hypot(x, 3) == 5", " -> x:f64", "all", &[" -> found -4.0; 4.0"]);
}

#[test]
fn a_name_of_the_spec_wins() {
    complete("y == pi + exp", "pi,exp -> y", "one", &["3,4 -> found 7"]);
    in_x("let PI = 3; x == PI + pi - π", "one", "found 3.0");
}

#[test]
fn smt_lib_has_the_names_of_dreal_and_cvc5() {
    for (term, value) in [
        ("(log 2)", 2f64.ln()),
        ("(pow 2 0.3)", 2f64.powf(0.3)),
        ("(^ real.pi (- 1.5))", std::f64::consts::PI.powf(-1.5)),
        ("(+ (arcsin 0.3) (arccos 0.4) (arctan 5))", 0.3f64.asin() + 0.4f64.acos() + 5f64.atan()),
        ("(arctan2 (- 1) (- 2))", (-1f64).atan2(-2.0)),
        ("(+ (sec 1) (csc 2) (cot 3))", 1.0 / 1f64.cos() + 1.0 / 2f64.sin() + 1.0 / 3f64.tan()),
        ("(+ (arcsec 3) (arccsc 4) (arccot (- 2)))", (1.0 / 3f64).acos() + 0.25f64.asin() + 1f64.atan2(-2.0)),
    ] {
        in_x(
            &format!("(set-logic QF_NRAT) (declare-const x Real) (assert (= x {term}))"),
            "one",
            &format!("found ~{value}"),
        );
    }
}
