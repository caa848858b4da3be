//! What nqsynth adds to a user's default debug build.

use crate::Result;
use crate::corpus::Spec;
use crate::statistics::{median, quantile, rounded};
use crate::user_crate::{UserCrate, stub};

/// A library with one small function, so that the fixed cost of loading the macro is counted apart.
pub struct Baseline {
    user: UserCrate,
}

const FIRST: &str = "#[nqsynth::synthesize(spec = \"y > x\", outputs = y)]
pub fn first(x: &nqsynth::BigRational) -> nqsynth::Outcome<nqsynth::BigRational>;\n";

impl Baseline {
    pub fn new() -> Result<Self> {
        let user = UserCrate::new("builds")?;
        user.build(FIRST)?;
        Ok(Self { user })
    }

    fn best_of_two(&self, library: &str) -> Result<f64> {
        Ok(self.user.build(library)?.min(self.user.build(library)?))
    }

    /// The seconds that a stub adds: cold, and on a cache hit. Several copies lift a hit above the noise.
    pub fn added_by(&self, stub: impl Fn(&str) -> String) -> Result<[f64; 2]> {
        const COPIES: u32 = 5;
        let library: String =
            (0..COPIES).map(|copy| stub(&format!("copy{copy}"))).chain([FIRST.into()]).collect();
        self.user.forget_programs()?;
        let without = self.best_of_two(FIRST)?;
        let (cold, warm) = (self.user.build(&library)?, self.best_of_two(&library)?);
        let hit = (warm - without) / f64::from(COPIES);
        Ok([hit + (cold - warm).max(0.0), hit])
    }
}

pub fn measure(specs: &[Spec]) -> Result<()> {
    let baseline = Baseline::new()?;
    let (empty, first) = (baseline.best_of_two("")?, baseline.best_of_two(FIRST)?);
    let added = specs
        .iter()
        .map(|spec| baseline.added_by(|name| stub(name, &spec.file, &spec.inputs, &spec.outputs)));
    let added = added.collect::<Result<Vec<_>>>()?;
    println!("\n## Debug builds ({} specs)\n", specs.len());
    println!(
        "| one more function | median, ms | as a share of an empty crate's build | 90th percentile, ms | most, ms |\n|---|--:|--:|--:|--:|"
    );
    for (side, name) in ["cold", "cache hit"].iter().enumerate() {
        let times = || added.iter().map(|time| time[side]);
        let figures = [
            1e3 * median(times()),
            median(times()) / empty,
            1e3 * quantile(times(), 0.9),
            1e3 * quantile(times(), 1.0),
        ];
        println!("| {name} | {} |", figures.map(rounded).join(" | "));
    }
    println!(
        "\nAn empty crate builds in {} ms; the first function adds {} ms.",
        rounded(1e3 * empty),
        rounded(1e3 * (first - empty))
    );
    Ok(())
}
