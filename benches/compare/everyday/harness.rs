//! Times generated functions. This file is a module of the user's crate, not of the benchmark.

use std::fmt::Debug;
use std::hint::black_box;

/// Prints the verdict, seconds and allocations of a call for each row of a file. Arguments choose files.
pub fn run<T: Debug>(file: &str, call: impl Fn(&[f64]) -> T) {
    if std::env::args().len() > 1 && !std::env::args().any(|word| word == file) {
        return;
    }
    for line in std::fs::read_to_string(file).unwrap().lines() {
        let row: Vec<f64> = line.split(' ').map(|word| word.parse().unwrap()).collect();
        let answer = format!("{:?}", call(&row));
        let verdict = match answer.split('(').next().unwrap() {
            _ if answer == "All([])" => "infeasible",
            "Found" | "Best" | "All" | "Some" => "found",
            "Infeasible" | "None" => "infeasible",
            _ => "undecided",
        };
        let allocations = allocation_counter::measure(|| drop(black_box(call(&row)))).count_total;
        println!("{verdict} {} {allocations}", crate::timing::seconds_per_call(|| call(black_box(&row))));
    }
    println!();
}

/// Where two circles meet, by the textbook's formula, in order and in a vector as ours are.
pub fn crossings(a: f64, b: f64, r: f64, s: f64) -> Option<Vec<(f64, f64)>> {
    let distance = a * a + b * b;
    let along = (distance + s * s - r * r) / (2.0 * distance);
    let across = Some(s * s / distance - along * along).filter(|square| *square >= 0.0)?.sqrt().copysign(b);
    Some([across, -across].map(|t| (along * a - t * b, along * b + t * a)).to_vec())
}
