//! Reads an entry. Every format version that was ever released must stay readable here.

use super::key::{Key, digest};
use super::{CELLS, FORMAT_VERSION};
use crate::program::Program;
use crate::syntax::sexpr::{Document, Sexpr};
use nqsynth_runtime::BigInt;
use nqsynth_runtime::formula::{Node, Signs};
use nqsynth_runtime::lifting::{Cells, Level, Tower};
use nqsynth_runtime::list::List;
use nqsynth_runtime::number::Int;
use nqsynth_runtime::plan::{Step, System};
use nqsynth_runtime::poly::{Poly, Var};
use std::time::Duration;

/// The program, or what is wrong with the entry.
pub fn entry(text: &str, key: &Key) -> Result<Program, &'static str> {
    // Git may check a pinned entry out with other line endings.
    let text = text.replace("\r\n", "\n");
    let mut lines = text.splitn(3, '\n');
    let mut field =
        |name| lines.next().and_then(|line| line.strip_prefix(name)).ok_or("it is cut short or is no entry");
    let (version, checksum, body) = (field("nqsynth-entry ")?, field("sha256 ")?, field("")?);
    if version != FORMAT_VERSION.to_string() {
        return Err("its format version is unknown");
    }
    if checksum != digest(body) {
        return Err("its checksum does not match");
    }
    let document = Document::parse(body).map_err(|_| "it is malformed")?;
    let fields: Vec<_> = document.expressions().into_iter().filter_map(Sexpr::call).collect();
    let has = |name| fields.iter().any(|(head, _)| *head == name);
    let value =
        |name| fields.iter().find(|(head, _)| *head == name).and_then(|(_, items)| items.first().copied());
    if value("key").and_then(Sexpr::word) != Some(&key.0) {
        return Err("it belongs to another spec");
    }
    Ok(Program {
        plan: value("program").and_then(step).ok_or("it is malformed")?,
        has_auxiliaries: has("auxiliaries"),
        covers_reals: has("covers-reals"),
        unsatisfiable: has("unsatisfiable"),
        solver_note: value("solver-note").and_then(Sexpr::string),
        timed_out: value("timed-out")
            .and_then(|millis| millis.word()?.parse().ok())
            .map(Duration::from_millis),
        cut_short: has("cut-short"),
        hurried: has("hurried"),
        provisional: false,
        lacked_solver: value("lacked-solver").and_then(Sexpr::word).map(str::to_owned),
    })
}

fn each<'a, T>(items: &[Sexpr<'a>], read: impl Fn(Sexpr<'a>) -> Option<T>) -> Option<List<T>> {
    items.iter().map(|&item| read(item)).collect()
}

fn step(sexpr: Sexpr) -> Option<Step<Poly>> {
    let (head, items) = sexpr.call()?;
    Some(match (head, &items[..]) {
        ("all", steps) => Step::All(each(steps, step)?),
        ("then", steps) => Step::Then(each(steps, step)?),
        ("any", steps) => Step::Any(each(steps, step)?),
        ("define", &[var, terms]) => Step::Define(numbered(var.word()?, 'v')?, poly(&terms.list()?)?),
        ("unknown", []) => Step::Unknown,
        ("test", parts) => Step::Test(system(parts)?),
        ("simplex", parts) => Step::Simplex(system(parts)?),
        ("replan", parts) => Step::Replan(system(parts)?),
        ("search", parts) => Step::Search(system(parts)?),
        ("project", [kind, parts @ ..]) => Step::Project(system(parts)?, cells(*kind)?),
        ("lift", [kind, levels, parts @ ..]) => {
            let tower =
                Tower { system: system(parts)?, levels: each(&levels.list()?, level)?, cells: cells(*kind)? };
            let bounds = tower.levels.iter().flat_map(|level| [level.0, level.1, level.2]).chain([tower
                .system
                .polys
                .len()
                as u32]);
            let fits = bounds.is_sorted()
                && !tower.levels.is_empty()
                && tower.levels.len() == tower.system.vars.len();
            Step::Lift(fits.then_some(tower)?)
        }
        _ => return None,
    })
}

fn cells(word: Sexpr) -> Option<Cells> {
    CELLS.iter().find(|(name, _)| word.word() == Some(name)).map(|&(_, cells)| cells)
}

fn level(sexpr: Sexpr) -> Option<Level> {
    let [start, cuts, end] = each(&sexpr.list()?, |item| item.word()?.parse().ok())?[..] else { return None };
    Some(Level(start, cuts, end))
}

fn numbered(word: &str, letter: char) -> Option<Var> {
    word.strip_prefix(letter)?.parse().ok()
}

fn system(parts: &[Sexpr]) -> Option<System<Poly>> {
    let [vars, formula, polys @ ..] = parts else { return None };
    let mut nodes = Vec::new();
    read_formula(*formula, polys.len(), &mut nodes)?;
    let vars = each(&vars.list()?, |var| numbered(var.word()?, 'v'))?;
    Some(System { vars, polys: each(polys, |item| poly(&item.call()?.1))?, formula: nodes.into() })
}

fn read_formula(sexpr: Sexpr, polys: usize, nodes: &mut Vec<Node<u32>>) -> Option<()> {
    let (head, items) = sexpr.call()?;
    if let Some(&(signs, _)) = Signs::RELATIONS.iter().find(|(_, symbol)| *symbol == head) {
        let index = numbered(items.first()?.word()?, 'p').filter(|&index| (index as usize) < polys)?;
        nodes.push(Node::Atom(index, signs));
        return Some(());
    }
    let start = nodes.len();
    nodes.push(Node::And(0));
    items.into_iter().try_for_each(|item| read_formula(item, polys, nodes))?;
    let below = (nodes.len() - start - 1) as u32;
    nodes[start] = match head {
        "and" => Node::And(below),
        "or" => Node::Or(below),
        _ => return None,
    };
    Some(())
}

fn poly(terms: &[Sexpr]) -> Option<Poly> {
    let mut sum = Poly::ZERO;
    for term in terms {
        let (sign, factors) = term.word()?.split_at_checked(1)?;
        let (mut coefficient, mut powers) = (Int::ONE, Vec::new());
        for factor in factors.rsplit('*') {
            let (base, exponent) = factor.split_once('^').unwrap_or((factor, "1"));
            match numbered(base, 'v') {
                Some(var) => powers.push((var, exponent.parse().ok()?)),
                None => {
                    coefficient = base
                        .parse::<i64>()
                        .map(Int::from)
                        .or_else(|_| base.parse::<BigInt>().map(Int::from))
                        .ok()?
                }
            }
        }
        sum.add_term(&powers, if sign == "-" { -coefficient } else { coefficient });
    }
    Some(sum)
}
