//! The rows that `nqsynth run` prints for one row of inputs.

use crate::cells;
use crate::rows::{Layout, Lists, Row, in_a_list};
use nqsynth_core::{Explainer, Interpreter, Synthesis, Type};
use nqsynth_runtime::BigRational;
use nqsynth_runtime::number::Rat;
use nqsynth_runtime::program::Input;
use std::io::{self, Write};

pub struct Table<'a> {
    pub synthesis: &'a Synthesis,
    pub program: Interpreter,
    pub layout: &'a Layout,
    pub digits: Option<u32>,
    pub explainer: Option<Explainer<'a>>,
}

impl Table<'_> {
    /// Writes a row for each solution, or one if there is none. Returns the inputs if it is proved that there is none.
    pub fn answer(&mut self, row: &Row, out: &mut impl Write) -> io::Result<Option<Vec<Rat>>> {
        let (names, optimises) = (&self.synthesis.names, self.synthesis.maximizes.is_some());
        let (own, of_lists) = row.values.split_at(self.layout.inputs.len());
        let (mut own, lists) =
            (own.iter().flatten().map(Input::Rational), Lists::new(&self.layout.cells, of_lists));
        let input = |name: &String| match in_a_list(names, name) {
            Some(found) => lists.get(&found.place, &[]),
            None => own.next(),
        };
        let inputs: Vec<Input> =
            names.inputs().iter().map(input).map(|input| input.unwrap_or(Input::Float(f64::NAN))).collect();
        let lists =
            &|column: u32, indices: &[usize]| lists.get(&names.columns()[column as usize].place, indices);
        let mut answer = self.program.answer_with(&inputs, lists);
        let (echoed, status) = (self.echo(row), cells::status(&answer, optimises));
        let why = self.explainer.as_mut().map(|explainer| explainer.explain(&answer, &inputs, lists));
        let why = why.map_or(String::new(), |why| format!(",{}", cells::text(&why)));
        if answer.is_empty() {
            writeln!(
                out,
                "{echoed}{status}{}{why}",
                ",".repeat(names.outputs().len() + usize::from(optimises))
            )?;
        }
        while !answer.is_empty() {
            let values: Vec<Rat> = names.outputs().iter().map(|_| answer.take()).collect();
            write!(out, "{echoed}{status}")?;
            for (value, &own) in values.iter().zip(names.output_types()) {
                write!(out, ",{}", cells::value(value, own, self.digits))?;
            }
            if optimises {
                let objective = self.program.objective_with(&inputs, lists, &values);
                write!(out, ",{}", objective.map(|own| self.objective(own)).unwrap_or_default())?;
            }
            writeln!(out, "{why}")?;
        }
        Ok((status == "infeasible").then(|| inputs.iter().map(Input::exact).collect()))
    }

    fn echo(&self, row: &Row) -> String {
        let cell = |((value, text), (_, own)): ((&Option<BigRational>, &String), (_, Type))| match value {
            Some(value) if !self.synthesis.names.has_suffix => {
                cells::value(&value.into(), own, self.digits) + ","
            }
            _ => cells::text(text) + ",",
        };
        row.values.iter().zip(&row.texts).zip(self.layout.columns()).map(cell).collect()
    }

    fn objective(&self, (value, is_exact): (Rat, bool)) -> String {
        let is_float = !is_exact || self.synthesis.names.output_types().iter().any(|own| own.is_float());
        cells::value(&value, if is_float { Type::F64 } else { Type::Rational }, self.digits)
    }
}
