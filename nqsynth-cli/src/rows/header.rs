//! Finds the header, and with it the delimiter: the first record that names every input.

use super::lines::{Lines, ROW_LIMIT};
use super::record::Splitter;
use crate::failure::Failure;
use nqsynth_core::{closest, quoted};

/// How many lines of titles and notes may come first.
const MOST_LINES: u64 = 100;

pub struct Header {
    pub delimiter: u8,
    pub names: Vec<String>,
    /// The position of each input among the names.
    pub columns: Vec<usize>,
}

impl Header {
    pub fn find(lines: &mut Lines, inputs: &[String]) -> Result<Self, Failure> {
        // The line that names the most inputs, for the message if none names all.
        let mut nearest: Option<(usize, u64, Vec<String>)> = None;
        while lines.number() < MOST_LINES {
            let row = lines.number() + 1;
            let Some(records) = next_record(lines)? else { break };
            let readings = records.into_iter().map(|(delimiter, splitter)| {
                let names: Vec<String> = splitter.fields().into_iter().map(Into::into).collect();
                (
                    inputs.iter().filter(|input| !places(input, &names, inputs).is_empty()).count(),
                    names,
                    delimiter,
                )
            });
            let Some((named, names, delimiter)) =
                readings.max_by_key(|(named, names, _)| (*named, names.len()))
            else {
                continue;
            };
            if named == inputs.len() {
                let columns = inputs.iter().map(|input| match places(input, &names, inputs)[..] {
                    [first, second, ..] => Err(format!(
                        "{}, row {row}: columns {} and {} both name the input {}",
                        lines.name(),
                        first + 1,
                        second + 1,
                        quoted(input)
                    )),
                    ref only => Ok(only[0]),
                });
                return Ok(Self { delimiter, columns: columns.collect::<Result<_, _>>()?, names });
            }
            if names.iter().any(|name| !name.is_empty())
                && nearest.as_ref().is_none_or(|(most, ..)| named > *most)
            {
                nearest = Some((named, row, names));
            }
        }
        let wanted = format!("the rows need a header that names the inputs: {}", quoted(&inputs.join(",")));
        let Some((_, row, names)) = nearest else {
            return Err(format!("{} is empty\n  = help: {wanted}", lines.name()).into());
        };
        let missing =
            inputs.iter().find(|input| places(input, &names, inputs).is_empty()).map_or("", String::as_str);
        let others = names
            .iter()
            .filter(|name| !inputs.contains(name) && name.contains(char::is_alphabetic))
            .map(String::as_str);
        let help =
            closest(missing, others).map_or(wanted, |near| format!("is it the column {}?", quoted(near)));
        Err(format!("{}, row {row}: no column is named {}\n  = help: {help}", lines.name(), quoted(missing))
            .into())
    }
}

/// The next record, split at each delimiter that can be meant. Where one of them opens a quote, the
/// record goes on to the end of that quote, and the others are ruled out.
fn next_record(lines: &mut Lines) -> Result<Option<Vec<(u8, Splitter)>>, Failure> {
    // Of equal readings the last wins, so a lone name means commas.
    let mut open: Vec<_> = [b'|', b'\t', b';', b','].map(|mark| (mark, Splitter::new(mark))).into();
    let (row, mut length) = (lines.number() + 1, 0);
    while let Some(line) = lines.next(&mut || Ok(()))? {
        let is_note = length == 0 && line.starts_with(b"# ");
        length += line.len();
        let whole: Vec<_> = open.extract_if(.., |(_, splitter)| splitter.feed(line)).collect();
        if open.is_empty() || is_note {
            return Ok(Some(whole));
        }
        if length > ROW_LIMIT {
            return Err(lines.too_long(row));
        }
    }
    if length == 0 { Ok(None) } else { Err(open[0].1.unclosed(lines, row)) }
}

/// The columns that name `input`: exactly, or else in another letter case if that names no other input.
fn places(input: &str, names: &[String], inputs: &[String]) -> Vec<usize> {
    let exact: Vec<usize> = (0..names.len()).filter(|&column| names[column] == input).collect();
    let lower = input.to_lowercase();
    if !exact.is_empty() || inputs.iter().filter(|other| other.to_lowercase() == lower).count() > 1 {
        return exact;
    }
    (0..names.len()).filter(|&column| names[column].to_lowercase() == lower).collect()
}
