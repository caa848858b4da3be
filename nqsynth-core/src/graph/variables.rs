//! Which names of a spec are the constants of a graph, and which its variables.

use super::items::Item;
use crate::names::Names;
use crate::types::Type;
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::poly::Var;

pub struct Variables {
    /// The item of each input and output of the spec.
    pub named: Vec<Item>,
    pub inputs: usize,
    /// The type of each variable, or `None` for any real number.
    pub types: Vec<Option<Type>>,
    /// How many of them are returned, which are the first.
    pub outputs: usize,
}

impl Variables {
    pub fn of(names: &Names) -> Self {
        let (inputs, outputs) = (names.inputs().len(), names.outputs().len());
        Self {
            named: (0..inputs).map(Item::Input).chain((0..outputs).map(Item::Output)).collected(),
            inputs,
            types: names.output_types().iter().copied().map(Some).collected(),
            outputs,
        }
    }

    /// For the real solutions along two axes, which are variables even if they are inputs.
    pub fn along(names: &Names, axes: [Var; 2]) -> Self {
        let mut own = Self::of(names);
        for axis in axes.map(|axis| axis as usize).into_iter().filter(|&axis| axis < names.inputs().len()) {
            own.named[axis] = Item::Output(own.types.len());
            own.types.push(Some(names.input_types()[axis]));
        }
        for own in own.types.iter_mut() {
            *own = own.filter(|own| own.is_whole());
        }
        own
    }

    pub fn add_real(&mut self) -> Item {
        self.types.push(None);
        Item::Output(self.types.len() - 1)
    }

    pub fn add_input(&mut self) -> Item {
        self.inputs += 1;
        Item::Input(self.inputs - 1)
    }

    pub fn is_whole(&self, place: usize) -> bool {
        self.types[place].is_some_and(Type::is_whole)
    }
}
