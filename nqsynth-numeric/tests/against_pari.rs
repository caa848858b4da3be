//! Every enclosure of an elementary function holds the value that PARI computes to 400 digits.

#[path = "../../nqsynth-runtime/tests/pari/mod.rs"]
mod pari;

use fastrand::Rng;
use nqsynth_numeric::arithmetic::elementary::*;
use nqsynth_numeric::arithmetic::{Interval, Number, Real};
use nqsynth_runtime::number::{Wide, odd_and_exponent, times_two_to};
use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, LN_2};
use std::fmt::Write;

type Domain<const ARITY: usize> = fn([f64; ARITY]) -> bool;

/// Each function with its value in PARI, its domain, and the bound that its float states.
static FUNCTIONS: [(&Unary, &str, Domain<1>, f64); 14] = [
    (&X_LN_X, "x * log(x)", |[x]| x > 0.0, 8.0),
    (&EXP, "exp(x)", |[x]| x.abs() < 1e4, 6.0),
    (&LN, "log(x)", |[x]| x > 0.0, 7.0),
    (&SIN, "sin(x)", |_| true, 5.0),
    (&COS, "cos(x)", |_| true, 5.0),
    (&TAN, "tan(x)", |_| true, 12.0),
    (&ASIN, "asin(x)", |[x]| x.abs() <= 1.0, 12.0),
    (&ACOS, "acos(x)", |[x]| x.abs() <= 1.0, 11.0),
    (&ATAN, "atan(x)", |_| true, 8.0),
    (&SINH, "sinh(x)", |[x]| x.abs() < 1e4, 11.0),
    (&COSH, "cosh(x)", |[x]| x.abs() < 1e4, 8.0),
    (&TANH, "tanh(x)", |[x]| x.abs() < 400.0, 9.0),
    (&ERF, "if(x, 1 - erfc(x))", |[x]| x.abs() < 25.0, 8.0),
    (&CBRT, "sign(x) * sqrtn(abs(x), 3)", |_| true, 12.0),
];

/// `check` prints its first argument where the value is outside the bounds. The margin is for PARI's own rounding.
const PRELUDE: &str = "default(realprecision, 400);
check(name, y, lo, hi) = my(margin = abs(y) / 10^380); if(y + margin < lo || y - margin > hi, print(name));\n";

fn rounds() -> usize {
    1_500 * std::env::var("DIFFERENTIAL_SCALE").map_or(1, |scale| scale.parse().unwrap())
}

fn exact(x: f64) -> String {
    match (x, odd_and_exponent(x)) {
        (f64::INFINITY, _) => "oo".into(),
        (f64::NEG_INFINITY, _) => "-oo".into(),
        (_, (odd, exponent)) => format!("{odd}*2^{exponent}"),
    }
}

/// Ordinary and huge numbers, and those beside a pole, the end of a domain, overflow or a change of method.
fn argument(rng: &mut Rng) -> f64 {
    const EDGES: [f64; 14] = [
        0.0,
        0.125,
        0.5,
        0.786,
        1.0,
        6.125,
        9.0,
        100.0,
        600.0,
        709.782712893384,
        710.4758600739439,
        745.13,
        1e6,
        f64::MAX,
    ];
    /// No float is nearer to a multiple of π/2.
    const HARDEST: f64 = 5.319372648326541e255;
    let beside = |rng: &mut Rng, x: f64| {
        f64::from_bits(x.to_bits().saturating_add_signed(rng.i64(-2..=2))).min(f64::MAX)
    };
    let centre = match rng.u8(..10) {
        0 | 1 => rng.f64(),
        2 | 3 => 8.0 * rng.f64(),
        4 => 800.0 * rng.f64(),
        5 => f64::from_bits(rng.u64(..0x7ff << 52)),
        6 => {
            rng.choice([FRAC_PI_2, FRAC_PI_4, 0.5 * LN_2, 0.125]).unwrap()
                * times_two_to(rng.f64(), rng.i64(1..24)).floor()
        }
        7 => 1.0 + times_two_to(rng.f64() - 0.5, -rng.i64(0..53)),
        _ => rng.choice(EDGES.iter().chain([&HARDEST]).copied().collect::<Vec<_>>()).unwrap(),
    };
    beside(rng, centre) * if rng.bool() { 1.0 } else { -1.0 }
}

fn interval_around(rng: &mut Rng, x: f64) -> Interval {
    let mut reach = || match rng.u8(..6) {
        0 => 0.0,
        1 => f64::INFINITY,
        2 => x.abs() * rng.f64() * 1e-9,
        _ => 4.0 * rng.f64() * rng.f64(),
    };
    Interval { lo: x - reach(), hi: x + reach() }
}

/// A number of double length that holds `x + low`, with that sum.
fn wide_around(rng: &mut Rng, x: f64) -> (Wide, String) {
    let low = if x.abs() == 1.0 { 0.0 } else { x * 1e-17 * (rng.f64() - 0.5) };
    let radius = x.abs() * rng.choice([1e-30, 1e-12, 1e-3]).unwrap();
    let own = match rng.u8(..3) {
        0 => Wide { high: x, low, radius: 0.0 },
        1 => Wide { high: x, low: 0.0, radius: radius.max(low.abs()) },
        _ => Wide { high: x + 0.5 * radius, low: 0.0, radius: 2.0 * radius + 4e-16 * x.abs() },
    };
    (own, format!("{} + {}", exact(x), exact(low)))
}

#[derive(Default)]
struct Script(String);

impl Script {
    fn set(&mut self, name: &str, value: &str) {
        writeln!(self.0, "{name} = 1. * ({value});").unwrap();
    }

    fn within(&mut self, label: &str, value: &str, Interval { lo, hi }: Interval) {
        assert!(lo <= hi && lo < f64::INFINITY && hi > f64::NEG_INFINITY, "{label} is {lo} to {hi}");
        writeln!(self.0, "check(\"{label}\", {value}, {}, {});", exact(lo), exact(hi)).unwrap();
    }

    fn near(&mut self, label: &str, value: &str, wide: Wide) {
        if wide.magnitude().is_finite() {
            let [high, low, radius] = [wide.high, wide.low, wide.radius].map(exact);
            writeln!(
                self.0,
                "check(\"{label}\", {value}, {high} + {low} - {radius}, {high} + {low} + {radius});"
            )
            .unwrap();
        }
    }

    /// An error in PARI would skip the rest of its line, so every check is counted.
    fn run(self) {
        let count = self.0.matches("check(").count();
        let script = format!("{PRELUDE}n = 0;\n{}print(n);\n", self.0.replace("check(", "n += !check("));
        assert_eq!(pari::run(&script), [count.to_string()]);
    }
}

#[test]
#[ignore = "needs PARI"]
fn functions_of_one_operand_are_enclosed() {
    for (function, value, is_defined, units) in FUNCTIONS {
        let (mut rng, mut script) = (Rng::with_seed(1), Script::default());
        for _ in 0..rounds() {
            let x = argument(&mut rng);
            if !is_defined([x]) {
                continue;
            }
            let label = format!("{function:?} at {x:e}");
            script.set("x", &exact(x));
            script.set("y", value);
            let (float, side) = (x.apply(function), interval_around(&mut rng, x));
            if (1e-290..1e300).contains(&float.abs()) {
                let radius = float.abs() * units * 0.5 * f64::EPSILON
                    + if x.abs() > 0.5 { 1e-29 * float.abs().min(1.0).ceil() } else { 0.0 };
                script.near(&format!("the float of {label}"), "y", Wide { high: float, low: 0.0, radius });
            }
            script.within(&label, "y", Interval::point(x).apply(function));
            script.within(&format!("{label} in {side:?}"), "y", side.apply(function));
            script.near(&format!("double length for {label}"), "y", Wide::exact(x).apply(function));
            let (wide, member) = wide_around(&mut rng, x);
            script.set("x", &member);
            script.near(&format!("{label} in {wide:?}"), value, wide.apply(function));
        }
        script.run();
    }
}

#[test]
#[ignore = "needs PARI"]
fn functions_of_two_operands_are_enclosed() {
    let functions: [(_, _, Domain<2>); 2] = [
        (&POW, "if(a, exp(b * log(a)))", |[a, b]| a > 0.0 && (b * a.ln()).abs() < 1e4 || a == 0.0 && b > 0.0),
        (&ATAN2, "arg(b + I * a)", |[a, b]| a != 0.0 || b != 0.0),
    ];
    for (function, value, is_defined) in functions {
        let (mut rng, mut script) = (Rng::with_seed(2), Script::default());
        for _ in 0..2 * rounds() {
            let [a, b] = [(); 2].map(|()| argument(&mut rng));
            if !is_defined([a, b]) {
                continue;
            }
            let label = format!("{function:?} at {a:e}, {b:e}");
            script.set("a", &exact(a));
            script.set("b", &exact(b));
            script.set("y", value);
            let sides = [a, b].map(|x| interval_around(&mut rng, x));
            script.within(&label, "y", Interval::point(a).apply_binary(Interval::point(b), function));
            script.within(&format!("{label} in {sides:?}"), "y", sides[0].apply_binary(sides[1], function));
            let [(first, a), (second, b)] = [a, b].map(|x| wide_around(&mut rng, x));
            script.set("a", &a);
            script.set("b", &b);
            script.near(
                &format!("{label} in {first:?}, {second:?}"),
                value,
                first.apply_binary(second, function),
            );
        }
        script.run();
    }
}

#[test]
#[ignore = "needs PARI"]
fn derivatives_are_enclosed() {
    let (mut rng, mut script) = (Rng::with_seed(3), Script::default());
    for (function, value, is_defined, _) in FUNCTIONS {
        writeln!(script.0, "f(x) = {value};").unwrap();
        for x in std::iter::repeat_with(|| 4.0 * rng.f64() - 2.0).filter(|&x| is_defined([x])).take(10) {
            let (own, label) = (Interval::point(x), format!("{function:?} at {x}"));
            for (order, rate) in [(1, &function.first), (2, &function.second)] {
                let enclosure = Interval::rate(rate, own, own.apply(function));
                assert!(
                    enclosure.contains(f64::rate(rate, x, x.apply(function)))
                        && enclosure.width() < 1e-9 * enclosure.magnitude(),
                    "{label}"
                );
                script.within(&label, &format!("derivnum(t = {}, f(t), {order})", exact(x)), enclosure);
            }
        }
    }
    script.run();
}

#[test]
#[ignore = "needs PARI"]
fn constants_are_enclosed() {
    let mut script = Script::default();
    for (named, value) in [(Named::Pi, "Pi"), (Named::Ln2, "log(2)"), (Named::Ln10, "log(10)")] {
        script.near(value, value, Literal::Named(named).wide());
    }
    script.run();
}
