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

use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::number::{Rat, Wide};
use nqsynth_runtime::sorted::Map;

/// The graph also has some more constants, the `parameters`, whose numbers in it are returned too.
pub fn spec(reading: &Reading, parameters: &[items::Id]) -> Option<(Spec, Vec<Id>)> {
    let &Reading { ref items, ref logic, objective, .. } = reading;
    let (mut formula, mut choices) = (Vec::new(), items.choices.len() as u32);
    logic.conjuncts().iter().try_for_each(|part| flatten(part, &mut choices, &mut formula))?;
    let atoms =
        formula.iter().filter_map(|clause| if let Clause::Atom(atom) = clause { Some(*atom) } else { None });
    let roots = atoms.flat_map(|atom| [atom.node, atom.level]).map(|id| id as usize).chain(objective);
    let is_used = items.below(roots.chain(parameters.iter().copied()));
    let (start, known) = start(reading, &is_used);
    let (mut constants, mut nodes, mut terms) = (start.constants.to_vec(), start.nodes.to_vec(), Vec::new());
    let mut numbers = vec![0; is_used.len()];
    for (id, entry) in items.entries.iter().enumerate().filter(|(id, _)| is_used[*id]) {
        numbers[id] = match known[id] {
            Some(number) => number,
            None if entry.is_constant => {
                constants.push(node(&entry.item, &numbers, &mut terms)?);
                (start.literals.len() + constants.len() - 1) as Id
            }
            None => {
                nodes.push(node(&entry.item, &numbers, &mut terms)?);
                nodes.len() as Id - 1
            }
        };
    }
    for clause in &mut formula {
        if let Clause::Atom(Atom { node, level, .. }) = clause {
            (*node, *level) = (numbers[*node as usize], numbers[*level as usize]);
        }
    }

    let spec = Spec {
        constants: constants.into(),
        nodes: nodes.into(),
        terms: terms.into(),
        multiples: multiples(items, &is_used, &numbers).into(),
        formula: formula.into(),
        objective: objective.map(|id| numbers[id]),
        ..start
    };
    Some((spec, parameters.iter().map(|&id| numbers[id]).collected()))
}

/// The graph with only its literals, inputs and variables, and the number of each item that is one of those.
pub fn start(Reading { items, is_periodic, .. }: &Reading, is_used: &[bool]) -> (Spec, Vec<Option<Id>>) {
    let used = || items.entries.iter().map(|entry| &entry.item).enumerate().filter(|(id, _)| is_used[*id]);
    let (mut literals, mut numbers, variables) = (Vec::new(), vec![None; is_used.len()], &items.variables);
    for (id, item) in used() {
        let literal = match *item {
            Item::Literal(bits) => Literal::Float(f64::from_bits(bits)),
            Item::Named(named) => Literal::Named(named),
            _ => continue,
        };
        numbers[id] = Some(literals.len() as Id);
        literals.push(literal);
    }
    for (id, item) in used() {
        match *item {
            Item::Input(place) => numbers[id] = Some((literals.len() + place) as Id),
            Item::Output(place) => numbers[id] = Some(place as Id),
            _ => {}
        }
    }
    let is_function = |item: &Item| {
        matches!(item, Item::Named(_) | Item::Apply(Function::Elementary(_), _) | Item::Binary(..))
    };
    let spec = Spec {
        literals: literals.into(),
        constants: vec![Node::Variable; variables.inputs].into(),
        variables: variables.types.iter().copied().map(variable).collected(),
        outputs: variables.outputs,
        is_periodic: *is_periodic,
        has_functions: used().any(|(_, item)| is_function(item)),
        nodes: vec![Node::Variable; variables.types.len()].into(),
        terms: Vec::new().into(),
        multiples: Vec::new().into(),
        formula: Vec::new().into(),
        objective: None,
        judge: Some(nqsynth_numeric::expression::in_fractions),
        work_for_fractions: nqsynth_numeric::expression::WORK_FOR_FRACTIONS,
    };
    (spec, numbers)
}

/// With `r h` small and `r² h` not, `r` is not small. Propagation sees that only if the two are linked.
fn multiples(items: &Items, is_used: &[bool], numbers: &[Id]) -> Vec<Multiple> {
    /// More would slow each pass down by more than they are likely to save.
    const MOST: usize = 24;
    let is_output = |id: &items::Id| matches!(items.entries[*id].item, Item::Output(_));
    let products =
        (0..is_used.len()).filter(|&id| is_used[id] && matches!(items.entries[id].item, Item::Product(..)));
    let monomials: Map<_, _> = products
        .map(|id| (items.factors(id), id))
        .filter(|(factors, _)| factors.keys().all(is_output))
        .collected();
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
fn flatten(logic: &Logic, choices: &mut u32, formula: &mut Vec<Clause>) -> Option<()> {
    let (parts, start) = match logic {
        &Logic::Atom(node, level, signs) => {
            formula.push(Clause::Atom(Atom { node: node as Id, level: level as Id, signs }));
            return Some(());
        }
        Logic::Each { .. } => return None,
        Logic::All(parts) | Logic::Any(_, parts) => (parts, formula.len()),
    };
    formula.push(Clause::All(0));
    parts.iter().try_for_each(|part| flatten(part, choices, formula))?;
    let below = (formula.len() - start - 1) as u32;
    formula[start] = match logic {
        Logic::Any(Some(number), _) => Clause::Any(*number, below),
        Logic::Any(None, _) => {
            *choices += 1;
            Clause::Any(*choices - 1, below)
        }
        _ => Clause::All(below),
    };
    Some(())
}

/// `None` for an item that is no node.
pub fn node(item: &Item, numbers: &[Id], terms: &mut Vec<Term>) -> Option<Node> {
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
        _ => return None,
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
