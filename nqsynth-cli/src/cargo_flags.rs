//! What the arguments for `cargo check` say about the packages and targets that it builds.

use std::ffi::OsString;

/// Flags with a value that decide which packages there are and which are chosen.
const RESOLVING_OPTIONS: [&str; 7] =
    ["--package", "--exclude", "--manifest-path", "--features", "--target", "--config", "-Z"];
const RESOLVING_SWITCHES: [&str; 6] =
    ["--workspace", "--all-features", "--no-default-features", "--locked", "--offline", "--frozen"];
/// Of those, the ones that `cargo metadata` needs to find the workspace.
const LOCATING: [&str; 3] = ["--manifest-path", "--config", "-Z"];
const TARGET_FILTERS: [&str; 9] =
    ["--lib", "--bin", "--bins", "--example", "--examples", "--test", "--tests", "--bench", "--benches"];
/// With one of these, cargo succeeds and compiles nothing.
const DRY_RUNS: [&str; 3] = ["--help", "--unit-graph", "--build-plan"];

/// Each flag by its long name, with its value if it is one of [`RESOLVING_OPTIONS`].
pub struct CargoFlags(Vec<(String, Option<String>)>);

impl CargoFlags {
    pub fn read(arguments: &[OsString]) -> Self {
        let mut flags = Vec::new();
        let mut words = arguments.iter().map(|word| word.to_string_lossy());
        while let Some(word) = words.next() {
            let Some((name, attached)) = split_flag(&word) else { continue };
            let mut value = attached.map(str::to_owned);
            if value.is_none() && RESOLVING_OPTIONS.contains(&name) {
                value = words.next().map(String::from);
            }
            flags.push((name.to_owned(), value));
        }
        Self(flags)
    }

    pub fn has(&self, name: &str) -> bool {
        self.has_any(&[name])
    }

    fn has_any(&self, names: &[&str]) -> bool {
        self.0.iter().any(|(name, _)| names.contains(&name.as_str()))
    }

    pub fn chooses_packages(&self) -> bool {
        self.has_any(&["--package", "--workspace", "--manifest-path"])
    }

    /// Whether a chosen package may be passed over although it has a library or a program.
    pub fn may_skip_packages(&self) -> bool {
        self.has_any(&DRY_RUNS) || self.has_any(&TARGET_FILTERS) && !self.has("--all-targets")
    }

    /// The arguments with which `cargo metadata` describes the same workspace.
    pub fn for_metadata(&self) -> Vec<&str> {
        self.words_of(&LOCATING)
    }

    /// The arguments with which `cargo tree` chooses the same packages.
    pub fn for_tree(&self) -> Vec<&str> {
        [self.words_of(&RESOLVING_SWITCHES), self.words_of(&RESOLVING_OPTIONS)].concat()
    }

    fn words_of(&self, names: &[&str]) -> Vec<&str> {
        let mut words = Vec::new();
        for (name, value) in &self.0 {
            if names.contains(&name.as_str()) {
                words.push(name.as_str());
                words.extend(value.as_deref());
            }
        }
        words
    }
}

/// The long name of the flag in a word, and any value that is attached to it.
fn split_flag(word: &str) -> Option<(&str, Option<&str>)> {
    if word == "--all" {
        return Some(("--workspace", None));
    }
    if word.starts_with("--") {
        return Some(word.split_once('=').map_or((word, None), |(name, value)| (name, Some(value))));
    }
    // Short switches may come first in the same word, as in `-vpNAME`.
    let mut letters = word.strip_prefix('-')?.trim_start_matches(['q', 'r', 'v']).chars();
    let name = match letters.next()? {
        'p' => "--package",
        'F' => "--features",
        'Z' => "-Z",
        'h' => "--help",
        _ => return None,
    };
    match letters.as_str() {
        "" => Some((name, None)),
        rest => Some((name, Some(rest.strip_prefix('=').unwrap_or(rest)))),
    }
}
