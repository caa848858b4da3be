//! `nqsynth run`: one answer for each row, as it is read.

use crate::arguments::SpecArguments;
use crate::columns;
use crate::failure::Failure;
use crate::output::Output;
use crate::progress::Progress;
use crate::rows::{Row, Rows};
use crate::synth::synthesize;
use crate::table::Table;
use nqsynth_core::{Explainer, RealCheck, Request};
use nqsynth_runtime::number::Rat;
use std::cell::LazyCell;
use std::io::{self, Read, Write};
use std::path::Path;

pub fn run(
    arguments: &SpecArguments,
    path: Option<&Path>,
    digits: Option<u32>,
    why: bool,
) -> Result<(), Failure> {
    let request = arguments.request()?;
    let (name, input): (_, Box<dyn Read>) = match path.filter(|path| *path != Path::new("-")) {
        Some(path) => {
            let file = std::fs::File::open(path)
                .map_err(|error| format!("cannot read `{}`: {error}", path.display()))?;
            (path.display().to_string(), Box::new(file))
        }
        None => ("standard input".to_owned(), Box::new(io::stdin().lock())),
    };
    let synthesis = synthesize(&request)?;
    let names = &synthesis.names;
    let has_inputs = !names.inputs().is_empty() || !names.lists().is_empty();
    let (rows, layout) = has_inputs.then(|| Rows::open(input, name, names)).transpose()?.unzip();
    let (layout, explainer) =
        (&layout.unwrap_or_default(), why.then(|| Explainer::new(&request)).transpose()?);
    Output::during(|out| {
        out.write(columns::header(&synthesis, layout, why).as_bytes())?;
        out.flush()?;
        let mut table =
            Table { program: synthesis.compile(), synthesis: &synthesis, layout, digits, explainer };
        let mut hint = hint(&request);
        let mut lines = Vec::new();
        let progress = if rows.is_some() { Progress::rows() } else { Progress::hidden() };
        let mut answer = |row: &Row| -> Result<(), Failure> {
            lines.clear();
            let infeasible_at = progress.call(|| table.answer(row, &mut lines))?;
            out.write(&lines)?;
            infeasible_at.inspect(|inputs| hint(inputs));
            Ok(())
        };
        let Some(mut rows) = rows else { return answer(&Row::default()) };
        // Flushing before each wait for input lets another program talk to this one row by row.
        while let Some(row) = rows.next(layout, &mut || Ok(out.flush()?))? {
            answer(&row)?;
            progress.row();
        }
        Ok(())
    })
}

/// Is given the inputs of each row that had no solution, and says once if one had irrational solutions.
fn hint(request: &Request) -> impl FnMut(&[Rat]) {
    let (check, mut is_said) = (LazyCell::<Option<RealCheck>, _>::new(|| request.real_check()), false);
    move |inputs| {
        if !is_said && check.as_ref().is_some_and(|check| check.finds_solution(inputs)) {
            is_said = true;
            let _ = writeln!(
                io::stderr(),
                "note: an `infeasible` row has real solutions, but no rational one; to get those, add `:f64` to the outputs"
            );
        }
    }
}
