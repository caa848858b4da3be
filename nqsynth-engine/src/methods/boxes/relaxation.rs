//! Weights for the constraints of a box, from its linear relaxation. Any weights are sound: the weighted
//! sum of the constraints is at most zero on every solution.

use super::{Aim, Boxes, orientations};
use crate::algebra::dense::{Matrix, Size, dot};
use crate::algebra::smooth::qp::{Active, Entries, Linear};
use crate::algebra::smooth::{convex_floor, write_faces};
use crate::algebra::taylor::Taylor;
use crate::methods::task::Kind;
use nqsynth_runtime::number::sqrt;
use smallvec::SmallVec;

/// A row, and the sign with which it must be at most zero.
type Side = (usize, f64);

pub struct Relaxed {
    /// The lower this is, the sooner the box's parts get their turn. For a row as objective, it is a floor.
    pub key: f64,
    pub is_promising: bool,
}

impl<S: Size> Boxes<'_, S> {
    /// Narrows the ends of the box in hand by each constraint, and by a weighted sum. `None` if nothing is left.
    #[inline(always)]
    pub(super) fn relax(&mut self, ends: &mut S::Row<[f64; 2]>) -> Option<Relaxed> {
        let (mut sides, aim) = (SmallVec::<[Side; super::ROWS]>::new(), self.scene.aim);
        for row in (0..self.rows()).filter(|&row| self.is_open(row)) {
            for sign in orientations(self.wanted[row]).map(f64::from) {
                self.expansions[row].narrow(sign, ends);
                sides.push((row, sign));
            }
        }
        ends.iter().all(|[lo, hi]| lo <= hi).then_some(())?;
        self.best = self.centre.clone();
        let is_whole = self
            .scene
            .kinds
            .iter()
            .zip(self.radii.iter())
            .any(|(&kind, &radius)| kind == Kind::Whole && radius > 0.0);
        // Whole numbers are searched depth first.
        let depth = Relaxed { key: f64::from(self.boxes_left), is_promising: false };
        let urgency = |&(row, sign): &Side| match aim {
            Aim::Bound(first) if row >= first => f64::INFINITY,
            _ => sign * self.expansions[row].value / self.expansions[row].swing().iter().sum::<f64>(),
        };
        let lead = match aim {
            Aim::Row => (self.rows(), 1.0),
            Aim::Nothing if is_whole || self.radii.iter().all(|&radius| radius == 0.0) => return Some(depth),
            _ => match (0..sides.len()).max_by(|&a, &b| urgency(&sides[a]).total_cmp(&urgency(&sides[b]))) {
                Some(index) => sides.swap_remove(index),
                None => return Some(Relaxed { key: f64::NEG_INFINITY, is_promising: true }),
            },
        };
        let (sum, point) = self.weigh(lead, &sides, ends);
        let is_bounding = aim != Aim::Row || self.cutoff < f64::INFINITY || point.is_none();
        let floor = if is_bounding { sum.narrow(1.0, ends) } else { sum.floor(1.0) };
        if is_bounding
            && (floor > 0.0
                || floor + sum.coupling() > 0.0 && sum.value > sum.higher && convex_floor(&sum) > 0.0)
        {
            return None;
        }
        let Some(point) = point else { return Some(Relaxed { key: f64::NEG_INFINITY, is_promising: false }) };
        self.best = self.size.each(0.0, |j| self.centre[j] + self.radii[j] * point[j]);
        let key = match aim {
            Aim::Row if is_bounding => (floor + self.cutoff).next_down(),
            Aim::Row => floor,
            _ => floor / self.expansions[lead.0].swing().iter().sum::<f64>() * self.radii.iter().sum::<f64>(),
        };
        let is_promising = is_bounding && sum.value + dot(&sum.slopes, &point) + 2.0 * sum.swing()[1] < 0.0;
        Some(Relaxed { key: key.max(f64::NEG_INFINITY), is_promising })
    }

    /// Minimises the lead's tangent under those of the others, and returns the Lagrangian and the point. If
    /// they contradict each other, there is no point, and the sum is of them alone.
    #[inline(never)]
    fn weigh(
        &self,
        (lead, sign): Side,
        sides: &[Side],
        ends: &[[f64; 2]],
    ) -> (Taylor<S>, Option<S::Row<f64>>) {
        let (size, n, mut sum) = (self.size, self.size.get(), Taylor::zero(self.size));
        let (own, mut entries) = (&self.expansions[lead], Entries::new());
        let [slopes, bends] = own.swing();
        let (gradient, damping) = (size.map(&own.slopes, 0.0, |slope| sign * slope), 1e-3 * slopes + bends);
        if sides.is_empty() {
            sum.add(sign, own);
            return (sum, Some(size.each(0.0, |j| (-gradient[j] / damping).min(ends[j][1]).max(ends[j][0]))));
        }
        entries.resize((sides.len() + 2 * n) * (n + 1), 0.0);
        let (rows, faces) = entries.split_at_mut(sides.len() * (n + 1));
        for (entries, &(row, sign)) in rows.chunks_exact_mut(n + 1).zip(sides) {
            let own = &self.expansions[row];
            entries[n] = sign * own.value - own.higher - own.error;
            for place in 0..n {
                let (slope, curvature) = own.parabola(sign, place);
                (entries[place], entries[n]) = (slope, entries[n] + curvature.min(0.0));
            }
        }
        let (mut factor, scale) = (Matrix::filled(0.0, n, size), 1.0 / sqrt(damping));
        (0..n).for_each(|place| factor[place][place] = scale);
        write_faces(n, faces);
        let mut active = Active::new(factor);
        let point = active.minimise(&gradient, Linear { entries: &entries, equations: 0 });
        if point.is_some() {
            sum.add(sign, own);
        }
        active.for_each(|index, weight| {
            if let Some(&(row, sign)) = sides.get(index).filter(|_| weight > 0.0) {
                sum.add(sign * weight.clamp(1e-100, 1e100), &self.expansions[row]);
            }
        });
        (sum, point)
    }
}
