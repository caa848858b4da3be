//! Tells a note from a cell that starts with `#`.

/// Whether the only field of a row is a note, in a table of `width` columns. When in doubt it is not:
/// the row is then refused, and no data is dropped.
pub fn is_comment(field: &str, width: usize) -> bool {
    let Some(rest) = field.strip_prefix('#') else { return false };
    let word = rest.split(char::is_whitespace).next().unwrap_or_default();
    if word.is_empty() {
        return true;
    }
    // A rule such as `#----`, but a column too narrow for its number also shows as `####`.
    if !word.contains(char::is_alphanumeric) {
        return width > 1 || rest.contains(|c| c != '#');
    }
    // Spreadsheets write errors as `#N/A`, `#DIV/0!`, `#WERT!`, `#Name?` or `#Error`; ids are like `#a12`.
    word.contains(char::is_lowercase)
        && !word.contains(|c: char| c.is_numeric() || "!?/".contains(c))
        && !["error", "deleted"].contains(&word.to_lowercase().as_str())
}
