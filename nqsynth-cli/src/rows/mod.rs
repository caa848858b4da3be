//! Rows of inputs, from CSV as people and spreadsheets save it.

mod comment;
mod header;
mod lines;
mod number;
mod record;

use crate::failure::Failure;
use header::Header;
use lines::{BeforeWait, Lines};
use nqsynth_core::{Names, quoted};
use nqsynth_runtime::{BigRational, parse_rational};
pub use number::Numbers;
use record::Splitter;
use std::io::Read;

/// The inputs of a row, each also as it was written.
#[derive(Default)]
pub struct Row {
    pub values: Vec<BigRational>,
    pub texts: Vec<String>,
}

pub struct Rows<'a> {
    lines: Lines,
    names: &'a Names,
    header: Header,
    splitter: Splitter,
    numbers: Numbers,
}

impl<'a> Rows<'a> {
    /// Reads up to and including the header. Messages call the input `name`.
    pub fn open(input: Box<dyn Read>, name: String, names: &'a Names) -> Result<Self, Failure> {
        let mut lines = Lines::new(input, name)?;
        let header = Header::find(&mut lines, names.inputs())?;
        Ok(Self {
            lines,
            names,
            splitter: Splitter::new(header.delimiter),
            numbers: Numbers::new(header.delimiter),
            header,
        })
    }

    /// The inputs of the next row that has any content.
    pub fn next(&mut self, before_wait: BeforeWait) -> Result<Option<Row>, Failure> {
        while let Some(row) = self.splitter.read(&mut self.lines, before_wait)? {
            let fields = self.splitter.fields();
            let (quotes, width) = (self.splitter.quoted(), self.header.names.len());
            // A pair of quotes is a missing value, not a blank.
            let is_filled = |column: &usize| !fields[*column].is_empty() || quotes[*column];
            let filled = (0..fields.len()).rfind(is_filled).map_or(0, |last| last + 1);
            let is_alone = fields.len() == 1 || self.header.columns.contains(&0);
            let is_comment = filled == 1 && is_alone && comment::is_comment(&fields[0], width);
            if filled == 0 || is_comment || fields == self.header.names {
                continue;
            }
            let fail = |column: usize, what: String| {
                format!("{}, row {row}, column {}{what}", self.lines.name(), column + 1)
            };
            // Delimiters after the last field are harmless, unless the row also reads with row names first.
            let is_number =
                |text: &str| number::truth(text).is_some() || parse_rational(&text.replace(',', ".")).is_ok();
            let reads_shifted =
                |by: usize| self.header.columns.iter().all(|column| is_number(&fields[column + by]));
            if filled > width || (1..=fields.len().saturating_sub(width)).any(reads_shifted) {
                let what = format!(
                    ": the row has {} fields, but the header has {width}\n  = help: name every column, row names too; write decimals with a point, as in 2.25, and no thousands separators",
                    fields.len()
                );
                return Err(fail(width, what).into());
            }
            let mut row = Row::default();
            for ((&column, input), &own) in
                self.header.columns.iter().zip(self.names.inputs()).zip(self.names.input_types())
            {
                let text = fields.get(column).map_or("", |field| field);
                row.values.push(
                    self.numbers
                        .read_as(text, own)
                        .map_err(|problem| fail(column, format!(" ({}): {problem}", quoted(input))))?,
                );
                row.texts.push(text.to_owned());
            }
            return Ok(Some(row));
        }
        Ok(None)
    }
}
