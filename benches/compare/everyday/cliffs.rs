//! What callers pay over many calls: the mean and the worst, on random doubles and on round numbers.

use super::cases::Case;
use super::ours::{self, Measured};
use crate::Result;
use crate::statistics::{mean, median, quantile, rounded};
use crate::user_crate::UserCrate;
use nqsynth_core::Type;

/// The mean call of this spec on random doubles is the unit, so that the machine's speed cancels.
const UNIT: &str = "shield";
const MOST_OUTPUTS: usize = 8;

/// For the specs of a few float or whole outputs. `random` has the results of each case on its own rows.
pub fn measure(user: &UserCrate, cases: &[Case], random: &[&[Measured]]) -> Result<()> {
    let Some(place) = cases.iter().position(|case| case.name == UNIT) else { return Ok(()) };
    let unit = mean(random[place].iter().map(|own| own.seconds));
    println!("\nIn calls of `{UNIT}`, {} µs each, on random doubles / round numbers:\n", rounded(1e6 * unit));
    println!("| spec | median | mean | worst | undecided rows |\n|---|--:|--:|--:|--:|");
    let mut means = Vec::new();
    for (case, random) in cases.iter().zip(random) {
        let types = case.names.output_types();
        if types.len() > MOST_OUTPUTS || types.contains(&Type::Rational) {
            continue;
        }
        let round = ours::run(user, &ours::file(&case.name, ours::Rows::Round))?.swap_remove(0);
        let figures = [random, &round[..]].map(|results| {
            let units = || results.iter().map(|own| own.seconds / unit);
            let undecided = results.iter().filter(|own| own.verdict == "undecided").count();
            [median(units()), mean(units()), quantile(units(), 1.0), undecided as f64]
        });
        let cells = [0, 1, 2, 3]
            .map(|column| format!("{} / {}", rounded(figures[0][column]), rounded(figures[1][column])));
        println!("| {} | {} |", case.name, cells.join(" | "));
        means.push(figures.map(|[_, mean, ..]| mean));
    }
    for (share, which) in [(0.5, "median"), (1.0, "slowest")] {
        let [random, round] = [0, 1].map(|kind| rounded(quantile(means.iter().map(|own| own[kind]), share)));
        println!("\nThe mean of the {which} spec: {random} / {round}");
    }
    Ok(())
}
