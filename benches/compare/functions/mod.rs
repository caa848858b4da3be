//! Equations with elementary functions, beside Brent's method in the roots crate and a closed form. Neither proves anything.

use crate::statistics::{mean, median, quantile, rounded};
use crate::user_crate::{UserCrate, timed};
use crate::{Result, root};

const DEPENDENCIES: &str =
    "allocation-counter = \"0.8\"\nfastrand = \"2\"\nlibm = \"0.2\"\nroots = \"0.0.8\"";

pub fn measure() -> Result<()> {
    let user = UserCrate::with("functions", DEPENDENCIES)?;
    for (file, copy) in [("functions/program.rs", "src/main.rs"), ("timing.rs", "src/timing.rs")] {
        std::fs::copy(root().join("benches/compare").join(file), user.folder.join(copy))?;
    }
    let (output, _) = timed(&mut user.cargo(&["run", "--release"]))?;
    let mut rows: Vec<(&str, Vec<f64>)> = Vec::new();
    for (label, figures) in output.lines().filter_map(|line| line.split_once(':')) {
        rows.push((label, figures.split(' ').map(str::parse).collect::<std::result::Result<_, _>>()?));
    }
    rows.sort_by_key(|(label, _)| *label);
    println!("\n## Elementary functions\n");
    println!(
        "| spec | inputs | verdict | rows | median, µs | mean | worst | peer's median | ratio: median | mean | worst | most allocations |"
    );
    println!("|---|---|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|");
    for group in rows.chunk_by(|a, b| a.0 == b.0) {
        let spread = |figure: &dyn Fn(&[f64]) -> f64| {
            let figures = || group.iter().map(|(_, row)| figure(row));
            [median(figures()), mean(figures()), quantile(figures(), 1.0)].map(rounded)
        };
        let (ours, theirs) = (spread(&|row| 1e6 * row[0]).join(" | "), spread(&|row| 1e6 * row[1]));
        let ratios = spread(&|row| row[0] / row[1]).join(" | ");
        let allocations = quantile(group.iter().map(|(_, row)| row[2]), 1.0);
        println!("| {} | {} | {ours} | {} | {ratios} | {allocations} |", group[0].0, group.len(), theirs[0]);
    }
    Ok(())
}
