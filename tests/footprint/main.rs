//! What a function takes of a user's program: stack, heap and linked code. The other files here are such programs.

#[path = "../user_crate/mod.rs"]
mod user_crate;

use user_crate::{UserCrate, expect};

#[test]
fn each_kind_of_function_runs_in_the_stack_that_the_manual_states() {
    let program = include_str!("stacks.rs");
    let user = UserCrate::new("stacks", program);
    for profile in ["dev", "release"] {
        let (names, _) = expect(true, user.cargo("run").args(["--profile", profile]));
        assert_eq!(names.lines().count(), program.matches("#[synthesize").count(), "{names}");
    }
}

#[test]
fn a_quick_polyhedron_needs_no_heap_and_links_no_other_method() {
    let user = UserCrate::new("quick", include_str!("quick.rs"));
    user.depend_on(&[], "allocation-counter = \"0.8\"\n");
    let (output, _) = expect(true, user.cargo("run").arg("--release"));
    assert_eq!(output, "0 allocations; each verdict: true\n");
    // A program holds the path of each source file in which it may panic.
    let path = format!("{}/user/release/quick{}", env!("CARGO_TARGET_TMPDIR"), std::env::consts::EXE_SUFFIX);
    let bytes = String::from_utf8_lossy(&std::fs::read(path).unwrap()).replace('\\', "/");
    let has = |part: &str| bytes.contains(part);
    assert!(has("closed_form/polyhedron.rs"));
    assert!(!has("num-bigint-") && !has("src/methods/") && !has("src/search/") && !has("src/roots/"));
}
