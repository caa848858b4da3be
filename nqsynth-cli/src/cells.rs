//! Values as the cells of a CSV file.

use crate::rounding::nearest_f32;
use nqsynth_core::Type;
use nqsynth_engine::top::answer::{Answer, Status};
use nqsynth_runtime::number::{Int, Rat};

pub fn status(answer: &Answer, optimises: bool) -> &'static str {
    match (answer.status, answer.is_empty(), optimises) {
        (Status::Found, false, true) => "best",
        (Status::Found, false, false) => "found",
        (Status::Unproved, false, true) => "feasible",
        (Status::Unproved, false, false) => "partial",
        (Status::Found | Status::Infeasible, ..) => "infeasible",
        (Status::Unbounded, ..) => "unbounded",
        (Status::Unproved | Status::Unknown, ..) => "unknown",
    }
}

/// A value of this type. With `digits`, a rational is rounded to that many decimal places.
pub fn value(value: &Rat, own: Type, digits: Option<u32>) -> String {
    match (own, digits) {
        (Type::F64, _) => format!("{:?}", value.to_f64()),
        (Type::F32, _) => format!("{:?}", nearest_f32(value)),
        (Type::Bool, _) => (!value.num.is_zero()).to_string(),
        (Type::Rational, Some(digits)) => decimal(value, digits),
        _ => value.to_string(),
    }
}

fn decimal(value: &Rat, digits: u32) -> String {
    let scaled = &value.abs() * &Int::from(10).pow(digits).into();
    let (rounded, places) = ((&scaled + &Rat::dyadic(&Int::ONE, -1)).floor(), digits as usize);
    let text = format!("{:0>1$}", rounded.to_string(), places + 1);
    let (whole, fraction) = text.split_at(text.len() - places);
    let sign = if value.num.is_negative() && !rounded.is_zero() { "-" } else { "" };
    format!("{sign}{whole}{}{fraction}", if places == 0 { "" } else { "." })
}

/// The text, in quotes if it needs them.
pub fn text(text: &str) -> String {
    if text.contains([',', '"', '\n', '\r']) {
        format!("\"{}\"", text.replace('"', "\"\""))
    } else {
        text.to_owned()
    }
}
