//! Limits on specs. `docs/spec-language.md` states them.

pub const FILE_BYTES: usize = 4 << 20;
/// Parentheses, lets and calls inside one another.
pub const NESTING: usize = 20_000;
/// `and` and `or` inside one another after flattening, which a call follows on its own stack.
pub const ALTERNATION: usize = 8_000;
/// Operations, after function definitions are expanded.
pub const OPERATIONS: usize = 500_000;
/// Work for removing one quantifier or square root, and the most atoms and terms that may come of it.
pub const ELIMINATION_WORK: u64 = 5_000_000;
pub const ELIMINATED_ATOMS: usize = 120;
pub const ELIMINATED_TERMS: usize = 1_500;
/// Where combining two values would make more pieces than this, auxiliary variables stand for them.
pub const MOST_PIECES: usize = 64;
/// The same with an objective, where each piece is a constraint of its own.
pub const MOST_OBJECTIVE_PIECES: usize = 8;
pub const VARIABLES: usize = 1_000;
/// More places than this are looked up by each call. As inputs, they would make the exact code too long to compile.
pub const PLACES: usize = 256;
/// Fields and indices of one place.
pub const ACCESSES: usize = 64;
pub const DEGREE: u32 = 1_000;
/// Terms of one polynomial after expansion.
pub const TERMS: usize = 20_000;
/// Bits of a constant after expansion.
pub const CONSTANT_BITS: u64 = 100_000;
/// Atoms and connectives after expansion.
pub const FORMULA_NODES: usize = 50_000;
/// Work of expanding a spec, in the units of a budget.
pub const EXPANSION_WORK: u64 = 40_000_000;
/// The stack that the readers need at the nesting limit in an unoptimised build.
pub const STACK_BYTES: usize = 256 << 20;
/// Work that one run of the command spends on seeing whether infeasible rows have real solutions.
pub const REAL_CHECK_WORK: u64 = 200_000_000;
/// The default tolerance of an objective, unless all outputs are whole.
pub const TOLERANCE: f64 = 1e-9;
/// Work for deciding one point or box of a plot.
pub const SECTION_WORK: u64 = 40_000_000;
/// The most operations in one piece of generated code that are inlined.
pub const INLINED_OPERATIONS: usize = 800;
