//! Rows of inputs, from CSV as people and spreadsheets save it.

mod comment;
mod header;
mod lines;
mod lists;
mod number;
mod record;

use crate::failure::Failure;
use header::Header;
use lines::{BeforeWait, Lines};
use lists::{Cell, Pattern};
pub use lists::{Lists, in_a_list};
use nqsynth_core::{Names, Type, quoted};
use nqsynth_runtime::{BigRational, parse_rational};
pub use number::Numbers;
use record::Splitter;
use std::io::Read;

/// The value in each column that is read, and its text. Only the cell of a list may have none.
#[derive(Default)]
pub struct Row {
    pub values: Vec<Option<BigRational>>,
    pub texts: Vec<String>,
}

/// The columns that are read: the inputs that have one of their own, and then the cells of the lists.
#[derive(Default)]
pub struct Layout {
    pub inputs: Vec<(String, Type)>,
    pub cells: Vec<Cell>,
}

impl Layout {
    pub fn columns(&self) -> impl Iterator<Item = (&str, Type)> {
        let cells = self.cells.iter().map(|cell| (cell.name.as_str(), cell.own));
        self.inputs.iter().map(|(name, own)| (name.as_str(), *own)).chain(cells)
    }

    /// Whether each column must have a value. A list ends with its last cell that is filled.
    fn needed(&self, is_filled: impl Fn(&Cell) -> bool) -> Vec<bool> {
        let mut needed: Vec<bool> = self.cells.iter().map(is_filled).collect();
        for later in (1..needed.len()).rev() {
            needed[later - 1] |= needed[later] && self.cells[later].follows(&self.cells[later - 1]);
        }
        [vec![true; self.inputs.len()], needed].concat()
    }
}

pub struct Rows {
    lines: Lines,
    header: Header,
    splitter: Splitter,
    numbers: Numbers,
}

impl Rows {
    /// Reads up to and including the header. Messages call the input `name`.
    pub fn open(input: Box<dyn Read>, name: String, names: &Names) -> Result<(Self, Layout), Failure> {
        let mut inputs: Vec<(String, Type)> =
            names.inputs().iter().cloned().zip(names.input_types().iter().copied()).collect();
        inputs.retain(|(input, _)| in_a_list(names, input).is_none());
        let (mut lines, patterns) = (Lines::new(input, name)?, Pattern::all(names));
        let wanted: Vec<String> =
            inputs.iter().map(|(name, _)| name.clone()).chain(patterns.iter().map(Pattern::first)).collect();
        let mut header = Header::find(&mut lines, &wanted)?;
        header.columns.truncate(inputs.len());
        let cells = lists::cells(&patterns, &header.names)
            .map_err(|problem| format!("{}, row {}: {problem}", lines.name(), lines.number()))?;
        header.columns.extend(cells.iter().map(|cell| cell.column));
        let (splitter, numbers) = (Splitter::new(header.delimiter), Numbers::new(header.delimiter));
        Ok((Self { lines, header, splitter, numbers }, Layout { inputs, cells }))
    }

    /// The inputs of the next row that has any content.
    pub fn next(&mut self, layout: &Layout, before_wait: BeforeWait) -> Result<Option<Row>, Failure> {
        while let Some(row) = self.splitter.read(&mut self.lines, before_wait)? {
            let fields = self.splitter.fields();
            let (quotes, width) = (self.splitter.quoted(), self.header.names.len());
            // A pair of quotes is a missing value, not a blank.
            let is_filled = |column: &usize| !fields[*column].is_empty() || quotes[*column];
            let filled = (0..fields.len()).rfind(is_filled).map_or(0, |last| last + 1);
            let is_alone = fields.len() == 1 || self.header.columns.contains(&0);
            let is_comment = filled == 1 && is_alone && comment::is_comment(&fields[0], width);
            // Where all inputs are lists, blank cells are a row too: that of empty lists.
            let is_blank = filled == 0 && (fields.len() <= 1 || !layout.inputs.is_empty());
            if is_blank || is_comment || fields == self.header.names {
                continue;
            }
            let fail = |column: usize, what: String| {
                format!("{}, row {row}, column {}{what}", self.lines.name(), column + 1)
            };
            // Delimiters after the last field are harmless, unless the row also reads with row names first.
            let is_number =
                |text: &str| number::truth(text).is_some() || parse_rational(&text.replace(',', ".")).is_ok();
            let reads_shifted = |by: usize| {
                let shifted = |column: &usize| &*fields[column + by];
                self.header.columns.iter().map(shifted).all(is_number)
            };
            if filled > width || (1..=fields.len().saturating_sub(width)).any(reads_shifted) {
                let what = format!(
                    ": the row has {} fields, but the header has {width}\n  = help: name every column, row names too; write decimals with a point, as in 2.25, and no thousands separators",
                    fields.len()
                );
                return Err(fail(width, what).into());
            }
            let text = |column: usize| fields.get(column).map_or("", |field| field);
            let (mut row, needed) = (Row::default(), layout.needed(|cell| !text(cell.column).is_empty()));
            for ((&column, (input, own)), is_needed) in
                self.header.columns.iter().zip(layout.columns()).zip(needed)
            {
                let value = is_needed.then(|| self.numbers.read_as(text(column), own)).transpose();
                row.values
                    .push(value.map_err(|problem| fail(column, format!(" ({}): {problem}", quoted(input))))?);
                row.texts.push(text(column).to_owned());
            }
            return Ok(Some(row));
        }
        Ok(None)
    }
}
