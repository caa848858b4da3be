//! Solves each equation in both ways. This file is the program of a user's crate, not a module of the benchmark.
//!
//! For each row it prints a label, the seconds of nqsynth and of the peer, and the allocations of nqsynth. Arguments
//! choose specs.

mod timing;

use nqsynth::{Outcome, Solutions, synthesize};
use std::f64::consts::{PI, SQRT_2, TAU};
use std::hint::black_box;

const ROWS: usize = 200;

#[synthesize(spec = "E - e*sin(E) == m", outputs = E)]
fn kepler(e: f64, m: f64) -> Outcome<f64>;

#[synthesize(
    spec = "let d = (ln(100/k) + (r + v^2/2)*t)/(v*sqrt(t));
            0.01 <= v <= 5
            && 100*(1 + erf(d/sqrt(2)))/2 - k*exp(-r*t)*(1 + erf((d - v*sqrt(t))/sqrt(2)))/2 == price",
    outputs = v
)]
fn volatility(k: f64, r: f64, t: f64, price: f64) -> Outcome<f64>;

#[synthesize(spec = "1/sqrt(f) == -2*log10(rough/3.7 + 2.51/(re*sqrt(f)))", outputs = f)]
fn friction(rough: f64, re: f64) -> Outcome<f64>;

#[synthesize(spec = "loss*q^1.85 == head - droop*q^2", outputs = q)]
fn flow(loss: f64, head: f64, droop: f64) -> Outcome<f64>;

#[synthesize(spec = "i == 1e-12*(exp((v - i*r)/0.04) - 1)", outputs = i)]
fn diode(v: f64, r: f64) -> Outcome<f64>;

#[synthesize(spec = "r > 0 && payment*(1 - (1 + r)^(-n))/r == 100", outputs = r)]
fn interest(payment: f64, n: f64) -> Outcome<f64>;

#[synthesize(
    spec = "3*cos(a) + 2*cos(a + b) == x && 3*sin(a) + 2*sin(a + b) == y && -pi < a <= pi && -pi < b <= pi",
    outputs = [a, b]
)]
fn arm(x: f64, y: f64) -> Solutions<(f64, f64)>;

/// The same by the law of cosines, in a vector as ours are.
fn closed_form(x: f64, y: f64) -> Vec<(f64, f64)> {
    let cos = (x * x + y * y - 13.0) / 12.0;
    if cos.abs() > 1.0 {
        return Vec::new();
    }
    let sin = (1.0 - cos * cos).sqrt();
    let (elbow, bearing, offset) = (sin.atan2(cos), y.atan2(x), (2.0 * sin).atan2(3.0 + 2.0 * cos));
    let wrapped = |angle: f64| {
        if angle > PI {
            angle - TAU
        } else if angle <= -PI {
            angle + TAU
        } else {
            angle
        }
    };
    vec![(wrapped(bearing - offset), elbow), (wrapped(bearing + offset), -elbow)]
}

/// To the digits that nqsynth promises.
fn brent(lo: f64, hi: f64, f: impl FnMut(f64) -> f64) -> Option<f64> {
    struct Digits;
    impl roots::Convergency<f64> for Digits {
        fn is_root_found(&mut self, y: f64) -> bool {
            y.abs() < 1e-14
        }
        fn is_converged(&mut self, a: f64, b: f64) -> bool {
            (a - b).abs() <= 1e-12 * a.abs()
        }
        fn is_iteration_limit_reached(&mut self, count: usize) -> bool {
            count > 200
        }
    }
    roots::find_root_brent(lo, hi, f, &mut Digits).ok()
}

/// The price of a call at each volatility, less the market's.
fn excess(price: f64, k: f64, r: f64, t: f64) -> impl Fn(f64) -> f64 {
    let (moneyness, root, discounted) = ((100.0 / k).ln(), t.sqrt(), k * (-r * t).exp());
    let normal = |x: f64| 0.5 * (1.0 + libm::erf(x / SQRT_2));
    move |v| {
        let d = (moneyness + (r + 0.5 * v * v) * t) / (v * root);
        100.0 * normal(d) - discounted * normal(d - v * root) - price
    }
}

/// A verdict, and the first output of each solution.
type Reply = (&'static str, Vec<f64>);

trait Answer {
    fn reply(self) -> Reply;
}

impl Answer for Outcome<f64> {
    fn reply(self) -> Reply {
        match self {
            Outcome::Found(x) => ("found", vec![x]),
            Outcome::Infeasible => ("infeasible", vec![]),
            Outcome::Unknown => ("undecided", vec![]),
        }
    }
}

impl Answer for Solutions<(f64, f64)> {
    fn reply(self) -> Reply {
        match self {
            Solutions::All(all) if all.is_empty() => ("infeasible", vec![]),
            Solutions::All(all) => ("found", all.iter().map(|pose| pose.0).collect()),
            Solutions::Partial(_) => ("undecided", vec![]),
        }
    }
}

/// Each input has a range, and the step of its round values. `agrees` checks a solution against the peer's answer.
fn compare<const K: usize, A: Answer, B>(
    name: &str,
    ranges: [(f64, f64, f64); K],
    ours: impl Fn([f64; K]) -> A,
    theirs: impl Fn([f64; K]) -> B,
    agrees: impl Fn(f64, &B) -> bool,
) {
    if std::env::args().len() > 1 && !std::env::args().any(|word| word == name) {
        return;
    }
    let mut random = fastrand::Rng::with_seed(1);
    for (kind, row) in ["random", "round"].into_iter().flat_map(|kind| (0..ROWS).map(move |row| (kind, row)))
    {
        let inputs = ranges.map(|(lo, hi, step)| match lo + (hi - lo) * random.f64() {
            x if kind == "round" => (x / step).round() * step,
            x => x,
        });
        let (verdict, solutions) = ours(inputs).reply();
        assert!(
            solutions.iter().all(|&x| agrees(x, &theirs(inputs))),
            "{name}, row {row}: {inputs:?} gave {solutions:?}"
        );
        let allocations = allocation_counter::measure(|| drop(black_box(ours(inputs)))).count_total;
        let own = timing::seconds_per_call(|| ours(black_box(inputs)));
        println!(
            "{name} | {kind} | {verdict}:{own} {} {allocations}",
            timing::seconds_per_call(|| theirs(black_box(inputs)))
        );
    }
}

fn main() {
    let same = |x: f64, peer: &Option<f64>| peer.is_some_and(|own| (own - x).abs() <= 1e-6 * x.abs() + 1e-12);
    compare(
        "kepler",
        [(0.0, 0.95, 0.05), (-PI, PI, 0.25)],
        |[e, m]| kepler(e, m),
        |[e, m]| brent(m - 1.0, m + 1.0, |x| x - e * x.sin() - m),
        same,
    );
    compare(
        "volatility",
        [(70.0, 130.0, 5.0), (0.0, 0.08, 0.01), (0.25, 2.0, 0.25), (1.0, 40.0, 1.0)],
        |[k, r, t, price]| volatility(k, r, t, price),
        |[k, r, t, price]| brent(0.01, 5.0, excess(price, k, r, t)),
        same,
    );
    compare(
        "friction",
        [(0.0, 0.02, 0.001), (1e4, 1e6, 1e4)],
        |[rough, re]| friction(rough, re),
        |[rough, re]| {
            brent(0.005, 0.1, |f| 1.0 / f.sqrt() + 2.0 * (rough / 3.7 + 2.51 / (re * f.sqrt())).log10())
        },
        same,
    );
    compare(
        "flow",
        [(0.1, 2.0, 0.1), (-5.0, 50.0, 1.0), (0.0, 0.1, 0.01)],
        |[loss, head, droop]| flow(loss, head, droop),
        |[loss, head, droop]| brent(0.0, 100.0, |q| loss * q.powf(1.85) - head + droop * q * q),
        same,
    );
    compare(
        "diode",
        [(1.0, 12.0, 1.0), (100.0, 1e4, 100.0)],
        |[v, r]| diode(v, r),
        |[v, r]| brent((v - 1.2) / r, v / r, |i| 1e-12 * (((v - i * r) / 0.04).exp() - 1.0) - i),
        same,
    );
    compare(
        "interest",
        [(0.5, 10.0, 0.5), (12.0, 360.0, 12.0)],
        |[payment, n]| interest(payment, n),
        |[payment, n]| brent(1e-9, 1.0, |r| payment * (1.0 - (1.0 + r).powf(-n)) / r - 100.0),
        same,
    );
    compare(
        "arm",
        [(-5.0, 5.0, 1.0), (-5.0, 5.0, 1.0)],
        |[x, y]| arm(x, y),
        |[x, y]| closed_form(x, y),
        |a, poses| poses.iter().any(|pose| ((pose.0 - a) / 2.0).sin().abs() < 1e-6),
    );
}
