//! Effort limits. Work is counted, not timed, so that a call gives the same answer on every machine.
//! One unit is about one multiplication of machine words.

use crate::limits::{EXTRA_WORK, FACTORING_WORK};
use core::cell::Cell;

/// A function that tells whether to stop, and its argument. Calls have none; builds use it for deadlines.
pub type Interrupt = (fn(u64) -> bool, u64);

/// A budget ran out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Exhausted;

/// The result of work done under a [`Budget`].
pub type Metered<T> = Result<T, Exhausted>;

/// An allowance of work.
#[derive(Debug)]
pub struct Budget {
    left: Cell<u64>,
    spent: Cell<u64>,
    interrupt: Option<Interrupt>,
    is_firm: bool,
}

impl Budget {
    const UNLIMITED: u64 = u64::MAX;

    pub const fn new(work: u64) -> Self {
        Self { left: Cell::new(work), spent: Cell::new(0), interrupt: None, is_firm: false }
    }

    /// A limit that a user has set. A search may not overdraw it to finish the box in hand.
    pub const fn firm(work: u64) -> Self {
        Self { is_firm: true, ..Self::new(work) }
    }

    pub const fn unlimited() -> Self {
        Self::new(Self::UNLIMITED)
    }

    pub const fn interruptible(work: u64, interrupt: Interrupt) -> Self {
        Self { interrupt: Some(interrupt), ..Self::new(work) }
    }

    /// Takes `work` from the allowance. Call it before doing the work.
    pub fn spend(&self, work: u64) -> Metered<()> {
        if self.interrupt.is_some_and(|(stops, argument)| stops(argument)) {
            return Err(Exhausted);
        }
        let left = self.left.get();
        if left != Self::UNLIMITED {
            self.left.set(left.checked_sub(work).ok_or(Exhausted)?);
        }
        self.spent.set(self.spent.get().saturating_add(work));
        Ok(())
    }

    /// The same for work that is done already. If a firm budget cannot afford it, nothing is left for later steps.
    pub fn pay_for(&self, work: u64) -> Metered<()> {
        let paid = self.spend(work);
        if paid.is_err() && self.is_firm {
            self.left.set(0);
            self.spent.set(self.spent.get().saturating_add(work));
        }
        paid
    }

    /// Runs `f` with at most `cap` of this allowance.
    pub fn share<T>(&self, cap: u64, f: impl FnOnce(&Budget) -> T) -> T {
        let part = self.part(cap);
        let result = f(&part);
        self.settle(&part);
        result
    }

    fn part(&self, cap: u64) -> Self {
        Self { left: Cell::new(cap.min(self.left.get())), spent: Cell::new(0), ..*self }
    }

    /// Takes from this allowance what a part of it has spent.
    fn settle(&self, part: &Self) {
        if self.left.get() != Self::UNLIMITED {
            self.left.set(self.left.get().saturating_sub(part.spent.get()));
        }
        self.spent.set(self.spent.get().saturating_add(part.spent.get()));
    }

    /// Gives an unlimited budget a limit, once no guarantee rests on it any more.
    pub fn limit(&self, work: u64) {
        if self.left.get() == Self::UNLIMITED {
            self.left.set(work);
        }
    }

    /// The work that has been paid for.
    pub fn spent(&self) -> u64 {
        self.spent.get()
    }

    pub fn is_limited(&self) -> bool {
        self.left.get() != Self::UNLIMITED
    }

    pub fn is_firm(&self) -> bool {
        self.is_firm
    }

    pub fn left(&self) -> u64 {
        self.left.get()
    }
}

/// The budgets of one call.
#[derive(Clone, Copy)]
pub struct Effort<'a> {
    /// Pays for the step in hand; unlimited wherever a guarantee rests on that step.
    pub main: &'a Budget,
    /// Pays for attempts that go beyond the guarantee.
    pub extra: &'a Budget,
    pub factoring: &'a Budget,
}

impl<'a> Effort<'a> {
    /// Runs `f` with the budgets that a call starts with, and returns the work that it took too. `most_work` is a
    /// limit for all of them together, in place of the usual ones.
    #[inline]
    pub fn per_call<T>(most_work: Option<u64>, f: impl FnOnce(Effort) -> T) -> (T, u64) {
        let (main, extra, factoring) =
            (&Budget::unlimited(), &Budget::new(EXTRA_WORK), &Budget::new(FACTORING_WORK));
        let own = &Budget::firm(most_work.unwrap_or(0));
        let result =
            f(if most_work.is_some() { Effort::within(own) } else { Effort { main, extra, factoring } });
        (result, own.spent() + main.spent() + extra.spent() + factoring.spent())
    }

    /// One budget pays for everything.
    pub fn within(budget: &'a Budget) -> Self {
        Self { main: budget, extra: budget, factoring: budget }
    }

    /// Runs an attempt that no guarantee depends on, with at most `1/parts` of the extra work left.
    pub fn attempt<T>(self, parts: u64, f: impl FnOnce(Effort) -> T) -> T {
        self.briefly(u64::MAX, parts, f)
    }

    /// The same, with no more than `most` work.
    pub fn briefly<T>(self, most: u64, parts: u64, f: impl FnOnce(Effort) -> T) -> T {
        self.extra.share(most.min(self.extra.left() / parts), |part| {
            let factoring = if core::ptr::eq(self.factoring, self.extra) { part } else { self.factoring };
            f(Effort { main: part, extra: part, factoring })
        })
    }
}
