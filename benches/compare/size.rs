//! What a function adds to a stripped release binary that reads and prints numbers of its type.

use crate::Result;
use crate::statistics::rounded;
use crate::user_crate::{UserCrate, timed};

/// A program without any function: its statements leave a number `x`.
struct Host {
    number: &'static str,
    statements: &'static str,
}

const FLOATS: Host = Host {
    number: "f64",
    statements: "let x: f64 = std::env::args().nth(1).unwrap().parse().unwrap(); println!(\"{x:?}\");",
};
/// It only multiplies two rationals.
const RATIONALS: Host = Host {
    number: "nqsynth::BigRational",
    statements: "let n = || nqsynth::BigRational::from_integer(std::env::args().len().into()); let x = black_box(n() * n());",
};

pub const SHIELD: &str = r#"spec = "abs(u) <= 1 && abs(v) <= 1 && a*u + b*v + a^2 + b^2 >= 1", minimize = "(u - c)^2 + (v - d)^2", outputs = [u, v]"#;
const ROOTS: &str = r#"spec = "a*x^2 + b*x + c == d", outputs = x"#;
const ON_A_CIRCLE: &str =
    r#"spec = "u^2 + v^2 == a", minimize = "(u - c)^2 + b*(v - d)^2", outputs = [u, v]"#;
const KEPLER: &str = r#"spec = "x - a*sin(x) == b + c + d", outputs = x"#;

/// A name, the arguments of the macro, and what it returns.
const OF_FLOATS: [(&str, &str, &str); 4] = [
    ("`shield`: a polyhedron", SHIELD, "Optimum<(f64, f64)>"),
    ("the roots of a quadratic", ROOTS, "Solutions<f64>"),
    ("the best point on a circle", ON_A_CIRCLE, "Optimum<(f64, f64)>"),
    ("Kepler's equation", KEPLER, "Outcome<f64>"),
];

/// A name, a spec and its outputs.
const OF_RATIONALS: [(&str, &str, &str); 3] = [
    ("the ring: one rational", "0.9 <= x^2 + y^2 <= 1", "y"),
    (
        "three rationals, linear",
        "y + z + w <= x && y - z > 1 && z + 2w >= 1 && y - w >= 0 && z - 3w >= -2 && y + z > w",
        "y,z,w",
    ),
    ("two rationals, curved", "y^2 + z^2 < x && y*z > 1", "y,z"),
];

pub fn measure() -> Result<()> {
    let user = UserCrate::new("size")?;
    let bytes = |host: &Host, stub: &str, call: &str| -> Result<f64> {
        let Host { number, statements } = host;
        let main = format!(
            "use std::hint::black_box;\ntype Number = {number};\n{stub}\nfn main() {{ {statements} {call} }}\n"
        );
        std::fs::write(user.folder.join("src/main.rs"), main)?;
        timed(user.cargo(&["build", "--release"]).env("CARGO_PROFILE_RELEASE_STRIP", "true"))?;
        Ok(std::fs::metadata(user.program("release").get_program())?.len() as f64)
    };
    println!("\n## Binary size\n\n| function | adds, kB | with `effort = \"quick\"` |\n|---|--:|--:|");
    let without = bytes(&FLOATS, "", "")?;
    for (name, arguments, result) in OF_FLOATS {
        let added = |effort: &str| -> Result<String> {
            let stub = format!(
                "#[nqsynth::synthesize({arguments}{effort})]\nfn f(a: f64, b: f64, c: f64, d: f64) -> nqsynth::{result};"
            );
            let call = "black_box(f(x, black_box(x), black_box(x), black_box(x)));";
            Ok(rounded((bytes(&FLOATS, &stub, call)? - without) / 1e3))
        };
        println!("| {name} | {} | {} |", added("")?, added(", effort = \"quick\"")?);
    }
    let without = bytes(&RATIONALS, "", "")?;
    for (name, spec, outputs) in OF_RATIONALS {
        let stub = format!(
            "#[nqsynth::synthesize(spec = {spec:?}, outputs = {outputs:?})]\nfn f(x: &Number) -> Option<[Number; {}]>;",
            outputs.split(',').count()
        );
        println!(
            "| {name} | {} | |",
            rounded((bytes(&RATIONALS, &stub, "black_box(f(&x));")? - without) / 1e3)
        );
    }
    Ok(())
}
