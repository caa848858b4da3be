//! Reads an entry. Every format version that was ever released must stay readable here.

use super::key::Key;
use super::{BASES, CELLS, FORMAT_VERSIONS, KINDS};
use crate::digest::digest;
use crate::program::{Body, Program};
use crate::syntax::sexpr::{Document, Sexpr};
use nqsynth_engine::methods::lifting::{Cells, Tower};
use nqsynth_engine::planner::projection::Projection;
use nqsynth_engine::planner::query::{Goal, Query};
use nqsynth_engine::planner::{Method, Plan};
use nqsynth_numeric::expression::Tolerance;
use nqsynth_runtime::BigInt;
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::{Node, Signs};
use nqsynth_runtime::list::List;
use nqsynth_runtime::number::Int;
use nqsynth_runtime::poly::{Poly, Var};
use nqsynth_runtime::program::{Level, Step, System};
use std::time::Duration;

/// The program, or what is wrong with the entry.
pub fn entry(text: &str, key: &Key) -> Result<Program, &'static str> {
    // Git may check a pinned entry out with other line endings.
    let text = text.replace("\r\n", "\n");
    let mut lines = text.splitn(3, '\n');
    let mut field =
        |name| lines.next().and_then(|line| line.strip_prefix(name)).ok_or("it is cut short or is no entry");
    let (version, checksum, body) = (field("nqsynth-entry ")?, field("sha256 ")?, field("")?);
    if !FORMAT_VERSIONS.contains(&version) {
        return Err("its format version is unknown");
    }
    if checksum != digest(body) {
        return Err("its checksum does not match");
    }
    let document = Document::parse(body).map_err(|_| "it is malformed")?;
    let fields: Vec<_> = document.expressions().into_iter().filter_map(Sexpr::call).collected();
    let has = |name| fields.iter().any(|(head, _)| *head == name);
    let value =
        |name| fields.iter().find(|(head, _)| *head == name).and_then(|(_, items)| items.first().copied());
    if value("key").and_then(Sexpr::word) != Some(&key.0) {
        return Err("it belongs to another spec");
    }
    Ok(Program {
        body: value("program")
            .and_then(|own| step(own).map(Body::Steps).or_else(|| query(own).map(Body::Query)))
            .ok_or("it is malformed")?,
        has_auxiliaries: has("auxiliaries"),
        is_corrected: has("corrected"),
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
    items.iter().map(|&item| read(item)).collected()
}

fn step(sexpr: Sexpr) -> Option<Plan> {
    let (head, items) = sexpr.call()?;
    step_of(head, &items)
}

fn step_of(head: &str, items: &[Sexpr]) -> Option<Plan> {
    Some(match (head, items) {
        ("convex", [exact, parts @ ..]) => match step_of(exact.word()?, parts)? {
            Step::Method(exact, system) => Step::Method(Method::Convex(Box::new(exact)), system),
            _ => return None,
        },
        ("all", steps) => Step::All(each(steps, step)?),
        ("then", steps) => Step::Then(each(steps, step)?),
        ("any", steps) => Step::Any(each(steps, step)?),
        ("define", &[var, terms]) => Step::Define(numbered(var.word()?, 'v')?, poly(&terms.list()?)?),
        ("unknown", []) => Step::Unknown,
        ("test", parts) => Step::Test(system(parts)?),
        ("simplex", parts) => Step::Method(Method::Simplex, system(parts)?),
        ("replan", parts) => Step::Method(Method::Replan, system(parts)?),
        ("search", parts) => Step::Method(Method::Search, system(parts)?),
        ("quadrics", [then, parts @ ..]) => {
            Step::Method(Method::Quadrics(then.word()? == "lift"), system(parts)?)
        }
        ("project", [kind, parts @ ..]) => Step::Method(Method::Project(cells(*kind)?), system(parts)?),
        ("lift", [kind, levels, parts @ ..]) => match tower(*kind, *levels, parts)? {
            (Tower { levels, .. }, system) if levels.len() == 1 => Step::Line(levels[0], system),
            (tower, system) => Step::Method(Method::Lift(tower), system),
        },
        _ => return None,
    })
}

fn tower(kind: Sexpr, levels: Sexpr, parts: &[Sexpr]) -> Option<(Tower, System<Poly>)> {
    let (levels, system) = (each(&levels.list()?, level)?, system(parts)?);
    let bounds = levels.iter().flat_map(|level| [level.start, level.cuts, level.end]);
    let fits = bounds.chain([system.polys.len() as u32]).is_sorted()
        && !levels.is_empty()
        && levels.len() == system.vars.len();
    fits.then_some((Tower { levels, cells: cells(kind)? }, system))
}

fn query(sexpr: Sexpr) -> Option<Query<Poly>> {
    let ("query", items) = sexpr.call()? else { return None };
    let [goal, basis, kinds, systems @ ..] = &items[..] else { return None };
    let goal = match goal.call()? {
        ("one", _) => Goal::One,
        ("all", _) => Goal::All,
        ("least", items) => {
            let has = |flag| items.iter().any(|item| item.word() == Some(flag));
            Goal::Least {
                tolerance: Tolerance { ratio: items.first()?.word()?.parse().ok()?, rooted: has("rooted") },
                nonnegative: has("nonnegative"),
            }
        }
        _ => return None,
    };
    let (main, mut definitions) = systems.split_first()?;
    let mut projection = None;
    if let Some(("lift", items)) = definitions.last().and_then(|last| last.call()) {
        let (Tower { levels, .. }, system) = tower(*items.first()?, *items.get(1)?, &items[2..])?;
        (projection, definitions) =
            (Some(Projection { levels, system }), &definitions[..definitions.len() - 1]);
    }
    let system = |own: Sexpr| system(&own.call()?.1);
    let kinds = each(&kinds.list()?, |kind| named(&KINDS, kind))?;
    Some(Query {
        goal,
        basis: named(&BASES, *basis)?,
        kinds,
        system: system(*main)?,
        definitions: each(definitions, system)?,
        projection,
    })
}

fn named<T: Copy>(table: &[(&str, T)], word: Sexpr) -> Option<T> {
    table.iter().find(|(name, _)| word.word() == Some(name)).map(|&(_, value)| value)
}

fn cells(word: Sexpr) -> Option<Cells> {
    named(&CELLS, word)
}

fn level(sexpr: Sexpr) -> Option<Level> {
    let [start, cuts, end] = each(&sexpr.list()?, |item| item.word()?.parse().ok())?[..] else { return None };
    Some(Level { start, cuts, end })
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
