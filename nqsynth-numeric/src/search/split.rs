//! Where a region is split, and which one is next.

use super::{Goal, Search};
use crate::arithmetic::{Interval, Number, floor};
use crate::expression::Clause;
use crate::proof::Cut;

/// A side whose ends differ by more than this factor is split nearer to zero than its middle.
const VAST: f64 = 1e5;

/// A cut, and which of its parts is examined first.
struct Branching {
    cut: Cut,
    is_lower_next: bool,
}

impl Search<'_, '_> {
    /// Whole variables come first, then a few disjunctions, and then the other variables.
    pub(super) fn branch(&mut self) {
        if let Some(place) = self.whole_variable_to_split() {
            let at = self.whole_split_point(self.sides()[place]);
            let key =
                if let Goal::Best(_) = self.goal { self.key() } else { self.distance_from_zero(place, at) };
            let is_lower_next = self.relaxed_optimum(place).map_or(at >= 0.0, |x| x <= at + 0.5);
            return self.split(Branching { cut: Cut::Side(place, at), is_lower_next }, key);
        }
        if let Goal::Leaves(_, visit) = &mut self.goal {
            self.is_over = self.cover.hand_over(visit);
            return;
        }
        let side = self.continuous_branching();
        let has_few_choices = self.cover.region().open_disjunctions().len() <= 2 * self.problem.width();
        let choice = self.choice_branching().filter(|_| has_few_choices || side.is_none());
        match choice.or(side) {
            Some(branching) if !self.holds_a_continuum() => self.split(branching, self.key()),
            _ => self.give_up(),
        }
    }

    pub(super) fn can_split(&self) -> bool {
        !self.is_continuous() || (0..self.problem.width()).any(|place| self.is_wide_enough(place))
    }

    /// The parts wait with this key, of which the least is next.
    fn split(&mut self, Branching { cut, is_lower_next }: Branching, key: f64) {
        /// Once so many regions wait, the newest is next, whose parts are soon dealt with. That bounds the memory.
        const MOST_IN_ORDER: usize = 50_000;
        /// The same for one solution, where the largest would be next. It grows slowly as the search goes on.
        const MOST_BY_SIZE: usize = 48;
        const NEWEST: f64 = f64::NEG_INFINITY;
        let [lower, upper] = self.cover.split(cut);
        let key = match self.goal {
            // Depth first, a list would never come back from infinity.
            Goal::All if self.is_discrete() || self.root.iter().all(|side| side.is_finite()) => NEWEST,
            Goal::One if self.queue.len() > MOST_BY_SIZE + self.examined as usize / 16 => NEWEST,
            _ if self.queue.len() > MOST_IN_ORDER => NEWEST,
            _ => key,
        };
        for slot in if is_lower_next { [upper, lower] } else { [lower, upper] } {
            self.queue.push(slot, key);
        }
    }

    /// The lowest bound is next, or else the largest region.
    fn key(&self) -> f64 {
        const BELOW_ALL_BOUNDS: f64 = -1e200;
        match self.cover.region().lower_bound() {
            f64::NEG_INFINITY if matches!(self.goal, Goal::Best(_)) => BELOW_ALL_BOUNDS * (1.0 + self.size()),
            f64::NEG_INFINITY => -self.size(),
            bound => bound,
        }
    }

    /// Small values of every whole variable come before large values of any. Among equals the search is depth first.
    fn distance_from_zero(&self, place: usize, at: f64) -> f64 {
        /// A side of this width is too long to be gone through.
        const ENDLESS: f64 = 1e7;
        let are_endless = self.sides().iter().all(|side| side.is_point() || side.width() > ENDLESS);
        if are_endless && is_vast(self.sides()[place]) && at.abs() > 1.0 { at.abs() } else { 0.0 }
    }

    /// Where the last relaxation of the objective was least.
    fn relaxed_optimum(&self, place: usize) -> Option<f64> {
        self.hints.point.get(place).copied().filter(|_| self.problem.objective.is_some())
    }

    /// Under an objective it is the one with the greatest smear, or beside continuous variables the most fractional.
    /// Otherwise it is the one with the fewest values.
    fn whole_variable_to_split(&self) -> Option<usize> {
        /// The weight of a criterion that only breaks ties.
        const SLIGHT: f64 = 1e-3;
        /// No infinite side is split beyond this.
        const FARTHEST: f64 = 1e300;
        let sides = self.sides();
        let open =
            (0..sides.len()).filter(|&place| self.problem.is_whole(place as u32) && !sides[place].is_point());
        if matches!(self.goal, Goal::Leaves(most, _) if open.clone().count() <= most) {
            return None;
        }
        let has_floats_inside = |side: Interval| match side.is_finite() {
            true => side.width() > 4.0 * f64::EPSILON * side.magnitude(),
            false => side.mignitude() < FARTHEST,
        };
        let urgency = |place: usize| {
            let fraction = self.relaxed_optimum(place).map(|x| (x - floor(x + 0.5)).abs());
            match (self.hints.smears.get(place), fraction) {
                (Some(&smear), Some(fraction)) if self.is_discrete() => smear + SLIGHT * fraction,
                (_, Some(fraction)) if !self.is_discrete() => {
                    fraction + SLIGHT * SLIGHT / sides[place].width()
                }
                _ => 1.0 / sides[place].width(),
            }
        };
        most_urgent(open.filter(|&place| has_floats_inside(sides[place])), urgency)
    }

    /// Until a region has been discarded, a search for one solution takes the value nearest to zero.
    fn whole_split_point(&self, side: Interval) -> f64 {
        /// Up to here, floats tell neighbouring integers apart with room to spare.
        const FARTHEST_DIVE: f64 = 1e15;
        let is_diving =
            matches!(self.goal, Goal::One) && self.discarded == 0 && side.mignitude() < FARTHEST_DIVE;
        if side.lo < 0.0 && side.hi >= 0.0 && (is_diving || is_vast(side)) {
            -1.0
        } else if is_diving {
            if side.lo >= 0.0 { side.lo } else { side.hi - 1.0 }
        } else {
            floor(split_point(side))
        }
    }

    fn choice_branching(&self) -> Option<Branching> {
        let region = self.cover.region();
        let Clause::Any(number, _) = self.problem.formula.0[*region.open_disjunctions().first()? as usize]
        else {
            return None;
        };
        let choice = region.choices()[number as usize];
        Some(Branching {
            cut: Cut::Choice(number as usize, choice.first.midpoint(choice.last)),
            is_lower_next: true,
        })
    }

    /// It splits the side with the greatest smear, or else the widest.
    fn continuous_branching(&self) -> Option<Branching> {
        /// Width counts this much beside smear, so that no side is passed over for ever.
        const WEIGHT_OF_WIDTH: f64 = 0.02;
        let (sides, is_bounded) = (self.sides(), self.is_bounded());
        let widest = (0..sides.len()).map(|place| self.share_of_root(place)).fold(0.0, f64::max);
        let urgency = |place: usize| match self.hints.smears.get(place) {
            Some(&smear) if is_bounded => smear + WEIGHT_OF_WIDTH * self.share_of_root(place) / widest,
            _ => self.share_of_root(place),
        };
        let place = most_urgent((0..sides.len()).filter(|&place| self.is_wide_enough(place)), urgency)?;
        let at = split_point(sides[place]);
        let is_lower_next = self.hints.point.get(place).map_or(at >= 0.0, |&x| x <= at);
        Some(Branching { cut: Cut::Side(place, at), is_lower_next })
    }

    fn is_wide_enough(&self, place: usize) -> bool {
        /// A side is not split once it is this share of its magnitude, or of the first box's side.
        const FINEST: f64 = 1e-10;
        const FINEST_OF_ROOT: f64 = 1e-13;
        /// Nor is an infinite one, beyond this.
        const FARTHEST: f64 = 1e30;
        match self.sides()[place] {
            _ if self.problem.is_whole(place as u32) => false,
            side if side.is_finite() => {
                side.width()
                    > (FINEST * side.magnitude()).max(FINEST_OF_ROOT * self.root[place].width().min(1.0))
            }
            side => side.mignitude() < FARTHEST,
        }
    }

    /// The sum of the sides of the region in hand, each relative to that of the first box.
    pub(super) fn size(&self) -> f64 {
        (0..self.problem.width()).map(|place| self.share_of_root(place)).sum()
    }

    /// A side's width, relative to that in the first box. Where that is vast, far sides count for less.
    fn share_of_root(&self, place: usize) -> f64 {
        let (side, root) = (self.sides()[place], self.root[place]);
        if side.is_point() {
            return 0.0;
        }
        if !is_vast(root) {
            return side.width() / root.width();
        }
        let squashed = |x: f64| if x.is_finite() { x / (1.0 + x.abs()) } else { 1f64.copysign(x) };
        let far = 1.0 + side.mignitude();
        Number::sqrt(far) * (squashed(side.hi) - squashed(side.lo)).max(side.width().min(far) / (far * far))
    }
}

/// Of equals, the first.
fn most_urgent(places: impl Iterator<Item = usize>, urgency: impl Fn(usize) -> f64) -> Option<usize> {
    let rated = places.map(|place| (place, urgency(place)));
    rated.reduce(|best, own| if own.1 > best.1 { own } else { best }).map(|(place, _)| place)
}

fn is_vast(side: Interval) -> bool {
    side.magnitude() > VAST * (1.0 + side.mignitude())
}

/// A little off the middle, since round inputs put solutions there. A vast side is cut ever farther out.
pub(super) fn split_point(side: Interval) -> f64 {
    const SHARE: f64 = 0.493;
    const GROWTH: f64 = 8.0;
    let outward = |end: f64| GROWTH * (1.0 + end.abs());
    match side {
        _ if !is_vast(side) => (1.0 - SHARE) * side.lo + SHARE * side.hi,
        _ if side.lo < -1.0 && side.hi > 1.0 => 2.0 * SHARE - 1.0,
        _ if side.hi > -side.lo => outward(side.lo),
        _ => -outward(side.hi),
    }
}
