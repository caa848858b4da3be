//! The engine's limits and tuning constants, with the runtime's. Work is in the units of a budget.

pub use nqsynth_runtime::limits::*;

// Planning

/// Work that planning may take at build time.
pub const PLANNING_WORK: u64 = 120_000_000;
/// The most extra cases into which a group of outputs is split.
pub const MAX_CASES: usize = 48;
/// The most terms that generated code holds for a group, beyond those of the spec itself.
pub const MAX_TERMS: usize = 2_500;
/// Work allowed for one projection with parameters.
pub const PROJECTION_WORK: u64 = 20_000_000;
/// Work allowed for a trial of the projection that each call would make instead.
pub const TRIAL_WORK: u64 = 15_000_000;
/// The most work, by the estimate of a tower, for which lifting carries a guarantee.
pub const LIFTING_WORK: f64 = 5e8;

// Lifting

/// Lifting is not tried on more variables than this.
pub const MAX_LEVELS: usize = 6;
/// Nothing is projected from the lowest level, so there comparing every pair is optional.
pub const MOST_COMPARED: usize = 40;

// Search

/// Starts made before the attempt at a proof.
pub const EARLY_STARTS: usize = 12;
/// Starts made after it.
pub const LATE_STARTS: usize = 400;
/// The precisions that are tried, in bits of each variable's scale.
pub const PRECISIONS: [i64; 12] = [1, 3, 5, 7, 10, 13, 17, 21, 26, 32, 40, 48];
/// Below this, relative to the size of a polynomial's terms, a failure is rounding noise.
pub const NOISE: f64 = 1e-14;
/// The most by which a polynomial's weight is raised because its terms cancel.
pub const MOST_CANCELLATION: f64 = 1e8;
/// The most steps of one descent.
pub const DESCENT_STEPS: usize = 60;
/// The most bisections of a box, for each variable.
pub const MAX_DEPTH_PER_VARIABLE: usize = 48;
/// The most passes of propagating bounds through the atoms.
pub const PROPAGATION_PASSES: usize = 12;
/// Squares are not completed past this growth in bits, at which coefficients are no use as floats.
pub const MOST_GROWTH: u64 = 500;

// Factoring

/// Trial division goes up to here.
pub const TRIAL_LIMIT: u32 = 256;
/// The length of a walk of Pollard's rho.
pub const RHO_STEPS: u64 = 1 << 13;
/// The bound of the first stage of an elliptic curve.
pub const STAGE_ONE: u64 = 1_500;
/// The bound of the second stage.
pub const STAGE_TWO: u64 = 80_000;
/// The modular multiplications that one curve takes.
pub const CURVE_COST: u64 = 55_000;
