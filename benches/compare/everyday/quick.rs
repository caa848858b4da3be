//! The same specs with `effort = "quick"`: what that saves on the worst row, and how often it gives no verdict.

use super::cases::Case;
use super::ours::{self, Measured, Rows};
use crate::Result;
use crate::statistics::{mean, median, quantile, rounded};
use crate::user_crate::UserCrate;

pub fn measure(user: &UserCrate, cases: &[Case]) -> Result<()> {
    println!("\n## Quick functions\n\nA pair is for random doubles / round numbers.\n");
    println!(
        "| spec | median, µs | mean | worst | worst without `effort` | undecided, % | most allocations |"
    );
    println!("|---|--:|--:|--:|--:|--:|--:|");
    let mut shares = [Vec::new(), Vec::new()];
    for case in cases.iter().filter(|case| case.can_be_quick) {
        let mut figures = Vec::new();
        for (rows, shares) in [Rows::Random, Rows::Round].into_iter().zip(&mut shares) {
            let quick = ours::run(user, &ours::file(&ours::quick_name(case), rows))?.swap_remove(0);
            let usual = ours::run(user, &ours::file(&case.name, rows))?.swap_remove(0);
            let micros =
                |results: &[Measured]| results.iter().map(|own| 1e6 * own.seconds).collect::<Vec<_>>();
            let undecided = 100.0 * mean(quick.iter().map(|own| f64::from(own.verdict == "undecided")));
            shares.push(undecided);
            figures.push([
                median(micros(&quick)),
                mean(micros(&quick)),
                quantile(micros(&quick), 1.0),
                quantile(micros(&usual), 1.0),
                undecided,
                quantile(quick.iter().map(|own| own.allocations), 1.0),
            ]);
        }
        let pair = |(&random, round): (&f64, f64)| format!("{} / {}", rounded(random), rounded(round));
        let cells: Vec<String> = figures[0].iter().zip(figures[1]).map(pair).collect();
        println!("| {} | {} |", case.name, cells.join(" | "));
    }
    for (shares, rows) in shares.iter().zip(["random doubles", "round numbers"]) {
        let each = || shares.iter().copied();
        let [middle, average, most] = [median(each()), mean(each()), quantile(each(), 1.0)].map(rounded);
        println!(
            "\nUndecided on {rows}, over {} specs: median {middle} %, mean {average} %, most {most} %",
            shares.len()
        );
    }
    Ok(())
}
