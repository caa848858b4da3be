//! `--effort`.

use crate::common::nqsynth;

const TRIPLE_ROOT: &str = "x^3 - 3*a*x^2 + 3*x - 1 == 0";

#[test]
fn a_degenerate_row_needs_exact_algebra_and_the_work_for_it() {
    for (effort, answer) in [
        ("quick", "1,unknown,,floats cannot decide"),
        ("100", "1,unknown,,\"the effort limit was reached"),
        ("1e9", "1,found,1.0,"),
    ] {
        let flags = format!("run --inputs a --outputs x:f64 --why --effort {effort}");
        let rows = nqsynth(&flags, TRIPLE_ROOT, "a\n2\n1\n").stdout.replace("\"floats", "floats");
        assert!(rows.contains("\n2,found,5.") && rows.contains(answer), "{effort}: {rows}");
    }
}

#[test]
fn synth_states_the_bound() {
    let report = nqsynth("synth --inputs a --outputs x:f64 --effort 2_500_000", TRIPLE_ROOT, "").stdout;
    for part in ["guarantee: sound", "after 2,500,000 units", "remove `effort`, which makes it `complete`"] {
        assert!(report.contains(part), "{report}");
    }
    let refused = nqsynth("synth --inputs a --outputs x:f64 --effort soon", TRIPLE_ROOT, "");
    assert!(refused.code == 2 && refused.stderr.contains("found `soon`"), "{refused:?}");
}
