//! The split of a spec's variables into inputs and outputs, with their types.

mod declaration;

pub use declaration::split_names;

use crate::error::{Error, Span, Subject, closest, printable, quoted};
use crate::limits;
use crate::types::Type;
use declaration::Declaration;
use nqsynth_runtime::poly::Var;
use std::collections::{HashMap, HashSet};

/// The inputs, then the outputs, with arrays spread out. A variable's number is its position.
#[derive(Clone, Debug)]
pub struct Names {
    names: Vec<String>,
    types: Vec<Type>,
    numbers: HashMap<String, Var>,
    /// The lengths of each array.
    arrays: HashMap<String, Vec<usize>>,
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
        }
        self.has_suffix |= own.suffix.is_some();
        self.arrays.extend((!own.lengths.is_empty()).then(|| (own.name.clone(), own.lengths.clone())));
        Ok(())
    }

    /// Checks that every variable that the spec uses is listed.
    pub fn check(&self, used: &[(&str, &Span)]) -> Result<(), Error> {
        let Some(&(name, span)) = used.iter().find(|(name, _)| self.number(name).is_none()) else {
            return Ok(());
        };
        let (array, indices) = name.split_at(name.find('[').unwrap_or(name.len()));
        if let Some(lengths) = self.arrays.get(array) {
            let declared =
                quoted(&lengths.iter().fold(array.to_owned(), |text, length| format!("{text}[{length}]")));
            return Err(match indices.matches('[').count() == lengths.len() {
                true => Error::at(span, format!("{} is out of range", quoted(name)))
                    .help(format!("the array is {declared}, and indices start at 0")),
                false => Error::at(
                    span,
                    format!(
                        "the array {declared} takes {} here",
                        if lengths.len() == 1 {
                            "one index".into()
                        } else {
                            format!("{} indices", lengths.len())
                        }
                    ),
                ),
            });
        }
        if self.number(array).is_some() {
            let error = Error::at(span, format!("{} is indexed, but is no array", quoted(array)));
            return Err(error.help(format!(
                "give it a type such as `[f64; 3]` in a stub, or list it as {} for the command",
                quoted(&format!("{array}[3]"))
            )));
        }
        let used: HashSet<&str> = used.iter().map(|(name, _)| *name).collect();
        let listed = || {
            self.names.iter().map(|name| {
                &name[..name
                    .find('[')
                    .filter(|&end| self.arrays.contains_key(&name[..end]))
                    .unwrap_or(name.len())]
            })
        };
        let near = closest(array, listed().filter(|name| !used.contains(name)))
            .or_else(|| closest(array, listed().filter(|_| array.len() > 1)));
        let letters: Vec<String> = name.chars().take(4).map(String::from).collect();
        let distinct = letters.windows(2).all(|pair| pair[0] != pair[1]);
        let is_product = letters.concat() == name
            && distinct
            && letters.iter().all(|letter| self.number(letter).is_some());
        let error = Error::at(
            span,
            format!(
                "{} is neither an input nor an output",
                quoted(if array.is_empty() { name } else { array })
            ),
        );
        Err(match near {
            _ if name == "e" => {
                error.help("add it to the inputs or the outputs, or write `exp(x)` for `e^x`")
            }
            _ if is_product => error.help(format!("for a product, write `{}`", letters.join("*"))),
            Some(near) => error.help(format!("did you mean {}?", quoted(near))),
            None => error.help("add it to the inputs or the outputs"),
        })
    }

    pub fn number(&self, name: &str) -> Option<Var> {
        self.numbers.get(name).copied()
    }

    /// Whether a variable or an array has this name.
    pub fn has(&self, name: &str) -> bool {
        self.numbers.contains_key(name) || self.arrays.contains_key(name)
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
                    || name
                        .split_once('[')
                        .is_some_and(|(array, _)| is_plain(array) && self.arrays.contains_key(array)) =>
            {
                name.clone()
            }
            Some(name) => format!("|{}|", name.chars().map(printable).collect::<String>()),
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
