//! The error for a variable that is neither an input nor an output.

use super::Names;
use crate::error::{Error, Span, closest, quoted};
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::sort;
use std::collections::HashSet;

impl Names {
    /// Checks that every variable that the spec uses is listed. `bound` are the names that the spec itself has bound.
    pub(crate) fn check(&self, used: &[(&str, &Span)], bound: &[&str]) -> Result<(), Error> {
        let Some(&(name, span)) = used.iter().find(|(name, _)| self.number(name).is_none()) else {
            return Ok(());
        };
        let used = used.iter().map(|(name, _)| *name).collect();
        Err(self.misuse(name, span).unwrap_or_else(|| self.undeclared(name, span, &used, bound)))
    }

    /// The error for a place that starts with something that is listed.
    fn misuse(&self, name: &str, span: &Span) -> Option<Error> {
        let (array, indices) = name.split_at(name.find('[').unwrap_or(name.len()));
        let root = &name[..name.find(['[', '.']).unwrap_or(name.len())];
        if let Some(lengths) = self.arrays.get(array) {
            return Some(misused_array(array, indices, lengths, span));
        }
        if let Some(list) = self.lists.iter().find(|list| list.pattern.starts_with(&format!("{array}["))) {
            let element = quoted(&list.pattern.replacen("[]", "[i]", 1).replace("[]", "[j]"));
            let error =
                Error::at(span, format!("{} is a list, and this is not one of its numbers", quoted(array)));
            return Some(
                error.help(format!("write {element} for one, as in `sum(i in 0..{array}.len(), ...)`")),
            );
        }
        let measured = name.strip_suffix(".len()").unwrap_or(array);
        if self.number(measured).is_some() {
            let how = if measured == array { "is indexed" } else { "is asked for its length" };
            return Some(Error::at(span, format!("{} {how}, but is no array", quoted(measured))).help(
                format!(
                    "give it a type such as `[f64; 3]` in a stub, or list it as {} for the command",
                    quoted(&format!("{measured}[3]"))
                ),
            ));
        }
        if self.outputs().iter().any(|output| self.listed_name(output) == root) {
            let error = Error::at(span, format!("the output {} has no fields", quoted(root)));
            return Some(error.help(
                "list each number as an output; `outputs = Name { a: f64, b: f64 }` returns them as a struct",
            ));
        }
        (self.number(root).is_some() || self.arrays.contains_key(root)).then(|| {
            let error =
                Error::at(span, format!("{} is no place in the input {}", quoted(name), quoted(root)));
            error.help("for the command, list a list with `[]`, as in `p.xs[]`")
        })
    }

    fn undeclared(&self, name: &str, span: &Span, used: &HashSet<&str>, bound: &[&str]) -> Error {
        let has_dotted_names = self.names.iter().any(|own| own.contains('.'));
        let ends: &[char] = if has_dotted_names && !self.is_in_rust { &['['] } else { &['[', '.'] };
        let start = name.split(ends).next().filter(|start| !start.is_empty()).unwrap_or(name);
        let lists = self.lists.iter().filter_map(|list| list.pattern.split('[').next());
        let holders = self.found.values().chain(&self.columns).map(|found| found.place.root.as_str());
        let mut others: Vec<&str> = holders.chain(lists).chain(bound.iter().copied()).collected();
        sort::ascending(&mut others);
        let listed = || self.names.iter().map(|name| self.listed_name(name));
        let near = closest(start, listed().filter(|name| !used.contains(name))).or_else(|| {
            closest(start, listed().chain(others).filter(|own| start.len() > 1 && *own != start))
        });
        let letters: Vec<String> = name.chars().take(4).map(String::from).collected();
        let distinct = letters.windows(2).all(|pair| pair[0] != pair[1]);
        let is_product = letters.concat() == name
            && distinct
            && letters.iter().all(|letter| self.number(letter).is_some());
        let error = Error::at(span, format!("{} is neither an input nor an output", quoted(start)));
        match near {
            _ if name == "e" => {
                error.help("add it to the inputs or the outputs, or write `exp(x)` for `e^x`")
            }
            _ if is_product => error.help(format!("for a product, write `{}`", letters.join("*"))),
            Some(near) => error.help(format!("did you mean {}?", quoted(near))),
            None => error.help("add it to the inputs or the outputs"),
        }
    }
}

fn misused_array(array: &str, indices: &str, lengths: &[usize], span: &Span) -> Error {
    let declared = quoted(&lengths.iter().fold(array.to_owned(), |text, length| format!("{text}[{length}]")));
    let is_plain = !indices.contains(['.', '(']);
    if indices.matches('[').count() == lengths.len() && is_plain {
        let error = Error::at(span, format!("{} is out of range", quoted(&format!("{array}{indices}"))));
        return error.help(format!("the array is {declared}, and indices start at 0"));
    }
    let count = if lengths.len() == 1 { "one index".into() } else { format!("{} indices", lengths.len()) };
    let error = Error::at(span, format!("the array {declared} takes {count} here"));
    match indices {
        "" => error.help(
            "operators take single numbers; write the product of a matrix and a vector as in `all(i in 0..2, y[i] == sum(j in 0..2, m[i][j]*x[j]))`",
        ),
        _ if is_plain => error,
        _ => error.help("give each index in brackets of its own, within its length, and no field after an output"),
    }
}
