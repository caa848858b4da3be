//! What the targets for the two spec languages share.

use nqsynth_core::{Language, Options, Request, Source, split_names};

/// Reads and expands a spec. An error must print, and be short.
pub fn read(text: &str, language: Language) {
    let source = Source { text: text.to_owned(), language, file: None };
    let request = Request {
        source,
        inputs: split_names(if language == Language::Infix { "x,v[3]" } else { "x" }),
        outputs: split_names("y,z"),
        options: Options::default(),
    };
    if let Err(error) = request.task() {
        assert!(error.to_string().chars().count() < 1000);
    }
}
