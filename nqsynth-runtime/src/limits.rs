//! The runtime's limits and tuning constants. Work is in the units of a budget.

// Each call

/// Work that one call may spend on steps that no guarantee depends on.
pub const EXTRA_WORK: u64 = 300_000_000;
/// Work that one call may spend on factoring integers.
pub const FACTORING_WORK: u64 = 400_000_000;

// Numbers and roots

/// The most digits that a written number may have, counting the zeros that its exponent stands for.
pub const MAX_DIGITS: usize = 100_000;
/// So many bisections in a row that separate nothing are a stall.
pub const IDLE_BISECTIONS: usize = 16;
/// The same next to zero, where each bisection passes an octave.
pub const IDLE_OCTAVES: usize = 160;
/// Signs are sampled before bisecting where there may be this many roots.
pub const FEWEST_SAMPLED_ROOTS: usize = 12;
/// Most overlaps end after a few refinements, which cost less than a gcd.
pub const ROUNDS_BEFORE_GCD: u32 = 6;
/// The most passes of simplifying a formula.
pub const SIMPLIFYING_PASSES: usize = 4;

// Floats

/// Beyond this degree, floating-point roots are too poor to be worth finding.
pub const MAX_FLOAT_DEGREE: usize = 24;
/// The most points tried before the exact walk takes over.
pub const MAX_TRIES: u32 = 1_000;
/// The relative distance that a sample keeps from a computed root.
pub const MARGIN: f64 = 2e-15;
/// A formula of at most so many nodes is evaluated whenever a survey learns a sign.
pub const SHORT_FORMULA: usize = 40;
/// Lists have room on the stack for so many atoms. A call with more allocates.
pub const ROOM_FOR_ATOMS: usize = 64;
/// The same for variables.
pub const ROOM_FOR_VARIABLES: usize = 128;
