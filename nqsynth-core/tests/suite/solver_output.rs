//! The readers of z3's and QEPCAD's output.

use nqsynth_core::solver::{Answer, Failure, Real, qepcad, z3};
use nqsynth_runtime::number::{Int, Rat};

fn qepcad_says(answer: &str) -> String {
    format!(
        "Before Solution >\n\nAn equivalent quantifier-free formula:\n\n{answer}\n\n\n=====  The End  =====\n"
    )
}

#[test]
fn z3_models_hold_fractions_and_roots() {
    let definitions = "(define-fun v2 () Real (- (/ 3.0 4.0)))\n(define-fun v0 () Real (root-obj (+ (* 4 (^ x 2)) (- 3)) 2))";
    let root = Real::Root(vec![(-3).into(), Int::ZERO, 4.into()], 1);
    let values = vec![root, Real::Rational(Rat::ZERO), Real::Rational(Rat::new((-3).into(), 4.into()))];
    for start in ["(", "(model "] {
        let output = format!("sat\n{start}{definitions})\n");
        assert_eq!(z3::read_answer(&output, 3), Ok(Answer::Model(values.clone())));
    }
}

#[test]
fn only_a_bare_unsat_is_unsatisfiable() {
    assert_eq!(z3::read_answer("unsat\r\n", 1), Ok(Answer::Unsatisfiable));
    assert!(matches!(z3::read_answer("unknown\n", 1), Err(Failure::GaveUp(_))));
    for output in [
        "",
        "(error \"line 2: unknown constant\")\nunsat",
        "unsat\nsat",
        "unsatisfied",
        "sat",
        "sat ((define-fun v7 () Real 1.0))",
        "sat ((define-fun v0 () Real (/ 1.0 0.0)))",
        "sat ((define-fun v0 () Real (root-obj 3 1)))",
    ] {
        assert!(matches!(z3::read_answer(output, 1), Err(Failure::Broken(_))), "{output}");
    }
}

#[test]
fn qepcad_answers_keep_their_meaning() {
    let value_at = |answer: &str, v0: i64, v1: i64| {
        let values = [(0, Rat::new(v0.into(), Int::ONE)), (1, Rat::new(v1.into(), Int::ONE))];
        let formula = qepcad::read_answer(&qepcad_says(answer), &[0, 1]).unwrap();
        formula.at(&values, &nqsynth_runtime::budget::Budget::unlimited()).unwrap().value().unwrap()
    };
    assert!(value_at("TRUE", 0, 0) && !value_at("FALSE", 0, 0));
    let answer = "v0 /= 0 /\\ [ 2 v0^2 v1 - 3 v1 + 5 = 0 \\/ v1 - 7 > 0 ]";
    assert!(value_at(answer, 2, -1) && value_at(answer, 1, 8));
    assert!(!value_at(answer, 0, 8) && !value_at(answer, 2, 1));
}

#[test]
fn doubtful_qepcad_answers_are_void() {
    for output in [
        format!(
            "Warning! Some 3-level projection factor is acting as a delineating polynomial\n{}",
            qepcad_says("FALSE")
        ),
        qepcad_says("v0 > _root_1 v0^2 - 2"),
        qepcad_says("v5 > 0"),
        qepcad_says("v0 > 0 /\\"),
        qepcad_says(""),
        "An equivalent quantifier-free formula:\n\nv0 > 1".into(),
    ] {
        assert!(qepcad::read_answer(&output, &[0]).is_err(), "{output}");
    }
}
