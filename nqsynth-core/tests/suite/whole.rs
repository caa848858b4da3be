//! Whole outputs whose types are far too long to go through.

use crate::common::rows::{check, complete};
use crate::common::{reply, request, set_goal, synthesize};
use fastrand::Rng;
use nqsynth_core::Guarantee::Sound;
use nqsynth_engine::top::answer::Status;
use nqsynth_runtime::BigRational;

const THREE: &str = " -> a:i64,b:i64,c:i64";

#[test]
fn an_equation_may_hide_in_a_disjunction_or_in_inequalities() {
    complete("a == 4b && a == 6c + 1 || a == 9b + 1 && a == 6c", THREE, "", &[" -> infeasible"]);
    complete("a <= 3b && 3b + a <= 6c + 2 && 3c + 1 <= a", THREE, "", &[" -> infeasible"]);
    let residues = "(a == 5b + 2 || a == 5b + 4) && (a == 7c + 1 || a == 7c + 5)";
    complete(residues, " -> a:u16,b:u64,c:u64", "max a", &[" -> found 65532,13106,9361"]);
    complete(
        "1 <= 3a - 6b + 9c + y <= 2 && 0 <= y <= 1/2",
        " -> a:i64,b:i64,c:i64,y:f64",
        "",
        &[" -> infeasible"],
    );
}

/// A prism along a lattice direction has a whole point just where its cross-section has one.
#[test]
fn a_long_thin_prism_is_decided_as_its_cross_section_is() {
    let (mut rng, mut verdicts) = (Rng::with_seed(1), [0; 2]);
    for _ in 0..40 {
        let sides: Vec<[i64; 3]> =
            (0..3).map(|_| [rng.i64(-9..=9), rng.i64(-9..=9), rng.i64(-6..=9)]).collect();
        let holds = |u: i64, v: i64| sides.iter().all(|[p, q, r]| p * u + q * v <= *r);
        let has_point = (-9..=9).any(|u| (-9..=9).any(|v| holds(u, v)));
        let sides: String = sides.iter().map(|[p, q, r]| format!(" && {p}*u + {q}*v <= {r}")).collect();
        let (j, k) = (rng.i64(2..999), rng.i64(2..999));
        let spec =
            format!("let u = a - {j}*c; let v = b - {k}*c; abs(u) <= 9 && abs(v) <= 9 && c >= 10^6{sides}");
        complete(&spec, THREE, "", &[if has_point { " -> found" } else { " -> infeasible" }]);
        verdicts[usize::from(has_point)] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 3), "{verdicts:?}");
}

#[test]
fn the_nearest_fraction_is_found() {
    let rows = ["2.718281828459045 -> found 49171,18089"];
    complete("p >= 1 && q >= 1", "r -> p:u16,q:u16", "min abs(p/q - r)", &rows);
}

#[test]
fn an_endless_output_is_not_split() {
    complete("m*n == 2m + 5", " -> m:BigInt,n:u16", "all", &[" -> found -5,1; 1,7; 5,3"]);
    check("y >= 2n && n >= 0", " -> n:BigInt,y:f64", "max n", Sound, &[" -> unbounded"]);
    check("y == 3n + 1/10", " -> n:BigInt,y:f32", "min y", Sound, &[" -> unbounded"]);
}

#[test]
fn choices_whose_floats_must_fail_are_not_visited() {
    complete("y == a*n && n >= 1", "a -> n:u64,y:f32", "", &["1e39 -> unknown"]);
    complete("n < y < n + 1 && y >= a", "a -> n:i64,y:f64", "", &["1e17 -> unknown"]);
}

#[test]
fn the_longest_list_is_whole() {
    for (spec, outputs, count) in [
        ("m < 80 && n < 125", "m:u8,n:u8", 10_000),
        ("l + m + n == 139", "l:u8,m:u8,n:u8", 141 * 140 / 2),
        ("sum(i in 0..9, v[i]) == 5", "v[9]:u32", 1287),
        ("any(i in 0..10, b[i])", "b[10]:bool", 1023),
    ] {
        let mut request = request(spec, "", outputs);
        set_goal(&mut request, "all");
        let synthesis = synthesize(&request).unwrap();
        let reply = reply(&synthesis.compile(), &[] as &[BigRational], synthesis.names.outputs().len());
        assert_eq!((reply.status, reply.solutions.len()), (Status::Found, count), "{spec}");
        assert!(reply.solutions.is_sorted_by(|a, b| a < b), "{spec}");
    }
}

#[test]
fn whole_outputs_beside_floats_are_optimal() {
    check("0 <= y <= n", " -> n:u32,y:f64", "max n", Sound, &[" -> found 4294967295.0,1073741823.5"]);
    check("n - 1 <= y <= n - 1", " -> n:u32,y:f64", "max n", Sound, &[" -> found 4294967295.0,4294967294.0"]);
    // The first equation holds `y` to the cube root of `m/n`.
    let spec = "1 <= m <= 30 && 1 <= n <= 30 && n*y^3 == m && z == y - 2";
    complete(spec, " -> m:u8,n:u8,y:f64,z:f64", "min z^2 + m/10000", &[" -> found 8.0,1.0,2.0,0.0"]);
}
