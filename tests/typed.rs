//! Stubs in the caller's own types. The lints also hold the generated code to account.
#![deny(warnings, clippy::pedantic, missing_docs)]

use nqsynth::{BigInt, BigRational, Optimum, Outcome, Solutions, rational_from_f64, synthesize};

#[synthesize(
    spec = "abs(u) <= 1 && abs(v) <= 1 && px*u + py*v + px^2 + py^2 >= 1",
    minimize = "(u - wu)^2 + (v - wv)^2", outputs = [u, v], require = "complete"
)]
fn shield(px: f64, py: f64, wu: f64, wv: f64) -> Optimum<(f64, f64)>;

#[synthesize(spec = "x^2 + y^2 == s^2 && (x - a)^2 + (y - b)^2 == r^2", outputs = [x, y], require = "complete")]
fn crossings(a: f64, b: f64, r: f64, s: f64) -> Solutions<(f64, f64)>;

#[synthesize(spec = "(ra + sell)*(rb - out) >= ra*rb", maximize = "out", outputs = [out])]
fn swap(ra: u128, rb: u128, sell: u128) -> Option<u128>;

#[synthesize(spec = "let n = sqrt(sum(i in 0..3, v[i]^2)); n > 0 && all(i in 0..3, u[i]*n == v[i])", outputs = [u])]
fn unit(v: [f64; 3]) -> Option<[f64; 3]>;

#[synthesize(spec = "y^2 == x && y >= 0", outputs = [y], require = "complete")]
fn root(x: f64) -> Outcome<f64>;

#[synthesize(spec = "y^2 == x && y >= 0", outputs = [y])]
fn short_root(x: f32) -> Outcome<f32>;

#[synthesize(spec = "n == big + m[1][0] - size && (odd <-> flag) && 2q == r + v[1]", outputs = [n, odd, q])]
fn mixed(
    big: &BigInt,
    m: &[[i8; 1]; 2],
    size: usize,
    flag: bool,
    r: BigRational,
    v: [f32; 2],
) -> Outcome<(i128, bool, BigRational)>;

fn exact(x: f64) -> BigRational {
    rational_from_f64(x).unwrap()
}

#[test]
fn a_safe_command_comes_back_unchanged() {
    assert_eq!(shield(-3.0, 0.0, 0.9, 0.1), Optimum::Best((0.9, 0.1)));
    assert_eq!(shield(0.5, 0.0, 0.0, 0.0), Optimum::Infeasible);
    assert_eq!(shield(1.0, 0.0, -0.5, 7.0), Optimum::Best((0.0, 1.0)));
}

#[test]
fn every_command_is_safe_in_exact_arithmetic() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..2000 {
        let [px, py, wu, wv] = [(); 4].map(|()| 3.0 * rng.f64() - 1.5);
        let margin =
            |u, v| exact(px) * (exact(u) + exact(px)) + exact(py) * (exact(v) + exact(py)) - exact(1.0);
        match shield(px, py, wu, wv) {
            Optimum::Best((u, v)) => assert!(u.abs() <= 1.0 && v.abs() <= 1.0 && margin(u, v) >= exact(0.0)),
            other => assert!(other == Optimum::Infeasible && margin(px.signum(), py.signum()) < exact(0.0)),
        }
    }
}

#[test]
fn circles_cross_touch_miss_and_coincide() {
    assert_eq!(crossings(6.0, 0.0, 5.0, 5.0), Solutions::All(vec![(3.0, -4.0), (3.0, 4.0)]));
    assert_eq!(crossings(6.0, 8.0, 5.0, 5.0), Solutions::All(vec![(3.0, 4.0)]));
    assert_eq!(crossings(6.0, 8.0, 5.0, 5f64.next_down()), Solutions::All(vec![]));
    assert!(matches!(crossings(0.0, 0.0, 5.0, 5.0), Solutions::Partial(_)));
}

#[test]
fn a_square_root_is_the_nearest_float_over_the_whole_range() {
    let mut rng = fastrand::Rng::with_seed(2);
    let random = (0..2000).map(|_| f64::from_bits(rng.u64(..=f64::MAX.to_bits())));
    for x in random.chain([0.0, 5e-324, f64::MIN_POSITIVE, f64::MAX]) {
        assert_eq!(root(x), Outcome::Found(x.sqrt()), "{x:e}");
        assert!(x == 0.0 || root(-x) == Outcome::Infeasible, "{x:e}");
    }
    assert_eq!(
        [1e-45, 2.0, f32::MAX].map(short_root),
        [1e-45, 2.0, f32::MAX].map(|x| Outcome::Found(x.sqrt()))
    );
}

#[test]
fn what_is_no_number_gives_unknown() {
    assert_eq!([f64::NAN, f64::INFINITY].map(root), [Outcome::Unknown; 2]);
    assert_eq!(shield(f64::NAN, 0.0, 0.0, 0.0), Optimum::Unknown);
    assert_eq!(crossings(1.0, f64::NEG_INFINITY, 1.0, 1.0), Solutions::Partial(vec![]));
}

#[test]
fn vectors_of_any_size_are_normalised() {
    for scale in [1.0, 5e-324, 2f64.powi(1000)] {
        assert_eq!(unit([3.0 * scale, 0.0, -4.0 * scale]), Some([0.6, 0.0, -0.8]));
    }
    assert_eq!(unit([0.0; 3]), None);
}

#[test]
fn a_swap_rounds_down_and_does_not_overflow() {
    assert_eq!(swap(1000, 2000, 7), Some(2000 * 7 / 1007));
    assert_eq!(swap(u128::MAX, u128::MAX, u128::MAX), Some(u128::MAX / 2));
}

#[test]
fn types_mix() {
    let call = |big: BigInt| mixed(&big, &[[0], [-5]], 2, true, exact(1.0), [9.0, 0.5]);
    assert_eq!(call(10.into()), Outcome::Found((3, true, exact(0.75))));
    assert_eq!(call(BigInt::from(1) << 128), Outcome::Infeasible);
}
