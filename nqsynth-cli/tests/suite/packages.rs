//! `nqsynth cache` covers the packages that cargo's arguments choose.

use crate::common;
use crate::user_crate::{UserCrate, expect, program};

/// A workspace with the libraries `a` and `b`, which have a function each, and the program `c`, which
/// has none and depends on `b`. Its packages are called `NAME_a` and so on, and all is pinned.
fn workspace(name: &str) -> UserCrate {
    let user = UserCrate::new(name, "");
    let manifest = std::fs::read_to_string(user.path("Cargo.toml")).unwrap();
    let manifest_of = |member: &str| manifest.replacen(name, &format!("{name}_{member}"), 1);
    for (member, spec) in [("a", r#"spec = "y*z > x""#), ("b", r#"spec = "y*z < x""#)] {
        user.write(&format!("{member}/Cargo.toml"), &manifest_of(member));
        user.write(&format!("{member}/src/lib.rs"), &program(spec).replace("fn main", "pub fn show"));
    }
    user.write("c/Cargo.toml", &format!("{}{name}_b = {{ path = \"../b\" }}\n", manifest_of("c")));
    user.write("c/src/main.rs", "fn main() {}");
    user.write("Cargo.toml", "[workspace]\nmembers = [\"a\", \"b\", \"c\"]\nresolver = \"2\"\n");
    cache(&user, "fill", true);
    user
}

/// Standard output and standard error of `nqsynth cache` with these words.
fn cache(user: &UserCrate, words: &str, succeeds: bool) -> (String, String) {
    expect(succeeds, user.command(common::NQSYNTH, &["cache"]).args(words.split(' ')))
}

fn pins(user: &UserCrate, member: &str) -> usize {
    UserCrate::files(&user.path(&format!("{member}/nqsynth-cache"))).len()
}

#[test]
fn every_way_to_choose_packages_is_followed() {
    let user = workspace("chosen");
    for (words, expected) in [
        ("a", "a"),
        ("a -- -p chosen_b", "b"),
        ("a -- -pchosen_b", "b"),
        ("a -- -p=chosen_b", "b"),
        ("a -- --package chosen_b@1.0.0", "b"),
        ("a -- --package=chosen_b@1 -p chosen_a", "ab"),
        ("a -- -p *_[bc]", "b"),
        ("a -- --workspace", "ab"),
        ("a -- --all --exclude=*_a", "b"),
        ("a -- --manifest-path ../b/Cargo.toml", "b"),
        ("src -- --manifest-path=../Cargo.toml --lib", "ab"),
        (". -- --exclude chosen_b", "a"),
        (". -- --profile dev", "ab"),
    ] {
        let (report, _) = cache(&user, &format!("check {words}"), true);
        let folders = report.lines().map(|line| line.split_once("nqsynth-cache").unwrap().0);
        let members: String =
            folders.filter_map(|folder| folder.trim_end_matches(['/', '\\']).chars().last()).collect();
        assert_eq!(members, expected, "{words}: {report}");
    }
}

#[test]
fn another_member_is_checked_filled_and_pruned() {
    let user = workspace("other");
    std::fs::remove_dir_all(user.path("b/nqsynth-cache")).unwrap();
    assert!(cache(&user, "check a -- -p other_b", false).1.contains("this spec has no entry"));
    cache(&user, "fill a -- -p other_b", true);
    assert_eq!(pins(&user, "b"), 1);

    user.write("b/src/lib.rs", "");
    assert!(cache(&user, "check a -- -p other_b", false).1.contains("no function uses"));
    cache(&user, "prune a -- -p other_b", true);
    assert_eq!([pins(&user, "a"), pins(&user, "b")], [1, 0]);
}

#[test]
fn a_package_that_is_not_built_keeps_its_pins() {
    let user = workspace("kept");
    for words in ["b -- -p kept_c", ". -- --bins", ". -- --bin kept_c", "b -- --examples", ". -- --help"] {
        assert!(cache(&user, &format!("prune {words}"), true).1.contains("warning: the build compiled no"));
        assert_eq!([pins(&user, "a"), pins(&user, "b")], [1, 1], "{words}");
    }

    let manifest = std::fs::read_to_string(user.path("a/Cargo.toml")).unwrap();
    let gate = "[features]\non = []\n[[bin]]\nname = \"kept_a\"\nrequired-features = [\"on\"]\n";
    user.write("a/Cargo.toml", &format!("{manifest}{gate}"));
    std::fs::rename(user.path("a/src/lib.rs"), user.path("a/src/main.rs")).unwrap();
    assert!(cache(&user, "prune -- --all-targets", true).1.contains("is passed over"));
    assert_eq!(pins(&user, "a"), 1);
}

#[test]
fn a_check_of_nothing_fails() {
    let user = workspace("empty");
    for (words, message) in [
        ("a -- -p empty_c", "nothing was checked"),
        ("a -- --examples", "nothing was checked"),
        ("a -- -p empty_d", "the packages to cover are not known"),
        ("a -- -p nqsynth", "is no member of this workspace"),
    ] {
        let (_, errors) = cache(&user, &format!("check {words}"), false);
        assert!(errors.contains(message), "{words}: {errors}");
    }
}
