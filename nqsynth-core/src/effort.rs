//! The argument `effort`: which functions can have it, and what their documentation says of it.

use crate::error::{Error, Subject};
use crate::interpreter::Runnable;
use crate::names::Names;
use crate::options::Options;
use crate::synthesis::Synthesis;
use crate::types::Type;
use nqsynth_engine::limits::{QUICK_EFFORT, QUICK_EFFORT_PER_NODE};
use nqsynth_engine::planner::stages::{Limit, Stage};
use nqsynth_numeric::closed_form::{most_steps, most_work};
use nqsynth_runtime::Guarantee;

/// What can be told before any synthesis.
pub fn check_request(options: &Options, names: &Names) -> Result<(), Error> {
    if let (Some(least), Some(why)) = (options.require, reason(options.effort))
        && least > Guarantee::Sound
    {
        let message = format!("with `effort` the guarantee is `sound`, but `{least}` is required");
        return Err(Error::new(Subject::Require, message).note(why).help("remove `effort`, or `require`"));
    }
    let mut outputs = names.outputs().iter().zip(names.output_types());
    match outputs.find(|(_, own)| **own == Type::Rational) {
        Some((name, _)) if options.effort == Limit::Quick => {
            let message =
                format!("the effort \"quick\" computes in floats alone, but the output `{name}` is rational");
            Err(Error::new(Subject::Effort, message)
                .help("make it a float or an integer, or give `effort` a number"))
        }
        _ => Ok(()),
    }
}

/// A quick function must have some stage.
pub fn check_stages(synthesis: &Synthesis) -> Result<(), Error> {
    if synthesis.options.effort != Limit::Quick || !synthesis.stages().is_empty() {
        return Ok(());
    }
    Err(Error::new(Subject::Effort, "the effort \"quick\" computes in floats alone, but only exact algebra can solve this spec")
        .note("floats cannot serve a quantifier that the build has not removed, an integer part, or a number beyond their range")
        .help("give `effort` a number"))
}

/// Why a function with this limit is only `sound`.
pub fn reason(limit: Limit) -> Option<&'static str> {
    match limit {
        Limit::Usual => None,
        Limit::Work(_) => {
            Some("`effort` limits every step of a call, so some input may need more work than it gets")
        }
        Limit::Quick => {
            Some("the effort \"quick\" leaves out exact algebra, which a degenerate input may need")
        }
    }
}

/// The bound on the work of a call, in a sentence or two.
pub fn bound(synthesis: &Synthesis) -> Option<String> {
    const UNIT: &str = "A unit is about one multiplication of machine words.";
    const QUICK: &str = "It computes in floats alone, so a degenerate input may get no answer.";
    const TIES: &str = "Deciding ties among the inputs may take as much again.";
    const UNCOUNTED: &str = "Reading the inputs and any closed form come on top; the size of the spec and of the inputs bounds those.";
    let quick = grouped(QUICK_EFFORT);
    let work = match (synthesis.options.effort, synthesis.runnable()) {
        (Limit::Usual, _) => return None,
        (Limit::Work(most), _) => {
            let most = grouped(most);
            return Some(format!("A call stops after {most} units of work. {TIES} {UNCOUNTED} {UNIT}"));
        }
        (_, Runnable::Query(own)) if own.stages == [Stage::Polyhedron] => {
            let (width, entries) = (synthesis.names.outputs().len(), own.tables[0].len());
            let rows = (entries - 1) / (width + 1) - width;
            let operations = own.tables[0].iter().map(|entry| entry.operations()).sum();
            format!(
                "A call takes at most {} steps of an active-set method, and {} units of work in all.",
                most_steps(width, rows),
                grouped(most_work(width, rows, operations))
            )
        }
        (_, Runnable::Lists(own)) if own.stages == [Stage::Polyhedron] => format!(
            "A call reads its lists once, and takes at most {} steps of an active-set method, each of which looks at every inequality.",
            grouped(most_steps(synthesis.names.outputs().len(), usize::MAX) as u64)
        ),
        (_, Runnable::Lists(_)) => format!(
            "A call stops after {quick} units of work, and {} more for each operation that its lists unroll to. {UNCOUNTED}",
            grouped(QUICK_EFFORT_PER_NODE)
        ),
        _ => format!("A call stops after {quick} units of work. {UNCOUNTED}"),
    };
    Some(format!("{QUICK} {work} {UNIT}"))
}

/// With commas between the thousands.
fn grouped(number: u64) -> String {
    match number {
        ..1_000 => number.to_string(),
        _ => format!("{},{:03}", grouped(number / 1_000), number % 1_000),
    }
}
