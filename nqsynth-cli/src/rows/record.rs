//! Splits lines into fields. A quoted field may span lines.

use super::lines::{BeforeWait, Lines, ROW_LIMIT};
use crate::failure::Failure;
use csv_core::{ReadFieldResult, Reader, ReaderBuilder};
use std::borrow::Cow;

pub struct Splitter {
    reader: Reader,
    /// The unquoted fields of the current record, one after another, and where each ends.
    bytes: Vec<u8>,
    ends: Vec<usize>,
    /// Whether each of those fields was in quotes, and the same for the field in hand.
    quoted: Vec<bool>,
    in_quotes: bool,
}

impl Splitter {
    pub fn new(delimiter: u8) -> Self {
        Self {
            reader: ReaderBuilder::new().delimiter(delimiter).build(),
            bytes: Vec::new(),
            ends: Vec::new(),
            quoted: Vec::new(),
            in_quotes: false,
        }
    }

    /// Adds a line to the record. True if the record is then whole.
    pub fn feed(&mut self, mut line: &[u8]) -> bool {
        let mut filled = self.bytes.len();
        let is_blank = line == b"\n" && filled == 0 && self.ends.is_empty();
        self.bytes.resize(filled + line.len() + 1, 0);
        let mut is_whole = false;
        while !line.is_empty() {
            if !self.in_quotes {
                // Padding would hide an opening quote from the CSV reader.
                let padding = line.iter().take_while(|&&byte| byte == b' ').count();
                self.in_quotes = line.get(padding) == Some(&b'"');
                line = &line[if self.in_quotes { padding } else { 0 }..];
            }
            let (result, read, written) = self.reader.read_field(line, &mut self.bytes[filled..]);
            (line, filled) = (&line[read..], filled + written);
            if let ReadFieldResult::Field { record_end } = result {
                self.ends.push(filled);
                self.quoted.push(std::mem::take(&mut self.in_quotes));
                is_whole = record_end;
            }
        }
        self.bytes.truncate(filled);
        is_whole || is_blank
    }

    /// Reads the next record, and returns the number of its first line. A line that starts with `#` and
    /// a blank is a comment, whatever delimiters and quotes it holds, and gives an empty record.
    pub fn read(&mut self, lines: &mut Lines, before_wait: BeforeWait) -> Result<Option<u64>, Failure> {
        self.bytes.clear();
        self.ends.clear();
        self.quoted.clear();
        let row = lines.number() + 1;
        while let Some(line) = lines.next(before_wait)? {
            if !self.in_quotes && matches!(line.trim_ascii_start(), [b'#', b' ' | b'\n', ..])
                || self.feed(line)
            {
                return Ok(Some(row));
            }
            if self.bytes.len() + self.ends.len() > ROW_LIMIT {
                return Err(lines.too_long(row));
            }
        }
        if lines.number() < row {
            return Ok(None);
        }
        Err(self.unclosed(lines, row))
    }

    pub fn unclosed(&self, lines: &Lines, row: u64) -> Failure {
        format!("{}, row {row}, column {}: this quote is never closed", lines.name(), self.ends.len() + 1)
            .into()
    }

    /// Whether each field was in quotes.
    pub fn quoted(&self) -> &[bool] {
        &self.quoted
    }

    /// The fields without padding. Text that is not UTF-8 is read as Windows-1252.
    pub fn fields(&self) -> Vec<Cow<'_, str>> {
        let starts = [0].into_iter().chain(self.ends.iter().copied());
        let field = |(start, &end)| match std::str::from_utf8(&self.bytes[start..end]) {
            Ok(text) => Cow::Borrowed(unpadded(text)),
            Err(_) => {
                Cow::Owned(unpadded(&encoding_rs::WINDOWS_1252.decode(&self.bytes[start..end]).0).to_owned())
            }
        };
        starts.zip(&self.ends).map(field).collect()
    }
}

/// Quotes behind padding other than spaces are not the CSV reader's, and are removed here.
fn unpadded(text: &str) -> &str {
    let is_padding = |c: char| c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}' | '\u{1a}');
    let text = text.trim_matches(is_padding);
    text.strip_prefix('"')
        .and_then(|text| text.strip_suffix('"'))
        .map_or(text, |inner| inner.trim_matches(is_padding))
}
