//! Integers, balls and literals against `num-bigint` and `num-rational`.

use fastrand::Rng;
use nqsynth_runtime::number::{Ball, Divisor, Estimate, Int, horner};
use nqsynth_runtime::{BigInt, BigRational, ParseRationalError, parse_rational, rational_from_f64};
use num_integer::Integer;
use num_traits::{Signed, Zero};

/// Mostly near the sizes at which the representation changes.
fn integer(rng: &mut Rng) -> BigInt {
    let bits: usize = rng.choice([0, 1, 31, 53, 63, 64, 65, 126, 127, 128, 129, 300, 1100]).unwrap();
    let noise = BigInt::from_signed_bytes_le(&(0..bits / 8).map(|_| rng.u8(..)).collect::<Vec<_>>());
    let magnitude = (BigInt::from(1) << bits) + if rng.bool() { noise } else { rng.i8(-2..=2).into() };
    if rng.bool() { -magnitude } else { magnitude }
}

#[test]
fn integers_agree_with_bigint() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..20_000 {
        let (a, b, shift) = (integer(&mut rng), integer(&mut rng), rng.u64(..140));
        let (x, y) = (Int::from(&a), Int::from(&b));
        assert_eq!(&x + &y, (&a + &b).into());
        assert_eq!(x.clone() - &y, (&a - &b).into());
        assert_eq!(&x * &y, (&a * &b).into());
        assert_eq!(x.cmp(&y), a.cmp(&b));
        assert_eq!(&x << shift, (&a << shift).into());
        assert_eq!(&x >> shift, (&a / (BigInt::from(1) << shift)).into());
        assert_eq!(x.sqrt(), a.abs().sqrt().into());
        assert_eq!((&x * &x).exact_sqrt(), Some(x.abs()));
        assert_eq!(BigInt::from(x.residue(1_000_003)), a.mod_floor(&1_000_003.into()));
        if !b.is_zero() {
            assert_eq!(&x / &y, (&a / &b).into());
            assert_eq!(x.div_mod(&y), (a.div_floor(&b).into(), a.mod_floor(&b).into()));
        }
    }
}

#[test]
fn exact_division_recovers_a_planted_quotient() {
    let mut rng = Rng::with_seed(5);
    for _ in 0..20_000 {
        let [a, b, c, d, divisor] = [(); 5].map(|()| &Int::from(integer(&mut rng)) >> rng.u64(..64));
        if !divisor.is_zero() {
            let factors = [&a * &divisor, b.clone(), c.clone(), &d * &divisor];
            assert_eq!(Divisor::new(&divisor).cross(factors.each_ref()), a * b - c * d);
        }
    }
}

#[test]
fn gcds_agree_with_bigint() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..3_000 {
        let common = integer(&mut rng);
        let (a, b) = (integer(&mut rng) * &common, integer(&mut rng) * &common);
        assert_eq!(Int::from(&a).gcd(&Int::from(&b)), a.gcd(&b).into());
    }
}

#[test]
fn balls_hold_the_exact_value() {
    let mut rng = Rng::with_seed(3);
    let mut signs = 0;
    for _ in 0..1_500 {
        let mut rational = || BigRational::new(integer(&mut rng), integer(&mut rng).abs() + 1);
        let [a, b, c] = [rational(), rational(), rational()];
        let [x, y, z] = [&a, &b, &c].map(Ball::from);
        let ([u, v, w], float) =
            ([x, y, z].map(Estimate::of), (rng.f64() - 0.5) * 2f64.powi(rng.i32(-1000..500)));
        for (ball, exact) in [
            ((u * v + w.times(-3)).ball(), &a * &b - &c * BigInt::from(3)),
            ((u.pow(5) * v + (v * u * u.pow(4)).times(-1)).ball(), BigRational::zero()),
            ((u * v * w).ball(), &a * &b * &c),
            (horner(&[x, y, y], z).unwrap(), &a + &c * (&b + &c * &b)),
            (
                Ball::combination([(x, float), (y, -3.0)].into_iter()),
                &a * rational_from_f64(float).unwrap() - &b * BigInt::from(3),
            ),
            (x * y + z.times(-3), &a * &b - &c * BigInt::from(3)),
            (x.pow(3) + (x * x * x).times(-1), BigRational::zero()),
        ] {
            if let (Some(mid), Some(radius)) = (rational_from_f64(ball.mid), rational_from_f64(ball.radius)) {
                assert!((mid - &exact).abs() <= radius);
            }
            assert!(ball.sign().is_none_or(|sign| sign == exact.numer().cmp(&BigInt::ZERO)));
            signs += usize::from(ball.sign().is_some());
        }
    }
    assert!(signs > 1_000);
}

#[test]
fn a_ball_that_has_overflowed_says_nothing() {
    let huge = Ball::exact(f64::MAX).times(2);
    assert_eq!(huge.ends(), (f64::NEG_INFINITY, f64::INFINITY));
    // The quotient is a half, and must not pass for zero.
    let (lo, hi) = Ball::exact(f64::MAX).over(huge).ends();
    assert!(lo <= 0.5 && 0.5 <= hi);
}

#[test]
fn literals_are_exact() {
    for text in ["9/4", "2.25", "225e-2", " +0.0225E2 ", "-9/-4", "4.5 / 2", "2.250"] {
        assert_eq!(parse_rational(text).unwrap().to_string(), "9/4", "{text}");
    }
    assert_eq!(parse_rational("−.5").unwrap().to_string(), "-1/2");
    assert_eq!(parse_rational("1e40").unwrap().to_string(), format!("1{}", "0".repeat(40)));
    for text in ["", ".", "e3", "1e", "1.2.3", "1/2/3", "--1", "1_000", "0x10", "NaN", "inf", "1 2"] {
        assert_eq!(parse_rational(text), Err(ParseRationalError::Malformed), "{text}");
    }
    assert_eq!(parse_rational("1/0.0"), Err(ParseRationalError::ZeroDenominator));
    assert_eq!(parse_rational("1e999999999999"), Err(ParseRationalError::TooLarge));
    assert_eq!(rational_from_f64(0.1).unwrap().to_string(), "3602879701896397/36028797018963968");
    assert_eq!(rational_from_f64(f64::NAN), None);
}

#[test]
fn sums_of_products_are_enclosed() {
    use nqsynth_runtime::number::{Rat, Sum, Wide};
    let (mut rng, exact) = (fastrand::Rng::with_seed(7), |x: f64| Rat::from_f64(x).unwrap());
    for _ in 0..3000 {
        let reach = rng.choice([1, 60, 500]).unwrap();
        let mut float = || (rng.f64() - 0.5) * 2f64.powi(rng.i32(-reach..reach.min(300)));
        let triples = [(); 4].map(|()| (float(), float(), float()));
        // A power of two takes a shorter way.
        let triples = triples
            .map(|(a, b, x)| (if x > 0.0 { a } else { f64::from_bits(a.to_bits() >> 52 << 52) }, b, x));
        let sum =
            triples.iter().fold(Rat::ZERO, |sum, &(a, b, x)| &sum + &(&(&exact(a) * &exact(b)) * &exact(x)));
        // Taking away the rounded sum leaves the errors alone.
        let mut own = Sum::new(Wide::exact(-sum.to_f64()));
        for (a, b, x) in triples {
            match rng.bool() {
                true => own.add_product(Wide::exact(a) * Wide::exact(b), x),
                false => own.add_product(Wide::exact(b) * Wide::exact(x), a),
            }
        }
        let Wide { high, low, radius } = own.total();
        let error = &(&(&exact(high) + &exact(low)) + &exact(sum.to_f64())) - &sum;
        assert!(error.abs() <= exact(radius), "{triples:?}");
    }
}

#[test]
fn a_sum_of_double_length_has_a_radius_only_where_it_rounds() {
    use nqsynth_runtime::number::{Rat, Wide};
    let (mut rng, exact) = (Rng::with_seed(9), |x: f64| Rat::from_f64(x).unwrap());
    for _ in 0..2000 {
        let (spread, scale) = (rng.choice([4, 200]).unwrap(), rng.choice([-1050, 0, 0, 800]).unwrap());
        let terms =
            [(); 6].map(|()| (rng.f64() - 0.5) * 2f64.powi(rng.i32(0..spread)) * 2f64.powf(scale.into()));
        let sum = terms.iter().fold(Rat::ZERO, |sum, &x| &sum + &exact(x));
        let [first, second] = [&terms[..3], &terms[3..]]
            .map(|half| half.iter().map(|&x| Wide::exact(x)).fold(Wide::ZERO, Wide::plus));
        let Wide { high, low, radius } = first.plus(second);
        assert!((&(&exact(high) + &exact(low)) - &sum).abs() <= exact(radius), "{terms:?}");
        assert!(spread > 4 || radius == 0.0, "{terms:?}");
    }
    assert_eq!(Wide::exact(f64::MAX).plus(Wide::exact(f64::MAX)).sign(), None);
}

#[test]
fn square_roots_are_enclosed() {
    use nqsynth_runtime::number::{Rat, Wide};
    let (mut rng, exact) = (Rng::with_seed(8), |x: f64| Rat::from_f64(x).unwrap());
    for _ in 0..2000 {
        let [a, b] = [(); 2].map(|()| (rng.f64() + 0.1) * 2f64.powi(rng.i32(-100..100)));
        let Wide { high, low, radius } = (Wide::exact(a) * Wide::exact(b)).sqrt();
        let [lo, hi] = [-radius, radius].map(|offset| &(&exact(high) + &exact(low)) + &exact(offset));
        assert!(
            (&lo * &lo..=&hi * &hi).contains(&(&exact(a) * &exact(b))) && radius < 1e-29 * high,
            "{a} {b}"
        );
    }
}
