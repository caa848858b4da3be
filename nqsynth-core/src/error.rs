//! Errors, shown as rustc shows them: the message, the line of the spec with a caret, and advice.

use nqsynth_runtime::collect::Collect;
use std::fmt;
use std::ops::Range;

/// A range of bytes in a spec's text.
pub type Span = Range<usize>;

/// The part of a request that an error is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    Spec,
    Inputs,
    Outputs,
    Require,
    Effort,
    Solvers,
    Objective,
}

#[derive(Clone, Debug)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    subject: Subject,
    message: String,
    span: Option<Span>,
    excerpt: Option<String>,
    notes: Vec<(&'static str, String)>,
}

impl Error {
    pub fn new(subject: Subject, message: impl Into<String>) -> Self {
        Self(Box::new(Details {
            subject,
            message: message.into(),
            span: None,
            excerpt: None,
            notes: Vec::new(),
        }))
    }

    pub(crate) fn at(span: &Span, message: impl Into<String>) -> Self {
        let mut error = Self::new(Subject::Spec, message);
        error.0.span = Some(span.clone());
        error
    }

    /// The spec is past a limit: `what` names the limit and `most` gives its value.
    pub(crate) fn limit(span: &Span, what: &str, most: impl fmt::Display) -> Self {
        Self::at(span, format!("the spec is past the {what} limit of {most}"))
    }

    pub(crate) fn division_by_zero(divisor: &Span) -> Self {
        Self::at(divisor, "division by zero").help("this divisor is zero for all values")
    }

    pub fn help(mut self, text: impl Into<String>) -> Self {
        self.0.notes.push(("help", text.into()));
        self
    }

    pub(crate) fn note(mut self, text: impl Into<String>) -> Self {
        self.0.notes.push(("note", text.into()));
        self
    }

    pub fn subject(&self) -> Subject {
        self.0.subject
    }

    /// Makes an error about text from `start` on into one about the objective, which stands there.
    pub(crate) fn in_objective_from(mut self, start: usize) -> Self {
        if let Some(span) = self.0.span.as_mut().filter(|span| span.start >= start) {
            (*span, self.0.subject) = (span.start - start..span.end - start, Subject::Objective);
        }
        self
    }

    /// Adds the line that the error points at, from the text with this name.
    pub(crate) fn located(mut self, name: &str, text: &str) -> Self {
        self.0.excerpt = self.0.span.as_ref().map(|span| excerpt(name, text, span));
        self
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0.message)?;
        f.write_str(self.0.excerpt.as_deref().unwrap_or_default())?;
        self.0.notes.iter().try_for_each(|(kind, text)| write!(f, "\n  = {kind}: {text}"))
    }
}

impl std::error::Error for Error {}

/// The character, or a stand-in if it would move the cursor or reorder the text around it.
pub(crate) fn printable(c: char) -> char {
    match c {
        '\t' | '\r' | '\n' => ' ',
        '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{2028}' | '\u{2029}' => '\u{fffd}',
        _ if c.is_control() => '\u{fffd}',
        _ => c,
    }
}

/// A user's text in backticks, cut short if it is long.
pub fn quoted(text: &str) -> String {
    const LONGEST: usize = 40;
    let shown: String = text.chars().take(LONGEST).map(printable).collected();
    format!("`{shown}{}`", if text.chars().nth(LONGEST).is_some() { "..." } else { "" })
}

/// The candidate that `word` is most likely a misspelling of.
pub fn closest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    closest_in(word, candidates.into_iter().collected())
}

fn closest_in<'a>(word: &str, candidates: Vec<&'a str>) -> Option<&'a str> {
    let word: String = word.chars().take(100).flat_map(char::to_lowercase).collected();
    let distances =
        candidates.into_iter().map(|name| (strsim::osa_distance(&word, &name.to_lowercase()), name));
    let (distance, name) = distances.min_by_key(|&(distance, _)| distance)?;
    (distance <= word.chars().count().max(3) / 3).then_some(name)
}

fn excerpt(name: &str, text: &str, span: &Span) -> String {
    const CONTEXT: usize = 50;
    let (before, from) = text.split_at(span.start);
    let line = before.matches('\n').count() + 1;
    let before: Vec<char> = before.rsplit('\n').next().unwrap_or_default().chars().collected();
    let rest = from.lines().next().unwrap_or_default();
    let left: String =
        before[before.len().saturating_sub(CONTEXT)..].iter().copied().map(printable).collected();
    let left = if before.len() > CONTEXT { format!("...{left}") } else { left };
    let right: String = rest.chars().take(CONTEXT).map(printable).collected();
    let cut = if rest.chars().nth(CONTEXT).is_some() { "..." } else { "" };
    let carets =
        "^".repeat(rest.char_indices().take_while(|(i, _)| *i < span.len()).take(CONTEXT).count().max(1));
    let (gutter, indent) = (" ".repeat(line.to_string().len()), " ".repeat(left.chars().count()));
    let place = format!("{name}:{line}:{}", before.len() + 1);
    format!("\n{gutter}--> {place}\n{gutter} |\n{line} | {left}{right}{cut}\n{gutter} | {indent}{carets}")
}
