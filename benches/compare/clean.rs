//! A clean build of a crate with one function, beside one that only depends on syn, quote and num-rational.

use crate::Result;
use crate::size::SHIELD;
use crate::statistics::{mean, median, quantile, rounded};
use crate::user_crate::{UserCrate, remove, timed};

/// With the feature of syn that any attribute on a function needs.
const THREE: &str = "syn = { version = \"2\", features = [\"full\"] }\nquote = \"1\"\nnum-rational = \"0.4\"";

/// A name, the arguments of cargo, its `CARGO_INCREMENTAL`, and the number of rounds. Cargo compiles a dependency
/// incrementally only if it is given by a path.
const BUILDS: [(&str, &[&str], &str, usize); 3] = [
    ("debug, from a registry or git", &["build"], "0", 5),
    ("debug, from a path", &["build"], "1", 5),
    ("release", &["build", "--release"], "0", 1),
];

pub fn measure() -> Result<()> {
    let (ours, theirs) = (UserCrate::new("clean")?, UserCrate::without_nqsynth("three", THREE)?);
    let stub = format!(
        "#[nqsynth::synthesize({SHIELD})]\npub fn f(a: f64, b: f64, c: f64, d: f64) -> nqsynth::Optimum<(f64, f64)>;"
    );
    std::fs::write(ours.folder.join("src/lib.rs"), stub)?;
    std::fs::write(theirs.folder.join("src/lib.rs"), "")?;
    timed(&mut theirs.cargo(&["fetch"]))?;
    println!(
        "\n## Clean builds\n\n| build | median, s | the three alone | ratio: median | mean | worst |\n|---|--:|--:|--:|--:|--:|"
    );
    for (name, arguments, incremental, rounds) in BUILDS {
        let seconds = |user: &UserCrate| -> Result<f64> {
            remove(&user.folder.join("target"))?;
            user.forget_programs()?;
            Ok(timed(user.cargo(arguments).env("CARGO_INCREMENTAL", incremental))?.1)
        };
        let pairs =
            (0..rounds).map(|_| Ok((seconds(&ours)?, seconds(&theirs)?))).collect::<Result<Vec<_>>>()?;
        let ratios = || pairs.iter().map(|(ours, theirs)| ours / theirs);
        let figures = [
            median(pairs.iter().map(|pair| pair.0)),
            median(pairs.iter().map(|pair| pair.1)),
            median(ratios()),
            mean(ratios()),
            quantile(ratios(), 1.0),
        ];
        println!("| {name} | {} |", figures.map(rounded).join(" | "));
    }
    let (tree, _) = timed(&mut ours.cargo(&["tree", "--edges", "normal,build", "--prefix", "none"]))?;
    let crates: std::collections::BTreeSet<&str> =
        tree.lines().skip(1).filter_map(|line| line.split(' ').next()).collect();
    println!("\nIt compiles {} crates: {}", crates.len(), Vec::from_iter(crates).join(", "));
    Ok(())
}
