//! Times specs with slices, and prints the tables. This file is the program of a user's crate, not a module of the benchmark.

mod statistics;
mod timing;

use nalgebra::{DMatrix, DVector};
use nqsynth::{Optimum, Outcome, synthesize};
use statistics::{mean, median, quantile, rounded};
use std::hint::black_box;
use timing::seconds_per_call;

const ROWS: usize = 100;
const POINTS: usize = 400;

#[derive(Clone, Copy)]
struct Wall {
    nx: f64,
    ny: f64,
    room: f64,
}

#[synthesize(spec = "true", minimize = "sum(i in 0..xs.len(), (a*xs[i] + b - ys[i])^2)", outputs = [a, b])]
fn line(xs: &[f64], ys: &[f64]) -> Optimum<(f64, f64)>;

#[synthesize(spec = "true", minimize = "sum(i in 0..400, (a*xs[i] + b - ys[i])^2)", outputs = [a, b])]
fn line_of_400(xs: &[f64], ys: &[f64]) -> Optimum<(f64, f64)>;

macro_rules! shields {
    ($($name:ident: $walls:ty),*) => {$(
        #[synthesize(
            spec = "abs(u) <= 1 && abs(v) <= 1 && all(i in 0..walls.len(), walls[i].nx*u + walls[i].ny*v <= walls[i].room)",
            minimize = "(u - want.0)^2 + (v - want.1)^2",
            outputs = [u, v]
        )]
        fn $name(want: (f64, f64), walls: &$walls) -> Optimum<(f64, f64)>;
    )*};
}

shields!(shield: [Wall], shield_4: [Wall; 4], shield_16: [Wall; 16], shield_64: [Wall; 64]);

#[synthesize(spec = "r > -1 && sum(i in 0..cash.len(), cash[i]/(1 + r)^years[i]) == price", outputs = r)]
fn rate(cash: &[f64], years: &[f64], price: f64) -> Outcome<f64>;

#[synthesize(
    spec = "abs(x) <= 9 && abs(y) <= 9 && 0 <= r <= 9",
    minimize = "sum(i in 0..xs.len(), (hypot(x - xs[i], y - ys[i]) - r)^2)",
    outputs = [x, y, r]
)]
fn circle(xs: &[f64], ys: &[f64]) -> Optimum<[f64; 3]>;

/// Random doubles, or multiples of a half.
struct Numbers {
    random: fastrand::Rng,
    are_round: bool,
}

impl Numbers {
    fn new(are_round: bool) -> Self {
        Self { random: fastrand::Rng::with_seed(1), are_round }
    }

    fn between(&mut self, least: f64, most: f64) -> f64 {
        let x = least + (most - least) * self.random.f64();
        if self.are_round { (2.0 * x).round() / 2.0 } else { x }
    }

    fn points(&mut self, count: usize) -> (Vec<f64>, Vec<f64>) {
        let point = |_| {
            let x = self.between(0.0, 10.0);
            (x, 2.0 * x + self.between(0.0, 2.0))
        };
        (0..count).map(point).unzip()
    }

    /// With a negative `least_room`, they may leave no command.
    fn walls(&mut self, count: usize, least_room: f64) -> Vec<Wall> {
        let wall = |_| Wall {
            nx: self.between(-1.5, 1.5),
            ny: self.between(-1.5, 1.5),
            room: self.between(least_room, 1.5),
        };
        (0..count).map(wall).collect()
    }
}

/// Each pair is our seconds and the other's.
fn print_row(name: &str, other: &str, times: [Vec<[f64; 2]>; 2]) {
    let pair =
        |figure: &dyn Fn(&[[f64; 2]]) -> f64| times.each_ref().map(|own| rounded(figure(own))).join(" / ");
    let ratios = |times: &[[f64; 2]]| times.iter().map(|[ours, theirs]| ours / theirs).collect::<Vec<_>>();
    println!(
        "| {name} | {} | {other} | {} | {} | {} |",
        pair(&|times| 1e6 * median(times.iter().map(|own| own[0]))),
        pair(&|times| median(ratios(times))),
        pair(&|times| mean(ratios(times))),
        pair(&|times| quantile(ratios(times), 1.0))
    );
}

type Fit = fn(&[f64], &[f64]) -> (f64, f64);

fn matrices(xs: &[f64], ys: &[f64]) -> (DMatrix<f64>, DVector<f64>) {
    (DMatrix::from_fn(xs.len(), 2, |i, j| if j == 0 { xs[i] } else { 1.0 }), DVector::from_column_slice(ys))
}

fn by_svd(xs: &[f64], ys: &[f64]) -> (f64, f64) {
    let (matrix, values) = matrices(xs, ys);
    let fit = matrix.svd(true, true).solve(&values, 1e-12).unwrap();
    (fit[0], fit[1])
}

fn by_qr(xs: &[f64], ys: &[f64]) -> (f64, f64) {
    let (matrix, mut values) = matrices(xs, ys);
    let factors = matrix.qr();
    factors.q_tr_mul(&mut values);
    let fit = factors.r().solve_upper_triangular(&values.rows(0, 2)).unwrap();
    (fit[0], fit[1])
}

fn compare_fits(name: &str, ours: fn(&[f64], &[f64]) -> Optimum<(f64, f64)>, other: &str, theirs: Fit) {
    let times = [false, true].map(|are_round| {
        let mut numbers = Numbers::new(are_round);
        let row = |_| {
            let (xs, ys) = numbers.points(POINTS);
            let (Optimum::Best((a, b)), (c, d)) = (ours(&xs, &ys), theirs(&xs, &ys)) else {
                panic!("no fit")
            };
            assert!((a - c).abs() + (b - d).abs() < 1e-9);
            [seconds_per_call(|| ours(black_box(&xs), &ys)), seconds_per_call(|| theirs(black_box(&xs), &ys))]
        };
        (0..ROWS).map(row).collect()
    });
    print_row(name, other, times);
}

fn compare_shields<const N: usize>(fixed: fn((f64, f64), &[Wall; N]) -> Optimum<(f64, f64)>) {
    let times = [false, true].map(|are_round| {
        let mut numbers = Numbers::new(are_round);
        let row = |row: usize| {
            let want = (numbers.between(-1.5, 1.5), numbers.between(-1.5, 1.5));
            let walls: [Wall; N] =
                numbers.walls(N, if row % 2 == 0 { 0.3 } else { -1.0 }).try_into().ok().unwrap();
            assert_eq!(shield(want, &walls).map(|_| ()), fixed(want, &walls).map(|_| ()));
            [
                seconds_per_call(|| shield(want, black_box(&walls))),
                seconds_per_call(|| fixed(want, black_box(&walls))),
            ]
        };
        (0..ROWS).map(row).collect()
    });
    print_row(&format!("shield, {N} walls"), "an array", times);
}

/// `call` makes the inputs for a length, and returns the call, which tells whether it has decided.
fn scale<F: Fn() -> bool>(name: &str, call: impl Fn(&mut Numbers, usize) -> F) {
    let cells = [100, 1_000, 100_000].map(|length| {
        let (call, mut is_decided) = (call(&mut Numbers::new(false), length), false);
        let bytes = allocation_counter::measure(|| is_decided = call()).bytes_max as f64;
        let figures = [1e9 * seconds_per_call(&call), bytes].map(|figure| rounded(figure / length as f64));
        figures.join(" ns, ") + if is_decided { " B" } else { " B, unproved" }
    });
    println!("| {name} | {} |", cells.join(" | "));
}

fn main() {
    println!("| spec | median, µs | beside | ratio: median | mean | worst |\n|---|--:|---|--:|--:|--:|");
    compare_fits("a line through 400 points", line, "nalgebra's SVD", by_svd);
    compare_fits("the same", line, "nalgebra's QR", by_qr);
    compare_fits("the same, with `0..400`", line_of_400, "nalgebra's SVD", by_svd);
    compare_shields(shield_4);
    compare_shields(shield_16);
    compare_shields(shield_64);

    println!("\n| for each element | 100 | 1,000 | 100,000 |\n|---|--:|--:|--:|");
    scale("line", |numbers, length| {
        let (xs, ys) = numbers.points(length);
        move || matches!(line(black_box(&xs), &ys), Optimum::Best(_))
    });
    scale("shield", |numbers, length| {
        let walls = numbers.walls(length, 0.3);
        move || matches!(shield((1.0, 0.7), black_box(&walls)), Optimum::Best(_))
    });
    scale("rate of return", |numbers, length| {
        let (years, cash) = numbers.points(length);
        move || matches!(rate(black_box(&cash), &years, 7.0 * length as f64), Outcome::Found(_))
    });
    scale("circle through points", |numbers, length| {
        let point = |_| {
            let (angle, radius) = (numbers.between(0.0, std::f64::consts::TAU), numbers.between(1.95, 2.05));
            (1.0 + radius * angle.cos(), radius * angle.sin())
        };
        let (xs, ys): (Vec<f64>, Vec<f64>) = (0..length).map(point).unzip();
        move || matches!(circle(black_box(&xs), &ys), Optimum::Best(_))
    });
}
