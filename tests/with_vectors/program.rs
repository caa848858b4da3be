//! A user's program with vectors from other crates. It panics on a wrong answer.
#![deny(warnings)]

use glam::{DVec2, DVec3, Vec3A};
use nalgebra::{DMatrix, DVector, Matrix2, Point2, Vector2, Vector3};
use nqsynth::{BigRational, Optimum, Outcome, Solutions, synthesize};

const MARGIN: f64 = 0.25;

struct Robot {
    limit: f64,
}

struct Wall {
    nx: f64,
    ny: f64,
    room: f64,
}

#[derive(Debug, PartialEq)]
struct Command {
    u: f64,
    v: f64,
}

impl Robot {
    /// The safe command nearest to the wanted one.
    #[synthesize(
        spec = "let dot(a, b) = a*u + b*v;
                u.abs() <= self.limit && v.abs() <= self.limit
                && all(i in 0..walls.len(), dot(walls[i].nx, walls[i].ny) <= walls[i].room - MARGIN)",
        minimize = "(u - want.x).powi(2) + (v - want.y).powi(2)",
        outputs = Command { u: f64, v: f64 }
    )]
    fn steer(&self, want: glam::DVec2, walls: &[Wall]) -> Optimum<Command>;
}

#[synthesize(spec = "all(i in 0..3, u[i]*sqrt(sum(j in 0..3, v[j]^2)) == v[i])", outputs = [u: [f64; 3]])]
fn unit(v: &nalgebra::Vector3<f64>) -> Option<nalgebra::Vector3<f64>>;

#[synthesize(spec = "x == a[0] + b.z && y == a.y*b[1]", outputs = [x: f64, y: f64])]
fn mixed(a: DVec3, b: Vec3A) -> Option<DVec2>;

#[synthesize(spec = "all(i in 0..2, sum(j in 0..2, m[(i, j)]*x[j]) == b[i])", outputs = [x: [f64; 2]])]
fn solve(m: &Matrix2<f64>, b: Vector2<f64>) -> Outcome<Vector2<f64>>;

#[synthesize(spec = "y == sum(i in 0..m.nrows(), sum(j in 0..m.ncols(), m[(i, j)]*v[j]))", outputs = y)]
fn total(m: &DMatrix<f64>, v: &DVector<f64>) -> Outcome<f64>;

#[synthesize(spec = "y == v[2] + m[(1, 1)]", outputs = y)]
fn corner(m: &DMatrix<f64>, v: &DVector<f64>) -> Outcome<f64>;

#[synthesize(
    spec = "let square(p) = (p.x - x)^2 + (p.y - y)^2; true",
    minimize = "sum(i in 0..points.len(), square(points[i]))",
    outputs = [x: f64, y: f64]
)]
fn centroid(points: &[Point2<f64>]) -> Optimum<[f64; 2]>;

fn main() {
    let (robot, wall) = (Robot { limit: 1.0 }, |nx, ny, room| Wall { nx, ny, room });
    let want = DVec2::new(2.0, 0.5);
    assert_eq!(robot.steer(want, &[]), Optimum::Best(Command { u: 1.0, v: 0.5 }));
    assert_eq!(robot.steer(want, &[wall(1.0, 0.0, 0.75)]), Optimum::Best(Command { u: 0.5, v: 0.5 }));
    assert_eq!(robot.steer(want, &[wall(0.0, 1.0, 0.0), wall(0.0, -1.0, 0.0)]), Optimum::Infeasible);
    assert_eq!(robot.steer(want, &[wall(f64::NAN, 0.0, 1.0)]), Optimum::Unknown);

    assert_eq!(unit(&Vector3::new(0.0, 3.0, 4.0)), Some(Vector3::new(0.0, 0.6, 0.8)));
    assert_eq!(mixed(DVec3::new(1.0, 2.0, 3.0), Vec3A::new(4.0, 5.0, 6.0)), Some(DVec2::new(7.0, 10.0)));
    let matrix = Matrix2::new(1.0, 2.0, 0.0, 4.0);
    assert_eq!(solve(&matrix, Vector2::new(5.0, 8.0)), Outcome::Found(Vector2::new(1.0, 2.0)));

    let (matrix, vector) = (DMatrix::from_fn(2, 3, |i, j| (3 * i + j) as f64), |n| DVector::from_element(n, 2.0));
    assert_eq!([total(&matrix, &vector(3)), total(&matrix, &vector(2))], [Outcome::Found(30.0), Outcome::Unknown]);
    assert_eq!([corner(&matrix, &vector(3)), corner(&matrix, &vector(2))], [Outcome::Found(6.0), Outcome::Unknown]);
    assert_eq!(corner(&DMatrix::zeros(1, 1), &vector(3)), Outcome::Unknown);
    assert_eq!(centroid(&[Point2::new(0.0, 1.0), Point2::new(4.0, 2.0)]), Optimum::Best([2.0, 1.5]));

    let results = (Outcome::Found(BigRational::new(1.into(), 3.into())), Optimum::<f64>::Unbounded, Solutions::All(vec![2]));
    let text = serde_json::to_string(&results).unwrap();
    assert_eq!(results, serde_json::from_str(&text).unwrap());
    println!("{}", serde_json::to_string(&(results.1, results.2)).unwrap());
}
