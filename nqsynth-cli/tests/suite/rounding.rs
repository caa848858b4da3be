//! Float inputs are read as Rust's own `parse` reads them.

use crate::common::nqsynth;
use nqsynth_runtime::rational_from_f64;

/// The least number that rounds to an infinite `f32`.
const OVERFLOW: u128 = u128::MAX - (1 << 103) + 1;

/// Checks that each text is read as exactly the value that `parse` gives.
fn assert_read_as(own: &str, texts: &[String], parse: fn(&str) -> f64) {
    let flags = format!("run --inputs x:{own} --outputs y");
    let finished = nqsynth(&flags, "y == x", format!("x\n{}\n", texts.join("\n")));
    assert_eq!((finished.code, finished.stdout.lines().count()), (0, texts.len() + 1), "{}", finished.stderr);
    for (text, row) in texts.iter().zip(finished.stdout.lines().skip(1)) {
        let (echo, exact) = row.split_once(",found,").unwrap();
        assert_eq!(exact, rational_from_f64(parse(text)).unwrap().to_string(), "{text}");
        assert_eq!(parse(echo), parse(text), "{text}");
    }
}

/// The tie between the `f32` with these bits and the next, and numbers too near it for an `f64` to tell.
fn around_tie(bits: u32) -> [String; 3] {
    let tie = (f64::from(f32::from_bits(bits)) + f64::from(f32::from_bits(bits + 1))) / 2.0;
    // No tie has this many digits, so the text is exact and ends in zeros.
    let exact = format!("{tie:.130e}");
    let (digits, exponent) = exact.split_once('e').unwrap();
    let last = digits.rfind(|c| c != '0' && c != '.').unwrap();
    let lowered = char::from(digits.as_bytes()[last] - 1);
    let below = format!("{}{lowered}{}e{exponent}", &digits[..last], digits[last + 1..].replace('0', "9"));
    let above = format!("{digits}1e{exponent}");
    [below, exact, above]
}

#[test]
fn an_f32_is_rounded_once() {
    let mut texts =
        ["7.038531e-26", "0", "0.1", "1e-46", "1e-400", "3.4028235e38"].map(String::from).to_vec();
    texts.push((OVERFLOW - 1).to_string());
    for exponent in 0..255 {
        for fraction in [0, 1, 0x2a_aaaa, 0x7f_fffe, 0x7f_ffff] {
            let bits = exponent << 23 | fraction;
            if bits != f32::MAX.to_bits() {
                texts.extend(around_tie(bits));
            }
        }
    }
    let negated: Vec<String> = texts.iter().map(|text| format!("-{text}")).collect();
    assert_read_as("f32", &[texts, negated].concat(), |text| text.parse::<f32>().unwrap().into());
}

#[test]
fn an_f64_is_rounded_once() {
    let texts = [
        "9007199254740993",
        "9007199254740993.00000000000000000001",
        "2.4703282292062327e-324",
        "2.4703282292062328e-324",
        "7.4109846876186981e-324",
        "7.4109846876186982e-324",
        "2.2250738585072011e-308",
        "-1.7976931348623158e308",
    ];
    assert_read_as("f64", &texts.map(String::from), |text| text.parse().unwrap());
}

#[test]
fn what_rounds_to_infinity_does_not_fit() {
    for text in [format!("{OVERFLOW}"), format!("-{OVERFLOW}"), "1e400".to_owned()] {
        assert!(text.parse::<f32>().unwrap().is_infinite());
        let finished = nqsynth("run --inputs x:f32 --outputs y", "y == x", format!("x\n{text}\n"));
        assert!(
            finished.code == 1 && finished.stderr.contains("does not fit the type `f32`"),
            "{finished:?}"
        );
    }
}

#[test]
fn a_plots_fixed_input_is_rounded_once() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.svg");
    // Just above the tie between 2^24 and 2^24 + 2.
    let flags = "plot --inputs x:f32 --outputs y,z --axes y=0..2,z=0..2 --at x=16777217.0000000000001";
    let finished =
        nqsynth(&format!("{flags} --out {}", path.display()), "y == 1 && z == 1 && x == 16777218", "");
    assert_eq!(finished.code, 0, "{finished:?}");
    assert!(std::fs::read_to_string(path).unwrap().contains("answer: found"));
}
