//! Both spec languages: what each form means, and what each mistake says.

use crate::common::{answer, request, synthesize};
use nqsynth_core::Source;

const DECLARATIONS: &str = "(declare-fun x () Real) (declare-const y Real)\n";

fn y_at(spec: &str, x: &str) -> String {
    let request = request(spec, "x", "y");
    answer(&synthesize(&request).unwrap_or_else(|error| panic!("{error}")), &request, x)
}

fn error(spec: &str) -> String {
    synthesize(&request(spec, "x", "y")).expect_err(spec).to_string()
}

#[test]
fn infix_terms_have_their_usual_values() {
    for (term, at_three) in [
        ("-x^2", "-9"),
        ("(-x)**2", "9"),
        ("x^2^2", "81"),
        ("2x^2 + 3(x + 1)", "30"),
        ("(x + 1)(x - 1)", "8"),
        ("x - 1 - 1", "1"),
        ("x / 2 / 3", "1/2"),
        ("0.1 + .2 + 1e-3 + 2.5E+1", "25301/1000"),
        ("abs(1 - x) + min(x, 1, 2) * max(-x, -4)", "-1"),
        ("−x² × 2 · x³", "-486"),
        ("1 / (x - 1) + x^0", "3/2"),
        ("x /* two */ + 2 // more\n + 1 # and no more", "6"),
    ] {
        assert_eq!(y_at(&format!("y == {term}"), "3"), at_three, "{term}");
    }
}

#[test]
fn infix_conditions_have_their_usual_values() {
    for (condition, holds_at_three) in [
        ("1 < x <= 3 = x", true),
        ("1 < x < 2", false),
        ("x != 3", false),
        ("x > 2 || x > 5 && x < 0", true),
        ("not x > 5 and (x < 0 or x = 3)", true),
        ("!(x >= 3)", false),
        ("x > 5 -> x > 6 -> x > 7", true),
        ("x > 1 -> x > 6", false),
        ("x > 5 <-> x < 0", true),
        ("¬(x ≠ 3) ∧ (x ≤ 0 ∨ x ≥ 3)", true),
        ("true && !false", true),
        ("1 / (x - 3) == 0 || true", false),
        ("1 / (2 - x) < 0", true),
    ] {
        let expected = if holds_at_three { "1" } else { "infeasible" };
        assert_eq!(y_at(&format!("y == 1 && ({condition})"), "3"), expected, "{condition}");
    }
}

#[test]
fn smtlib_forms_have_their_standard_values() {
    for (script, at_three) in [
        ("(assert (= y (- x 1 1)))", "1"),
        ("(assert (= y (/ x 2 3) (- (- 0.5))))", "1/2"),
        ("(assert (= y (^ (to_real 2) 3)))", "8"),
        ("(assert (let ((x 1) (z x)) (let ((x (+ x z))) (= y x))))", "4"),
        ("(define-fun f ((y Real) (p Bool)) Real (ite p y x)) (assert (let ((x 9)) (= y (f 5 false))))", "3"),
        ("(define-fun big () Bool (> x 2)) (assert (ite big (= y 1) (= y 2)))", "1"),
        ("(assert (= y (ite (=> false true false) 1 2)))", "1"),
        ("(assert (= y (ite (xor true true true) 1 2)))", "1"),
        ("(assert (= y (ite (distinct 3 1 x) 1 2)))", "2"),
        ("(assert (= y (ite (= (> x 5) (< x 0) false) 1 2)))", "1"),
        ("(assert (< 2 x y 5)) (assert (! (= (* y y) 16) :named |the ; square|))", "4"),
        ("(set-info :source |a ) b\n c|) (set-info :notes \"a \"\" ) ;\") (assert (= |y| x)) ; )", "3"),
        ("(assert (= y 1)) (check-sat) (get-model) (exit) (assert false)", "1"),
        ("(assert (= (/ 1 y) (- x 3)))", "infeasible"),
    ] {
        assert_eq!(y_at(&format!("{DECLARATIONS}{script}"), "3"), at_three, "{script}");
    }
}

#[test]
fn many_piecewise_terms_stay_exact() {
    let distances: Vec<String> = (1..=9).map(|k| format!("abs(y - {k}x)")).collect();
    assert_eq!(y_at(&format!("{} <= 60", distances.join(" + ")), "3"), "15");
}

#[test]
fn mistakes_are_named_and_pointed_at() {
    let infix = [
        "y > xx",
        "y > 2xy",
        "y > log(x)",
        "y > sin x",
        "y > sinn(x)",
        "y > atan2(x)",
        "y > e^x",
        "forall(t, y > sin(t))",
        "!exists(t, y == exp(t))",
        "y > exp(x) / (x - x)",
        "y > exp(x) + 1e400",
        "y > x^(sin(1)^2 + cos(1)^2)",
        "y > sqrt x",
        "y > abss(x)",
        "y > 0^-1",
        "y > x / (1 - 1)",
        "y > 1/2x",
        "y > (x + 1",
        "y > x)",
        "y + x",
        "y > x &&\n  y => 1",
        "y > |x|",
        "y > 1.2.3",
        "y > (x > 1)",
        "y > sum(i in 0..y, i)",
        "let d = x y > d",
        "y > if x > 0 { 1 }",
        "y > x[0]",
        "",
    ];
    let smtlib = [
        "(declare-const n String)",
        "(assert (forall ((z Int)) (> y z)))",
        "(declare-fun f (Real) Real)",
        "(assert (> y z))",
        "(assert (> y x)",
        "(assert (+ y x))",
        "(assert (not (> y x) true))",
        "(declare-const x Real)",
        "(assert (> y (exp (to_int x))))",
        "(assert (> y (arctan2 x)))",
        "(push 1)",
        "(check-sat)",
    ];
    let specs =
        infix.map(String::from).into_iter().chain(smtlib.map(|script| format!("{DECLARATIONS}{script}")));
    insta::assert_snapshot!(specs.map(|spec| error(&spec)).collect::<Vec<_>>().join("\n\n"));
}

#[test]
fn files_read_alike_in_every_encoding() {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in [
        ("a.spec", "# größer\ny ≥ x² &&\ny ≤ 9\n".to_owned()),
        ("a.SMT2", format!("; größer\n{DECLARATIONS}(assert (= y (* x x)))\n")),
    ] {
        let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
        let forms: [Vec<u8>; 5] = [
            marked.clone().into(),
            text.replace('\n', "\r").into(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(&text, u16::to_le_bytes),
        ];
        for bytes in forms {
            let path = folder.path().join(name);
            std::fs::write(&path, bytes).unwrap();
            assert_eq!(Source::read(&path, name).unwrap().text, text);
            let mut request = request("", "x", "y");
            request.source = Source::read(&path, name).unwrap();
            assert_eq!(answer(&synthesize(&request).unwrap(), &request, "3"), "9");
        }
    }
}

#[test]
fn smtlib_is_recognised_however_it_is_spaced() {
    for start in [
        "( set-logic QF_NRA )",
        "(set-logic\nQF_NRA)",
        "; a\n( ; b\n\tset-info :a b)",
        "(define-sort R () Real)",
    ] {
        assert_eq!(y_at(&format!("{start}{DECLARATIONS}(assert (= y x))"), "3"), "3", "{start}");
    }
}

#[test]
fn a_functions_body_is_read_where_it_is_defined() {
    let script = |rest: &str| format!("{DECLARATIONS}{rest}");
    let shadowed = "(define-fun f ((a Real)) Real (abs a)) (define-fun abs ((a Real)) Real (f 7))";
    assert_eq!(y_at(&script(&format!("{shadowed} (assert (= y (+ (f x) (abs x))))")), "-3"), "10");
    let named = "(define-fun f ((x Real)) Real (+ (! (* 2 x) :named open) (! 5 :named five)))";
    assert_eq!(y_at(&script(&format!("{named} (assert (= y (+ (f x) (f 1) five)))")), "3"), "23");
    assert!(error(&script(&format!("{named} (assert (= y open))"))).contains("holds a function's parameter"));
}

#[test]
fn divisible_holds_for_the_multiples_of_its_index() {
    let script = |assertions: &str| format!("(declare-const x Int) (declare-const y Int) {assertions}");
    for index in [1, 4, 7] {
        for x in [-8, -7, -1, 0, 2, 4, 28] {
            let spec = script(&format!("(assert (= y (ite ((_ divisible {index}) x) 1 0)))"));
            assert_eq!(y_at(&spec, &x.to_string()), u8::from(x % index == 0).to_string(), "{x} by {index}");
        }
    }
    assert_eq!(y_at(&script("(assert ((_ divisible 4) (+ y 1))) (assert (< x y (+ x 5)))"), "-4"), "-1");
    assert_eq!(y_at(&script("(assert (not ((_ divisible 2) y))) (assert (<= x y (+ x 1)))"), "6"), "7");
    let large = script("(assert ((_ divisible 100000000000000000000) x)) (assert (= y 1))");
    assert_eq!([y_at(&large, "3e20"), y_at(&large, "3e19")], ["1", "infeasible"]);
}

/// Checks that the script's error has this message, and points at the start of `place`.
fn assert_refused(script: &str, place: &str, message: &str) {
    let error = error(&format!("{DECLARATIONS}{script}"));
    let column = script.rfind(place).unwrap() + 1;
    assert!(error.contains(message) && error.contains(&format!("spec:2:{column}\n")), "{script}: {error}");
}

#[test]
fn a_misused_divisible_is_explained() {
    for index in ["0", "00", "-4", "(- 4)", "2.0", "1e2", "x", "|4|", "\"4\""] {
        assert_refused(&format!("(assert ((_ divisible {index}) y))"), index, "must be a positive numeral");
    }
    for (term, place, message) in [
        ("((_ divisible) y)", "(_", "takes one index"),
        ("((_ divisible 2 3) y)", "(_", "takes one index"),
        ("((_ divisible 2))", "((_", "takes one argument, not 0"),
        ("((_ divisible 2) x y)", "((_", "takes one argument, not 2"),
        ("((_ divisible 2) true)", "true", "expected a number"),
        ("(_ divisible 2)", "(_", "needs an argument"),
        ("(divisible 2 y)", "(div", "needs an index"),
        ("((_ extract 1 0) y)", "((_", "expected a real or Boolean term"),
    ] {
        assert_refused(&format!("(assert {term})"), place, message);
    }
}

#[test]
fn no_argument_that_matters_is_dropped() {
    for (command, place, message) in [
        ("(minimize y x)", "x", "`minimize` takes one term, and `x` is a second"),
        ("(maximize y :id goal (- x))", "(- x)", "`maximize` takes one term"),
        ("(minimize y :id goal :lower 5)", ":lower", "state the objective's bound with `assert`"),
        ("(maximize y :upper 5)", ":upper", "`:upper` is not supported"),
        ("(minimize y :local-lb 5)", ":local-lb", "`:local-lb` is not supported"),
        ("(minimize)", "(minimize", "wrong number of arguments"),
        ("(assert (! (> y 0) (> y 9)))", "(> y 9)", "`!` takes one term"),
        ("(assert (! (> y 0) :named a (> y 9)))", "(> y 9)", "`!` takes one term"),
        ("(check-sat (> y 9))", "(> y 9)", "`check-sat` takes no arguments"),
        ("(set-logic QF_NRA (assert (> y 9)))", "(assert", "this `assert` is inside `set-logic`"),
        ("(set-info :status sat (minimize y))", "(minimize", "this `minimize` is inside `set-info`"),
        ("(get-model (assert (> y 9)))", "(assert", "this `assert` is inside `get-model`"),
        ("(define-sort R Int Real)", "Int", "expected a list of parameters"),
        ("(define-sort R (T) Real) (declare-const z R)", "R", "the sort `R` is not supported"),
    ] {
        assert_refused(&format!("(assert (>= y x)) {command}"), place, message);
    }
}

#[test]
fn arguments_that_do_not_matter_are_ignored() {
    for commands in [
        "(minimize y :id goal)",
        "(maximize (- y) :weight 2 :signed :id |a goal|)",
        "(assert (! (<= y x) :pattern ((+ y 1)) :flag :named a))",
        "(minimize y) (set-info :notes (assert false)) (check-sat-using (then simplify smt) :a 1) (get-value (y))",
        "(minimize y) (define-sort R (T) Real)",
    ] {
        assert_eq!(y_at(&format!("{DECLARATIONS}(assert (>= y x)) {commands}"), "3"), "3", "{commands}");
    }
}
