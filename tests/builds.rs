//! The macro in other people's builds.

#[cfg(target_os = "linux")]
mod processes;
mod user_crate;

use user_crate::{UserCrate, expect, program};

const CUBES: &str = r#"spec = "y^3 + z^3 == x && y < z""#;
const ONE_TWO: &str = "Found(\"1 2\")\n";

#[test]
fn editing_a_spec_file_rebuilds() {
    let user = UserCrate::new("edited", &program(r#"spec_file = "specs/f.spec""#));
    for (spec, answer) in [("y == x/9 && z == 2y", ONE_TWO), ("y^2 + z^2 < 9 - x", "Infeasible\n")] {
        user.write("specs/f.spec", spec);
        assert_eq!(expect(true, &mut user.cargo("run")), (answer.into(), String::new()));
    }
}

#[test]
fn an_unmet_require_says_how_to_install_the_solvers() {
    let user = UserCrate::new("unmet", &program(&format!("{CUBES}, require = \"complete\"")));
    let (_, errors) = expect(false, &mut user.cargo("build"));
    for part in
        ["the guarantee is `interior`", "were not found", "apt-get install", "due to 1 previous error"]
    {
        assert!(errors.contains(part), "{errors}");
    }
}

#[test]
fn the_guarantee_is_in_the_functions_documentation() {
    let user =
        UserCrate::new("documented", &program(CUBES).replace("#[nqsynth", "/// Adds cubes.\n#[nqsynth"));
    expect(true, user.cargo("doc").arg("--no-deps").env("RUSTDOCFLAGS", "-D warnings"));
    let page = format!("{}/user/doc/documented/fn.f.html", env!("CARGO_TARGET_TMPDIR"));
    let page = std::fs::read_to_string(page).unwrap();
    for part in
        ["<p>Adds cubes.</p>", "y^3 + z^3 == x &amp;&amp; y &lt; z", "Guarantee: <code>interior</code>"]
    {
        assert!(page.contains(part), "{page}");
    }
}

/// If anything linked `std`, the panic handler would be a duplicate.
#[test]
fn without_std_functions_build_and_give_the_same_answers() {
    let user = UserCrate::new("embedded", "fn main() { print!(\"{}\", embedded::answers()); }");
    user.write("src/lib.rs", include_str!("no_std/answers.rs"));
    let manifest = std::fs::read_to_string(user.path("Cargo.toml")).unwrap() + "[features]\nbare = []\n";
    user.write("Cargo.toml", &manifest);
    let (with_std, _) = expect(true, &mut user.cargo("run"));
    assert!(with_std.contains("Found") && with_std.contains("Infeasible"), "{with_std}");
    expect(false, user.cargo("build").args(["--lib", "--features", "bare"]));
    user.write("Cargo.toml", &manifest.replace("{ path", "{ default-features = false, path"));
    expect(true, user.cargo("build").args(["--lib", "--features", "bare"]));
    assert_eq!(expect(true, &mut user.cargo("run")).0, with_std);
}

/// Each function is known by a constant of its own in the program's bytes.
#[test]
fn a_program_links_only_the_elementary_functions_that_it_uses() {
    let (of_exp_and_ln, of_sine, of_erf) =
        (1.9082149292705877e-10, 6.077100506303966e-11, 0.27632639016823696);
    let user = UserCrate::new("lean", "");
    for (objective, expected) in
        [("y^4 - y", [false; 3]), ("exp(y) - y", [true, false, false]), ("erf(y) + sin(y)", [true; 3])]
    {
        let stub = format!(
            "#[nqsynth::synthesize(spec = \"y^2 < x\", minimize = {objective:?}, outputs = y)]\nfn f(x: f64) -> nqsynth::Optimum<f64>;"
        );
        user.write("src/main.rs", &format!("{stub}\nfn main() {{ print!(\"{{:?}}\\n{{}}\", f(1.0), std::env::current_exe().unwrap().display()); }}"));
        let (output, _) = expect(true, &mut user.cargo("run"));
        let (answer, path) = output.split_once('\n').unwrap();
        let program = std::fs::read(path).unwrap();
        let has = |constant: f64| program.windows(8).any(|bytes| bytes == constant.to_ne_bytes());
        assert!(answer.starts_with("Best"), "{answer}");
        assert_eq!([of_exp_and_ln, of_sine, of_erf].map(has), expected, "{objective}");
    }
}

#[cfg(unix)]
mod with_scripts_for_solvers {
    use super::*;
    use std::process::{Command, Stdio};

    fn install_solver(user: &UserCrate, body: &str) {
        user.write("solver.txt", &format!("#!/bin/sh\ncd {:?}\n{body}\n", user.path("")));
        expect(true, &mut user.command("install", &["solver.txt", "solver"]));
    }

    /// A command for `cargo`, with the installed script in place of both solvers.
    fn cargo(user: &UserCrate, verb: &str) -> Command {
        let mut cargo = user.cargo(verb);
        cargo.env("NQSYNTH_Z3", user.path("solver")).env("NQSYNTH_QEPCAD", user.path("solver"));
        cargo
    }

    #[test]
    fn a_second_build_starts_no_solver() {
        let user = UserCrate::new("twice", &program(CUBES));
        install_solver(&user, "echo >> calls; echo unknown");
        for _ in 0..2 {
            user.touch();
            assert_eq!(expect(true, &mut cargo(&user, "run")).0, ONE_TWO);
            assert_eq!(std::fs::read_to_string(user.path("calls")).unwrap(), "\n");
        }
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn a_killed_build_leaves_no_solver_and_no_obstacle() {
        let user = UserCrate::new("killed", &program(&format!("{CUBES}, timeout = 9000")));
        // The solver's parent is rustc.
        install_solver(&user, "setsid sleep 600 & echo $! $$ > pids; kill -9 $PPID; exec sleep 600");
        assert!(!cargo(&user, "build").stderr(Stdio::null()).status().unwrap().success());
        let pids = std::fs::read_to_string(user.path("pids")).unwrap();
        assert!(processes::all_end(&pids));
        assert_eq!(expect(true, &mut user.cargo("run")).0, ONE_TWO);
    }
}
