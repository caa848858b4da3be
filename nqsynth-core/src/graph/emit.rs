//! The items that a spec uses, numbered as the numeric solver wants them.

use super::items::{self, Item, Items};
use super::logic::Logic;
use super::reader::Reading;
use crate::types::Type;
use nqsynth_numeric::arithmetic::Interval;
use nqsynth_numeric::arithmetic::elementary::Literal;
use nqsynth_numeric::expression::{
    Atom, Clause, Domain, Function, Id, MINUS_ONE, Multiple, Node, ONE, Spec, Term, Terms, Variable,
};

use nqsynth_runtime::number::{Rat, Wide};
use std::collections::BTreeMap;

/// The graph also has some more constants, the `parameters`, whose numbers in it are returned too.
pub fn spec(reading: &Reading, parameters: &[items::Id]) -> Option<(Spec, Vec<Id>)> {
    let &Reading { ref items, ref logic, objective, selects, is_periodic, .. } = reading;
    let (mut formula, mut choices) = (Vec::new(), selects);
    logic.conjuncts().iter().for_each(|part| flatten(part, &mut choices, &mut formula));
    let atoms =
        formula.iter().filter_map(|clause| if let Clause::Atom(atom) = clause { Some(*atom) } else { None });
    let roots = atoms.flat_map(|atom| [atom.node, atom.level]).map(|id| id as usize).chain(objective);
    let (is_used, variables) = (items.below(roots.chain(parameters.iter().copied())), &items.variables);
    let used = || items.entries.iter().enumerate().filter(|(id, _)| is_used[*id]);
    let (mut literals, mut numbers) = (Vec::new(), vec![0; is_used.len()]);
    for (id, entry) in used() {
        let literal = match entry.item {
            Item::Literal(bits) => Literal::Float(f64::from_bits(bits)),
            Item::Named(named) => Literal::Named(named),
            _ => continue,
        };
        numbers[id] = literals.len() as Id;
        literals.push(literal);
    }
    let (mut constants, mut terms) = (vec![Node::Variable; variables.inputs], Vec::new());
    let mut nodes = vec![Node::Variable; variables.types.len()];
    for (id, entry) in used() {
        numbers[id] = match entry.item {
            Item::Literal(_) | Item::Named(_) => continue,
            Item::Input(place) => literals.len() + place,
            Item::Output(place) => place,
            _ if entry.is_constant => {
                constants.push(node(&entry.item, &numbers, &mut terms)?);
                literals.len() + constants.len() - 1
            }
            _ => {
                nodes.push(node(&entry.item, &numbers, &mut terms)?);
                nodes.len() - 1
            }
        } as Id;
    }
    for clause in &mut formula {
        if let Clause::Atom(Atom { node, level, .. }) = clause {
            (*node, *level) = (numbers[*node as usize], numbers[*level as usize]);
        }
    }

    let has_functions = used().any(|(_, entry)| {
        matches!(entry.item, Item::Named(_) | Item::Apply(Function::Elementary(_), _) | Item::Binary(..))
    });
    let spec = Spec {
        literals: literals.into(),
        constants: constants.into(),
        variables: variables.types.iter().copied().map(variable).collect(),
        outputs: variables.outputs,
        is_periodic,
        has_functions,
        nodes: nodes.into(),
        terms: terms.into(),
        multiples: multiples(items, &is_used, &numbers).into(),
        formula: formula.into(),
        objective: objective.map(|id| numbers[id]),
    };
    Some((spec, parameters.iter().map(|&id| numbers[id]).collect()))
}

/// With `r h` small and `r² h` not, `r` is not small. Propagation sees that only if the two are linked.
fn multiples(items: &Items, is_used: &[bool], numbers: &[Id]) -> Vec<Multiple> {
    /// More would slow each pass down by more than they are likely to save.
    const MOST: usize = 24;
    let is_output = |id: &items::Id| matches!(items.entries[*id].item, Item::Output(_));
    let products =
        (0..is_used.len()).filter(|&id| is_used[id] && matches!(items.entries[id].item, Item::Product(..)));
    let monomials: BTreeMap<_, _> = products
        .map(|id| (items.factors(id), id))
        .filter(|(factors, _)| factors.keys().all(is_output))
        .collect();
    let mut multiples = Vec::new();
    for (factors, &product) in &monomials {
        for (&variable, &exponent) in factors {
            let mut rest = factors.clone();
            if exponent == 1 {
                rest.remove(&variable)
            } else {
                rest.insert(variable, exponent - 1)
            };
            let is_new = |&&factor: &&items::Id| !items.entries[product].item.operands().contains(&factor);
            if let Some(&factor) = monomials.get(&rest).filter(is_new) {
                multiples.push(Multiple {
                    product: numbers[product],
                    factor: numbers[factor],
                    variable: numbers[variable],
                });
            }
        }
    }
    multiples.truncate(MOST);
    multiples
}

/// The atoms keep the ids of their items for now.
fn flatten(logic: &Logic, choices: &mut u32, formula: &mut Vec<Clause>) {
    let (parts, start) = match logic {
        &Logic::Atom(node, level, signs) => {
            return formula.push(Clause::Atom(Atom { node: node as Id, level: level as Id, signs }));
        }
        Logic::All(parts) | Logic::Any(_, parts) => (parts, formula.len()),
    };
    formula.push(Clause::All(0));
    parts.iter().for_each(|part| flatten(part, choices, formula));
    let below = (formula.len() - start - 1) as u32;
    formula[start] = match logic {
        Logic::Any(Some(number), _) => Clause::Any(*number, below),
        Logic::Any(None, _) => {
            *choices += 1;
            Clause::Any(*choices - 1, below)
        }
        _ => Clause::All(below),
    };
}

fn node(item: &Item, numbers: &[Id], terms: &mut Vec<Term>) -> Option<Node> {
    let mut append = |own: &mut dyn Iterator<Item = Term>| {
        let start = terms.len() as u32;
        terms.extend(own);
        Terms(start, terms.len() as u32)
    };
    let mut list = |own: &[(items::Id, items::Id)]| {
        append(
            &mut own.iter().filter(|term| term.0 != items::ZERO).map(|&(a, b)| Term(numbers[a], numbers[b])),
        )
    };
    Some(match *item {
        Item::Literal(_) | Item::Named(_) | Item::Input(_) | Item::Output(_) => return None,
        Item::Sum(start, ref own) => Node::Sum(numbers[start], list(own)),
        Item::Norm(start, ref own) => Node::Norm(numbers[start], list(own)),
        Item::Max(ref own) => Node::Max(list(own)),
        Item::Abs(a) => {
            Node::Abs(append(&mut [ONE, MINUS_ONE].into_iter().map(|sign| Term(sign, numbers[a]))))
        }
        Item::Product(a, b) => Node::Product(numbers[a], numbers[b]),
        Item::Apply(function, a) => Node::Apply(function, numbers[a]),
        Item::Binary(function, a, b) => Node::Binary(function, numbers[a], numbers[b]),
        Item::Select(choice, a, b) => Node::Select(choice, numbers[a], numbers[b]),
    })
}

fn variable(own: Option<Type>) -> Variable {
    let Some(own) = own else { return Variable::unbounded(Domain::Real) };
    let domain = match own {
        Type::F64 => Domain::Double,
        Type::F32 => Domain::Single,
        Type::Rational => Domain::Rational,
        _ => Domain::Whole,
    };
    let ends = own.range().map(|ends| ends.map(|end| Interval::from(Wide::from(&Rat::from(end)))));
    Variable { domain, range: ends.map_or(Interval::ALL, |[least, most]| least.hull(most)) }
}
