//! Lists of variables as they are written: `x:f64, n:u32, v[3]:f64, xs[]:f64, p.x, y`.

use crate::error::{closest, quoted};
use crate::types::Type;
use nqsynth_runtime::collect::Collect;

pub struct Declaration {
    pub name: String,
    /// The length in each dimension; empty for a single number.
    pub lengths: Vec<usize>,
    pub suffix: Option<Type>,
    /// Whether only a call knows its length. Its name then has `[]` for each index.
    pub is_list: bool,
}

/// Reads `a, b`. A name in bars, as SMT-LIB quotes it, may hold commas.
pub fn split_names(list: &str) -> Vec<String> {
    let mut in_bars = false;
    let names = list.split(|c| {
        in_bars ^= c == '|';
        c == ',' && !in_bars
    });
    names.map(str::trim).filter(|name| !name.is_empty()).map(|name| unquoted(name).to_owned()).collected()
}

fn unquoted(name: &str) -> &str {
    name.strip_prefix('|').and_then(|name| name.strip_suffix('|')).unwrap_or(name)
}

impl Declaration {
    /// A name for which `is_own` holds is taken whole.
    pub fn read(text: &str, is_own: &dyn Fn(&str) -> bool) -> Result<Self, String> {
        let is_whole = |name: &str| is_own(name) || name.ends_with('|');
        let (mut name, suffix) =
            match text.rsplit_once(':').filter(|(name, _)| !is_whole(text) && !name.ends_with(':')) {
                None => (text, None),
                Some((name, suffix)) => (
                    name.trim_end(),
                    Some(Type::named(suffix.trim()).ok_or_else(|| unknown_type(text, suffix.trim()))?),
                ),
            };
        let (mut lengths, mut open) = (Vec::new(), 0);
        while !is_whole(name)
            && let Some((before, length)) = name.strip_suffix(']').and_then(|name| name.rsplit_once('['))
        {
            name = before;
            match length.trim().parse() {
                _ if length.trim().is_empty() => open += 1,
                Ok(length @ 1..) => lengths.insert(0, length),
                _ => {
                    return Err(format!(
                        "in {}, expected a length of at least 1, as in `v[3]`",
                        quoted(text)
                    ));
                }
            }
        }
        let is_list = open > 0 || !is_whole(name) && name.contains("[]");
        let mut name = unquoted(name).to_owned();
        if is_list {
            name += &"[]".repeat(open + std::mem::take(&mut lengths).len());
        }
        Ok(Self { name, lengths, suffix, is_list })
    }

    /// The number of its elements.
    pub fn count(&self) -> usize {
        self.lengths.iter().fold(1, |count, &length| count.saturating_mul(length))
    }

    /// The name of each element, with the last index running fastest.
    pub fn elements(&self) -> Vec<String> {
        let index = |names: Vec<String>, &length: &usize| {
            names.iter().flat_map(|name| (0..length).map(move |i| format!("{name}[{i}]"))).collected()
        };
        self.lengths.iter().fold(vec![self.name.clone()], index)
    }
}

fn unknown_type(text: &str, suffix: &str) -> String {
    let hint = match closest(suffix, Type::all().map(Type::name)) {
        Some(near) => format!("did you mean `{near}`?"),
        None => {
            "the types are `f64`, `f32`, `bool`, `BigInt`, `BigRational`, and integers such as `u32`".into()
        }
    };
    format!("in {}, {} is no type; {hint}", quoted(text), quoted(suffix))
}
