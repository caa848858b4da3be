//! A clean build of a crate with one function, beside one that only depends on syn, quote and num-rational.

use crate::Result;
use crate::size::SHIELD;
use crate::statistics::{mean, median, quantile, rounded};
use crate::user_crate::{UserCrate, remove, timed};

/// An attribute on a function needs the feature `full` of syn. The ratio is also taken without it.
const FEATURES: [&str; 2] = ["[\"full\"]", "[]"];

/// A name, the arguments of cargo, its `CARGO_INCREMENTAL`, and the number of rounds. Cargo compiles a dependency
/// incrementally only if it is given by a path.
const BUILDS: [(&str, &[&str], &str, usize); 3] = [
    ("debug, from a registry or git", &["build"], "0", 3),
    ("debug, from a path", &["build"], "1", 3),
    ("release", &["build", "--release"], "0", 1),
];

pub fn measure() -> Result<()> {
    let three = |place: usize| -> Result<UserCrate> {
        let features = FEATURES[place];
        let lines = format!(
            "syn = {{ version = \"2\", features = {features} }}\nquote = \"1\"\nnum-rational = \"0.4\""
        );
        let user = UserCrate::without_nqsynth(&format!("three{place}"), &lines)?;
        std::fs::write(user.folder.join("src/lib.rs"), "")?;
        timed(&mut user.cargo(&["fetch"]))?;
        Ok(user)
    };
    let (ours, full, plain) = (UserCrate::new("clean")?, three(0)?, three(1)?);
    let stub = format!(
        "#[nqsynth::synthesize({SHIELD})]\npub fn f(a: f64, b: f64, c: f64, d: f64) -> nqsynth::Optimum<(f64, f64)>;"
    );
    std::fs::write(ours.folder.join("src/lib.rs"), stub)?;

    println!(
        "\n## Clean builds\n\n| build | median, s | the three alone | ratio: median | mean | worst | median ratio without `full` |\n|---|--:|--:|--:|--:|--:|--:|"
    );
    for (name, arguments, incremental, rounds) in BUILDS {
        let seconds = |user: &UserCrate| -> Result<f64> {
            remove(&user.folder.join("target"))?;
            user.forget_programs()?;
            Ok(timed(user.cargo(arguments).env("CARGO_INCREMENTAL", incremental))?.1)
        };
        let runs = (0..rounds)
            .map(|_| Ok((seconds(&ours)?, seconds(&full)?, seconds(&plain)?)))
            .collect::<Result<Vec<_>>>()?;
        let ratios = || runs.iter().map(|(ours, full, _)| ours / full);
        let figures = [
            median(runs.iter().map(|run| run.0)),
            median(runs.iter().map(|run| run.1)),
            median(ratios()),
            mean(ratios()),
            quantile(ratios(), 1.0),
            median(runs.iter().map(|(ours, _, plain)| ours / plain)),
        ];
        println!("| {name} | {} |", figures.map(rounded).join(" | "));
    }
    let (tree, _) = timed(&mut ours.cargo(&["tree", "--edges", "normal,build", "--prefix", "none"]))?;
    let crates: std::collections::BTreeSet<&str> =
        tree.lines().skip(1).filter_map(|line| line.split(' ').next()).collect();
    println!("\nIt compiles {} crates: {}", crates.len(), Vec::from_iter(crates).join(", "));
    Ok(())
}
