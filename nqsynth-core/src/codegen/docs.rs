//! The documentation of a generated function.

use crate::error::printable;
use crate::show;
use crate::source::Source;
use crate::synthesis::Synthesis;
use crate::types::Type;
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::poly::Var;

/// Markdown that states the spec and the guarantee. The user's text stays inside a fence that it cannot close.
pub fn documentation(synthesis: &Synthesis, source: &Source) -> String {
    const MOST_LINES: usize = 30;
    const MOST_COLUMNS: usize = 400;
    let names = &synthesis.names;
    let (inputs, outputs): (Vec<Var>, Vec<Var>) =
        (0..names.count()).partition(|&var| (var as usize) < names.inputs().len());
    let mut lines = vec![
        format!("inputs:  {}", show::variables(&inputs, names)),
        format!("outputs: {}", show::variables(&outputs, names)),
    ];
    match &source.file {
        Some(file) => lines.push(format!("spec:    in {file}")),
        None => {
            let spec = source.text.lines().map(str::trim).filter(|line| !line.is_empty()).enumerate();
            lines.extend(
                spec.map(|(index, line)| format!("{:9}{line}", if index == 0 { "spec:" } else { "" })),
            );
        }
    }
    if let Some(objective) = &synthesis.options.objective {
        lines.insert(
            2,
            format!(
                "{}: {}",
                objective.verb(),
                objective.text.split_whitespace().collected::<Vec<_>>().join(" ")
            ),
        );
    }
    if lines.len() > MOST_LINES {
        lines.splice(MOST_LINES.., ["         ...".into()]);
    }
    let shorten = |line: &String| {
        let shown: String = line.chars().take(MOST_COLUMNS).map(printable).collected();
        format!(
            "{}{}\n",
            shown.trim_end(),
            if line.chars().nth(MOST_COLUMNS).is_some() { " ..." } else { "" }
        )
    };
    let text: String = lines.iter().map(shorten).collected();
    let fence = "`".repeat(text.split(|c| c != '`').map(str::len).max().unwrap_or(0).max(2) + 1);
    let irrational = match synthesis.has_curved_equations() {
        true => {
            "\n\nAn equation may have only irrational solutions, which count as none. For those, return `f64` (`:f64` for the command)."
        }
        false => "",
    };
    let (guarantee, promise) = (synthesis.guarantee(), synthesis.promise());
    let bound = synthesis.bound().map_or(String::new(), |bound| format!("\n\n**Effort.** {bound}"));
    format!(
        "{}\n\n{fence}text\n{text}{fence}\n\n**Guarantee: `{guarantee}`.** {promise}{bound}{irrational}",
        summary(synthesis)
    )
}

fn summary(synthesis: &Synthesis) -> String {
    let types = synthesis.names.output_types();
    let which = if synthesis.lists() {
        "all "
    } else if synthesis.maximizes.is_some() {
        "the best "
    } else {
        ""
    };
    if !types.iter().any(|own| own.is_float()) {
        let kind = if types.iter().all(|own| *own == Type::Rational) { "rational " } else { "" };
        return format!("Finds {which}{kind}outputs that satisfy this spec exactly.");
    }
    let error = if types.contains(&Type::F32) { "10^-6" } else { "10^-12" };
    format!(
        "Finds {which}real solutions of this spec, as floats.\n\nEvery inequality holds exactly for the floats. Equations hold at an exact solution, and each float is within {error} of its value there, relative to that value; a zero, relative to the largest float. An input that is NaN or infinite gives no answer."
    )
}
