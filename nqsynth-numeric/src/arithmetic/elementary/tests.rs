//! Identities that need no other program. `tests/against_pari.rs` checks the values themselves.

use super::*;
use crate::arithmetic::{Far, Real};
use crate::testing::{any_scale, float, side_around, trials};
use core::f64::consts::FRAC_PI_2;
use fastrand::Rng;

static UNARY: [&Unary; 14] =
    [&X_LN_X, &EXP, &LN, &SIN, &COS, &TAN, &ASIN, &ACOS, &ATAN, &SINH, &COSH, &TANH, &ERF, &CBRT];

fn any_point(rng: &mut Rng) -> (f64, Interval) {
    let scale = if rng.bool() { any_scale(rng) } else { rng.i64(-3..10) };
    let x = float(rng, scale) * if rng.u8(..4) == 0 { FRAC_PI_2 } else { 1.0 };
    let side = side_around(rng, x, scale);
    (
        x,
        rng.choice([side, side, Interval::ALL, Interval::at_least(side.lo), Interval::at_most(side.hi)])
            .unwrap(),
    )
}

fn precise(function: &Unary, x: f64) -> Interval {
    Wide::exact(x).apply(function).into()
}

fn meets(a: Interval, b: Interval) -> bool {
    a.intersection(b).is_some()
}

fn is_defined(function: &Binary, a: f64, b: f64) -> bool {
    if *function == POW { a > 0.0 || a == 0.0 && b > 0.0 } else { a != 0.0 || b != 0.0 }
}

#[test]
fn a_preimage_keeps_each_operand_that_has_one_of_the_values() {
    trials(40_000, 5, |rng| {
        let (function, (x, side)) = (rng.choice(UNARY).unwrap(), any_point(rng));
        if x.apply(function).is_nan() || [&LN, &X_LN_X].contains(&function) && x == 0.0 {
            return false;
        }
        let own = precise(function, x);
        let values = if rng.bool() { own } else { own.hull(any_point(rng).1) };
        let narrowed = (function.preimage)(side, values);
        assert!(
            narrowed.is_some_and(|own| own.contains(x)),
            "{function:?} at {x:e}: {side:?} became {narrowed:?}"
        );
        narrowed != Some(side)
    });
    trials(20_000, 5, |rng| {
        let (function, (a, first), (b, second)) =
            (rng.choice([&POW, &ATAN2]).unwrap(), any_point(rng), any_point(rng));
        let own = Interval::from(Wide::exact(a).apply_binary(Wide::exact(b), function));
        let narrowed =
            (function.preimage)([first, second], if rng.bool() { own } else { own.hull(any_point(rng).1) });
        let is_kept = narrowed.is_some_and(|own| own[0].contains(a) && own[1].contains(b));
        assert!(is_kept || !is_defined(function, a, b), "{function:?} at {a:e}, {b:e}: {narrowed:?}");
        narrowed != Some([first, second])
    });
}

/// The two points may lie on either side of a pole or a cut.
#[test]
fn derivatives_between_two_points_hold_the_slope_and_the_curvature() {
    trials(20_000, 2, |rng| {
        let (function, c, x) = (rng.choice(UNARY).unwrap(), float(rng, 0), float(rng, 0));
        let (at_c, at_x, [c, x]) = (precise(function, c), precise(function, x), [c, x].map(Interval::point));
        if !(function.is_smooth_on)(c) || !x.lo.apply(function).is_finite() {
            return false;
        }
        let [slope, bend] =
            [&function.first, &function.second].map(|rate| Interval::rate(rate, c.hull(x), at_c.hull(at_x)));
        let tangent = Interval::rate(&function.first, c, at_c) * (x - c);
        assert!(meets(at_x - at_c, slope * (x - c)), "{function:?} from {c:?} to {x:?}");
        assert!(
            meets(at_x - at_c, tangent + bend * (x - c).square() * 0.5),
            "{function:?} from {c:?} to {x:?}"
        );
        true
    });
    trials(20_000, 4, |rng| {
        let function = rng.choice([&POW, &ATAN2]).unwrap();
        let c = [(); 2].map(|()| float(rng, 0));
        let x = c.map(|own| if rng.bool() { float(rng, 0) } else { own + float(rng, -6) });
        let value = |[a, b]: [f64; 2]| Interval::from(Wide::exact(a).apply_binary(Wide::exact(b), function));
        let (change, centre) = (value(x) - value(c), c.map(Interval::point));
        if !(function.is_smooth_on)(centre[0], centre[1]) || !is_defined(function, x[0], x[1]) {
            return false;
        }
        let between = [0, 1].map(|i| centre[i].hull(Interval::point(x[i])));
        let [d, e] = [0, 1].map(|i| Interval::point(x[i]) - centre[i]);
        let [slopes, tangent] = [between, centre].map(|own| Interval::rates(&function.first, own));
        let bends = Interval::rates(&function.second, between);
        let remainder = (bends[0] * d.square() + bends[2] * e.square()) * 0.5 + bends[1] * d * e;
        assert!(meets(change, slopes[0] * d + slopes[1] * e), "{function:?} from {c:?} to {x:?}");
        assert!(
            meets(change, tangent[0] * d + tangent[1] * e + remainder),
            "{function:?} from {c:?} to {x:?}"
        );
        true
    });
}

#[test]
fn double_length_has_about_28_digits() {
    trials(2_000, 1, |rng| {
        let (function, x) = (rng.choice(UNARY).unwrap(), 0.01 + 0.98 * rng.f64());
        let own = Wide::exact(x).apply(function);
        assert!(own.radius < 1e-28 * own.high.abs().max(1.0), "{function:?} at {x}: {own:?}");
        true
    });
}

/// A random expression in `t` or `1/t`, far out and at one `t`.
#[test]
fn a_far_value_has_the_sign_and_the_range_of_each_true_one() {
    trials(40_000, 2, |rng| {
        let radius = rng.choice([1.0, 3.0, 10.0, 70.0, 1e30]).unwrap();
        let t = radius * rng.choice([1.0, 1.5, 4.0, 1e3]).unwrap();
        let mut values = vec![(Far::new(1.0, Interval::ONE, radius), Interval::point(t))];
        values.push((values[0].0.reciprocal(), values[0].1.reciprocal()));
        for _ in 0..rng.usize(1..10) {
            let constant = Interval::point(float(rng, 0));
            values.push((values[0].0.bounded(constant), constant));
            let [(a, first), (b, second)] = [(); 2].map(|()| *rng.choice(&values).unwrap());
            let (unary, binary) = (rng.choice(UNARY).unwrap(), rng.choice([&POW, &ATAN2]).unwrap());
            values.push(match rng.u8(..9) {
                0 | 1 => (a + b, first + second),
                2 | 3 => (a * b, first * second),
                4 => (a.max(-b), first.max(-second)),
                5 => (a.apply(&EXP), first.apply(&EXP)),
                6 if (binary.is_smooth_on)(first, second) => {
                    (a.apply_binary(b, binary), first.apply_binary(second, binary))
                }
                _ if (unary.is_smooth_on)(first) => (a.apply(unary), first.apply(unary)),
                _ => (-a, -first),
            });
        }
        for &(far, value) in &values {
            let signs = |own: Interval| own.signs_against(Interval::ZERO);
            assert!(
                meets(far.range(), value) && signs(far.factor()).meets(signs(value)),
                "{far:?} at {t}: {value:?}"
            );
        }
        values.iter().skip(2).any(|own| own.0.has_scale())
    });
}

#[test]
fn known_values_are_exact() {
    let (q, turns) = (Exact::ratio, |num, den| Exact::ratio(num, den) * Exact::pi());
    for (value, expected) in [
        (turns(30, 180).apply(&SIN), q(1, 2)),
        (turns(-7, 6).apply(&SIN), q(1, 2)),
        (turns(4, 3).apply(&COS), q(-1, 2)),
        (turns(-1, 4).apply(&TAN), q(-1, 1)),
        (q(-1, 2).apply(&ASIN), turns(-1, 6)),
        (q(-1, 2).apply(&ACOS), turns(2, 3)),
        (q(1, 1).apply(&ATAN), turns(1, 4)),
        (q(0, 1).apply_binary(q(-2, 1), &ATAN2), turns(1, 1)),
        (q(-3, 1).apply_binary(q(-3, 1), &ATAN2), turns(-3, 4)),
        (q(1, 64).apply(&LN) * Literal::Named(Named::Ln2).exact().reciprocal(), q(-6, 1)),
        ((q(3, 2) * q(4, 9).apply(&LN)).apply(&EXP), q(8, 27)),
        (q(5, 1).apply(&EXP).apply(&LN), q(5, 1)),
        (q(8, 1).apply_binary(q(-2, 3), &POW), q(1, 4)),
        (q(-27, 8).apply(&CBRT), q(-3, 2)),
        (q(3, 1).apply(&ERF), q(3, 1).apply(&ERF)),
        (turns(3, 4).apply(&SIN) * turns(3, 4).apply(&COS), q(-1, 2)),
        (turns(-1, 6).apply(&TAN), -q(3, 1).sqrt().reciprocal()),
        (q(3, 1).sqrt().apply(&ATAN), turns(1, 3)),
        (q(1, 2).sqrt().apply(&ACOS), turns(1, 4)),
        (q(20, 9).sqrt().pow(3).reciprocal(), q(27, 200) * q(5, 1).sqrt()),
        (q(-2, 1).apply(&EXP) * q(1, 1).apply(&EXP).pow(2), q(1, 1)),
        (q(10, 1).pow(300).apply(&LN), q(300, 1) * Literal::Named(Named::Ln10).exact()),
    ] {
        assert!((value.clone() + -expected.clone()).is_zero(), "{value:?} is not {expected:?}");
    }
    for value in [
        turns(1, 3).apply(&SIN),
        turns(1, 2).apply(&TAN),
        q(2, 1).apply_binary(q(1, 2), &POW),
        Exact::pi() + q(-3, 1),
    ] {
        assert!(value.fraction().is_none(), "{value:?}");
    }
}
