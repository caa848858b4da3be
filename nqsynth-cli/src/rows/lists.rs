//! The columns of lists, such as `xs[0]` and `walls[2].nx`, and the numbers that a row has in them.

use nqsynth_core::{Access, Found, Names, Place, Type, quoted};
use nqsynth_runtime::BigRational;
use nqsynth_runtime::program::Input;
use std::collections::BTreeMap;

/// The numbers with one name and any indices.
pub struct Pattern {
    /// With `[]` for each index.
    text: String,
    own: Type,
}

impl Pattern {
    /// Those that the spec reads, and any list of which it reads nothing but a length.
    pub fn all(names: &Names) -> Vec<Self> {
        let scalars = names.inputs().iter().filter_map(|input| in_a_list(names, input));
        let numbers: Vec<&Found> =
            scalars.chain(names.columns()).filter(|found| !found.place.is_length()).collect();
        let mut patterns: Vec<Self> = Vec::new();
        for list in names.lists() {
            let read = numbers.iter().filter(|found| found.holder.as_ref() == Some(&list.pattern));
            let mut own: Vec<_> = read.map(|found| (found.place.pattern(), found.own)).collect();
            if own.is_empty() {
                own.push((list.pattern.clone(), list.suffix.unwrap_or(Type::Rational)));
            }
            for (text, own) in own {
                if patterns.iter().all(|known| known.text != text) {
                    patterns.push(Self { text, own });
                }
            }
        }
        patterns
    }

    /// The name of its first column, which a header must have.
    pub fn first(&self) -> String {
        self.text.replace("[]", "[0]")
    }

    fn name(&self, indices: &[usize]) -> String {
        indices.iter().fold(self.text.clone(), |name, index| name.replacen("[]", &format!("[{index}]"), 1))
    }
}

/// The place of an input that is one element of a list.
pub fn in_a_list<'a>(names: &'a Names, input: &str) -> Option<&'a Found> {
    names
        .found(input)
        .filter(|found| names.lists().iter().any(|list| found.holder.as_ref() == Some(&list.pattern)))
}

pub struct Cell {
    pub name: String,
    pub own: Type,
    /// Its position in the header.
    pub column: usize,
    pattern: String,
    indices: Vec<usize>,
}

impl Cell {
    /// Whether it is the one after another in their list.
    pub fn follows(&self, other: &Self) -> bool {
        self.pattern == other.pattern
            && self.indices.split_last().is_some_and(|(&last, others)| {
                other.indices.split_last() == Some((&last.wrapping_sub(1), others))
            })
    }
}

/// A name with `[]` for each index, and those indices.
fn split(name: &str) -> Option<(String, Vec<usize>)> {
    let mut parts = name.split('[');
    let (mut pattern, mut indices) = (parts.next()?.to_owned(), Vec::new());
    for part in parts {
        let (index, rest) = part.split_once(']')?;
        indices.push(index.trim().parse().ok()?);
        pattern += &format!("[]{rest}");
    }
    Some((pattern, indices))
}

/// A name without its letter case and its spaces.
fn loosely(name: &str) -> String {
    name.to_lowercase().replace(' ', "")
}

/// The cells of all lists, in the order of their patterns and indices.
pub fn cells(patterns: &[Pattern], header: &[String]) -> Result<Vec<Cell>, String> {
    let (columns, mut cells): (Vec<_>, _) =
        (header.iter().map(|name| split(name)).collect(), Vec::<Cell>::new());
    for pattern in patterns {
        let loose = loosely(&pattern.text);
        let has_twin =
            patterns.iter().any(|other| other.text != pattern.text && loosely(&other.text) == loose);
        // A header with both `xs[0]` and `XS[0]` has two lists.
        let is_exact = has_twin
            || columns.iter().flatten().any(|(text, indices)| {
                *text != pattern.text
                    && loosely(text) == loose
                    && indices.iter().all(|&index| index == 0)
                    && header.contains(&pattern.first())
            });
        let names_it = |text: &str| if is_exact { text == pattern.text } else { loosely(text) == loose };
        let own = columns.iter().enumerate().filter_map(|(column, own)| {
            own.as_ref().filter(|(text, _)| names_it(text)).map(|(_, indices)| (indices.clone(), column))
        });
        let mut own: Vec<_> = own.collect();
        own.sort();
        for (indices, column) in own {
            let cell = Cell {
                name: pattern.name(&indices),
                own: pattern.own,
                column,
                pattern: pattern.text.clone(),
                indices,
            };
            check_order(cells.last(), &cell, pattern)?;
            cells.push(cell);
        }
    }
    Ok(cells)
}

fn check_order(last: Option<&Cell>, cell: &Cell, pattern: &Pattern) -> Result<(), String> {
    if let Some(last) = last.filter(|last| last.name == cell.name) {
        return Err(format!(
            "columns {} and {} both name the input {}",
            last.column + 1,
            cell.column + 1,
            quoted(&cell.name)
        ));
    }
    let before = last.filter(|last| last.pattern == cell.pattern).map_or(&[][..], |last| &last.indices);
    // From one cell to the next, one index goes up by one, and the later ones start again.
    let same = before.iter().zip(&cell.indices).take_while(|(a, b)| a == b).count();
    let mut expected = vec![0; cell.indices.len()];
    expected[..same].copy_from_slice(&before[..same]);
    if let Some(index) = before.get(same) {
        expected[same] = index + 1;
    }
    if expected == cell.indices {
        return Ok(());
    }
    let missing = quoted(&pattern.name(&expected));
    Err(format!(
        "no column is named {missing}\n  = help: the columns of a list count up from 0, without a gap"
    ))
}

/// The lists of one row.
pub struct Lists<'a> {
    /// Both are by pattern and indices. The pattern of a length is that of the list's elements.
    numbers: BTreeMap<(&'a str, &'a [usize]), &'a BigRational>,
    lengths: BTreeMap<(&'a str, &'a [usize]), usize>,
}

impl<'a> Lists<'a> {
    /// `values` has one for each cell that is not blank.
    pub fn new(cells: &'a [Cell], values: &'a [Option<BigRational>]) -> Self {
        let mut lists = Self { numbers: BTreeMap::new(), lengths: BTreeMap::new() };
        for (cell, value) in
            cells.iter().zip(values).filter_map(|(cell, value)| Some((cell, value.as_ref()?)))
        {
            lists.numbers.insert((&cell.pattern, &cell.indices), value);
            for (depth, (start, brackets)) in cell.pattern.match_indices("[]").enumerate() {
                let key = (&cell.pattern[..start + brackets.len()], &cell.indices[..depth]);
                let length = lists.lengths.entry(key).or_default();
                *length = (*length).max(cell.indices[depth].saturating_add(1));
            }
        }
        lists
    }

    /// The number at a place. `open` are the indices that the place leaves to a call.
    pub fn get(&self, place: &Place, open: &[usize]) -> Option<Input<'a>> {
        let mut open = open.iter().copied();
        let index = |index: Option<i64>| index.map_or_else(|| open.next(), |own| own.try_into().ok());
        let indices = place.indices().map(index).collect::<Option<Vec<usize>>>()?;
        let Some(Access::Length(_)) = place.accesses.last() else {
            return self
                .numbers
                .get(&(place.pattern().as_str(), &indices[..]))
                .map(|value| Input::Rational(value));
        };
        let list = place.prefix(place.accesses.len() - 1).pattern();
        let length =
            |elements: &str, indices: &[usize]| self.lengths.get(&(elements, indices)).copied().unwrap_or(0);
        let is_element = |(depth, (start, brackets)): (usize, (usize, &str))| {
            indices[depth] < length(&list[..start + brackets.len()], &indices[..depth])
        };
        let exists = list.match_indices("[]").enumerate().all(is_element);
        exists.then(|| Input::Whole(false, [length(&format!("{list}[]"), &indices) as u64, 0]))
    }
}
