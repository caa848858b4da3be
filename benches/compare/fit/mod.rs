//! A position from eight noisy ranges: the proved best fit, beside the local one of the levenberg-marquardt crate.

use crate::statistics::{mean, median, quantile, rounded};
use crate::user_crate::{UserCrate, timed};
use crate::{Result, root};

pub fn measure() -> Result<()> {
    let user =
        UserCrate::with("fit", "fastrand = \"2\"\nlevenberg-marquardt = \"0.15\"\nnalgebra = \"0.34\"")?;
    for (file, copy) in [("fit/program.rs", "src/main.rs"), ("timing.rs", "src/timing.rs")] {
        std::fs::copy(root().join("benches/compare").join(file), user.folder.join(copy))?;
    }
    println!("\n## A fit to eight ranges\n");
    println!("| noise | | median | mean | worst | rows without the best fit |\n|--:|---|--:|--:|--:|--:|");
    for noise in ["0.01", "0.2"] {
        let (output, _) = timed(user.cargo(&["run", "--release"]).args(["--", noise]))?;
        let row = |line: &str| line.split(' ').map(str::parse).collect::<std::result::Result<Vec<f64>, _>>();
        let rows = output.lines().map(row).collect::<std::result::Result<Vec<_>, _>>()?;
        let print = |name: &str, figure: &dyn Fn(&[f64]) -> f64, misses: Option<usize>| {
            let figures = || rows.iter().map(|row| figure(row));
            let cells =
                [median(figures()), mean(figures()), quantile(figures(), 1.0)].map(rounded).join(" | ");
            let misses = misses.map(|column| rows.iter().map(|row| row[column]).sum::<f64>().to_string());
            println!("| {noise} | {name} | {cells} | {} |", misses.unwrap_or_default());
        };
        print("nqsynth, µs", &|row| 1e6 * row[0], Some(2));
        print("levenberg-marquardt, µs", &|row| 1e6 * row[1], Some(3));
        print("ratio", &|row| row[0] / row[1], None);
    }
    Ok(())
}
