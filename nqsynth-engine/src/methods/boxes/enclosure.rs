//! A first box around all solutions.

use super::{Aim, Boxes, Pending, ROWS, Scene, orientations, require};
use crate::algebra::dense::{Matrix, Size, filled};
use crate::algebra::interval::Interval;
use crate::algebra::model::Model;
use crate::algebra::taylor::{MAX_DEGREE, MAX_MAGNITUDE, Taylor};
use crate::limits::{MOST_BOXED, PARTIAL_REACH, PARTIAL_WHOLE};
use crate::methods::task::Kind;
use nqsynth_runtime::formula::{Node, Signs, operands};
use nqsynth_runtime::number::{Ball, sqrt};

/// Far more than the roundings of sums whose terms have one sign.
const AMPLE: f64 = 1.001;

impl<S: Size> Boxes<'_, S> {
    /// Finds the first box. False if there is none of moderate size, or the problem is too large.
    #[inline(never)]
    pub fn start(&mut self) -> bool {
        let Scene { model, formula, .. } = self.scene;
        if model.width > MOST_BOXED
            || model.height() > ROWS
            || formula.len() > 4 * ROWS
            || (0..model.height()).any(|row| model.degree(row) > MAX_DEGREE)
        {
            return false;
        }
        require(formula, &self.signs, false, &mut self.wanted);
        let mut region = self.size.row(Interval::ALL);
        self.fix_bound(&mut region);
        self.bounds = enclose(self.scene, &self.wanted[..self.rows()], self.cutoff, &mut region);
        // A bound that is also part of a choice must be watched.
        for part in operands(formula).filter(|part| !self.is_flat && part.len() > 1) {
            part.iter()
                .for_each(|node| self.bounds &= if let Node::Atom(row, _) = node { !(1 << row) } else { !0 });
        }
        while self.round(&mut region).is_some() {
            // An end that is given may bound the other variables.
            let open = (0..region.len()).filter(|&place| region[place].width() == f64::INFINITY);
            let Some(place) = open.min_by_key(|&place| region[place] == Interval::ALL) else {
                return self.enter(region);
            };
            let (side, scale) =
                (region[place], if self.scene.kinds[place] == Kind::Whole { PARTIAL_WHOLE } else { 1.0 });
            let nearest = 0f64.clamp(side.lo, side.hi);
            let reach = PARTIAL_REACH * (scale + nearest.abs());
            (region[place], self.is_partial) =
                (Interval { lo: side.lo.max(nearest - reach), hi: side.hi.min(nearest + reach) }, true);
            if reach > MAX_MAGNITUDE {
                return false;
            }
            enclose(self.scene, &self.wanted[..self.rows()], self.cutoff, &mut region);
        }
        true
    }

    fn enter(&mut self, region: S::Row<Interval>) -> bool {
        self.expansions.resize(self.scene.model.height(), Taylor::zero(self.size));
        self.root = region.clone();
        self.pending.push(Pending { region, key: f64::NEG_INFINITY, decided: [0; 2] });
        self.root.iter().all(|side| side.magnitude() < 0.1 * MAX_MAGNITUDE)
    }
}

/// Narrows the region by rows that must have the `wanted` signs, until it is finite if that can be had.
/// Returns the set of rows that are mere bounds.
fn enclose(Scene { model, aim, .. }: Scene, wanted: &[Signs], cutoff: f64, region: &mut [Interval]) -> u64 {
    let mut bounds = 0;
    for (row, &signs) in
        wanted.iter().enumerate().filter(|(_, signs)| !signs.meets(Signs::LT) || !signs.meets(Signs::GT))
    {
        let is_lasting = !matches!(aim, Aim::Bound(first) if row >= first);
        let Some((place, slope, constant)) = model.as_bound(row).filter(|_| is_lasting) else { continue };
        // A far bound, such as that of a 64-bit type, is left to others that may be nearer.
        let (lo, hi) = if constant.is_zero() { (0.0, 0.0) } else { constant.over(slope).times(-1).ends() };
        if slope.sign().is_some_and(|sign| sign.is_ne()) && lo.abs() + hi.abs() < 0.1 * MAX_MAGNITUDE {
            let (side, signs) = (&mut region[place], signs.flipped_if(slope.mid < 0.0));
            side.hi = if signs.meets(Signs::GT) { side.hi } else { side.hi.min(hi) };
            side.lo = if signs.meets(Signs::LT) { side.lo } else { side.lo.max(lo) };
            bounds |= 1 << row;
        }
    }
    let objective = (aim == Aim::Row && cutoff.is_finite()).then_some((wanted.len(), Signs::LE, cutoff));
    for pass in 0..MOST_BOXED {
        let rows = wanted.iter().enumerate().map(|(row, &signs)| (row, signs, 0.0)).chain(objective);
        for (row, signs, level) in rows.filter(|&(row, ..)| {
            model.degree(row) <= 2 && (row == wanted.len() || model.as_bound(row).is_none())
        }) {
            for sign in orientations(signs).map(i64::from) {
                confine(model, row, sign, level, region);
            }
        }
        let open = region.iter().filter(|side| side.width() == f64::INFINITY).count();
        if open == 0 || pass > 1 && open == region.len() {
            break;
        }
    }
    bounds
}

/// Bounds the variables that have an infinite end, where `sign` times a quadratic row is at most `level`.
/// From a finite end or from zero, the row rises at least as a sum of parabolas, one for each of them.
fn confine(model: &Model, row: usize, sign: i64, level: f64, region: &mut [Interval]) -> Option<()> {
    let (n, is_open) = (region.len(), |side: &Interval| side.width() == f64::INFINITY);
    region.iter().any(is_open).then_some(())?;
    let base = n.map(region, Ball::ZERO, |side| match (side.lo.is_finite(), side.hi.is_finite()) {
        (true, true) => Ball::between(side.lo, side.hi),
        (true, false) => Ball::exact(side.lo),
        (false, true) => Ball::exact(side.hi),
        (false, false) => Ball::ZERO,
    });
    let (mut slopes, mut hessian) = (filled(Ball::ZERO, n), Matrix::filled(Ball::ZERO, n, n));
    model.add_slopes(row, |c: Ball| c.times(sign), &base, &mut slopes);
    model.add_hessian(row, Ball::exact(0.5 * sign as f64), &base, hessian.entries_mut());
    let weight = |j: usize| sqrt(hessian[j][j].mid.abs()).clamp(1e-50, 1e50);
    // For each variable: its curvature, its slopes downward and upward, and how far it can lower the row.
    let parabolas = n.each((0.0, [0.0; 2], 0.0), |j| {
        if !is_open(&region[j]) {
            return (0.0, [0.0; 2], 0.0);
        }
        let others = (0..n).filter(|&k| k != j && is_open(&region[k]) && !hessian[j][k].is_zero());
        let coupling =
            others.fold(0.0, |sum, k| sum + hessian[j][k].magnitude() * (weight(j) / weight(k)) + 1e-200);
        let (curvature, (least, most)) =
            ((hessian[j][j].ends().0 - AMPLE * coupling) / AMPLE, slopes[j].ends());
        let rates = [(region[j].lo, -most), (region[j].hi, least)]
            .map(|(end, rate)| if end.is_finite() { f64::INFINITY } else { rate });
        let fall = match rates[0].min(rates[1]) {
            _ if !(curvature + least + most).is_finite() || curvature < 0.0 => f64::INFINITY,
            rate if rate >= 0.0 => 0.0,
            rate => 0.25 * (rate / curvature.abs()) * rate + 1e-100,
        };
        (curvature, rates, fall)
    });
    let start = (model.value(row, &base).times(sign) + Ball::exact(-level)).ends().0;
    start.is_finite().then_some(())?;
    for (j, &(curvature, rates, _)) in parabolas.iter().enumerate().filter(|(_, own)| own.0 >= 0.0) {
        let others = parabolas.iter().enumerate().filter(|&(k, _)| k != j);
        let room = AMPLE * others.fold(1e-100 - start.min(0.0), |sum, (_, own)| sum + own.2);
        let [down, up] = rates.map(|rate| match rate > 0.0 && curvature < 1e-100 {
            true => room / rate,
            false if curvature < 1e-100 || rate.is_nan() => f64::INFINITY,
            false if rate > 0.0 => (room / rate).min(sqrt(room / curvature)),
            false => sqrt(room / curvature) - rate / curvature,
        });
        let (side, from) = (&mut region[j], base[j].mid);
        if side.lo == f64::NEG_INFINITY {
            side.lo = side.lo.max((from - AMPLE * down - 1e-100).next_down());
        }
        if side.hi == f64::INFINITY {
            side.hi = side.hi.min((from + AMPLE * up + 1e-100).next_up());
        }
    }
    Some(())
}
