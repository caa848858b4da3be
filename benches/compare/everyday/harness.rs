//! Times generated functions. This file is a module of the user's crate, not of the benchmark.

use std::fmt::Debug;
use std::hint::black_box;

/// Prints the verdict, seconds and allocations of a call for each row of a file. Arguments choose files. With
/// `STACK_BYTES` set, it only makes the calls, in a thread of that size.
#[inline(never)]
pub fn run<T: Debug>(file: &str, call: impl Fn(&[f64]) -> T + Sync) {
    if std::env::args().len() > 1 && !std::env::args().any(|word| word == file) {
        return;
    }
    let numbers = |line: &str| line.split(' ').map(|word| word.parse().unwrap()).collect();
    let rows: Vec<Vec<f64>> = std::fs::read_to_string(file).unwrap().lines().map(numbers).collect();
    if let Ok(bytes) = std::env::var("STACK_BYTES") {
        return in_a_thread(bytes.parse().unwrap(), &|| rows.iter().for_each(|row| drop(black_box(call(row)))));
    }
    for row in rows {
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

fn in_a_thread(bytes: usize, work: &(dyn Fn() + Sync)) {
    std::thread::scope(|scope| std::thread::Builder::new().stack_size(bytes).spawn_scoped(scope, work).unwrap().join().unwrap());
}

/// Where two circles meet, by the textbook's formula, in order and in a vector as ours are.
pub fn crossings(a: f64, b: f64, r: f64, s: f64) -> Option<Vec<(f64, f64)>> {
    let distance = a * a + b * b;
    let along = (distance + s * s - r * r) / (2.0 * distance);
    let across = Some(s * s / distance - along * along).filter(|square| *square >= 0.0)?.sqrt().copysign(b);
    Some([across, -across].map(|t| (along * a - t * b, along * b + t * a)).to_vec())
}
