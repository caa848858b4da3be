//! Rational points on conics against planted points and PARI.

#[path = "../../nqsynth-runtime/tests/pari/mod.rs"]
mod pari;

use fastrand::Rng;
use nqsynth_engine::methods::Mode;
use nqsynth_engine::top::solve;
use nqsynth_runtime::Outcome;
use nqsynth_runtime::budget::Effort;
use nqsynth_runtime::formula::{Formula, Signs};
use nqsynth_runtime::number::{Int, Rat};
use nqsynth_runtime::poly::Poly;

/// The coefficients of `y^2, yz, z^2, y, z, 1`.
type Conic = [Int; 6];

/// `den^2` times the value at `(y, z) / den`.
fn value([a, b, c, d, e, f]: &Conic, y: &Int, z: &Int, den: &Int) -> Int {
    a * y * y + b * y * z + c * z * z + (d * y + e * z + f * den) * den
}

/// Solves for a point with `y` strictly within `window`, and checks it.
fn point_on(conic: &Conic, window: Option<[Rat; 2]>) -> Outcome<()> {
    let monomials: [&[(u32, u32)]; 6] = [&[(0, 2)], &[(1, 1), (0, 1)], &[(1, 2)], &[(0, 1)], &[(1, 1)], &[]];
    let mut curve = Poly::ZERO;
    monomials.iter().zip(conic).for_each(|(powers, n)| curve.add_term(powers, n.clone()));
    let bounds = window
        .iter()
        .flatten()
        .zip([Signs::GT, Signs::LT])
        .map(|(end, side)| Formula::atom(Poly::minus(0, end), side));
    let formula = Formula::and(bounds.chain([Formula::atom(curve, Signs::EQ)]));
    Effort::per_call(None, |effort| solve(&formula, &[0, 1], Mode::Thorough, effort)).0.unwrap().map(
        |values| {
            let (y, z) = (&values[0].1, &values[1].1);
            assert!(
                value(conic, &(&y.num * &z.den), &(&z.num * &y.den), &(&y.den * &z.den)).is_zero(),
                "{conic:?}"
            );
            assert!(window.is_none_or(|[lo, hi]| lo < *y && *y < hi));
        },
    )
}

/// Small coefficients give many parabolas and pairs of lines.
fn random(rng: &mut Rng) -> Conic {
    let size = rng.choice([1, 2, 4, 50, 10_000]).unwrap();
    std::array::from_fn(|_| rng.i64(-size..=size).into())
}

#[test]
fn a_point_is_found_on_a_short_arc_around_a_planted_one() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..2_000 {
        let [y, z, den] = [rng.i64(-9..9), rng.i64(-9..9), rng.i64(1..4)].map(Int::from);
        let free = random(&mut rng);
        let mut conic = free.each_ref().map(|n| n * &den * &den);
        conic[5] = &conic[5] - &value(&free, &y, &z, &den);
        let end = |side: i64| Rat::new((&y << 20) + Int::from(side), &den << 20);
        assert_eq!(point_on(&conic, Some([end(-1), end(1)])), Outcome::Found(()), "{conic:?}");
    }
}

#[test]
fn sums_of_two_squares_follow_fermat_up_to_100_bits() {
    let circle = |n: Int| [Int::ONE, Int::ZERO, Int::ONE, Int::ZERO, Int::ZERO, -n];
    // Primes just below 2^50: the first two are 1 modulo 4, and the others 3.
    let [p, q, r, s] = [27, 35, 113, 117].map(|gap| Int::from((1i64 << 50) - gap));
    assert_eq!(point_on(&circle(&p * &q), None), Outcome::Found(()));
    assert_eq!(point_on(&circle(&r * &s), None), Outcome::Infeasible);
}

#[test]
fn past_the_factoring_limit_the_answer_is_unknown() {
    // Two Mersenne primes, both 3 modulo 4.
    let n = ((&Int::ONE << 107) - Int::ONE) * ((&Int::ONE << 127) - Int::ONE);
    assert_eq!(point_on(&[Int::ONE, Int::ZERO, Int::ONE, Int::ZERO, Int::ZERO, -n], None), Outcome::Unknown);
}

#[test]
#[ignore = "needs PARI"]
fn smooth_conics_have_a_point_exactly_when_pari_finds_one() {
    let mut rng = Rng::with_seed(2);
    let conics: Vec<Conic> = (0..1_500).map(|_| random(&mut rng)).collect();
    let query = |[a, b, c, d, e, f]: &Conic| {
        format!(
            "m = [2*{a},{b},{d};{b},2*{c},{e};{d},{e},2*{f}]; print(if(matdet(m), type(qfsolve(m)), 0))\n"
        )
    };
    let answers = pari::run(&conics.iter().map(query).collect::<String>());
    assert_eq!(answers.len(), conics.len());
    for (conic, answer) in conics.iter().zip(answers).filter(|(_, answer)| answer != "0") {
        assert_eq!(
            point_on(conic, None),
            if answer == "t_COL" { Outcome::Found(()) } else { Outcome::Infeasible },
            "{conic:?}"
        );
    }
}
