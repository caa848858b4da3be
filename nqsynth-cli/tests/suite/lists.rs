//! The columns of lists and places, and `--why`.

use crate::common::nqsynth;

fn table(flags: &str, spec: &str, csv: &str) -> String {
    let finished = nqsynth(&format!("run {flags}"), spec, csv);
    assert_eq!((finished.code, &*finished.stderr), (0, ""));
    finished.stdout
}

const TOTAL: &str = "y == sum(i in 0..xs.len(), xs[i])";

#[test]
fn blank_cells_shorten_a_list() {
    let answers =
        table("--inputs xs[] --outputs y", TOTAL, "XS[1],id,xs[0],xs [2]\n2,a,1,4\n,b,1\n\n,c,,\n,,,\n");
    assert_eq!(answers, "xs[0],xs[1],xs[2],status,y\n1,2,4,found,7\n1,,,found,1\n,,,found,0\n,,,found,0\n");
    let answers = table("--inputs xs[],k --outputs y", "y == k*xs[1]", "k,xs[0],xs[1]\n2,1,3\n,,\n2,1,\n");
    assert_eq!(answers, "k,xs[0],xs[1],status,y\n2,1,3,found,6\n2,1,,unknown,\n");
}

#[test]
fn a_place_is_a_column_however_it_is_declared() {
    let spec = "y == p.x + limits::TOP + sum(i in 0..w.len(), if w[i].on { w[i].a } else { 0 })";
    let csv = "w[0].a,w[0].on,w[1].a,w[1].on,p.x,limits::TOP\n1,true,2,false,10,100\n";
    for inputs in ["p,limits::TOP,w[]", "p.x:f64,limits::TOP:u8,w[].on:bool,w[].a:f64"] {
        assert_eq!(
            table(&format!("--inputs {inputs} --outputs y:i32"), spec, csv),
            "p.x,limits::TOP,w[0].on,w[1].on,w[0].a,w[1].a,status,y\n10,100,true,false,1,2,found,111\n"
        );
    }
}

#[test]
fn each_list_in_a_list_has_its_own_length() {
    let spec = "y == sum(i in 0..m.len(), 10^i*m[i].len())";
    let answers =
        table("--inputs m[][] --outputs y", spec, "m[0][0],m[0][1],m[1][0],m[1][1]\n1,1,1,\n,,1,1\n");
    assert!(answers.ends_with("\n1,1,1,,found,12\n,,1,1,found,20\n"), "{answers}");
}

#[test]
fn a_gap_in_an_outer_index_is_an_error() {
    let finished = nqsynth("run --inputs m[][] --outputs y", "y == m.len()", "m[0][0],m[5][0]\n1,1\n");
    assert!(finished.stderr.contains("no column is named `m[1][0]`"), "{finished:?}");
}

#[test]
fn a_gap_in_a_list_is_an_error() {
    let mistakes = [
        ("xs[0],xs[1],xs[2]\n1,,3\n", "row 2, column 2 (`xs[1]`): the value is missing"),
        ("xs[0],xs[2]\n1,3\n", "row 1: no column is named `xs[1]`"),
        ("xs[1],xs[2]\n1,3\n", "no column is named `xs[0]`"),
        ("xs[0],xs[1],xs[1]\n1,2,3\n", "columns 2 and 3 both name the input `xs[1]`"),
    ];
    for (csv, message) in mistakes {
        let finished = nqsynth("run --inputs xs[] --outputs y", TOTAL, csv);
        assert!(finished.code == 1 && finished.stderr.contains(message), "{finished:?}");
    }
}

#[test]
fn why_names_the_fewest_conjuncts_as_they_were_written() {
    let spec = "let high = x > 1 && y > 1; (x + y <= a && x >= 0) && 0 <= y <= 9 && high && (x < b || y < b)";
    let answers = table("--why --inputs a,b --outputs x,y", spec, "a,b\n5,5\n-1,5\n5,1\n");
    let reasons: Vec<&str> = answers.lines().filter_map(|line| line.rsplit(',').next()).collect();
    assert_eq!(reasons, ["why", "", "x + y <= a && high", "high && (x < b || y < b)"]);
    let script = "(declare-const y Real)(assert (> y 2))(assert (> y 0))(assert (< y 1))";
    assert_eq!(
        nqsynth("run --why --outputs y", script, "").stdout,
        "status,y,why\ninfeasible,,(> y 2) (< y 1)\n"
    );
}

#[test]
fn why_gives_the_reason_for_a_doubt() {
    let cases = [
        ("--all --outputs y:f64", "sin(y) == 0.5", "", "repeat without end"),
        ("--all --outputs y", "y > 0", "", "infinitely many"),
        ("--outputs y:f64", "2 <= y^2 <= 2", "", "too thin"),
        ("--inputs xs[] --outputs y", "y == xs[xs.len()]", "xs[0]\n1\n", "too short"),
        ("--outputs y:f64 --minimize sqrt(y)", "y < -1", "", "objective is not defined"),
    ];
    for (flags, spec, csv, reason) in cases {
        let answers = nqsynth(&format!("run --why {flags}"), spec, csv).stdout;
        assert!(answers.contains(reason), "{answers}");
    }
}
