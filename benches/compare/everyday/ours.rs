//! The everyday specs as generated functions, in a release build of a user's crate.

use super::cases::Case;
use crate::user_crate::{UserCrate, timed};
use crate::{Result, root};

#[derive(Clone)]
pub struct Measured {
    pub verdict: String,
    pub seconds: f64,
    pub allocations: f64,
}

pub fn build(cases: &[Case]) -> Result<UserCrate> {
    let user = UserCrate::with("everyday", "allocation-counter = \"0.8\"")?;
    let (mut stubs, mut calls) = (String::new(), String::new());
    for case in cases {
        let name = &case.name;
        let text = |rows: &[Vec<f64>]| -> String {
            rows.iter().map(|row| format!("{row:?}\n").replace(['[', ']', ','], "")).collect()
        };
        let quick = case.can_be_quick.then(|| (quick_name(case), ", effort = \"quick\""));
        for (function, effort) in [(name.clone(), "")].into_iter().chain(quick) {
            let files = [Rows::Random, Rows::Round].map(|rows| file(&function, rows));
            std::fs::write(user.folder.join(&files[0]), text(&case.rows))?;
            std::fs::write(user.folder.join(&files[1]), text(&case.round_rows()))?;
            let (stub, arguments) = stub(case, &function, effort);
            stubs += &stub;
            calls += &format!(
                "    for file in {files:?} {{\n        run(file, |x| {function}({arguments}));\n    }}\n"
            );
        }
        if name == "crossings" {
            calls += "    run(\"crossings\", |x| harness::crossings(x[0], x[1], x[2], x[3]));\n";
        }
    }
    let module =
        |name: &str, file: &str| format!("#[path = {:?}]\nmod {name};\n", root().join("benches").join(file));
    let modules = module("timing", "compare/timing.rs") + &module("harness", "compare/everyday/harness.rs");
    let main = format!(
        "#![allow(dead_code, unused_parens)]\n{modules}use harness::run;\n{stubs}fn main() {{\n{calls}}}\n"
    );
    user.build_release(&main, cases.len() + cases.iter().filter(|case| case.can_be_quick).count())?;
    Ok(user)
}

#[derive(Clone, Copy)]
pub enum Rows {
    Random,
    Round,
}

pub fn quick_name(case: &Case) -> String {
    format!("quick_{}", case.name)
}

/// The name by which the program knows a function with some rows.
pub fn file(function: &str, rows: Rows) -> String {
    match rows {
        Rows::Random => function.to_owned(),
        Rows::Round => format!("{function}.round"),
    }
}

/// The rows of a file, and for `crossings` then those of the plain formula.
pub fn run(user: &UserCrate, file: &str) -> Result<Vec<Vec<Measured>>> {
    let (output, _) = timed(user.program("release").arg(file))?;
    let row = |line: &str| match line.split(' ').collect::<Vec<_>>()[..] {
        [verdict, seconds, count] => Ok(Measured {
            verdict: verdict.to_owned(),
            seconds: seconds.parse()?,
            allocations: count.parse()?,
        }),
        _ => Err(format!("not a timing: {line}").into()),
    };
    output.split_terminator("\n\n").map(|rows| rows.lines().map(row).collect()).collect()
}

/// The name and the length, if it is an array, of `v[3]`.
fn array(declaration: &str) -> (&str, Option<&str>) {
    let parts = declaration.trim_end_matches(']').split_once('[');
    parts.map_or((declaration, None), |(name, length)| (name, Some(length)))
}

/// The stub, and its arguments from the row `x`.
fn stub(Case { request, has_whole_inputs, .. }: &Case, name: &str, effort: &str) -> (String, String) {
    let typed =
        |length: Option<&str>, ty: &str| length.map_or(ty.to_owned(), |length| format!("[{ty}; {length}]"));
    let (number, mut start) = (if *has_whole_inputs { "i64" } else { "f64" }, 0);
    let (mut parameters, mut arguments) = (Vec::new(), Vec::new());
    for (input, length) in request.inputs.iter().map(|input| array(input)) {
        parameters.push(format!("{input}: {}", typed(length, number)));
        arguments.push(match length {
            Some(_) => format!("std::array::from_fn(|i| x[{start} + i] as {number})"),
            None => format!("x[{start}] as {number}"),
        });
        start += length.and_then(|length| length.parse().ok()).unwrap_or(1);
    }
    let (outputs, types): (Vec<_>, Vec<_>) = request
        .outputs
        .iter()
        .map(|output| {
            let (declaration, ty) = output.split_once(':').unwrap_or((output, "nqsynth::BigRational"));
            (array(declaration).0, typed(array(declaration).1, ty))
        })
        .unzip();
    let (goal, wrapper) = match &request.options.objective {
        Some(objective) => (format!(", {} = {:?}", objective.verb(), objective.text), "Optimum"),
        None => (String::new(), if request.options.all { "Solutions" } else { "Outcome" }),
    };
    let stub = format!(
        "#[nqsynth::synthesize(spec = {:?}, outputs = [{}]{goal}{effort})]\nfn {name}({}) -> nqsynth::{wrapper}<({})>;\n",
        request.source.text,
        outputs.join(", "),
        parameters.join(", "),
        types.join(", "),
    );
    (stub, arguments.join(", "))
}
