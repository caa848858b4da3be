//! Writes an entry. `docs/builds-and-cache.md` describes the format.

use super::key::Key;
use super::{BASES, CELLS, FORMAT_VERSIONS, KINDS};
use crate::digest::digest;
use crate::names::Names;
use crate::program::{Body, Program};
use crate::show;
use nqsynth_engine::methods::lifting::Cells;
use nqsynth_engine::planner::query::{Goal, Query};
use nqsynth_engine::planner::{Method, Plan};
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::poly::Poly;
use nqsynth_runtime::program::{Level, Step, System};

pub fn entry(program: &Program, key: &Key, names: &Names) -> String {
    let legend: Vec<String> =
        (0..names.count()).map(|var| format!("v{var} = {}", names.show(var))).collected();
    let mut body = format!("; {}: {}\n(key {})\n", program.guarantee(), legend.join(", "), key.0);
    let flags = [
        ("auxiliaries", program.has_auxiliaries),
        ("corrected", program.is_corrected),
        ("covers-reals", program.covers_reals),
        ("unsatisfiable", program.unsatisfiable),
        ("cut-short", program.cut_short),
        ("hurried", program.hurried),
    ];
    body.extend(flags.iter().filter(|(_, set)| *set).map(|(flag, _)| format!("({flag})\n")));
    body.extend(
        program.solver_note.iter().map(|note| format!("(solver-note \"{}\")\n", note.replace('"', "\"\""))),
    );
    body.extend(program.timed_out.iter().map(|timeout| format!("(timed-out {})\n", timeout.as_millis())));
    body.extend(program.lacked_solver.iter().map(|fingerprint| format!("(lacked-solver {fingerprint})\n")));
    let (text, is_new) = match &program.body {
        Body::Steps(plan) => (
            step(plan, 1),
            plan.leaves()
                .iter()
                .any(|leaf| matches!(leaf, Step::Method(Method::Quadrics(_) | Method::Convex(_), _))),
        ),
        Body::Query(own) => (query(own), true),
        Body::Unexpanded(..) => (step(&Step::Unknown, 1), false),
    };
    body += &format!("(program{text})\n");
    let version = FORMAT_VERSIONS[if program.is_corrected { 2 } else { usize::from(is_new) }];
    format!("nqsynth-entry {version}\nsha256 {}\n{body}", digest(&body))
}

fn query(query: &Query<Poly>) -> String {
    let goal = match query.goal {
        Goal::One => "one".into(),
        Goal::All => "all".into(),
        Goal::Least { tolerance, nonnegative } => {
            format!(
                "least {:e}{}{}",
                tolerance.ratio,
                if tolerance.rooted { " rooted" } else { "" },
                if nonnegative { " nonnegative" } else { "" }
            )
        }
    };
    let kinds: Vec<&str> = query.kinds.iter().map(|&kind| name(&KINDS, kind)).collected();
    let system = |head: &str, system| format!("\n    ({head}{})", parts(system, "\n    "));
    let projection =
        query.projection.iter().map(|own| system(&lift(Cells::General, &own.levels), &own.system));
    let definitions: String =
        query.definitions.iter().map(|own| system("with", own)).chain(projection).collected();
    format!(
        "\n  (query ({goal}) {} ({}){}{definitions})",
        name(&BASES, query.basis),
        kinds.join(" "),
        system("spec", &query.system)
    )
}

fn step(current: &Plan, depth: usize) -> String {
    let indent = format!("\n{}", "  ".repeat(depth));
    let each = |steps: &[Plan]| steps.iter().map(|part| step(part, depth + 1)).collected::<String>();

    let head = match current {
        Step::All(steps) => format!("all{}", each(steps)),
        Step::Then(steps) => format!("then{}", each(steps)),
        Step::Any(steps) => format!("any{}", each(steps)),
        Step::Define(var, definition) => format!("define v{var} ({})", poly(definition)),
        Step::Unknown => "unknown".into(),
        Step::Test(_) => "test".into(),
        Step::Line(level, _) => lift(Cells::Flat, &[*level]),
        Step::Method(own, _) => method(own),
    };
    format!("{indent}({head}{})", current.system().map_or(String::new(), |system| parts(system, &indent)))
}

fn method(own: &Method) -> String {
    match own {
        Method::Lift(tower) => lift(tower.cells, &tower.levels),
        Method::Project(kind) => format!("project {}", name(&CELLS, *kind)),
        Method::Simplex => "simplex".into(),
        Method::Replan => "replan".into(),
        Method::Search => "search".into(),
        Method::Quadrics(thorough) => format!("quadrics {}", if *thorough { "lift" } else { "search" }),
        Method::Convex(exact) => format!("convex {}", method(exact)),
    }
}

fn name<T: PartialEq>(table: &[(&'static str, T)], value: T) -> &'static str {
    table.iter().find(|(_, known)| *known == value).map_or("", |(name, _)| name)
}

fn lift(kind: Cells, levels: &[Level]) -> String {
    let levels: Vec<String> =
        levels.iter().map(|Level { start, cuts, end }| format!("({start} {cuts} {end})")).collected();
    format!("lift {} ({})", name(&CELLS, kind), levels.join(" "))
}

fn parts(system: &System<Poly>, indent: &str) -> String {
    let vars: Vec<String> = system.vars.iter().map(|var| format!("v{var}")).collected();
    let formula = show::render(
        &system.formula,
        |index, signs| format!("({} p{index})", signs.symbol()),
        |and, parts| format!("({} {})", if and { "and" } else { "or" }, parts.join(" ")),
    );
    let polys = system.polys.iter().enumerate().map(|(index, p)| format!("{indent}  (p{index} {})", poly(p)));
    format!(" ({}){indent}  {formula}{}", vars.join(" "), polys.collected::<String>())
}

fn poly(poly: &Poly) -> String {
    let terms = show::terms(poly, "*", &|var| format!("v{var}")).into_iter();
    terms
        .map(|(negative, term)| format!("{}{term}", if negative { '-' } else { '+' }))
        .collected::<Vec<_>>()
        .join(" ")
}
