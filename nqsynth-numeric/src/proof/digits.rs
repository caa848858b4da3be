//! Whether floats have the digits of the exact point for which they stand.

use crate::arithmetic::dense::largest;
use crate::expression::Domain;
use nqsynth_runtime::number::Wide;

/// An `f64` output lies within ten to the minus this of its exact value, relative to that.
pub const DOUBLE_ERROR: u32 = 12;
/// The same for `f32`.
pub const SINGLE_ERROR: u32 = 6;

/// The exact value of a zero is at most this share of the largest output, and at most the second number.
const NOISE: f64 = 1e-20;
const MOST_BLUR: f64 = 1e-12;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Digits {
    /// Each output is as near to its own exact value as its type promises.
    Own,
    /// The same, but for some zeros whose exact values have no certain sign. Those are within the noise of double length
    /// beside the largest output, and tiny however large that is.
    UntoldZero,
    Wrong,
}

/// It leaves half of each bound to spare, which covers the roundings here.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn digits(domains: impl Iterator<Item = Domain>, floats: &[f64], exact: &[Wide]) -> Digits {
    let (mut scale, mut blur_of_zeros) = (0.0, 0.0);
    for ((&x, exact), domain) in floats.iter().zip(exact).zip(domains) {
        let distance = (x - exact.high).abs() + exact.ball().radius;
        let least_scale = match domain {
            Domain::Double => 2.0 * 10u64.pow(DOUBLE_ERROR) as f64 * distance,
            Domain::Single => 2.0 * 10u64.pow(SINGLE_ERROR) as f64 * distance,
            Domain::Whole if distance != 0.0 => return Digits::Wrong,
            Domain::Whole | Domain::Rational | Domain::Real => continue,
        };
        if least_scale <= x.abs() {
            scale = largest(&[scale, x]);
        } else if x == 0.0 && exact.sign().is_none() {
            blur_of_zeros = largest(&[blur_of_zeros, distance]);
        } else {
            return Digits::Wrong;
        }
    }
    match blur_of_zeros <= (NOISE * scale).min(MOST_BLUR) && scale.is_finite() {
        true if blur_of_zeros == 0.0 => Digits::Own,
        true => Digits::UntoldZero,
        false => Digits::Wrong,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{any_scale, exact, float, trials};
    use nqsynth_runtime::number::times_two_to;

    #[test]
    fn floats_with_their_own_digits_are_that_near_to_all_of_an_enclosure() {
        trials(5_000, 10, |rng| {
            let (domain, error) = rng.choice([(Domain::Double, 1e-12), (Domain::Single, 1e-6)]).unwrap();
            let scale = any_scale(rng);
            let high = float(rng, scale);
            let radius = if rng.bool() { 0.0 } else { times_two_to(error * rng.f64(), scale) };
            let x = domain.round(high * (1.0 + error * float(rng, -1)));
            let has_digits =
                digits([domain].into_iter(), &[x], &[Wide { high, low: 0.0, radius }]) == Digits::Own;
            if has_digits {
                let distance = &(&exact(x) - &exact(high)).abs() + &exact(radius);
                assert!(
                    distance <= &exact(error) * &(&exact(high).abs() - &exact(radius)),
                    "{x} for {high} ± {radius}"
                );
            }
            has_digits
        });
    }
}
