//! Specs with slices: beside nalgebra's least squares, beside the same spec with an array, and at three lengths.

use crate::user_crate::{UserCrate, timed};
use crate::{Result, root};

pub fn measure() -> Result<()> {
    let user =
        UserCrate::with("lists", "allocation-counter = \"0.8\"\nfastrand = \"2\"\nnalgebra = \"0.34\"")?;
    let files =
        [("lists/program.rs", "main.rs"), ("timing.rs", "timing.rs"), ("statistics.rs", "statistics.rs")];
    for (file, copy) in files {
        std::fs::copy(root().join("benches/compare").join(file), user.folder.join("src").join(copy))?;
    }
    println!("\n## Lists\n\n{}", timed(&mut user.cargo(&["run", "--release"]))?.0);
    Ok(())
}
