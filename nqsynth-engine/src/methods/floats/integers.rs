//! Several whole outputs in a short search: linear atoms narrow a box, and intervals test the others.

use super::{Outputs, wide_inputs};
use crate::algebra::dense::{Size, Vector, filled};
use crate::algebra::interval::{Interval, floor};
use crate::algebra::model::Model;
use crate::limits::{LARGEST_QUICK_WHOLE, QUICK_BOXES};

use nqsynth_runtime::Outcome;
use nqsynth_runtime::formula::{Node, Signs, facts, holds};
use nqsynth_runtime::number::Ball;
use nqsynth_runtime::program::Call;
use smallvec::SmallVec;

/// `slopes * x + constant <= 0`, with the constant last.
type Rows = SmallVec<[Ball; 96]>;

pub fn search(outputs: Outputs, call: &Call) -> Outcome<Vector> {
    let (n, formula, mut rows) = (outputs.kinds.len(), &outputs.system.formula, Rows::new());
    let mut model = Model::new(n);
    outputs.fill(&mut model, call, &wide_inputs(call));
    for (row, signs) in facts(formula).filter(|&(row, _)| model.degree(row) == 1) {
        let (origin, mut slopes) = (filled(Ball::ZERO, n), filled(Ball::ZERO, n));
        model.add_gradient(row, Ball::ONE, &origin, &mut slopes);
        slopes.push(model.value(row, &origin));
        for (sign, _) in [(1, Signs::GT), (-1, Signs::LT)].into_iter().filter(|(_, side)| !signs.meets(*side))
        {
            slopes.iter().for_each(|entry| rows.push(entry.times(sign)));
        }
    }
    Search { formula, model: &model, rows: &rows, boxes_left: QUICK_BOXES }.within(filled(Interval::ALL, n))
}

struct Search<'a> {
    formula: &'a [Node<u32>],
    model: &'a Model,
    rows: &'a [Ball],
    boxes_left: u32,
}

impl Search<'_> {
    fn within(&mut self, mut region: Vector<Interval>) -> Outcome<Vector> {
        let Some(boxes_left) = self.boxes_left.checked_sub(1) else { return Outcome::Unknown };
        self.boxes_left = boxes_left;
        if self.narrow(&mut region).is_none() {
            return Outcome::Infeasible;
        }
        if region.iter().any(|side| side.lo < -LARGEST_QUICK_WHOLE || side.hi > LARGEST_QUICK_WHOLE) {
            return Outcome::Unknown;
        }
        let open = (0..region.len()).filter(|&place| region[place].lo < region[place].hi);
        let Some(place) = open.min_by(|&a, &b| region[a].width().total_cmp(&region[b].width())) else {
            return self.at(region.len().map(&region, 0.0, |side| side.lo + 0.0));
        };
        let may_hold = |row: usize, signs| {
            self.model.degree(row) < 2 && matches!(self.formula[0], Node::And(_)) && signs != Signs::NE
                || self.model.value(row, &region).signs().meets(signs)
        };
        if !holds(self.formula, &mut |&row, signs| may_hold(row as usize, signs)) {
            return Outcome::Infeasible;
        }
        let Interval { lo, hi } = region[place];
        let cut = if lo < 0.0 && hi >= 0.0 { -1.0 } else { floor(0.5 * (lo + hi)) };
        let mut halves = [Interval { lo, hi: cut }, Interval { lo: cut + 1.0, hi }];
        halves.rotate_left(usize::from(cut < 0.0));
        for half in halves {
            region[place] = half;
            match self.within(region.clone()) {
                Outcome::Infeasible => {}
                outcome => return outcome,
            }
        }
        Outcome::Infeasible
    }

    fn at(&self, x: Vector) -> Outcome<Vector> {
        let verdict = |doubt: bool| {
            holds(self.formula, &mut |&row, signs| {
                self.model
                    .precise_value(row as usize, &x)
                    .sign()
                    .map_or(doubt, |sign| Signs::of(sign).meets(signs))
            })
        };
        match verdict(false) {
            true => Outcome::Found(x),
            false if verdict(true) => Outcome::Unknown,
            false => Outcome::Infeasible,
        }
    }

    /// Solves each row for each variable, a few times over. `None` if nothing is left.
    fn narrow(&self, region: &mut [Interval]) -> Option<()> {
        for _ in 0..8 {
            let mut shrank = false;
            for row in self.rows.chunks_exact(region.len() + 1) {
                for place in (0..region.len()).filter(|&place| !row[place].is_zero()) {
                    let others = (0..region.len()).filter(|&other| other != place && !row[other].is_zero());
                    let least = others.fold(row[region.len()], |sum, other| {
                        let end = if row[other].mid > 0.0 { region[other].lo } else { region[other].hi };
                        sum + row[other]
                            * Ball::exact(if row[other].sign().is_some() { end } else { f64::NAN })
                    });
                    // An end that is NaN or very large changes nothing.
                    let ((lo, hi), side) = (least.over(row[place]).times(-1).ends(), &mut region[place]);
                    if row[place].mid > 0.0 && hi.abs() < LARGEST_QUICK_WHOLE && hi < side.hi {
                        (side.hi, shrank) = (floor(hi), true);
                    } else if row[place].mid < 0.0 && lo.abs() < LARGEST_QUICK_WHOLE && lo > side.lo {
                        (side.lo, shrank) = (-floor(-lo), true);
                    }
                    (side.lo <= side.hi).then_some(())?;
                }
            }
            if !shrank {
                break;
            }
        }
        Some(())
    }
}
