//! Calls each kind of function on ordinary and degenerate inputs, in a thread of the size that the manual states.

use nqsynth::{BigRational, Optimum, Outcome, Solutions, rational_from_f64, synthesize};

#[synthesize(spec = "abs(u) <= 1 && abs(v) <= 1 && a*u + b*v + a^2 + b^2 >= 1", minimize = "(u - c)^2 + (v - a)^2", outputs = [u, v], effort = "quick")]
fn quick_shield(a: f64, b: f64, c: f64) -> Optimum<(f64, f64)>;

#[synthesize(spec = "a*x^2 + b*x + c == 0", outputs = x, effort = "quick")]
fn quick_quadratic(a: f64, b: f64, c: f64) -> Solutions<f64>;

#[synthesize(spec = "a <= y^3 - b*y <= c", outputs = y)]
fn one_rational(a: &BigRational, b: &BigRational, c: &BigRational) -> Outcome<BigRational>;

/// Two of its roots nearly coincide.
#[synthesize(spec = "y^30 <= 2*((a + 5)*y - 1)^2 && b < y < c", outputs = y)]
fn of_high_degree(a: f64, b: f64, c: f64) -> Outcome<BigRational>;

#[synthesize(spec = "sqrt(y) + sqrt(y + a) + sqrt(y + b) + sqrt(y + c) <= 7 && y > 1", outputs = y)]
fn one_rational_with_roots(a: f64, b: f64, c: f64) -> Outcome<BigRational>;

#[synthesize(spec = "x^2 + y^2 == a", minimize = "(x - b)^2 + (y - c)^2", outputs = [x, y], effort = "quick")]
fn quick_search(a: f64, b: f64, c: f64) -> Optimum<(f64, f64)>;

#[synthesize(spec = "x - a*sin(x) == b && abs(x) <= c", outputs = x)]
fn with_a_sine(a: f64, b: f64, c: f64) -> Solutions<f64>;

#[synthesize(spec = "x^3 + a*x^2 + b*x + c == 0", outputs = x)]
fn cubic(a: f64, b: f64, c: f64) -> Solutions<f64>;

#[synthesize(spec = "a*x + b*y <= c && a*x + b*y >= a && x >= 0", minimize = "(x - 0.1)^2 + y^2", outputs = [x, y])]
fn thin_polyhedron(a: f64, b: f64, c: f64) -> Optimum<(f64, f64)>;

#[synthesize(spec = "x^2 + y^2 == a", minimize = "(x - b)^2 + (y - c)^2", outputs = [x, y])]
fn on_a_circle(a: f64, b: f64, c: f64) -> Optimum<(f64, f64)>;

#[synthesize(spec = "x^2 + y^2 + z^2 <= a && (x - b)^2 + y^2 + (z - c)^2 <= 1", outputs = [x, y, z], solvers = "none")]
fn three_rationals(a: f64, b: f64, c: f64) -> Outcome<[BigRational; 3]>;

#[synthesize(spec = "m^2 + a*n^2 <= 9*b + x^2 && abs(x) <= 1", maximize = "m + n + c*x", outputs = [m, n, x])]
fn mixed(a: f64, b: f64, c: f64) -> Optimum<(i8, u8, f64)>;

#[synthesize(spec = "sum(i in 0..cs.len(), cs[i]*x^i) == 0", outputs = x)]
fn with_a_list(cs: &[f64]) -> Solutions<f64>;

/// Zeros and small round numbers make double roots, tangencies and ties.
fn rows() -> Vec<[f64; 3]> {
    let values = [0.0, 1.0, -2.0];
    let round = values.into_iter().flat_map(|a| values.into_iter().flat_map(move |b| values.map(|c| [a, b, c])));
    round.chain([[3.0, 3.0, 1.0], [1.0, 2.0, 0.0], [0.3, -1.7, 0.9], [1e-200, 1.0, 1e200]]).collect()
}

/// `kibibytes` are for a release and for a debug build.
fn check<T>(name: &str, kibibytes: [usize; 2], call: fn(f64, f64, f64) -> T) {
    let thread = std::thread::Builder::new().name(name.into());
    let calls = move || rows().into_iter().for_each(|[a, b, c]| drop(std::hint::black_box(call(a, b, c))));
    let size = kibibytes[usize::from(cfg!(debug_assertions))] << 10;
    std::thread::scope(|scope| thread.stack_size(size).spawn_scoped(scope, calls).unwrap().join().unwrap());
    println!("{name}");
}

fn exact(x: f64) -> BigRational {
    rational_from_f64(x).unwrap()
}

/// The smallest come first, since a thread may be given the larger stack of one that has ended.
fn main() {
    let (closed_form, no_search, floats_alone, any) = ([32, 128], [64, 128], [128, 256], [256, 512]);
    check("quick_shield", closed_form, quick_shield);
    check("quick_quadratic", closed_form, quick_quadratic);
    check("one_rational", no_search, |a, b, c| one_rational(&exact(a), &exact(b), &exact(c)));
    check("of_high_degree", no_search, of_high_degree);
    check("quick_search", floats_alone, quick_search);
    check("with_a_sine", floats_alone, with_a_sine);
    check("one_rational_with_roots", any, one_rational_with_roots);
    check("cubic", any, cubic);
    check("thin_polyhedron", any, thin_polyhedron);
    check("on_a_circle", any, on_a_circle);
    check("three_rationals", any, three_rationals);
    check("mixed", any, mixed);
    check("with_a_list", any, |a, b, c| with_a_list(&[c, b, a, 1.0]));
}
