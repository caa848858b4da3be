//! The smallest thread in which a function answers all its rows, the round and so often degenerate ones included.

use super::cases::Case;
use super::ours::{self, Rows};
use crate::Result;
use crate::user_crate::{UserCrate, timed};

/// In kibibytes. No thread is smaller than the first.
const SIZES: std::ops::Range<usize> = 16..528;
const STEP: usize = 8;

pub fn measure(user: &UserCrate, cases: &[Case]) -> Result<()> {
    timed(&mut user.cargo(&["build"]))?;
    println!(
        "\n## Stack\n\nA pair is for a release / a debug build.\n\n| spec | KiB | quick, KiB |\n|---|--:|--:|"
    );
    for case in cases {
        let pair = |name: &str| format!("{} / {}", least(user, "release", name), least(user, "debug", name));
        let quick = if case.can_be_quick { pair(&ours::quick_name(case)) } else { String::new() };
        println!("| {} | {} | {quick} |", case.name, pair(&case.name));
    }
    Ok(())
}

/// By bisection, since a thread that is too small ends its process.
fn least(user: &UserCrate, profile: &str, function: &str) -> usize {
    let suffices = |size: usize| {
        let mut program = user.program(profile);
        program.args([Rows::Random, Rows::Round].map(|rows| ours::file(function, rows)));
        timed(program.env("STACK_BYTES", (size << 10).to_string())).is_ok()
    };
    let sizes: Vec<usize> = SIZES.step_by(STEP).collect();
    sizes.get(sizes.partition_point(|&size| !suffices(size))).copied().unwrap_or(SIZES.end)
}
