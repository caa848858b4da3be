//! Numbers with a decimal point or a decimal comma.

use crate::rounding::nearest_f32;
use nqsynth_core::{Type, quoted};
use nqsynth_runtime::number::Rat;
use nqsynth_runtime::{BigRational, ParseRationalError, parse_rational, rational_from_f64};

pub struct Numbers {
    /// The decimal mark that goes with the delimiter.
    expected: char,
    /// The decimal mark of the last number that left no doubt.
    seen: Option<char>,
}

impl Numbers {
    pub fn new(delimiter: u8) -> Self {
        Self { expected: if delimiter == b';' { ',' } else { '.' }, seen: None }
    }

    /// A value of this type. For a float type, that is the float nearest to the text.
    pub fn read_as(&mut self, text: &str, own: Type) -> Result<BigRational, String> {
        if own == Type::Bool {
            let value = truth(text)
                .ok_or_else(|| format!("{} is no `bool`: expected true, false, 1 or 0", quoted(text)))?;
            return Ok(BigRational::from_integer(u8::from(value).into()));
        }
        let value = self.read(text)?;
        let (exact, misfit) =
            (Rat::from(&value), || format!("{} does not fit the type `{own}`", quoted(text)));
        match own {
            Type::Rational => Ok(value),
            Type::F64 => rational_from_f64(exact.to_f64()).ok_or_else(misfit),
            Type::F32 => rational_from_f64(nearest_f32(&exact).into()).ok_or_else(misfit),
            _ if !value.is_integer() => Err(format!("{} is not a whole number", quoted(text))),
            _ => own
                .range()
                .is_none_or(|[least, most]| (least..=most).contains(&exact.num))
                .then_some(value)
                .ok_or_else(misfit),
        }
    }

    fn read(&mut self, text: &str) -> Result<BigRational, String> {
        if text.is_empty() {
            return Err("the value is missing".into());
        }
        let value = parse_rational(&text.replace(',', ".")).map_err(|error| match error {
            ParseRationalError::Malformed
                if text.matches([',', '.', ' ', '\'', '\u{a0}', '\u{202f}']).count() > 1 =>
            {
                format!("{} is not a number: {error}, without thousands separators", quoted(text))
            }
            ParseRationalError::TooLarge => error.to_string(),
            _ => format!("{} is not a number: {error}", quoted(text)),
        })?;
        for part in text.split('/') {
            let Some(mark) = part.chars().find(|c| matches!(c, '.' | ',')) else { continue };
            if !may_be_grouped(part.trim(), mark) {
                self.seen = Some(mark);
            } else if mark != self.seen.unwrap_or(self.expected) {
                let (text, part) = (quoted(text), part.trim());
                let (whole, decimal) = (part.replace(mark, ""), format!("{part}0"));
                return Err(format!(
                    "{text} is ambiguous: `{mark}` may mark decimals or thousands\n  = help: write {whole} or {decimal}"
                ));
            }
        }
        Ok(value)
    }
}

pub fn truth(text: &str) -> Option<bool> {
    [("true", true), ("1", true), ("false", false), ("0", false)]
        .into_iter()
        .find(|(word, _)| text.eq_ignore_ascii_case(word))
        .map(|(_, value)| value)
}

/// Whether the mark could separate thousands, as in `1.234` but not `0.234` or `1.25`.
fn may_be_grouped(text: &str, mark: char) -> bool {
    text.trim_start_matches(['+', '-', '−']).split_once(mark).is_some_and(|(high, low)| {
        (1..=3).contains(&high.len())
            && !high.starts_with('0')
            && low.len() == 3
            && low.bytes().all(|byte| byte.is_ascii_digit())
    })
}
