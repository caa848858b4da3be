//! Writes an entry. `docs/builds-and-cache.md` describes the format.

use super::key::{Key, digest};
use super::{CELLS, FORMAT_VERSION};
use crate::program::Program;
use crate::show;
use crate::spec::Names;
use nqsynth_runtime::lifting::Cells;
use nqsynth_runtime::plan::{Step, System};
use nqsynth_runtime::poly::Poly;

pub fn entry(program: &Program, key: &Key, names: &Names) -> String {
    let legend: Vec<String> = (0..names.count()).map(|var| format!("v{var} = {}", names.show(var))).collect();
    let mut body = format!("; {}: {}\n(key {})\n", program.guarantee(), legend.join(", "), key.0);
    let flags = [
        ("auxiliaries", program.has_auxiliaries),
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
    body += &format!("(program{})\n", step(&program.plan, 1));
    format!("nqsynth-entry {FORMAT_VERSION}\nsha256 {}\n{body}", digest(&body))
}

fn step(current: &Step<Poly>, depth: usize) -> String {
    let indent = format!("\n{}", "  ".repeat(depth));
    let each = |steps: &[Step<Poly>]| steps.iter().map(|part| step(part, depth + 1)).collect::<String>();
    let cells = |cells: Cells| CELLS.iter().find(|(_, known)| *known == cells).map_or("", |(name, _)| name);
    let head = match current {
        Step::All(steps) => format!("all{}", each(steps)),
        Step::Then(steps) => format!("then{}", each(steps)),
        Step::Any(steps) => format!("any{}", each(steps)),
        Step::Define(var, definition) => format!("define v{var} ({})", poly(definition)),
        Step::Unknown => "unknown".into(),
        Step::Test(_) => "test".into(),
        Step::Simplex(_) => "simplex".into(),
        Step::Replan(_) => "replan".into(),
        Step::Search(_) => "search".into(),
        Step::Project(_, kind) => format!("project {}", cells(*kind)),
        Step::Lift(tower) => {
            let levels: Vec<String> =
                tower.levels.iter().map(|level| format!("({} {} {})", level.0, level.1, level.2)).collect();
            format!("lift {} ({})", cells(tower.cells), levels.join(" "))
        }
    };
    format!("{indent}({head}{})", current.system().map_or(String::new(), |system| parts(system, &indent)))
}

fn parts(system: &System<Poly>, indent: &str) -> String {
    let vars: Vec<String> = system.vars.iter().map(|var| format!("v{var}")).collect();
    let formula = show::render(
        &system.formula,
        |index, signs| format!("({} p{index})", signs.symbol()),
        |and, parts| format!("({} {})", if and { "and" } else { "or" }, parts.join(" ")),
    );
    let polys = system.polys.iter().enumerate().map(|(index, p)| format!("{indent}  (p{index} {})", poly(p)));
    format!(" ({}){indent}  {formula}{}", vars.join(" "), polys.collect::<String>())
}

fn poly(poly: &Poly) -> String {
    let terms = show::terms(poly, "*", &|var| format!("v{var}")).into_iter();
    terms
        .map(|(negative, term)| format!("{}{term}", if negative { '-' } else { '+' }))
        .collect::<Vec<_>>()
        .join(" ")
}
