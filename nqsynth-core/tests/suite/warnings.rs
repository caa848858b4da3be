//! Specs that are valid but probably mistaken get a warning, and others get none.

use crate::common::{answer, request, set_goal, synthesize};

const DECLARATIONS: &str = "(declare-const x Real) (declare-const y Real)";

/// Each warning without its consequence and advice.
fn causes(spec: &str, inputs: &str, outputs: &str, goal: &str) -> Vec<String> {
    let mut request = request(spec, inputs, outputs);
    set_goal(&mut request, goal);
    let warnings = synthesize(&request).unwrap_or_else(|error| panic!("{error}")).warnings;
    warnings.iter().map(|warning| warning.split([',', ';']).next().unwrap().to_owned()).collect()
}

#[test]
fn a_hidden_output_warns_and_the_spec_keeps_its_meaning() {
    let request = request("let y = 2*x; y >= 1", "x", "y");
    let synthesis = synthesize(&request).unwrap();
    assert_eq!(
        synthesis.warnings,
        [
            "a `let` hides the output `y`; rename it, or constrain the output with `==`",
            "the output `y` is never used in the spec, so any value will do; add a condition, or list fewer outputs",
        ]
    );
    assert_eq!([answer(&synthesis, &request, "1"), answer(&synthesis, &request, "0")], ["0", "infeasible"]);
}

#[test]
fn whatever_hides_a_name_warns_once() {
    for (condition, goal, cause) in [
        ("let x = x + 1; y > x", "one", "a `let` hides the input `x`"),
        ("let v = 1; y > v", "one", "a `let` hides the input `v`"),
        ("let w = 1; y > w", "one", "a `let` hides the output `w`"),
        ("all(i in 0..9, let x = i; y > x)", "one", "a `let` hides the input `x`"),
        ("y >= 0", "min let x = 2; x*y", "a `let` hides the input `x`"),
        ("all(i in 0..3, y > sum(x in 0..3, x))", "one", "the index of a range hides the input `x`"),
        ("all(i in 0..2, exists(y, y > x + i))", "one", "the variable of a quantifier hides the output `y`"),
    ] {
        let spec = format!("y >= x && w[0] == v[1] && ({condition})");
        assert_eq!(causes(&spec, "x,v[2]", "y,w[1]", goal), [cause], "{condition}");
    }
}

#[test]
fn an_unused_output_or_array_warns_once() {
    for (spec, outputs, subject) in [
        ("y > x", "y,z", "`z` is"),
        ("let d = z; y > x", "y,z", "`z` is"),
        ("y > x", "y,v[30]", "`v` is"),
        ("y > x", "m[2][2],y", "`m` is"),
        ("all(i in 0..2, v[i] > x)", "v[3]", "`v[2]` is"),
        ("v[0] > x", "v[30]", "`v[1]` and 28 more of its array are"),
    ] {
        let cause = format!("the output {subject} never used in the spec");
        assert_eq!(causes(spec, "x", outputs, "one"), [cause], "{spec}");
    }
    assert_eq!(
        causes("y >= x", "x", "y,z", "min y"),
        ["the output `z` is never used in the spec or the objective"]
    );
}

#[test]
fn a_script_warns_of_definitions_and_unused_outputs() {
    let unused = "the output `y` is never used in the spec";
    for commands in [
        "(assert (> x 0))",
        "(assert (let ((y (* 2 x))) (>= y 1)))",
        "(define-fun f ((y Real)) Bool (> y 0)) (assert (f x))",
    ] {
        assert_eq!(causes(&format!("{DECLARATIONS}{commands}"), "x", "y", "one"), [unused], "{commands}");
    }
    let defined = "(declare-const y Real) (define-fun x () Real 2) (assert (> y x))";
    assert_eq!(causes(defined, "x", "y", "one"), ["a definition hides the input `x`"]);
}

#[test]
fn sound_specs_get_no_warning() {
    for (spec, goal) in [
        ("y > 0", "one"),
        ("y == y", "one"),
        ("x > 0", "min (y - x)^2"),
        ("let d = x; let d = d + 1; all(i in 0..2, all(i in 0..2, y > d + i))", "one"),
        (&format!("{DECLARATIONS}(assert (let ((x (+ x 1)) (y y)) (> y x)))"), "one"),
        (&format!("{DECLARATIONS}(assert (> x 0)) (minimize (* y y))"), "one"),
        (&format!("{DECLARATIONS}(assert (>= y 0))"), "min (let ((x 1)) (+ x y))"),
    ] {
        assert_eq!(causes(spec, "x", "y", goal), [""; 0], "{spec}");
    }
}
