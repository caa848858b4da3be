//! Macro-generated functions in a release build against a warm z3.

use crate::corpus::Spec;
use crate::statistics::{median, quantile, rounded};
use crate::user_crate::{UserCrate, stub, timed};
use crate::z3::Z3;
use crate::{Result, root};

/// One row's status, and the seconds that we and z3 took.
type Measured = (String, f64, f64);

pub fn measure(specs: &[Spec]) -> Result<()> {
    let specs: Vec<&Spec> = specs.iter().filter(|spec| spec.outputs.len() <= 3).collect();
    let user = UserCrate::new("calls")?;
    user.build_release(&program(&specs), specs.len())?;
    let (output, _) = timed(&mut user.cargo(&["run", "--release"]))?;
    let mut lines = output.lines();
    let mut results: Vec<(&Spec, Vec<Measured>)> = Vec::new();
    for &spec in &specs {
        let mut z3 = Z3::load(&std::fs::read_to_string(&spec.file)?, false)?;
        let mut rows = Vec::new();
        for row in &spec.rows {
            let (status, seconds) =
                lines.next().and_then(|line| line.split_once(' ')).ok_or("a row has no timing")?;
            let values: Vec<_> = row
                .inputs
                .iter()
                .map(|text| nqsynth::parse_rational(text))
                .collect::<std::result::Result<_, _>>()?;
            rows.push((status.to_owned(), seconds.parse()?, z3.seconds(&spec.inputs, &values)?));
        }
        results.push((spec, rows));
    }
    println!("\n## Calls against a warm z3 ({} specs)\n", specs.len());
    println!(
        "| rows | ratio taken over | count | nqsynth median, µs | z3 median, µs | times faster: median | 10th percentile | least |"
    );
    println!("|---|---|--:|--:|--:|--:|--:|--:|");
    let mut slowest = Vec::new();
    for status in ["found", "infeasible"] {
        let of = |rows: &[Measured]| {
            rows.iter().filter(|row| row.0 == status).map(|row| (row.1, row.2)).collect::<Vec<_>>()
        };
        let mean = |times: Vec<(f64, f64)>| {
            let count = times.len() as f64;
            times
                .into_iter()
                .map(|(ours, z3)| (ours / count, z3 / count))
                .reduce(|a, b| (a.0 + b.0, a.1 + b.1))
        };
        let mut means: Vec<_> =
            results.iter().filter_map(|(spec, rows)| Some((&spec.name, mean(of(rows))?))).collect();
        summarise(status, "each spec's mean", &means.iter().map(|(_, times)| *times).collect::<Vec<_>>());
        summarise(status, "each row", &results.iter().flat_map(|(_, rows)| of(rows)).collect::<Vec<_>>());
        means.sort_by(|(_, a), (_, b)| (a.1 / a.0).total_cmp(&(b.1 / b.0)));
        let names: Vec<_> = means
            .iter()
            .take(5)
            .map(|(name, (ours, z3))| format!("{name} ({})", rounded(z3 / ours)))
            .collect();
        slowest.push(format!("Lowest ratios on {status} rows: {}", names.join(", ")));
    }
    println!("\n{}", slowest.join("\n"));
    Ok(())
}

fn summarise(status: &str, unit: &str, times: &[(f64, f64)]) {
    let ratio = |share| quantile(times.iter().map(|(ours, z3)| z3 / ours), share);
    let (ours, z3) = (median(times.iter().map(|time| time.0)), median(times.iter().map(|time| time.1)));
    let figures = [ours * 1e6, z3 * 1e6, ratio(0.5), ratio(0.1), ratio(0.0)].map(rounded);
    println!("| {status} | {unit} | {} | {} |", times.len(), figures.join(" | "));
}

/// A program that prints each row's status and seconds per call.
fn program(specs: &[&Spec]) -> String {
    let mut text = format!("#[path = {:?}]\nmod timing;\n", root().join("benches/compare/timing.rs"));
    let mut body = String::new();
    for (index, spec) in specs.iter().enumerate() {
        text += &stub(&format!("f{index}"), &spec.file, &spec.inputs, &spec.outputs);
        let rows: Vec<String> = spec.rows.iter().map(|row| row.inputs.join(",")).collect();
        let arguments: Vec<String> = (0..spec.inputs.len()).map(|place| format!("&x[{place}]")).collect();
        body += &format!(
            "    run({:?}, |x| std::hint::black_box(f{index}({})).map(drop));\n",
            rows.join(" "),
            arguments.join(", ")
        );
    }
    format!(
        r#"{text}
fn run(rows: &str, call: fn(&[nqsynth::BigRational]) -> nqsynth::Outcome<()>) {{
    for row in rows.split_whitespace() {{
        let x: Vec<_> = row.split(',').map(|text| nqsynth::parse_rational(text).unwrap()).collect();
        let status = format!("{{:?}}", call(&x)).to_lowercase().replace("(())", "");
        println!("{{status}} {{}}", timing::seconds_per_call(|| call(std::hint::black_box(&x))));
    }}
}}

fn main() {{
{body}}}
"#
    )
}
