//! Lines of bounded length, from UTF-8 or UTF-16 with any line ending.

use crate::failure::Failure;
use encoding_rs_io::DecodeReaderBytesBuilder;
use nqsynth_core::Encoding;
use std::io::{self, BufRead, BufReader, Read};

/// The longest row, in bytes.
pub const ROW_LIMIT: usize = 16 << 20;

/// Called before a read that may block.
pub type BeforeWait<'a> = &'a mut dyn FnMut() -> Result<(), Failure>;

pub struct Lines {
    input: BufReader<Box<dyn Read>>,
    name: String,
    line: Vec<u8>,
    number: u64,
    after_return: bool,
}

impl Lines {
    pub fn new(mut input: Box<dyn Read>, name: String) -> Result<Self, Failure> {
        let mut start = Vec::new();
        (&mut input).take(2).read_to_end(&mut start).map_err(|error| unreadable(&name, &error))?;
        if start == b"PK" || start == b"\xd0\xcf" {
            input.by_ref().take(2).read_to_end(&mut start).map_err(|error| unreadable(&name, &error))?;
            if matches!(start[2..], [3, 4] | [0x11, 0xe0]) {
                return Err(format!("{name} is a workbook, not CSV\n  = help: save it as CSV").into());
            }
        }
        let encoding = match Encoding::detect(&start) {
            Encoding::Utf8 => None,
            Encoding::Utf16Le => Some(encoding_rs::UTF_16LE),
            Encoding::Utf16Be => Some(encoding_rs::UTF_16BE),
        };
        let whole = io::Cursor::new(start).chain(input);
        let decoded: Box<dyn Read> = match encoding {
            None => Box::new(whole),
            Some(_) => Box::new(DecodeReaderBytesBuilder::new().encoding(encoding).build(whole)),
        };
        Ok(Self {
            input: BufReader::with_capacity(1 << 16, decoded),
            name,
            line: Vec::new(),
            number: 0,
            after_return: false,
        })
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// The number of the line last returned, from one.
    pub fn number(&self) -> u64 {
        self.number
    }

    /// The next line, ending in `\n`.
    pub fn next(&mut self, before_wait: BeforeWait) -> Result<Option<&[u8]>, Failure> {
        self.line.clear();
        loop {
            if self.input.buffer().is_empty() {
                before_wait()?;
            }
            let buffer = self.input.fill_buf().map_err(|error| unreadable(&self.name, &error))?;
            if std::mem::take(&mut self.after_return) && buffer.first() == Some(&b'\n') {
                self.input.consume(1);
                continue;
            }
            if buffer.is_empty() && self.line.is_empty() {
                return Ok(None);
            }
            let end = buffer.iter().position(|byte| matches!(byte, b'\n' | b'\r'));
            self.line.extend_from_slice(&buffer[..end.unwrap_or(buffer.len())]);
            self.after_return = end.is_some_and(|end| buffer[end] == b'\r');
            let (is_whole, used) =
                (end.is_some() || buffer.is_empty(), end.map_or(buffer.len(), |end| end + 1));
            self.input.consume(used);
            if self.line.len() > ROW_LIMIT {
                return Err(self.too_long(self.number + 1));
            }
            if is_whole {
                self.number += 1;
                self.line.push(b'\n');
                // Joined files have a byte-order mark at the start of each part.
                return Ok(Some(self.line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&self.line)));
            }
        }
    }

    pub fn too_long(&self, row: u64) -> Failure {
        format!("{}, row {row}: the row is past the length limit of {} MiB", self.name, ROW_LIMIT >> 20)
            .into()
    }
}

fn unreadable(name: &str, error: &io::Error) -> Failure {
    format!("cannot read {name}: {error}").into()
}
