//! Specs past a limit are refused by name; deep and wide specs within the limits work.

use crate::common::{answer, request, synthesize};
use nqsynth_core::Source;

const DECLARATIONS: &str = "(declare-const x Real)(declare-const y Real)";

/// `depth` lets, each binding `a` to `body` of the `a` before.
fn lets(first: &str, body: &str, depth: usize, claim: &str) -> String {
    let bindings = format!("(let ((a {body})) ").repeat(depth);
    format!("{DECLARATIONS}(assert (let ((a {first})) {bindings}{claim}{}))", ")".repeat(depth))
}

#[test]
fn each_limit_is_refused_by_name_in_a_short_message() {
    let parentheses = format!("y > {}x{}", "(".repeat(200_000), ")".repeat(200_000));
    let calls: String = (1..60)
        .map(|i| format!("(define-fun f{i} ((a Real)) Real (+ (f{0} (* 2 a)) (f{0} (+ a {i}))))", i - 1))
        .collect();
    for (spec, limit) in [
        ("(x+y+1)^1000000 > 0".to_owned(), "degree"),
        ("(x+y+1)^900 > 0".to_owned(), "limit"),
        ("y > 1e999999999999".to_owned(), "limit"),
        ("y > ((9^999)^999)^999".to_owned(), "constant"),
        ("y > x^99999999999999999999999".to_owned(), "degree"),
        (parentheses, "nesting"),
        ("y > sum(i in 0..1_000_000_000_000, x)".to_owned(), "limit"),
        ("all(i in 0..9999, all(j in 0..9999, all(k in 0..0, y > x)))".to_owned(), "limit"),
        (format!("y > {}x", "-".repeat(200_000)), "nesting"),
        (format!("{DECLARATIONS}(assert {}", "(not ".repeat(200_000)), "nesting"),
        (lets("x", "(* a a)", 100, "(> y a)"), "degree"),
        (lets("3", "(* a a)", 100, "(> y a)"), "constant"),
        (lets("(> y x)", "(xor a (and a (> y 1)) (> x 1))", 100, "a"), "limit"),
        (format!("{DECLARATIONS}(define-fun f0 ((a Real)) Real a){calls}(assert (> y (f59 x)))"), "limit"),
        (format!("y > {}", "1 + ".repeat(2 << 20)), "size"),
    ] {
        let message =
            request(&spec, "x", "y").task().map(drop).expect_err(&spec[..spec.len().min(200)]).to_string();
        let headline = message.lines().next().unwrap();
        assert!(headline.contains("limit") && headline.contains(limit) && message.len() < 600, "{message}");
    }
}

#[test]
fn a_huge_file_is_refused_unread() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len(1 << 28).unwrap();
    assert!(Source::read(file.path(), "huge").unwrap_err().to_string().contains("file size limit"));
}

#[test]
fn specs_nested_thousands_deep_work() {
    const DEPTH: usize = 5_000;
    let close = ")".repeat(DEPTH);
    let alternating: String = (0..DEPTH / 2).map(|i| format!("(and (> y {i}) (or (= x (- {i})) ")).collect();
    for (spec, at_one) in [
        (format!("y == {}x{close}", "(1 + ".repeat(DEPTH)), "5001"),
        (lets("x", "(+ a 1)", DEPTH, "(= y a)"), "5001"),
        (lets("x", "(- (+ a a) a)", DEPTH, "(= y a)"), "1"),
        (lets("(> y x)", "(and a (> y 0))", DEPTH, "a"), "2"),
        (format!("{DECLARATIONS}(assert {}(> y x){close})", "(not ".repeat(DEPTH)), "2"),
        (format!("{DECLARATIONS}(assert {alternating}true{close})"), "2500"),
    ] {
        let request = request(&spec, "x", "y");
        let synthesis = synthesize(&request).unwrap_or_else(|error| panic!("{error}"));
        assert_eq!(answer(&synthesis, &request, "1"), at_one);
        assert!(!synthesis.listing().is_empty());
    }
}

#[test]
fn a_call_at_the_alternation_limit_fits_a_small_stack() {
    let opening: String = (0..3_990).map(|i| format!("y > {i} && (x == -{i} || ")).collect();
    let request = request(&format!("{opening}y > 0{}", ")".repeat(3_990)), "x", "y");
    let synthesis = synthesize(&request).unwrap();
    let call =
        std::thread::Builder::new().stack_size(256 << 10).spawn(move || answer(&synthesis, &request, "1"));
    assert_eq!(call.unwrap().join().unwrap(), "3990");
}
