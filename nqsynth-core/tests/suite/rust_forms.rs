//! The forms that Rust has: methods, casts, suffixes, and functions of a `let`.

use crate::common::rows::check;
use crate::common::{request, synthesize};
use nqsynth_core::Guarantee;

/// Each is at `x = -2` and `n = 3`.
#[test]
fn each_form_has_its_value() {
    let forms = [
        ("x.abs() + n.pow(2).sqrt() + x.powi(3)", "-3.0"),
        ("-x.abs() + 2x.abs() + (x + 1).min(n).max(-5)", "1.0"),
        ("x.clamp(-1, 1) + x.recip() + x.mul_add(2, n)", "-2.5"),
        ("x.powi(n) + x.powi(-1) + n.powf(2.0)", "0.5"),
        ("4.0.sqrt() + 9f64.sqrt() + 1_0_u8 + 2.0_f32", "17.0"),
        ("30.0.to_radians().sin() + (n + 1).hypot(n) + 0.0.exp()", "6.5"),
        ("n as f64/2 + (n - 1) as u8 + (x < 0) as i32", "4.5"),
        ("(0.1f64 > 0.1) as u8 + 2*(0.1f32 > 0.1f64) as u8", "3.0"),
        ("(n in [1, 2 + 1,]) as u8 + 2*(x in []) as u8 + 4*(!(x in [n])) as u8", "5.0"),
        ("(let f(a, b) = a - b; let g(a) = f(a, 1)*f(1, a); g(n))", "-4.0"),
        ("(let k = 1; let f(a) = a + k + x; let k = 10; let x = 100; f(k) + k)", "19.0"),
        ("(let f(a) = a + 1; let f(a) = f(a)*2; f(f(0)))", "6.0"),
        ("(let f(a) = sum(i in 0..2, a*i); sum(i in 0..3, f(i)))", "3.0"),
        ("(let abs(a) = if a > 0 { let b = a; b } else { 0 }; abs(x) + x.abs())", "2.0"),
    ];
    for (form, value) in forms {
        let row = format!("-2,3 -> found {value}");
        check(&format!("y == {form}"), "x,n:i32 -> y:f64", "one", Guarantee::Sound, &[&row]);
    }
}

#[test]
fn a_variable_may_be_called_as_any_new_word() {
    let row = ["2,3,5,7 -> found 34"];
    check("y == 2f64 + 2as + (1)in + 2.u8 + 0*as + 5", "f64,as,in,u8 -> y", "one", Guarantee::Complete, &row);
}

#[test]
fn a_mistake_says_what_to_write() {
    let mistakes = [
        ("y == x as i32", "a cast does not round"),
        ("y == x as Foo", "is no type of number"),
        ("y == 1.5u8", "does not fit the type `u8`"),
        ("y == 1e999f64", "does not fit the type `f64`"),
        ("y == x.powi(0.5)", "write `.powf(...)`"),
        ("x == 2.0.powi(y)", "write `.powf(...)`"),
        ("y == x.sqr()", "did you mean `sqrt`?"),
        ("y == x.max()", "takes one argument"),
        ("y == v.dot(v)", "write it out in numbers"),
        ("y == xs.iter().sum()", "write a range"),
        ("y == (x + 1).abs", "write `.abs()`"),
        ("y == f64::sqrt(x)", "cannot call a Rust function"),
        ("y in 0..3", "write a range as"),
        ("let f(a) = a; y == f(1, 2)", "`f` takes 1 argument"),
        ("let f(a) = a; y == f", "write `f(...)`"),
        ("let f(a) = f(a); y == f(1)", "unknown function `f`"),
        ("let f(a, a) = a; y == 1", "listed twice"),
        ("let speed = x; y == sped", "did you mean `speed`?"),
        ("let half(a) = a/2; y == haf(x)", "did you mean `half`?"),
        ("y == MARGIN", "neither an input nor an output"),
        ("y.z == 1", "has no fields"),
        ("y == xs", "write `xs[i]`"),
        ("y == xs[-1]", "indices start at 0"),
        ("y == x.len()", "is no array"),
        ("y == len(xs)", "write `xs.len()`"),
        ("y == v*x", "product of a matrix"),
        ("y == xs[y]", "no output decides"),
        ("all(i in 0..xs.len(), exists(t, t*xs[i] == y))", "cannot depend on an index"),
        ("forall(t, t^2 + y >= xs.len())", "in a spec with lists"),
    ];
    for (spec, advice) in mistakes {
        let error = synthesize(&request(spec, "x,v[2],xs[]", "y")).unwrap_err().to_string();
        assert!(error.contains(advice), "{spec}: {error}");
    }
}
