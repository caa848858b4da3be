//! The `--axes` and `--at` arguments.

use crate::rows::Numbers;
use nqsynth_core::{Names, Type, quoted, split_names};
use nqsynth_runtime::number::{Int, Rat};
use nqsynth_runtime::poly::Var;
use nqsynth_runtime::{Values, parse_rational};
use std::ops::Range;

/// The cells along each axis.
pub const CELLS: usize = 200;

pub struct Axis {
    pub name: String,
    pub var: Var,
    pub is_input: bool,
    pub is_whole: bool,
    ends: [Rat; 2],
}

impl Axis {
    /// The value that lies this many half cells from the lower end.
    pub fn at(&self, halves: usize) -> Rat {
        let [lo, hi] = &self.ends;
        (lo + &(&(hi - lo) * &Rat::new(Int::from(halves as i64), Int::from(2 * CELLS as i64)))).reduced()
    }

    /// The value at which a cell is sampled.
    pub fn sample(&self, cell: usize) -> Rat {
        let middle = self.at(2 * cell + 1);
        if self.is_whole { (&middle + &Rat::dyadic(&Int::ONE, -1)).floor().into() } else { middle }
    }

    pub fn range(&self) -> Range<f64> {
        self.ends[0].to_f64()..self.ends[1].to_f64()
    }
}

/// Each `name=text` of a list, with the name's variable and type.
fn assignments(
    flag: &str,
    lists: &[String],
    names: &Names,
) -> Result<Vec<(String, Var, Type, String)>, String> {
    let mut found: Vec<(String, Var, Type, String)> = Vec::new();
    for item in lists.iter().flat_map(|list| split_names(list)) {
        let example = if flag == "--at" { "a=0.5" } else { "x=-2..2" };
        let (name, text) = item
            .rsplit_once('=')
            .ok_or_else(|| format!("{flag}: expected a form like `{example}`, found {}", quoted(&item)))?;
        let name = name.trim().trim_matches('|');
        let (var, own) = names
            .number(name)
            .zip(names.type_of(name))
            .ok_or_else(|| format!("{flag}: {} is no input or output", quoted(name)))?;
        if found.iter().any(|earlier| earlier.1 == var) {
            return Err(format!("{flag}: {} is given twice", quoted(name)));
        }
        found.push((name.to_owned(), var, own, text.trim().to_owned()));
    }
    Ok(found)
}

pub fn axes(lists: &[String], names: &Names) -> Result<Vec<Axis>, String> {
    let axis = |(name, var, own, text): (String, Var, Type, String)| {
        let mistake = |what: &str| format!("--axes: the range {} of {} {what}", quoted(&text), quoted(&name));
        let number = |text: &str| parse_rational(text.trim()).ok().map(|value| Rat::from(&value));
        let ends = text.split_once("..").and_then(|(lo, hi)| Some([number(lo)?, number(hi)?]));
        let ends = ends.ok_or_else(|| mistake("is not two numbers, as in `-2..2`"))?;
        let [lo, hi] = ends.each_ref().map(Rat::to_f64);
        match hi - lo {
            _ if ends[0] >= ends[1] => Err(mistake("is empty")),
            width if is_drawable(width, lo) => Ok(Axis {
                is_input: (var as usize) < names.inputs().len(),
                is_whole: own.is_whole(),
                name,
                var,
                ends,
            }),
            _ => Err(mistake("is too wide or too narrow to draw")),
        }
    };
    assignments("--axes", lists, names)?.into_iter().map(axis).collect()
}

/// Whether floats can tell the ticks of an axis apart.
pub fn is_drawable(width: f64, start: f64) -> bool {
    (1e-100..1e100).contains(&width) && width > 1e-10 * start.abs()
}

/// The values of the inputs that are no axis.
pub fn fixed(lists: &[String], axes: &[Axis], names: &Names) -> Result<Values, String> {
    let (mut values, is_axis) = (Values::new(), |var| axes.iter().any(|axis| axis.var == var));
    for (name, var, own, text) in assignments("--at", lists, names)? {
        if is_axis(var) || var as usize >= names.inputs().len() {
            return Err(format!("--at: {} is an output or an axis, and takes no value", quoted(&name)));
        }
        let value = Numbers::new(b',')
            .read_as(&text, own)
            .map_err(|error| format!("--at: {}: {error}", quoted(&name)))?;
        values.push((var, Rat::from(&value)));
    }
    match (0..)
        .zip(names.inputs())
        .find(|(var, _)| !is_axis(*var) && values.iter().all(|(own, _)| own != var))
    {
        Some((_, name)) => {
            Err(format!("the input {} needs a value in --at, or a range in --axes", quoted(name)))
        }
        None => Ok(values),
    }
}
