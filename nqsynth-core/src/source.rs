//! The text of a spec, from a string or from a file as people save them.

use crate::error::{Error, Subject, printable};
use crate::limits;
use nqsynth_runtime::collect::Collect;
use std::io::Read;
use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    Infix,
    SmtLib,
}

#[derive(Clone, Debug)]
pub struct Source {
    pub text: String,
    pub language: Language,
    /// The file, as the user wrote it.
    pub file: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    Utf16Le,
    Utf16Be,
}

impl Encoding {
    /// Tells the encoding from a byte-order mark, or else from the zero byte of an ASCII character.
    pub fn detect(start: &[u8]) -> Self {
        match start {
            [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => Self::Utf16Le,
            [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => Self::Utf16Be,
            _ => Self::Utf8,
        }
    }
}

impl Source {
    /// A spec given as a string. It is SMT-LIB if it starts with one of that language's commands.
    pub fn inline(text: &str) -> Self {
        let smt = starts_with_command(text);
        Self {
            text: text.to_owned(),
            language: if smt { Language::SmtLib } else { Language::Infix },
            file: None,
        }
    }

    /// Reads `path`, which messages call `name`.
    pub fn read(path: &Path, name: &str) -> Result<Self, Error> {
        let name: String = name.chars().map(printable).collected();
        let fail = |reason: String| {
            Error::new(Subject::Spec, format!("cannot read the spec file `{name}`: {reason}"))
        };
        let mut bytes = Vec::new();
        std::fs::File::open(path)
            .and_then(|file| file.take(limits::FILE_BYTES as u64 + 1).read_to_end(&mut bytes))
            .map_err(|error| fail(error.to_string()))?;
        if bytes.len() > limits::FILE_BYTES {
            return Err(fail(format!("it is past the file size limit of {} MiB", limits::FILE_BYTES >> 20)));
        }
        let mut source = Self::inline(&decode(&bytes));
        if path
            .extension()
            .is_some_and(|ending| ["smt2", "smt"].iter().any(|known| ending.eq_ignore_ascii_case(known)))
        {
            source.language = Language::SmtLib;
        }
        Ok(Self { file: Some(name), ..source })
    }

    pub(crate) fn name(&self) -> &str {
        self.file.as_deref().unwrap_or("spec")
    }
}

/// Whether the text starts with an SMT-LIB command, with blanks and comments anywhere between its tokens.
fn starts_with_command(text: &str) -> bool {
    const COMMANDS: &str = "set-logic set-info set-option declare-fun declare-const declare-sort define-fun define-const define-sort";
    fn skip(mut text: &str) -> &str {
        loop {
            text = text.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
            let Some(comment) = text.strip_prefix(';') else { return text };
            text = comment.trim_start_matches(|c| !matches!(c, '\n' | '\r'));
        }
    }
    let Some(rest) = skip(text).strip_prefix('(').map(skip) else { return false };
    let (word, after) =
        rest.split_at(rest.find(|c: char| c.is_whitespace() || "(|;:".contains(c)).unwrap_or(0));
    COMMANDS.split(' ').any(|command| command == word) || word == "assert" && skip(after).starts_with('(')
}

/// Bytes that do not decode become U+FFFD: harmless in a comment, and an error anywhere else.
fn decode(bytes: &[u8]) -> String {
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(
            &bytes.chunks(2).map(|pair| pair.try_into().map_or(0xfffd, unit)).collected::<Vec<_>>(),
        )
    };
    let text = match Encoding::detect(bytes) {
        Encoding::Utf8 => String::from_utf8_lossy(bytes).into_owned(),
        Encoding::Utf16Le => utf16(u16::from_le_bytes),
        Encoding::Utf16Be => utf16(u16::from_be_bytes),
    };
    text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}').replace("\r\n", "\n").replace('\r', "\n")
}
