//! Orders equations so that, with most variables fixed, each block has rational solutions in the rest.

use alloc::vec;
use alloc::vec::Vec;
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::poly::{Poly, Var};
use nqsynth_runtime::sort;

/// An equation that holds at a proposed point.
pub struct Equation<'a> {
    pub poly: &'a Poly,
    /// How fast its value changes there with each variable.
    pub slopes: Vec<f64>,
}

/// Equations to solve for `vars`, which occur in no earlier block.
pub struct Block<'a> {
    pub equations: Vec<&'a Poly>,
    pub vars: Vec<Var>,
}

impl Block<'_> {
    pub fn is_linear(&self) -> bool {
        self.equations.iter().all(|poly| poly.degree_in(&self.vars) <= 1)
    }
}

/// Blocks in the order of solving. An equation goes last if it is linear, or a conic or quadric, in
/// variables that no other equation holds. Those that remain form the first block.
pub fn blocks<'a>(mut equations: Vec<Equation<'a>>, vars: &[Var]) -> Vec<Block<'a>> {
    let mut blocks = Vec::new();
    while !equations.is_empty() {
        let uses: Vec<usize> = vars
            .iter()
            .map(|&var| equations.iter().filter(|equation| equation.poly.has(var)).count())
            .collected();
        let choices = equations.iter().enumerate().filter_map(|(index, equation)| {
            let own = steepest(core::slice::from_ref(equation), vars, |place| uses[place] == 1);
            Some((index, solvable_in(equation.poly, &own)?))
        });
        blocks.push(match choices.min_by_key(|(_, vars)| vars.len() > 1) {
            Some((index, vars)) => Block { equations: vec![equations.remove(index).poly], vars },
            None => entangled(&core::mem::take(&mut equations), vars),
        });
    }
    blocks.reverse();
    blocks
}

/// The variables at the chosen places that the equations hold, those with the most effect first.
fn steepest(equations: &[Equation], vars: &[Var], is_chosen: impl Fn(usize) -> bool) -> Vec<Var> {
    let is_held = |place: usize| equations.iter().any(|equation| equation.poly.has(vars[place]));
    let effect = |place: usize| equations.iter().map(|equation| equation.slopes[place].abs()).sum::<f64>();
    let mut places: Vec<usize> =
        (0..vars.len()).filter(|&place| is_chosen(place) && is_held(place)).collected();
    sort::by(&mut places, &|&a, &b| effect(b).total_cmp(&effect(a)));
    places.into_iter().map(|place| vars[place]).collected()
}

/// One of `candidates` in which the polynomial is linear, or else two or three in which it is quadratic.
fn solvable_in(poly: &Poly, candidates: &[Var]) -> Option<Vec<Var>> {
    if let Some(&var) = candidates.iter().find(|&&var| poly.degree(var) == 1) {
        return Some(vec![var]);
    }
    let mut chosen = Vec::new();
    for &var in candidates {
        chosen.push(var);
        if chosen.len() > 3 || poly.degree_in(&chosen) > 2 {
            chosen.pop();
        }
    }
    (chosen.len() > 1).then_some(chosen)
}

/// Equations that share all their useful variables. They are solved for as many as keep them linear
/// together, or if that is too few, for one more than there are equations.
fn entangled<'a>(equations: &[Equation<'a>], vars: &[Var]) -> Block<'a> {
    let mut candidates = steepest(equations, vars, |_| true);
    let mut best = Vec::new();
    for _ in 0..candidates.len() {
        let chosen = linear_choice(equations, vars, &candidates);
        if chosen.len() > best.len() {
            best = chosen;
        }
        if best.len() == equations.len() {
            break;
        }
        candidates.rotate_left(1);
    }
    if best.len() < equations.len() && equations.len() <= 2 {
        candidates.retain(|var| !best.contains(var));
        best.extend(candidates.into_iter().take(equations.len() + 1 - best.len()));
    }
    Block { equations: equations.iter().map(|equation| equation.poly).collected(), vars: best }
}

/// Takes each candidate that keeps the equations linear and moves them in a new direction.
fn linear_choice(equations: &[Equation], vars: &[Var], candidates: &[Var]) -> Vec<Var> {
    /// The least share of a direction's squared length that counts as new.
    const NEW: f64 = 1e-6;
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(x, y)| x * y).sum::<f64>();
    let (mut chosen, mut basis) = (Vec::new(), Vec::<Vec<f64>>::new());
    for place in candidates.iter().filter_map(|candidate| vars.iter().position(|var| var == candidate)) {
        let mut direction: Vec<f64> = equations.iter().map(|equation| equation.slopes[place]).collected();
        let length = dot(&direction, &direction);
        for known in &basis {
            let share = dot(&direction, known) / dot(known, known);
            for (x, y) in direction.iter_mut().zip(known) {
                *x -= share * y;
            }
        }
        chosen.push(vars[place]);
        let is_new = dot(&direction, &direction) > NEW * length;
        if is_new && equations.iter().all(|equation| equation.poly.degree_in(&chosen) <= 1) {
            basis.push(direction);
        } else {
            chosen.pop();
        }
    }
    chosen
}
