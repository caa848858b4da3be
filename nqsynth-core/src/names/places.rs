//! Which declaration holds a place, and the inputs that places become.

use super::{Access, Names, Place};
use crate::error::Span;
use crate::types::Type;
use nqsynth_runtime::collect::Collect;
use std::collections::HashSet;

/// What a place lies in.
pub struct Holder {
    /// The input or the list that was declared; `None` for a Rust constant or `self`.
    pub name: Option<String>,
    /// The type that was declared with it.
    pub own: Option<Type>,
}

/// A place that the spec reads, and that was not declared by its own name.
#[derive(Clone, Debug)]
pub struct Found {
    pub place: Place,
    pub own: Type,
    pub holder: Option<String>,
}

/// An input that is declared with `[]`, as `xs[]` and `walls[].nx` are.
#[derive(Clone, Debug)]
pub struct ListName {
    pub pattern: String,
    pub suffix: Option<Type>,
}

impl Names {
    /// `None` for a variable that was declared by its own name, and for what is no input at all.
    pub(crate) fn holder(&self, place: &Place) -> Option<Holder> {
        if self.number(&place.to_string()).is_some() {
            return None;
        }
        let is_free = self.is_in_rust && !self.has(&place.root);
        let outside = is_free && (place.has_constant_root() || place.root == "self");
        let outside = outside.then_some(Holder { name: None, own: None });
        self.list_around(place).or_else(|| self.input_around(place)).or(outside)
    }

    /// Any input may have fields. Only Rust knows whether one of an unknown type has elements.
    fn input_around(&self, place: &Place) -> Option<Holder> {
        (0..place.accesses.len()).rev().find_map(|length| {
            let name = place.prefix(length).to_string();
            let own = self.suffixes[..self.inputs].get(self.number(&name)? as usize).copied()?;
            let is_open = self.is_in_rust && own.is_none();
            let is_fixed = |access: &Access| matches!(access, Access::Field(_) | Access::Element(Some(_)));
            let rest = &place.accesses[length..];
            let is_field = matches!(rest[0], Access::Field(_)) && rest.iter().all(is_fixed);
            (is_open || is_field).then_some(Holder { name: Some(name), own })
        })
    }

    /// The longest declared list that the place lies in, or whose length it is.
    fn list_around(&self, place: &Place) -> Option<Holder> {
        let pattern = place.pattern();
        // Only Rust knows what a list's elements hold. The command has a column for each number, and counts those.
        let may_lie_within = self.is_in_rust || !pattern.contains('(');
        let elements = pattern.strip_suffix(".len()").map(|list| format!("{list}[]"));
        let holds = |list: &&ListName| {
            let rest = pattern.strip_prefix(&list.pattern);
            let is_within =
                may_lie_within && rest.is_some_and(|rest| rest.is_empty() || rest.starts_with(['.', '[']));
            is_within || elements.as_ref().is_some_and(|own| list.pattern.starts_with(own))
        };
        let list = self.lists.iter().filter(holds).max_by_key(|list| list.pattern.len())?;
        Some(Holder { name: Some(list.pattern.clone()), own: list.suffix })
    }

    /// The length of a declared array, or of one of its rows.
    pub(crate) fn length(&self, place: &Place) -> Option<usize> {
        let indices =
            place.accesses.iter().rev().take_while(|access| matches!(access, Access::Element(_))).count();
        let array = place.prefix(place.accesses.len() - indices).to_string();
        let lengths = self.arrays.get(&array)?;
        let is_within = |(access, &length): (&Access, &usize)| !matches!(*access, Access::Element(Some(index)) if !(0..length as i64).contains(&index));
        place.accesses[place.accesses.len() - indices..]
            .iter()
            .zip(lengths)
            .all(is_within)
            .then_some(*lengths.get(indices)?)
    }

    pub(crate) fn is_array(&self, place: &Place) -> bool {
        self.length(place).is_some()
    }

    /// Adds the places that are read once for each call as inputs. A declaration that only holds such places is no input any more.
    pub(crate) fn admit(&mut self, scalars: Vec<Found>, columns: Vec<Found>, used: &[(&str, &Span)]) {
        let used: HashSet<&str> = used.iter().map(|(name, _)| *name).collect();
        let holders = scalars.iter().chain(&columns).filter_map(|found| found.holder.as_deref());
        let opened: HashSet<&str> = holders.map(|name| self.listed_name(name)).collect();
        let (mut names, mut types, mut suffixes) = (Vec::new(), Vec::new(), Vec::new());
        let mut add = |name: String, own: Type, suffix: Option<Type>| {
            names.push(name);
            types.push(own);
            suffixes.push(suffix);
        };
        let mut pending: Vec<&Found> = scalars.iter().collected();
        for (number, name) in self.names.iter().enumerate() {
            if number == self.inputs {
                for found in pending.drain(..) {
                    add(found.place.to_string(), found.own, None);
                }
            }
            if used.contains(name.as_str()) || !opened.contains(self.listed_name(name)) {
                add(name.clone(), self.types[number], self.suffixes[number]);
            }
            for found in pending.extract_if(.., |found| found.holder.as_ref() == Some(name)) {
                add(found.place.to_string(), found.own, None);
            }
        }
        self.inputs = names.len() - self.outputs().len();
        self.numbers = names.iter().cloned().zip(0..).collect();
        (self.names, self.types, self.suffixes) = (names, types, suffixes);
        self.found = scalars.into_iter().map(|found| (found.place.to_string(), found)).collect();
        self.columns = columns;
    }

    /// The place of an input that was not declared by its own name.
    pub fn found(&self, input: &str) -> Option<&Found> {
        self.found.get(input)
    }

    /// The places that a call looks up in its lists. Generated code knows each by its position here.
    pub fn columns(&self) -> &[Found] {
        &self.columns
    }

    pub(crate) fn column(&self, place: &Place) -> Option<usize> {
        self.columns.iter().position(|column| column.place == *place)
    }

    pub fn lists(&self) -> &[ListName] {
        &self.lists
    }
}
