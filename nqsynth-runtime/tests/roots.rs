//! RRI and RRT against planted roots and PARI.

mod pari;

use fastrand::Rng;
use nqsynth_runtime::budget::Budget;
use nqsynth_runtime::number::{Int, Rat};
use nqsynth_runtime::poly::Poly;
use nqsynth_runtime::roots::{Isolated, isolate};
use std::collections::{BTreeMap, BTreeSet};

fn poly(coefficients: &[Int]) -> Poly {
    Poly::from_univariate(0, coefficients)
}

fn roots(poly: &Poly) -> Vec<Isolated> {
    isolate(&poly.univariate(), &Budget::unlimited()).unwrap()
}

#[test]
fn planted_rational_roots_come_back_with_their_parity() {
    let (mut rng, budget) = (Rng::with_seed(1), &Budget::unlimited());
    for _ in 0..600 {
        let mut planted: BTreeMap<Rat, u32> = BTreeMap::new();
        let mut product = Poly::from(rng.choice([-6, -1, 1, 35]).unwrap());
        for _ in 0..rng.usize(..6) {
            // Clusters: a small fraction, moved by as little as 2^-200.
            let scale = &Int::ONE << rng.choice([0, 0, 3, 60, 200]).unwrap();
            let root = Rat::new(
                &scale * &rng.i64(-9..9).into() + Int::from(rng.i64(-1..=1)),
                scale * Int::from(rng.i64(1..5)),
            )
            .reduced();
            let multiplicity = rng.choice([1, 1, 2, 3]).unwrap();
            product = &product * &Poly::minus(0, &root).pow(multiplicity, budget).unwrap();
            *planted.entry(root).or_default() += multiplicity;
        }
        // Two irrational roots, and two that are not real.
        let irrational = rng.usize(..2);
        product =
            &product * &poly(&[(-2).into(), Int::ZERO, 49.into()]).pow(irrational as u32, budget).unwrap();
        product =
            &product * &poly(&[Int::ONE, Int::ONE, rng.i64(1..99).into()]).pow(rng.u32(..2), budget).unwrap();

        let mut found = roots(&product);
        assert!(found.windows(2).all(|pair| pair[0].root.upper() <= pair[1].root.lower()));
        assert_eq!(found.len(), planted.len() + 2 * irrational);
        let rational =
            found.iter_mut().filter_map(|found| Some((found.root.rational(budget).unwrap()?, found.crosses)));
        assert_eq!(
            rational.collect::<Vec<_>>(),
            planted.into_iter().map(|(root, times)| (root, times % 2 == 1)).collect::<Vec<_>>()
        );
    }
}

#[test]
fn many_planted_real_roots_come_back() {
    let (mut rng, budget) = (Rng::with_seed(3), &Budget::unlimited());
    for _ in 0..150 {
        let (den, reach) = (rng.choice([1, 1, 3, 8, 1000]).unwrap(), rng.choice([20, 70, 5000]).unwrap());
        let planted: BTreeSet<Rat> = (0..rng.usize(15..45))
            .map(|_| Rat::new(rng.i64(-reach / 4..reach).into(), den.into()).reduced())
            .collect();
        // A pair of roots that are not real adds variations that no sign change accounts for.
        let start = if rng.bool() { Poly::ONE } else { poly(&[101.into(), (-20).into(), Int::ONE]) };
        let product = planted.iter().fold(start, |product, root| &product * &Poly::minus(0, root));
        let found =
            roots(&product).into_iter().map(|mut found| found.root.rational(budget).unwrap().unwrap());
        assert_eq!(found.collect::<Vec<_>>(), Vec::from_iter(planted));
    }
}

#[test]
fn a_geometric_cluster_takes_little_work() {
    let root = |k| Rat::new((&Int::ONE << k) + Int::ONE, &Int::ONE << k);
    let product = (1..=40).fold(Poly::ONE, |product, k| &product * &Poly::minus(0, &root(k)));
    assert_eq!(isolate(&product.univariate(), &Budget::new(100_000_000)).unwrap().len(), 40);
}

#[test]
fn close_roots_compare_with_little_work() {
    // The largest roots exceed 1/3 by about 2^-400 and 2^-200.
    let tiny = &Int::ONE << 400;
    let steep = poly(&[-&tiny - Int::ONE, &tiny * &3.into(), Int::ZERO, Int::ONE]);
    let flat = poly(&[&tiny - &Int::ONE, &tiny * &(-6).into(), &tiny * &9.into(), Int::ONE]);
    let [mut a, mut b] = [steep, flat].map(|poly| roots(&poly).pop().unwrap().root);
    assert!(a.compare(&mut b, &Budget::new(10_000_000)).unwrap().is_lt());
}

#[test]
fn roots_of_different_polynomials_compare_exactly() {
    let budget = &Budget::unlimited();
    let huge = Int::from(10).pow(80);
    let two = poly(&[(-2).into(), Int::ZERO, Int::ONE]);
    let multiple = &two * &poly(&[(-7).into(), Int::ONE, Int::ZERO, Int::ONE]);
    let slightly_more = poly(&[-(&huge << 1) - Int::ONE, Int::ZERO, huge]);
    let [mut a, mut b, mut c] = [two, multiple, slightly_more].map(|poly| roots(&poly).remove(1).root);
    assert!(a.compare(&mut b, budget).unwrap().is_eq());
    assert!(b.compare(&mut c, budget).unwrap().is_lt());
    assert!(c.compare(&mut a, budget).unwrap().is_gt());
}

#[test]
#[ignore = "needs PARI"]
fn each_interval_holds_one_of_paris_roots() {
    let mut rng = Rng::with_seed(2);
    let mut script = String::new();
    for _ in 0..300 {
        let size = rng.choice([3, 1000, i64::MAX]).unwrap();
        let coefficients: Vec<Int> =
            (0..rng.usize(1..40)).map(|_| rng.i64(-size..size).into()).chain([Int::ONE]).collect();
        let found = roots(&poly(&coefficients));
        let list = coefficients.iter().map(Int::to_string).collect::<Vec<_>>().join(",");
        script += &format!("p = Polrev([{list}]); p /= gcd(p, p'); print(polsturm(p) == {}", found.len());
        script.extend(found.iter().map(|found| {
            let (lo, hi) = (found.root.lower(), found.root.upper());
            // PARI counts in the closed interval.
            let ends = format!("({lo} < {hi}) * (!subst(p, x, {lo}) + !subst(p, x, {hi}))");
            format!(" && polsturm(p, [{lo}, {hi}]) - {ends} == 1")
        }));
        script += ")\n";
    }
    assert_eq!(pari::run(&script), vec!["1"; 300]);
}

#[test]
fn floats_enclose_planted_roots() {
    use nqsynth_runtime::number::Ball;
    use nqsynth_runtime::roots::{Cluster, Clusters, enclose_roots};
    let (mut rng, mut told) = (fastrand::Rng::with_seed(3), 0);
    for _ in 0..3000 {
        let mut roots = vec![4.0 * rng.f64() - 2.0];
        for _ in 0..rng.usize(..6) {
            let near = roots[0] + rng.choice([0.0, 1e-15, 1e-8, 1e-4]).unwrap();
            roots.push(if rng.u8(..4) == 0 { near } else { 4.0 * rng.f64() - 2.0 });
        }
        let times = |poly: Vec<Ball>, root: &f64| {
            let (lower, higher) = ([&poly[..], &[Ball::ZERO]].concat(), [&[Ball::ZERO], &poly[..]].concat());
            lower.into_iter().zip(higher).map(|(a, b)| a * Ball::exact(-root) + b).collect()
        };
        let mut clusters = Clusters::new();
        if enclose_roots(&roots.iter().fold(vec![Ball::ONE], times), &mut clusters).is_some() {
            told += 1;
            let holds = |cluster: &Cluster, root: &f64| (cluster.lo..=cluster.hi).contains(root);
            assert!(
                roots.iter().all(|root| clusters.iter().any(|cluster| holds(cluster, root))),
                "{roots:?}"
            );
            for own in clusters.iter().filter(|own| own.is_simple) {
                let meets = clusters.iter().filter(|other| other.lo <= own.hi && own.lo <= other.hi).count();
                assert!(meets > 1 || roots.iter().filter(|root| holds(own, root)).count() <= 1, "{roots:?}");
            }
        }
    }
    assert!(told > 2700, "{told}");
}
