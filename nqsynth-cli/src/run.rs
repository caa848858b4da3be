//! `nqsynth run`: one answer for each row, as it is read.

use crate::arguments::SpecArguments;
use crate::cells;
use crate::columns;
use crate::failure::Failure;
use crate::output::Output;
use crate::progress::Progress;
use crate::rows::{Row, Rows};
use crate::synth::synthesize;
use nqsynth_core::{Interpreter, RealCheck, Request, Synthesis, Type};

use nqsynth_runtime::BigRational;
use nqsynth_runtime::number::Rat;
use nqsynth_runtime::program::Input;
use std::cell::LazyCell;
use std::io::{self, Read, Write};
use std::path::Path;

pub fn run(arguments: &SpecArguments, path: Option<&Path>, digits: Option<u32>) -> Result<(), Failure> {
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
    let rows = (!names.inputs().is_empty()).then(|| Rows::open(input, name, names)).transpose()?;
    Output::during(|out| {
        out.write(columns::header(&synthesis).as_bytes())?;
        out.flush()?;
        let table = Table { program: synthesis.compile(), synthesis: &synthesis, digits };
        let mut hint = hint(&request);
        let mut lines = Vec::new();
        let progress = if rows.is_some() { Progress::rows() } else { Progress::hidden() };
        let mut answer = |row: &Row| -> Result<(), Failure> {
            lines.clear();
            let is_infeasible = progress.call(|| table.answer(row, &mut lines))?;
            out.write(&lines)?;
            hint(&row.values, is_infeasible);
            Ok(())
        };
        let Some(mut rows) = rows else { return answer(&Row::default()) };
        // Flushing before each wait for input lets another program talk to this one row by row.
        while let Some(row) = rows.next(&mut || Ok(out.flush()?))? {
            answer(&row)?;
            progress.row();
        }
        Ok(())
    })
}

/// Is told whether each row had no solution, and says once if one had irrational solutions.
fn hint(request: &Request) -> impl FnMut(&[BigRational], bool) {
    let (check, mut is_said) = (LazyCell::<Option<RealCheck>, _>::new(|| request.real_check()), false);
    move |inputs, is_infeasible| {
        if is_infeasible && !is_said && check.as_ref().is_some_and(|check| check.finds_solution(inputs)) {
            is_said = true;
            let _ = writeln!(
                io::stderr(),
                "note: an `infeasible` row has real solutions, but no rational one; to get those, add `:f64` to the outputs"
            );
        }
    }
}

struct Table<'a> {
    synthesis: &'a Synthesis,
    program: Interpreter,
    digits: Option<u32>,
}

impl Table<'_> {
    /// Writes a row for each solution, or one if there is none. True if it is proved that there is none.
    fn answer(&self, row: &Row, out: &mut impl Write) -> io::Result<bool> {
        let (names, optimises) = (&self.synthesis.names, self.synthesis.maximizes.is_some());
        let echo = |((value, text), &own): ((&BigRational, &String), &Type)| match names.has_suffix {
            true => cells::text(text) + ",",
            false => cells::value(&value.into(), own, self.digits) + ",",
        };
        let echoed: String = row.values.iter().zip(&row.texts).zip(names.input_types()).map(echo).collect();
        let inputs: Vec<Input> = row.values.iter().map(Input::Rational).collect();
        let mut answer = self.program.answer(&inputs);
        let status = cells::status(&answer, optimises);
        if answer.is_empty() {
            writeln!(out, "{echoed}{status}{}", ",".repeat(names.outputs().len() + usize::from(optimises)))?;
        }
        while !answer.is_empty() {
            let values: Vec<Rat> = names.outputs().iter().map(|_| answer.take()).collect();
            write!(out, "{echoed}{status}")?;
            values
                .iter()
                .zip(names.output_types())
                .try_for_each(|(value, &own)| write!(out, ",{}", cells::value(value, own, self.digits)))?;
            if optimises {
                write!(out, ",{}", self.objective(&inputs, &values).unwrap_or_default())?;
            }
            writeln!(out)?;
        }
        Ok(status == "infeasible")
    }

    fn objective(&self, inputs: &[Input], outputs: &[Rat]) -> Option<String> {
        let (value, is_exact) = self.program.objective(inputs, outputs)?;
        let is_float = !is_exact || self.synthesis.names.output_types().iter().any(|own| own.is_float());
        Some(cells::value(&value, if is_float { Type::F64 } else { Type::Rational }, self.digits))
    }
}
