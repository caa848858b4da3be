//! Splits a conjunction into a guard and groups of variables that share no conjunct.

use alloc::vec::Vec;
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::Formula;
use nqsynth_runtime::poly::Var;
use nqsynth_runtime::sort;
use nqsynth_runtime::sorted::Map;

/// The conjuncts that hold none of `vars`, and the groups from the smallest up. A variable that does
/// not occur is a group of its own, whose formula is `true`.
pub fn groups(formula: &Formula, vars: &[Var]) -> (Formula, Vec<(Formula, Vec<Var>)>) {
    // Each variable's group is named by the position of its first member.
    let mut group_of: Vec<usize> = (0..vars.len()).collected();
    let mut guard = Vec::new();
    let mut conjuncts = Vec::new();
    for conjunct in formula.conjuncts() {
        let used = conjunct.vars();
        let members = (0..vars.len()).filter(|&i| used.contains(&vars[i]));
        let joined: Vec<usize> = members.map(|i| group_of[i]).collected();
        let Some(&name) = joined.iter().min() else {
            guard.push(conjunct);
            continue;
        };
        if joined.iter().any(|&group| group != name) {
            for group in group_of.iter_mut().filter(|group| joined.contains(group)) {
                *group = name;
            }
        }
        conjuncts.push((name, conjunct));
    }
    let mut groups: Map<usize, (Vec<Var>, Vec<Formula>)> = Map::new();
    for (&var, &name) in vars.iter().zip(&group_of) {
        groups.or_default(name).0.push(var);
    }
    for (member, conjunct) in conjuncts {
        groups.or_default(group_of[member]).1.push(conjunct);
    }
    let mut groups: Vec<_> = groups.into_iter().map(|(_, group)| group).collected();
    sort::by_key(&mut groups, |(vars, _)| vars.len());
    (Formula::and(guard), groups.into_iter().map(|(vars, parts)| (Formula::and(parts), vars)).collected())
}
