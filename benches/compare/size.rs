//! What a function adds to a stripped release binary that already parses and multiplies a rational.

use crate::Result;
use crate::statistics::rounded;
use crate::user_crate::{UserCrate, timed};

/// A name, a spec and its outputs.
const FUNCTIONS: [(&str, &str, &str); 3] = [
    ("the ring: one output", "0.9 <= x^2 + y^2 <= 1", "y"),
    (
        "linear",
        "y + z + w <= x && y - z > 1 && z + 2w >= 1 && y - w >= 0 && z - 3w >= -2 && y + z > w",
        "y,z,w",
    ),
    ("lifting", "y^2 + z^2 < x && y*z > 1", "y,z"),
];

pub fn measure() -> Result<()> {
    let user = UserCrate::new("size")?;
    let bytes = |stub: &str, call: &str| -> Result<f64> {
        let read = "let x = nqsynth::parse_rational(&std::env::args().nth(1).unwrap()).unwrap();";
        let main = format!("{stub}\nfn main() {{ {read} println!(\"{{}}\", &x * &x); {call} }}\n");
        std::fs::write(user.folder.join("src/main.rs"), main)?;
        timed(user.cargo(&["build", "--release"]).env("CARGO_PROFILE_RELEASE_STRIP", "true"))?;
        let binary = format!("target/release/size{}", std::env::consts::EXE_SUFFIX);
        Ok(user.folder.join(binary).metadata()?.len() as f64)
    };
    let without = bytes("", "")?;
    println!(
        "\n## Binary size\n\n| function | adds, kB | as a share of the binary without it |\n|---|--:|--:|"
    );
    for (name, spec, outputs) in FUNCTIONS {
        let stub = format!(
            "#[nqsynth::synthesize(spec = {spec:?}, outputs = {outputs:?})]\nfn f(x: &nqsynth::BigRational) -> Option<[nqsynth::BigRational; {}]>;",
            outputs.split(',').count()
        );
        let added = bytes(&stub, "if let Some(y) = f(&x) { println!(\"{}\", y[0]); }")? - without;
        println!("| {name} | {} | {} |", rounded(added / 1e3), rounded(added / without));
    }
    Ok(())
}
