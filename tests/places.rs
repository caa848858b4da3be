//! Stubs that read fields, constants and lists, and return the caller's own types.
#![deny(warnings)]

use nqsynth::{BigRational, Optimum, Outcome, Solutions, parse_rational, synthesize};
use std::collections::VecDeque;
use std::rc::Rc;

mod limits {
    pub const TOP: u8 = 9;
    pub const STEPS: [f64; 3] = [1.0, 2.5, 4.0];
}

const CUBE: i32 = 3;

struct Tank {
    r#type: u8,
    is_open: bool,
    span: (f64, (f64, f64)),
    levels: Rc<Vec<f64>>,
}

impl Tank {
    const SPARE: f64 = 0.5;

    #[synthesize(spec = "y == if self.is_open { self.span.0 } else { self.span.1.1 } + self.type + Self::SPARE", outputs = y, require = "complete")]
    fn level(&self) -> Option<f64>;

    #[synthesize(spec = "y == self.levels[1] - self.levels[0]", outputs = y, require = "complete")]
    fn rise(&self) -> Outcome<f64>;
}

#[test]
fn fields_and_constants_are_inputs() {
    let mut tank =
        Tank { r#type: 2, is_open: true, span: (1.0, (5.0, 7.0)), levels: Rc::new(vec![1.0, 4.0]) };
    assert_eq!((tank.level(), tank.rise()), (Some(3.5), Outcome::Found(3.0)));
    (tank.is_open, tank.levels) = (false, Rc::new(vec![1.0]));
    assert_eq!((tank.level(), tank.rise()), (Some(9.5), Outcome::Unknown));
}

#[test]
fn a_constant_may_be_a_table_or_a_whole_exponent() {
    #[synthesize(spec = "n <= limits::TOP && any(i in 0..limits::STEPS.len(), n == 2*limits::STEPS[i] + shift)", outputs = n)]
    fn steps(shift: i8) -> Solutions<u8>;

    #[synthesize(spec = "y.powi(CUBE) == x", outputs = y)]
    fn root(x: f64) -> Outcome<f64>;

    assert_eq!(steps(2), Solutions::All(vec![4, 7]));
    assert_eq!(root(-8.0), Outcome::Found(-2.0));
}

#[test]
fn a_number_may_stand_behind_pointers() {
    type Real = f64;

    #[synthesize(spec = "y == a + b + c", outputs = y)]
    fn total(a: &mut Real, b: &Rc<f32>, c: Rc<std::cell::Ref<'_, u8>>) -> Option<f64>;

    assert_eq!(total(&mut 1.0, &Rc::new(2.0), Rc::new(std::cell::RefCell::new(4).borrow())), Some(7.0));
}

#[test]
fn a_variable_wins_over_a_constant_of_its_name() {
    #[synthesize(spec = "let TOP = 2; Y == CUBE*TOP", inputs = [CUBE], outputs = Y)]
    fn double(cube: i32) -> Option<i32>;

    assert_eq!(double(10), Some(20));
}

#[test]
fn outputs_become_a_struct_or_any_type_that_is_made_from_them() {
    #[derive(Debug, PartialEq)]
    struct Split {
        count: u32,
        rest: [BigRational; 1],
    }
    #[derive(Debug, PartialEq)]
    struct Metres(f64);
    impl From<f64> for Metres {
        fn from(value: f64) -> Self {
            Self(value)
        }
    }
    type Pair = (u8, bool);

    #[synthesize(spec = "count + rest[0] == x && 0 <= rest[0] < 1", outputs = Split { count: u32, rest: [BigRational; 1] })]
    fn split(x: f64) -> Outcome<Split>;

    #[synthesize(spec = "y^2 == x", outputs = [y: f64])]
    fn sides(x: u8) -> Solutions<Metres>;

    #[synthesize(spec = "2n + odd == x", outputs = [n: u8, odd: bool])]
    fn halve(x: u8) -> Option<Pair>;

    assert_eq!(split(2.75), Outcome::Found(Split { count: 2, rest: [parse_rational("3/4").unwrap()] }));
    assert_eq!(sides(4), Solutions::All(vec![Metres(-2.0), Metres(2.0)]));
    assert_eq!(halve(7), Some((3, true)));
}

#[test]
fn a_method_may_return_its_own_type() {
    #[derive(Debug, PartialEq)]
    struct Point {
        x: f64,
    }

    impl Point {
        const SHIFTS: &[f64] = &[1.0, 2.0];

        #[synthesize(spec = "x == self.x + by.x + Self::SHIFTS[which]", outputs = Self { x: f64 })]
        fn moved(&mut self, by: Rc<Self>, which: usize) -> Outcome<Self>;
    }

    let moved = |which| Point { x: 4.0 }.moved(Rc::new(Point { x: 8.0 }), which);
    assert_eq!([moved(1), moved(2)], [Outcome::Found(Point { x: 14.0 }), Outcome::Unknown]);
}

#[test]
fn any_kind_of_list_may_be_short_or_empty() {
    #[synthesize(spec = "y == sum(i in 0..a.len(), a[i]*b[i]*c[i][1]) + d[0]", outputs = y)]
    fn dot<const N: usize>(a: Vec<u8>, b: &VecDeque<f32>, c: &[[i64; 2]], d: [f64; N]) -> Outcome<f64>;

    #[synthesize(spec = "y == if xs.len() == 0 { 0 } else { xs[xs.len() - 1] }", outputs = y)]
    fn last(xs: &[BigRational]) -> Outcome<BigRational>;

    let (b, c) = (VecDeque::from([0.5, 2.0]), [[0, 4], [0, -1]]);
    assert_eq!(dot(vec![1, 3], &b, &c, [1.0]), Outcome::Found(-3.0));
    assert_eq!(dot(vec![], &b, &[], [1.0]), Outcome::Found(1.0));
    assert_eq!(dot(vec![1, 3, 5], &b, &c, [1.0]), Outcome::Unknown);
    assert_eq!(dot(vec![1], &b, &c, []), Outcome::Unknown);
    let third = parse_rational("1/3").unwrap();
    assert_eq!(last(&[]), Outcome::Found(BigRational::default()));
    assert_eq!(last(&[BigRational::default(), third.clone()]), Outcome::Found(third));
}

#[test]
fn a_long_array_is_a_list_and_a_short_one_keeps_its_guarantee() {
    #[synthesize(spec = "true", minimize = "sum(i in 0..ys.len(), (a*i as f64 + b - ys[i])^2)", outputs = [a, b])]
    fn trend(ys: &[f64; 5000]) -> Optimum<(f64, f64)>;

    #[synthesize(spec = "all(i in 0..ys.len(), y >= ys[i].0)", minimize = "y", outputs = y, require = "complete")]
    fn top(ys: [(f64, &str); 3]) -> Option<f64>;

    assert_eq!(trend(&std::array::from_fn(|i| 0.5 * i as f64 - 3.0)), Optimum::Best((0.5, -3.0)));
    assert_eq!(top([(1.0, "a"), (7.0, "b"), (2.0, "c")]), Some(7.0));
}

#[test]
fn a_range_too_long_for_any_call_is_unknown() {
    #[synthesize(spec = "all(i in 0..n, y >= i)", minimize = "y^2", outputs = y)]
    fn above(n: u64) -> Optimum<f64>;

    assert_eq!(above(5), Optimum::Best(4.0));
    assert_eq!([above(1 << 40), above(u64::MAX)], [Optimum::Unknown; 2]);
}
