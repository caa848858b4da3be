//! Pinned programs, and `nqsynth cache`.

use crate::common;
use crate::user_crate::{UserCrate, expect, program};

fn cache(user: &UserCrate, action: &str, succeeds: bool) -> String {
    let (stdout, stderr) = expect(succeeds, &mut user.command(common::NQSYNTH, &["cache", action]));
    stdout + &stderr
}

fn pins(user: &UserCrate) -> Vec<(std::path::PathBuf, String)> {
    UserCrate::files(&user.path("nqsynth-cache"))
}

#[test]
fn fill_check_and_prune() {
    let user = UserCrate::new("managed", &program(r#"spec = "y*z > x""#));
    assert!(cache(&user, "check", false).contains("run `nqsynth cache fill`"));
    expect(true, &mut user.cargo("check"));
    assert!(cache(&user, "fill", true).contains("1 pinned, 0 unused"));
    cache(&user, "check", true);

    let first = pins(&user);
    user.write("src/main.rs", &program(r#"spec = "y*z < x""#));
    assert!(cache(&user, "check", false).contains("this spec has no entry"));
    assert_eq!(pins(&user), first);
    assert!(cache(&user, "fill", true).contains("1 pinned, 1 unused"));
    assert!(cache(&user, "check", false).contains("run `nqsynth cache prune`"));

    user.write("nqsynth-cache/README", "not an entry");
    assert!(cache(&user, "prune", true).contains("1 pinned, 1 removed"));
    cache(&user, "check", true);
    std::fs::remove_file(user.path("nqsynth-cache/README")).expect("prune leaves other files alone");

    let (entry, text) = &pins(&user)[0];
    std::fs::write(entry, text.replace("(< p", "(> p")).unwrap();
    assert!(cache(&user, "check", false).contains("its checksum does not match"));
    cache(&user, "fill", true);
    assert_eq!(&std::fs::read_to_string(entry).unwrap(), text);
}

#[test]
fn prune_deletes_nothing_when_the_build_fails() {
    let user = UserCrate::new("broken", &program(r#"spec = "y*z > x""#));
    cache(&user, "fill", true);
    user.write("src/main.rs", "fn main() {");
    cache(&user, "prune", false);
    assert_eq!(pins(&user).len(), 1);
}

#[test]
fn a_vendored_copy_is_read_and_never_written() {
    let user = UserCrate::new("vendored", &program(r#"spec = "y == x && z == 1""#));
    cache(&user, "fill", true);
    let before = pins(&user);
    user.write(".cargo-checksum.json", "{}");
    user.write("src/main.rs", &program(r#"spec = "y == x && z == 2""#));
    let home = user.shared_cache();
    let mut run = user.cargo("run");
    expect(true, run.env_remove("NQSYNTH_CACHE_DIR").env("XDG_CACHE_HOME", &home).env("LOCALAPPDATA", &home));
    assert_eq!(pins(&user), before);
}

#[test]
#[ignore = "needs z3 and QEPCAD"]
fn what_the_solvers_proved_builds_without_them() {
    let spec = r#"spec = "y^2 + z^4 <= x && y^4 + z^2 <= 2x", strategy = "paper", require = "complete""#;
    let user = UserCrate::new("proved", &program(spec));
    expect(false, &mut user.cargo("build"));
    let solvers = nqsynth_core::solver::Solvers::from_env();
    let mut fill = user.command(common::NQSYNTH, &["cache", "fill"]);
    expect(true, fill.env("NQSYNTH_Z3", solvers.z3).env("NQSYNTH_QEPCAD", solvers.qepcad));
    let before = pins(&user);
    assert!(expect(true, &mut user.cargo("run")).0.starts_with("Found"));
    assert_eq!(pins(&user), before);
    assert!(expect(true, user.cargo("package").arg("--list")).0.contains("nqsynth-cache/"));
}

/// Adds the member `member`, whose one function has this spec, to the user's crate.
fn add_member(user: &UserCrate, name: &str, spec: &str) -> String {
    let manifest = std::fs::read_to_string(user.path("Cargo.toml")).unwrap();
    user.write("member/Cargo.toml", &manifest.replacen(name, &format!("{name}_member"), 1));
    user.write("member/src/main.rs", &program(spec));
    manifest
}

#[test]
fn a_workspace_is_covered_whatever_its_default_members() {
    let user = UserCrate::new("rooted", &program(r#"spec = "y*z > x""#));
    let manifest = add_member(&user, "rooted", r#"spec = "y*z < x""#);
    user.write(
        "Cargo.toml",
        &format!("{manifest}[workspace]\nmembers = [\"member\"]\ndefault-members = [\"member\"]\n"),
    );
    assert_eq!(cache(&user, "fill", true).matches("1 pinned, 0 unused").count(), 2);
    assert_eq!(cache(&user, "prune", true).matches("1 pinned, 0 removed").count(), 2);
    expect(true, &mut user.command(common::NQSYNTH, &["cache", "prune", "--", "-p", "rooted_member"]));
    assert_eq!(pins(&user).len(), 1);

    user.write("Cargo.toml", "[workspace]\nmembers = [\"member\"]\nresolver = \"2\"\n");
    assert!(cache(&user, "check", true).contains("cargo clean -p"));
    user.write("member/src/main.rs", &program(r#"spec = "y*z < 2x""#));
    assert!(cache(&user, "check", false).contains("this spec has no entry"));
    assert!(cache(&user, "fill", true).contains("1 pinned, 1 unused"));
}

#[test]
fn a_program_that_lacked_a_solver_is_not_pinned() {
    let user = UserCrate::new("weakened", &program(r#"spec = "y^3 + z^3 == x""#));
    assert!(cache(&user, "fill", false).contains("not pinned, because z3 and QEPCAD were not found"));
    let (_, warnings) = expect(true, user.cargo("build").env_remove("NQSYNTH_CACHE_DIR"));
    assert!(warnings.contains("not pinned") && pins(&user).is_empty(), "{warnings}");
}

#[test]
fn only_a_real_build_of_the_users_own_package_pins() {
    let user = UserCrate::new("own", &program(r#"spec = "y*z > 3x""#));
    std::fs::create_dir(user.path("nqsynth-cache")).unwrap();
    let pins_after = |verb: &str| {
        user.touch();
        let (mut cargo, home) = (user.cargo(verb), user.shared_cache());
        expect(
            true,
            cargo.env_remove("NQSYNTH_CACHE_DIR").env("XDG_CACHE_HOME", &home).env("LOCALAPPDATA", &home),
        );
        pins(&user).len()
    };
    assert_eq!(pins_after("check"), 0);
    user.write(".cargo-ok", "");
    assert_eq!(pins_after("build"), 0);
    std::fs::remove_file(user.path(".cargo-ok")).unwrap();
    assert_eq!(pins_after("build"), 1);
}
