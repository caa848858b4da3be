//! `nqsynth synth`.

use crate::common;
use crate::common::{command, nqsynth};
use crate::user_crate::{UserCrate, expect};
use serde_json::Value;
use std::process::Stdio;

const CUBES: &str = "y^3 + z^3 == x";

#[test]
fn text_says_which_guarantee_why_and_what_would_raise_it() {
    let text = nqsynth("synth --inputs x --outputs y,z", CUBES, "").stdout;
    for part in ["guarantee: interior\n", "why:\n  y, z: ", "to raise it:\n", "install z3", "program:\n"] {
        assert!(text.contains(part), "{text}");
    }
}

#[test]
fn the_stages_of_a_query_are_listed_in_order() {
    let (flags, spec) = ("synth --inputs a --outputs x:f64,y:f64 --all", "x^2 + y^2 == 1 && x*y == a");
    let json: Value =
        serde_json::from_str(&nqsynth(&format!("{flags} --format json"), spec, "").stdout).unwrap();
    let stages: Vec<&str> = json["stages"].as_array().unwrap().iter().filter_map(Value::as_str).collect();
    assert_eq!(
        stages[..2],
        ["closed form: the roots of a triangular system", "branch and prune in floats, briefly"]
    );
    assert_eq!(stages.last(), Some(&"exact algebra"));
    let text = nqsynth(flags, spec, "").stdout;
    let mut listed = text.split_once("stages of a call:\n").unwrap().1.lines();
    assert!(stages.iter().all(|stage| listed.next().unwrap().ends_with(stage)), "{text}");
}

#[test]
fn json_has_covers_reals_under_the_papers_strategy() {
    let json = |flags: &str| {
        let flags = format!("synth --inputs x --outputs y --format json{flags}");
        serde_json::from_str::<Value>(&nqsynth(&flags, "y^2 < x", "").stdout).unwrap()
    };
    assert_eq!(json("")["guarantee"], "complete");
    assert_eq!(
        [&json("")["covers_reals"], &json(" --strategy paper")["covers_reals"]],
        [&Value::Null, &true.into()]
    );
}

#[test]
fn rust_output_compiles_whatever_the_names() {
    let spec = "(declare-const |fn| Real) (declare-const |*/ \"x| Real) (declare-const y Real) (assert (= y (- fn |*/ \"x|)))";
    let cache = tempfile::tempdir().unwrap();
    let mut synth = command("synth --outputs y --format rust", spec, cache.path());
    let (function, _) = expect(true, synth.args(["--inputs", "fn,|*/ \"x|"]));
    let main = "fn main() { let q = |n| nqsynth::parse_rational(n).unwrap(); print!(\"{}\", synthesized(&q(\"5\"), &q(\"2\")).found().unwrap()) }";
    let user = UserCrate::new("pasted", &format!("{function}{main}"));
    assert_eq!(expect(true, &mut user.cargo("run")), ("3".into(), String::new()));
}

#[test]
fn rust_output_takes_a_slice_for_each_list() {
    let spec = "all(i in 0..w.len(), y <= w[i].top) && all(i in 0..m.len(), y <= m[i][0] + n.len())";
    let cache = tempfile::tempdir().unwrap();
    let flags = "synth --inputs w[]:f64,m[][]:u8,n[] --outputs y:f64 --minimize (y-9)^2 --format rust";
    let (function, _) = expect(true, &mut command(flags, spec, cache.path()));
    let main = "fn main() { print!(\"{:?}\", synthesized(&[7.0, 5.0], &[&[2, 0], &[3]], &[(), ()])) }";
    let user = UserCrate::new("pasted_lists", &format!("{function}{main}"));
    assert_eq!(expect(true, &mut user.cargo("run")), ("Best(4.0)".into(), String::new()));
}

#[test]
fn a_bad_spec_exits_with_1_and_bad_usage_with_2() {
    for (flags, spec, code, message) in [
        ("synth --inputs x --outputs y", "y > log(x)", 1, "1 | y > log(x)\n  |     ^^^"),
        ("synth --inputs x --outputs x", "x > 0", 1, "both an input and an output"),
        ("synth --inputs x --outputs y,z --require complete", CUBES, 1, "`complete` is required"),
        ("synth --inputs x --outputs y,z --solvers required", CUBES, 1, "were not found"),
        ("synth --inputs x --outputs y --precondition", "y^2 < x", 1, "apt-get install"),
        ("run --inputs x --outputs y --rows absent.csv", "y > x", 1, "cannot read `absent.csv`"),
        ("synth --inputs x", "y > x", 2, "--outputs"),
        ("synth a.smt2 --outputs y", "y > 0", 2, "cannot be used with"),
        ("synth --outputs y --timeout soon", "y > 0", 2, "expected a number of seconds"),
    ] {
        let finished = nqsynth(flags, spec, "");
        assert!(finished.code == code && finished.stderr.contains(message), "{flags}: {finished:?}");
    }
}

#[test]
fn eight_at_once_share_one_entry() {
    let cache = tempfile::tempdir().unwrap();
    let synth = || command("synth --inputs x --outputs y,z", "y^4 + z^4 < x && y*z > 1", cache.path());
    let children: Vec<_> = (0..8).map(|_| synth().stdout(Stdio::piped()).spawn().unwrap()).collect();
    let outputs: Vec<_> = children.into_iter().map(|child| child.wait_with_output().unwrap()).collect();
    let (from_cache, _) = expect(true, &mut synth());
    assert!(outputs.iter().all(|output| output.status.success() && output.stdout == from_cache.as_bytes()));
    assert_eq!(UserCrate::files(cache.path()).len(), 1);
}

#[test]
#[cfg(unix)]
fn a_process_killed_while_writing_leaves_no_entry() {
    let cache = tempfile::tempdir().unwrap();
    let synth = || command("synth --inputs x --outputs y", "(x + y + 1)^30 < 7", cache.path());
    // The system kills a process whose file grows past this limit.
    let mut limited = std::process::Command::new("sh");
    limited
        .args(["-c", "ulimit -c 0; ulimit -f 1; exec \"$@\"", "sh", common::NQSYNTH])
        .args(synth().get_args());
    expect(false, limited.env("NQSYNTH_CACHE_DIR", cache.path()));
    let [(path, start)] = &UserCrate::files(cache.path())[..] else { panic!("expected one file") };
    assert!(path.extension().unwrap() == "tmp" && start.starts_with("nqsynth-entry"));
    assert!(expect(true, &mut synth()).0.starts_with("guarantee: complete"));
}
