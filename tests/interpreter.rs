//! Generated code and the interpreter give the same answers, for every kind of step.

use fastrand::Rng;
use nqsynth::{BigInt, BigRational, Outcome, synthesize};
use nqsynth_core::cache::Cache;
use nqsynth_core::solver::Solvers;
use nqsynth_core::{Options, Request, SolverUse, Source, split_names};
use nqsynth_runtime::program::AsInput;

/// Small numbers, which meet boundaries, and numbers beyond machine integers and floats.
fn number(rng: &mut Rng) -> BigRational {
    let small = BigRational::new(rng.i32(-6..12).into(), rng.i32(1..3).into());
    let power = BigRational::from(BigInt::from(7).pow(rng.choice([15, 50, 400]).unwrap()));
    match rng.u8(..8) {
        0 => small * power,
        1 => small + power.recip(),
        _ => small,
    }
}

fn compare(
    spec: &str,
    outputs: &str,
    native: impl Fn(&BigRational, &BigRational) -> Outcome<Vec<BigRational>>,
) {
    let options = Options { solvers: SolverUse::None, ..Options::default() };
    let request = Request {
        source: Source::inline(spec),
        inputs: split_names("a,b"),
        outputs: split_names(outputs),
        options,
    };
    let program =
        request.synthesize(&Cache::from_env(None), &Solvers::from_env(), &|_| {}).unwrap().compile();
    let (mut rng, mut found) = (Rng::with_seed(1), 0);
    for _ in 0..40 {
        let (a, b) = (number(&mut rng), number(&mut rng));
        let outcome = native(&a, &b);
        assert_eq!(outcome, program.run(&[&a, &b], request.outputs.len()), "a = {a}, b = {b}");
        found += usize::from(outcome.found().is_some());
    }
    assert!((1..40).contains(&found), "the inputs should lie on both sides");
}

macro_rules! agree {
    ($($name:ident: $spec:literal, $outputs:literal, $count:literal;)*) => {$(
        #[test]
        fn $name() {
            #[synthesize(spec = $spec, outputs = $outputs, solvers = "none")]
            fn native(a: &BigRational, b: &BigRational) -> Outcome<[BigRational; $count]>;
            compare($spec, $outputs, |a, b| native(a, b).map(Vec::from));
        }
    )*};
}

agree! {
    one_output: "a*y^3 - b*y >= 1 && y^2 <= a + b || y == 1/a && b > 9", "y", 1;
    huge_constants: "y^2 < 1e60*a - 9223372036854775808*b^3 && y > 170141183460469231731687303715884105728/1e30", "y", 1;
    lifting: "y^2 + z^2 < a && y*z > b && z^3 != y", "y, z", 2;
    definitions: "a*w == y + b && y*z == w && z > 1 && w^2 <= 4 && b >= 0", "y, z, w", 3;
    conic: "y^2 + 2z^2 == min(a, 9) && y >= b/4", "y, z", 2;
    projection_at_each_call: "(y + a*z + b + 1)^4 + (z - a*b*y)^4 < a && (y - b)^3 + z^3*y > 0", "y, z", 2;
    simplex: "y + z + w <= a && y - z > b && z + 2w >= 1 && w >= 0 && y - w >= 0 && z >= 0 && y + z > w", "y, z, w", 3;
    search: "p^2 + q^2 + r^2 + s^2 + t^2 + u^2 + v^2 <= 9a && p*q*r*s*t*u*v > b/99", "p, q, r, s, t, u, v", 7;
}

/// Ordinary doubles, whole numbers that meet boundaries, and doubles of any size.
fn float(rng: &mut Rng) -> f64 {
    let any = f64::from_bits(rng.u64(1..=f64::MAX.to_bits()));
    let choices = [
        4.0 * rng.f64() - 2.0,
        4.0 * rng.f64() - 2.0,
        rng.i32(-2..3).into(),
        rng.choice([any, 5e-324, f64::MAX]).unwrap(),
    ];
    rng.choice(choices).unwrap()
}

macro_rules! floats_agree {
    ($($name:ident: $wrapper:ident $read:ident, $spec:literal $(, minimize = $objective:literal)?;)*) => {$(
        #[test]
        fn $name() {
            #[synthesize(spec = $spec, outputs = [y, z], $(minimize = $objective)?)]
            fn native(a: f64, b: f64) -> nqsynth::$wrapper<[f64; 2]>;
            let options = Options {
                all: stringify!($read) == "solutions",
                objective: None$(.or(Some(nqsynth_core::Objective { text: $objective.into(), maximize: false })))?,
                ..Options::default()
            };
            let (inputs, outputs) = (split_names("a,b"), split_names("y:f64,z:f64"));
            let request = Request { source: Source::inline($spec), inputs, outputs, options };
            let program = request.synthesize(&Cache::default(), &Solvers::from_env(), &|_| {}).unwrap().compile();
            let mut rng = Rng::with_seed(1);
            for _ in 0..100 {
                let (a, b) = (float(&mut rng), float(&mut rng));
                let answer = program.answer(&[a.as_input(), b.as_input()]);
                assert_eq!(native(a, b), answer.$read(|answer| [answer.take(), answer.take()]), "a = {a:e}, b = {b:e}");
            }
        }
    )*};
}

floats_agree! {
    float_region: Outcome outcome, "y^2 + z^2 < a + 2 && y*z > b";
    float_convex: Outcome outcome, "y^2 + z^2 <= 1 && (y - a)^2 + z^2 <= 1 && y + z >= b";
    float_list: Solutions solutions, "y^2 + z^2 == 2 && z == a*y^2 + b";
    float_projection: Optimum optimum, "abs(y) <= 1 && a*y + z >= b && z <= 1", minimize = "(y - b)^2 + 2(z - a)^2";
        float_chain: Outcome outcome, "y^2 + z^2 == 2 && (y - a)^2 + (z - b)^2 == 1 && y > z";
    float_quotient: Optimum optimum, "y^2 + z^2 <= 1 && y + z >= a", minimize = "(y*z + b*y)/(2 + z)";
    float_valleys: Optimum optimum, "z == y^2", minimize = "(y - a)^2 + (z - b)^2";
}
