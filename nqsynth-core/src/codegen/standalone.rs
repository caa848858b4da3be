//! A function with its signature, for those who do not use the macro.

use super::{Layout, MODULE, Returns, Wrapper, documentation, module_items, returns};
use crate::names::{Access, Found, Names};
use crate::source::Source;
use crate::synthesis::Synthesis;
use crate::types::Type;
use nqsynth_runtime::collect::Collect;

const AS_INPUT: &str = "::nqsynth::__private::AsInput::as_input";

/// A whole function named `name`, to paste into a crate that depends on `nqsynth`.
pub fn standalone(synthesis: &Synthesis, source: &Source, name: &str) -> String {
    let names = &synthesis.names;
    let wrapper = if synthesis.lists() {
        Wrapper::Solutions
    } else if synthesis.maximizes.is_some() {
        Wrapper::Optimum
    } else {
        Wrapper::Outcome
    };
    let layout = match names.output_types() {
        &[only] => Layout::Number(only),
        all @ &[first, ..] if all.len() > 12 && all.iter().all(|own| *own == first) => {
            Layout::Array(Box::new(Layout::Number(first)), all.len())
        }
        all => Layout::Tuple(all.iter().copied().map(Layout::Number).collected()),
    };
    let (mut parameters, mut arguments) = (Vec::new(), Vec::new());
    for (index, (input, &own)) in names.inputs().iter().zip(names.input_types()).enumerate() {
        let name = if is_plain_identifier(input) && !input.starts_with("input_") {
            input.clone()
        } else {
            format!("input_{index}")
        };
        let (declared, passed) =
            if matches!(own, Type::Rational | Type::BigInt) { ("&", "") } else { ("", "&") };
        parameters.push(format!("{name}: {declared}{}", returns::spell(own, "::nqsynth::")));
        arguments.push(format!("{AS_INPUT}({passed}{name})"));
    }
    let lists = if synthesis.has_lists() { lists(names, &mut parameters) } else { String::new() };
    let allowed = if synthesis.has_lists() { ", clippy::style, clippy::complexity" } else { "" };
    let returns = Returns { wrapper, layout };
    let indent = |text: String, prefix: &str| {
        text.lines().map(|line| format!("{}\n", format!("{prefix}{line}").trim_end())).collected::<String>()
    };
    format!(
        "{}#[allow(clippy::pedantic{allowed}, clippy::too_many_arguments, clippy::type_complexity)]
pub fn {name}({}) -> {} {{
    mod {MODULE} {{
        use ::nqsynth::__private as rt;

{}    }}
    {MODULE}::call(&[{}]{lists})
}}
",
        indent(documentation(synthesis, source), "/// "),
        parameters.join(", "),
        returns.spell("::nqsynth::"),
        indent(module_items(synthesis, &returns), "        "),
        arguments.join(", "),
    )
}

/// Adds a parameter for each list, with a slice for each of its indices, and returns the argument that looks them up.
fn lists(names: &Names, parameters: &mut Vec<String>) -> String {
    let mut patterns: Vec<(String, String)> = Vec::new();
    let (lengths, numbers): (Vec<_>, Vec<_>) =
        names.columns().iter().enumerate().partition(|(_, own)| own.place.is_length());
    let mut arms = Vec::new();
    for (column, Found { place, own, .. }) in numbers.into_iter().chain(lengths) {
        let measured = place.is_length().then(|| place.prefix(place.accesses.len() - 1).pattern() + "[]");
        let serves = |pattern: &String| {
            measured.as_ref().map_or(*pattern == place.pattern(), |own| pattern.starts_with(own))
        };
        if !patterns.iter().any(|(pattern, _)| serves(pattern)) {
            let pattern = measured.clone().unwrap_or(place.pattern());
            let plain = pattern.replace("[]", "").replace('.', "_");
            let is_free = !parameters.iter().any(|own| own.starts_with(&format!("{plain}:")));
            let name = if is_free && is_plain_identifier(&plain) && !plain.starts_with("input_") {
                plain
            } else {
                format!("input_{}", parameters.len())
            };
            let element =
                if measured.is_some() { "impl Sized".into() } else { returns::spell(*own, "::nqsynth::") };
            parameters.push(format!(
                "{name}: {}",
                pattern.matches("[]").fold(element, |inner, _| format!("&[{inner}]"))
            ));
            patterns.push((pattern, name));
        }
        let (mut value, mut next) = (
            patterns
                .iter()
                .find(|(pattern, _)| serves(pattern))
                .map(|(_, name)| name.clone())
                .unwrap_or_default(),
            0..,
        );
        for access in &place.accesses {
            match access {
                Access::Element(Some(index)) => value += &format!(".get({index})?"),
                Access::Element(None) => value += &format!(".get(_at[{}])?", next.next().unwrap_or_default()),
                _ => {}
            }
        }
        let input = if place.is_length() {
            format!("::nqsynth::__private::places::length({value}.len())")
        } else {
            format!("{AS_INPUT}({value})")
        };
        arms.push(format!("        {column} => ::core::option::Option::Some({input}),\n"));
    }
    format!(
        ", |_column, _at| match _column {{\n{}        _ => ::core::option::Option::None,\n    }}",
        arms.concat()
    )
}

/// Whether `name` is in snake case and is no keyword of any edition.
fn is_plain_identifier(name: &str) -> bool {
    const KEYWORDS: &str = "abstract as async await become box break const continue crate do dyn else enum extern false \
        final fn for gen if impl in let loop macro match mod move mut override priv pub ref return self static struct \
        super trait true try type typeof unsafe unsized use virtual where while yield";
    name.starts_with(|c: char| c.is_ascii_lowercase())
        && name.chars().all(|c| c.is_ascii_lowercase() || c.is_ascii_digit() || c == '_')
        && !KEYWORDS.split(' ').any(|keyword| keyword == name)
}
