//! What callers pay over many calls, on random doubles and on round numbers: for each spec, and for each kind of spec.

use super::cases::Case;
use super::ours::{self, Measured, Rows};
use crate::Result;
use crate::statistics::{mean, median, quantile, rounded};
use crate::user_crate::UserCrate;
use nqsynth_core::Type;

/// The results of a spec on its random rows, and its ratio to z3 for each verdict.
pub struct Random {
    pub rows: Vec<Measured>,
    pub against_z3: Vec<f64>,
}

/// Microseconds, for random doubles and for round numbers.
struct Times {
    median: [f64; 2],
    mean: [f64; 2],
    worst: [f64; 2],
}

const KINDS: [&str; 5] = [
    "one solution, rationals",
    "one solution or all, floats",
    "one solution, integers",
    "the best, floats",
    "the best, integers or rationals",
];

fn kind(case: &Case) -> &'static str {
    let types = case.names.output_types();
    let are_floats = types.iter().all(|own| own.is_float());
    KINDS[match case.request.options.objective {
        None if types.contains(&Type::Rational) => 0,
        None if are_floats => 1,
        None => 2,
        Some(_) if are_floats => 3,
        Some(_) => 4,
    }]
}

fn pair([random, round]: [f64; 2]) -> String {
    format!("{} / {}", rounded(random), rounded(round))
}

pub fn measure(user: &UserCrate, cases: &[Case], random: &[Random]) -> Result<()> {
    println!("\nA pair is for random doubles / round numbers.\n");
    println!(
        "| spec | median, µs | mean | worst | worst over median | undecided rows |\n|---|--:|--:|--:|--:|--:|"
    );
    let mut times = Vec::new();
    for (case, random) in cases.iter().zip(random) {
        let round = ours::run(user, &ours::file(&case.name, Rows::Round))?.swap_remove(0);
        let both = [&random.rows, &round];
        let micros = both.map(|rows| rows.iter().map(|own| 1e6 * own.seconds));
        let own = Times {
            median: micros.clone().map(median),
            mean: micros.clone().map(mean),
            worst: micros.map(|each| quantile(each, 1.0)),
        };
        let undecided = both.map(|rows| rows.iter().filter(|own| own.verdict == "undecided").count() as f64);
        let cells =
            [own.median, own.mean, own.worst, own.worst.map(|worst| worst / own.median[0]), undecided];
        println!("| {} | {} |", case.name, cells.map(pair).join(" | "));
        times.push(own);
    }
    println!("\n| kind | specs | median, µs | mean | worst row | times faster than z3: median | least |");
    println!("|---|--:|--:|--:|--:|--:|--:|");
    for name in KINDS {
        let places: Vec<usize> = (0..cases.len()).filter(|&place| kind(&cases[place]) == name).collect();
        let specs = || places.iter().map(|&place| &times[place]);
        let cells = [
            [0, 1].map(|rows| median(specs().map(|own| own.median[rows]))),
            [0, 1].map(|rows| mean(specs().map(|own| own.mean[rows]))),
            [0, 1].map(|rows| quantile(specs().map(|own| own.worst[rows]), 1.0)),
        ];
        let ratios: Vec<f64> = places.iter().flat_map(|&place| random[place].against_z3.clone()).collect();
        let against_z3 =
            |share| if ratios.is_empty() { String::new() } else { rounded(quantile(ratios.clone(), share)) };
        println!(
            "| {name} | {} | {} | {} | {} |",
            places.len(),
            cells.map(pair).join(" | "),
            against_z3(0.5),
            against_z3(0.0)
        );
    }
    Ok(())
}
