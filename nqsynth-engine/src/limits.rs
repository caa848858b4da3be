//! The engine's limits and tuning constants, with the runtime's. Work is in the units of a budget.

pub use nqsynth_numeric::proof::digits::{DOUBLE_ERROR, SINGLE_ERROR};
pub use nqsynth_runtime::limits::*;

// Planning

/// Work that planning may take at build time.
pub const PLANNING_WORK: u64 = 120_000_000;
/// The most extra cases into which a group of outputs is split.
pub const MAX_CASES: usize = 48;
/// The most terms that generated code holds for a group, beyond those of the spec itself.
pub const MAX_TERMS: usize = 2_500;
/// Linear atoms in two outputs are lifted while they are at most this many.
pub const MOST_LIFTED_LINES: usize = 12;
/// Linear equations in at most this many outputs are substituted at build time.
pub const MOST_SUBSTITUTED: usize = 3;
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

/// Work for an exact method before cheaper ones are tried: a few milliseconds.
pub const SHORT_WORK: u64 = 2_000_000;
/// Work for one short attempt at a search or a proof.
pub const BRIEF_WORK: u64 = 12_000_000;

/// Starts made before the attempt at a proof.
pub const EARLY_STARTS: usize = 12;
/// Starts made after it.
pub const LATE_STARTS: usize = 400;
/// The precisions that are tried, in bits of each variable's scale.
pub const PRECISIONS: [i64; 12] = [1, 3, 5, 7, 10, 13, 17, 21, 26, 32, 40, 48];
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
/// A probable prime of up to this many bits is a prime.
pub const PROVED_PRIME_BITS: u64 = 81;

// Quadrics

/// The most conics on a quadric that are tried for a rational point.
pub const QUADRIC_TRIES: usize = 600;

// Real solutions

/// The bits to which a solution in a box, or one that is to be rounded, is known.
pub const BOX_PRECISION: u64 = 128;
/// In at most this many variables, a covering is usually quicker than a search.
pub const MOST_COVERED_FIRST: usize = 3;

// Disjunctions

/// The most atoms in a conflict that is remembered.
pub const LONGEST_LESSON: usize = 8;
/// The most conflicts that are remembered.
pub const MOST_LESSONS: usize = 2_000;

// Outputs

/// The most times that a spec is solved again with margins, after floats could not stand for a solution.
pub const MOST_MARGINS: usize = 16;
/// Work that goes into a list once it is known not to be whole.
pub const PARTIAL_WORK: u64 = 100_000_000;
/// The longest list of solutions.
pub const MAX_SOLUTIONS: usize = 10_000;
/// Work that a call with typed outputs, a list or an objective may spend beyond its guarantee.
pub const QUERY_WORK: u64 = 1_200_000_000;

// Whole numbers

/// A lattice of more dimensions than this is not reduced.
pub const MAX_LATTICE: usize = 40;
/// The most choices of whole outputs that a call is trusted to go through.
pub const MAX_BOX: f64 = 1e7;
/// Linear specs with at most this many whole variables are searched without a limit.
pub const MAX_LINEAR_WHOLE: usize = 4;
/// Lenstra's method is used on lattices of at most this many dimensions.
pub const MOST_SLICED: usize = 6;
/// Work that branch and bound gets there first.
pub const BRANCHING_WORK: u64 = 300_000;
/// In more dimensions, work for listing solutions by splitting a box: enough for the longest list, if it is dense.
pub const SPLITTING_WORK: u64 = 600_000_000;
/// The most combinations of a reduced basis that are tried for a small point on a quadric.
pub const SHORT_VECTORS: i64 = 20_000;

// Objectives

/// The most times that a better solution with continuous outputs is asked for.
pub const MAX_IMPROVEMENTS: usize = 400;
/// Work for finding a solution at the very infimum. Past it, one within the tolerance is asked for.
pub const ATTAINING_WORK: u64 = 200_000_000;
/// Better whole solutions are asked for this often before unboundedness is suspected.
pub const ROUNDS_BEFORE_RAYS: usize = 4;

// Floats first

/// Work for the numeric search, before a plan for rational outputs lifts through a large projection.
pub const EARLY_WORK: u64 = 300_000;
/// The second turn of the search and of the exact methods is this many times as long as the first.
pub const LONGER: u64 = 12;
/// Work for the numeric search of a query, for each of its variables.
pub const SEARCH_WORK_PER_VARIABLE: u64 = 340_000_000;

/// The least and the most variables that count there.
pub const COUNTED_VARIABLES: (usize, usize) = (3, 9);
/// Where a spec has lists, the search gets this much more for each node and clause that they are unrolled into.
pub const SEARCH_WORK_PER_NODE: u64 = 60_000;
/// The most that it gets so.
pub const MOST_WORK_FOR_LISTS: u64 = 30_000_000_000;
/// Its work in all, where one solution is wanted and exact methods follow.
pub const FIRST_SEARCH_WORK: u64 = 100_000_000;
/// All the work of a call under `effort = "quick"`: a few milliseconds.
pub const QUICK_EFFORT: u64 = 5_000_000;
/// Where a spec has lists, it gets this much more for each node and clause.
pub const QUICK_EFFORT_PER_NODE: u64 = 2_000;
/// A call computes its constants as fractions at most this many times. Each time gets a numeric effort divided by
/// this, so that together they take at most that effort.
pub const PARTS_FOR_FRACTIONS: u64 = 8;

/// The most outputs, and terms of its table, of a polyhedron for which exact pivoting is about as quick as the search.
pub const SMALL_POLYHEDRON: (usize, usize) = (6, 400);
/// Convex inequalities in two outputs are lifted while they are at most this many.
pub const MOST_LIFTED_CONVEX: usize = 4;
/// Rational outputs are also lifted where the whole projection has at most this many polynomials.
pub const MOST_LIFTED_POLYS: usize = 16;
/// Work for bringing equations to triangular form, which is done at each build.
pub const CHAIN_WORK: u64 = 600_000;
/// The most outputs for which every order is tried there.
pub const MOST_REORDERED: usize = 4;
/// The most terms of that form, beyond those of the spec.
pub const CHAIN_TERMS: usize = 200;
/// The most entries of a polyhedron that generated code tabulates.
pub const POLYHEDRON_ENTRIES: usize = 1_500;
/// The most outputs of a query that are lifted in floats.
pub const MOST_PROJECTED: usize = 3;
/// The most terms of the polynomials that are lifted in floats, beyond those of the spec.
pub const PROJECTION_TERMS: usize = 1_200;
/// The most times that a formula may grow there, so that its polynomials share no factor.
pub const FACTORED_GROWTH: usize = 6;
