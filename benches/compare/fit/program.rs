//! Fits positions in both ways. This file is the program of a user's crate, not a module of the benchmark.
//!
//! Its argument is the noise, as a share of the field's radius. For each row it prints the seconds of nqsynth and of
//! the peer, and then for each a one if it has not given the best fit.

mod timing;

use levenberg_marquardt::{LeastSquaresProblem, LevenbergMarquardt};
use nalgebra::{Owned, SMatrix, SVector, U2, U8, Vector2};
use nqsynth::Optimum;
use std::hint::black_box;

const ROWS: usize = 300;
/// Beacons and positions have coordinates up to this.
const RADIUS: f64 = 5_000.0;

#[nqsynth::synthesize(
    spec = "abs(x) <= 20000 && abs(y) <= 20000",
    minimize = "sum(i in 0..8, (sqrt((x - px[i])^2 + (y - py[i])^2) - d[i])^2)",
    outputs = [x, y]
)]
fn locate(px: [f64; 8], py: [f64; 8], d: [f64; 8]) -> Optimum<(f64, f64)>;

#[derive(Clone, Copy)]
struct Fit {
    px: [f64; 8],
    py: [f64; 8],
    d: [f64; 8],
    position: Vector2<f64>,
}

impl Fit {
    fn offset(&self, beacon: usize) -> Vector2<f64> {
        self.position - Vector2::new(self.px[beacon], self.py[beacon])
    }
}

impl LeastSquaresProblem<f64, U8, U2> for Fit {
    type ResidualStorage = Owned<f64, U8>;
    type JacobianStorage = Owned<f64, U8, U2>;
    type ParameterStorage = Owned<f64, U2>;

    fn set_params(&mut self, position: &Vector2<f64>) {
        self.position = *position;
    }

    fn params(&self) -> Vector2<f64> {
        self.position
    }

    fn residuals(&self) -> Option<SVector<f64, 8>> {
        Some(SVector::from_fn(|i, _| self.offset(i).norm() - self.d[i]))
    }

    fn jacobian(&self) -> Option<SMatrix<f64, 8, 2>> {
        Some(SMatrix::from_rows(&std::array::from_fn::<_, 8, _>(|i| self.offset(i).normalize().transpose())))
    }
}

fn main() {
    let noise: f64 = std::env::args().nth(1).unwrap().parse().unwrap();
    let mut random = fastrand::Rng::with_seed(1);
    let mut draw = || RADIUS * (2.0 * random.f64() - 1.0);
    for _ in 0..ROWS {
        let [px, py] = [(); 2].map(|()| [(); 8].map(|()| draw()));
        let truth = Fit { px, py, d: [0.0; 8], position: Vector2::new(draw(), draw()) };
        let d = std::array::from_fn(|i| (truth.offset(i).norm() + noise * draw()).abs());
        // The peer starts at the centroid of the beacons.
        let start = Fit { px, py, d, position: Vector2::new(px.iter().sum(), py.iter().sum()) / 8.0 };
        let (ours, theirs) =
            (|| locate(black_box(px), py, d), || LevenbergMarquardt::new().minimize(black_box(start)).0);
        let error = |fit: Fit| fit.residuals().unwrap().norm_squared();
        let misses = match ours() {
            Optimum::Best((x, y)) => {
                let (best, local) = (error(Fit { position: Vector2::new(x, y), ..start }), error(theirs()));
                [best > local * (1.0 + 1e-8), local > best * (1.0 + 1e-6)]
            }
            _ => [true, false],
        };
        let seconds = [timing::seconds_per_call(ours), timing::seconds_per_call(theirs)];
        println!("{} {} {} {}", seconds[0], seconds[1], u8::from(misses[0]), u8::from(misses[1]));
    }
}
