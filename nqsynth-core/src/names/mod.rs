//! The split of a spec's variables into inputs and outputs, with their types.

mod declaration;
mod place;
mod places;
mod unknown;

pub use declaration::split_names;
pub use place::{Access, Index, LENGTHS, Place};
pub use places::{Found, ListName};

use crate::error::{Error, Subject, printable, quoted};
use crate::limits;
use crate::types::Type;
use declaration::Declaration;
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::poly::Var;
use std::collections::HashMap;

/// The inputs, then the outputs, with arrays spread out. A variable's number is its position.
#[derive(Clone, Debug)]
pub struct Names {
    names: Vec<String>,
    types: Vec<Type>,
    /// The types that were written out.
    suffixes: Vec<Option<Type>>,
    numbers: HashMap<String, Var>,
    /// The lengths of each array.
    arrays: HashMap<String, Vec<usize>>,
    lists: Vec<ListName>,
    found: HashMap<String, Found>,
    columns: Vec<Found>,
    /// Whether the spec stands in Rust code, and so may read its constants and any place in a parameter.
    pub(crate) is_in_rust: bool,
    inputs: usize,
    /// Whether the type of an output was written out.
    pub has_suffix: bool,
}

/// Checks the lists alone: there is an output, and no name is repeated.
pub fn check_names(inputs: &[String], outputs: &[String]) -> Result<(), Error> {
    Names::new(inputs, outputs, &|_| Some(Type::Rational)).map(drop)
}

impl Names {
    /// `sort` gives the widest type that a variable of the spec may have, if the spec declares it.
    pub fn new(
        inputs: &[String],
        outputs: &[String],
        sort: &dyn Fn(&str) -> Option<Type>,
    ) -> Result<Self, Error> {
        if outputs.is_empty() {
            return Err(Error::new(Subject::Outputs, "a spec needs at least one output"));
        }
        let mut all = Self {
            names: Vec::new(),
            types: Vec::new(),
            numbers: HashMap::new(),
            arrays: HashMap::new(),
            suffixes: Vec::new(),
            lists: Vec::new(),
            found: HashMap::new(),
            columns: Vec::new(),
            is_in_rust: false,
            inputs: 0,
            has_suffix: false,
        };
        let mut seen = HashMap::new();
        for (list, subject) in [(inputs, Subject::Inputs), (outputs, Subject::Outputs)] {
            (all.inputs, all.has_suffix) = (all.names.len(), false);
            for text in list {
                let own = Declaration::read(text, &|name| sort(name).is_some())
                    .map_err(|message| Error::new(subject, message))?;
                let name = quoted(&own.name);
                match seen.insert(own.name.clone(), subject) {
                    Some(earlier) if earlier == subject => {
                        return Err(Error::new(subject, format!("{name} is listed twice")));
                    }
                    Some(_) => {
                        return Err(Error::new(subject, format!("{name} is both an input and an output"))
                            .help("remove it from one of the lists"));
                    }
                    None if own.is_list && subject == Subject::Outputs => {
                        return Err(Error::new(
                            subject,
                            format!("the output {name} needs a length, as in `v[3]`"),
                        ));
                    }
                    None if own.is_list => all.lists.push(ListName { pattern: own.name, suffix: own.suffix }),
                    None if own.count() > limits::VARIABLES - all.names.len() => {
                        return Err(Error::new(
                            Subject::Outputs,
                            format!("the spec is past the variable limit of {}", limits::VARIABLES),
                        ));
                    }
                    None => all.add(&own, sort(&own.name)).map_err(|message| Error::new(subject, message))?,
                }
            }
        }
        let find = |is_wanted: fn(Type) -> bool| {
            (all.inputs..all.names.len())
                .find(|&place| is_wanted(all.types[place]))
                .map(|place| quoted(&all.names[place]))
        };
        if let (Some(float), Some(rational)) = (find(Type::is_float), find(|own| own == Type::Rational)) {
            let error = Error::new(
                Subject::Outputs,
                format!("the output {float} is a float and {rational} is a rational, which do not mix"),
            );
            return Err(error
                .help("floats stand for a real solution, which need not be rational; make both the same"));
        }
        Ok(all)
    }

    fn add(&mut self, own: &Declaration, sort: Option<Type>) -> Result<(), String> {
        let (widest, name) = (sort.unwrap_or(Type::Rational), quoted(&own.name));
        let chosen = own.suffix.unwrap_or(widest);
        if widest == Type::Bool && chosen != widest || widest.is_whole() && !chosen.is_whole() {
            let (sort, wanted) = if widest == Type::Bool {
                ("Bool", "`bool`")
            } else {
                ("Int", "`BigInt` or an integer type")
            };
            return Err(format!(
                "{name} has the sort `{sort}`, so its type must be {wanted}, not `{chosen}`"
            ));
        }
        for element in own.elements() {
            self.numbers.insert(element.clone(), self.count());
            self.names.push(element);
            self.types.push(chosen);
            self.suffixes.push(own.suffix);
        }
        self.has_suffix |= own.suffix.is_some();
        self.arrays.extend((!own.lengths.is_empty()).then(|| (own.name.clone(), own.lengths.clone())));
        Ok(())
    }

    pub fn number(&self, name: &str) -> Option<Var> {
        self.numbers.get(name).copied()
    }

    /// Whether a variable, an array or a list has this name.
    pub fn has(&self, name: &str) -> bool {
        let is_its_list =
            |list: &ListName| list.pattern.strip_prefix(name).is_some_and(|rest| rest.starts_with('['));
        self.numbers.contains_key(name)
            || self.arrays.contains_key(name)
            || self.lists.iter().any(is_its_list)
    }

    /// The name of the array that holds a variable, or else its own.
    pub fn listed_name<'a>(&self, variable: &'a str) -> &'a str {
        let mut name = variable;
        while let Some((array, _)) = name.strip_suffix(']').and_then(|name| name.rsplit_once('[')) {
            if self.arrays.contains_key(array) {
                return array;
            }
            name = array;
        }
        variable
    }

    pub fn type_of(&self, name: &str) -> Option<Type> {
        Some(self.types[self.number(name)? as usize])
    }

    pub fn inputs(&self) -> &[String] {
        &self.names[..self.inputs]
    }

    pub fn outputs(&self) -> &[String] {
        &self.names[self.inputs..]
    }

    pub fn input_types(&self) -> &[Type] {
        &self.types[..self.inputs]
    }

    pub fn output_types(&self) -> &[Type] {
        &self.types[self.inputs..]
    }

    pub fn count(&self) -> Var {
        self.names.len() as Var
    }

    /// The name to show for a variable. Auxiliary variables are `helper1`, `helper2` and so on.
    pub fn show(&self, var: Var) -> String {
        let is_plain = |name: &str| name.chars().all(|c| c.is_alphanumeric() || c == '_');
        match self.names.get(var as usize) {
            Some(name)
                if is_plain(name)
                    || self.found.contains_key(name)
                    || name
                        .split_once('[')
                        .is_some_and(|(array, _)| is_plain(array) && self.arrays.contains_key(array)) =>
            {
                name.clone()
            }
            Some(name) => format!("|{}|", name.chars().map(printable).collected::<String>()),
            None => {
                let mut name = format!("helper{}", var + 1 - self.count());
                while self.has(&name) {
                    name.push('_');
                }
                name
            }
        }
    }
}
