//! Deadlines. They exist at build time only: a call has no clock.

use nqsynth_runtime::budget::Budget;
use std::sync::LazyLock;
use std::time::Instant;

static EPOCH: LazyLock<Instant> = LazyLock::new(Instant::now);

fn microseconds(moment: Instant) -> u64 {
    moment.saturating_duration_since(*EPOCH).as_micros() as u64
}

/// An allowance of work that also ends at `deadline`.
pub fn budget_until(work: u64, deadline: Instant) -> Budget {
    Budget::interruptible(work, (|end| microseconds(Instant::now()) >= end, microseconds(deadline)))
}
