//! Everyday specs on random doubles, beside z3 and numerical solvers.

mod cases;
mod ours;
mod peers;
pub mod quick;
pub mod stack;
mod summary;

use crate::Result;
use crate::statistics::{mean, median, quantile, rounded};
use crate::user_crate::UserCrate;
use cases::Case;
use ours::Measured;
use std::path::PathBuf;

/// How many rows of each verdict the other solvers get.
const PEER_ROWS: usize = 15;

/// The cases in these files, and a crate with their functions.
pub fn build(files: &[PathBuf]) -> Result<(Vec<Case>, UserCrate)> {
    let mut cases = Vec::new();
    for file in files {
        cases.extend(cases::read(file)?);
    }
    let user = ours::build(&cases)?;
    Ok((cases, user))
}

/// `peers` are compared with on every spec, besides those that it names.
pub fn measure(user: &UserCrate, cases: &[Case], peers: &[String]) -> Result<()> {
    let (mut results, mut random) = (Vec::new(), Vec::new());
    println!("\n## Everyday specs\n");
    println!(
        "| spec | verdict | rows | mean, µs | median | 99th percentile | worst | most allocations | times faster than |"
    );
    println!("|---|---|--:|--:|--:|--:|--:|--:|---|");
    for case in cases {
        // Right before its peers, since a machine's speed may drift.
        results.push(ours::run(user, &ours::file(&case.name, ours::Rows::Random))?);
        let (results, mut against_z3) = (&results[results.len() - 1][0], Vec::new());
        for verdict in ["found", "infeasible", "undecided"] {
            let (rows, own): (Vec<&[f64]>, Vec<&Measured>) = case
                .rows
                .iter()
                .map(|row| &row[..])
                .zip(results)
                .filter(|(_, own)| own.verdict == verdict)
                .unzip();
            if rows.is_empty() {
                continue;
            }
            let few = &rows[..rows.len().min(PEER_ROWS)];
            let ratio =
                |theirs: Vec<f64>| median(theirs.iter().zip(&own).map(|(theirs, own)| theirs / own.seconds));
            let mut ratios = Vec::new();
            if case.request.options.objective.is_none() {
                let ratio = ratio(peers::z3(case, few)?);
                against_z3.push(ratio);
                ratios.push(format!("z3 {}", rounded(ratio)));
            }
            for peer in case.peers.iter().chain(peers) {
                let theirs = peers::numerical(peer, case, few)?;
                // Against a global solver, our slowest row counts too.
                let slowest = rows.iter().zip(&own).max_by(|a, b| a.1.seconds.total_cmp(&b.1.seconds));
                let worst = match slowest.filter(|_| peer == "scip") {
                    Some((row, own)) => {
                        format!(" ({})", rounded(peers::numerical(peer, case, &[row])?[0] / own.seconds))
                    }
                    None => String::new(),
                };
                ratios.push(format!("{peer} {}{worst}", rounded(ratio(theirs))));
            }
            let times = [0.5, 0.99, 1.0]
                .map(|share| rounded(1e6 * quantile(own.iter().map(|own| own.seconds), share)));
            let allocations = quantile(own.iter().map(|own| own.allocations), 1.0);

            println!(
                "| {} | {verdict} | {} | {} | {} | {allocations} | {} |",
                case.name,
                rows.len(),
                rounded(1e6 * mean(own.iter().map(|own| own.seconds))),
                times.join(" | "),
                ratios.join(", ")
            );
        }
        random.push(summary::Random { rows: results.clone(), against_z3 });
    }
    println!();
    let of = |name: &str, run: usize| results[cases.iter().position(|case| case.name == name)?].get(run);
    for (label, slower, faster) in [
        ("crossings over its closed form", of("crossings", 0), of("crossings", 1)),
        ("50 balls over 5", of("balls_50", 0), of("balls_5", 0)),
    ] {
        let Some((slower, faster)) = slower.zip(faster) else { continue };
        let time = |results: &[Measured], verdict| {
            median(results.iter().filter(|own| own.verdict == verdict).map(|own| own.seconds))
        };
        let [found, infeasible] =
            ["found", "infeasible"].map(|verdict| rounded(time(slower, verdict) / time(faster, verdict)));
        println!("{label}: {found} found, {infeasible} infeasible");
    }
    summary::measure(user, cases, &random)
}
