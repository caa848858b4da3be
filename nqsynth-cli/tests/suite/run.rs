//! `nqsynth run`, on CSV as people save it.

use crate::common::{Finished, command, nqsynth};
use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

const FLAGS: &str = "run --inputs a,b --outputs y";
const SPEC: &str = "y^2 == a && y >= b && a > 2";
const ANSWERS: &str = "a,b,status,y\n9/4,-1,found,3/2\n2,0,infeasible,\n";

fn run(csv: impl AsRef<[u8]>) -> Finished {
    nqsynth(FLAGS, SPEC, csv)
}

#[test]
fn every_form_gives_the_clean_files_answers() {
    let utf16 = |bytes: fn(u16) -> [u8; 2]| {
        "\u{feff}a\tb\r\n2.25\t−1\r\n2\t0\r\n".encode_utf16().flat_map(bytes).collect()
    };
    let texts = [
        "a,b\n9/4,-1\n2,0\n",
        "\u{feff}a,b\r\n2.25,-1\r\n2,0",
        "a,b\r225e-2,-1.0\r+2,-0\r",
        "\n a , b \n\n 2.25 , -1 \n,\n \"2\" ,0\n\n",
        "Samples, March\n\nB,note,A\n-1,\"one, \"\"two\"\"\nthree\",2.25\n0,,2\n",
        "a;b\n2,25;-1\n2,0;0\n",
        "sep=;\n\"a\";\"b\";\n2.25;-1;\n2;0;\n",
        "a,b\n\"2,25\",-1\n# a note\na,b\n2,0\n",
    ];
    let encoded: [Vec<u8>; 3] =
        [utf16(u16::to_le_bytes), utf16(u16::to_be_bytes), b"a,b,gr\xf6\xdfe\n2.25,-1,\xe9\n2,0,\n".into()];
    for csv in texts.map(Vec::from).into_iter().chain(encoded) {
        let Finished { code, stdout, stderr } = run(&csv);
        assert_eq!((code, &*stdout, &*stderr), (0, ANSWERS, ""), "{}", String::from_utf8_lossy(&csv));
    }
}

#[test]
fn a_bad_row_is_placed_and_the_answers_before_it_are_kept() {
    for (row, message) in [
        ("4,x", "row 4, column 2 (`b`): `x` is not a number"),
        ("4", "row 4, column 2 (`b`): the value is missing"),
        ("1/0,1", "row 4, column 1 (`a`)"),
        ("1e999999999999,1", "limit"),
        ("2,25,1", "row 4, column 3: the row has 3 fields"),
        ("\"1,234\",1", "row 4, column 1 (`a`): `1,234` is ambiguous"),
        ("\"4,1", "row 4, column 1: this quote is never closed"),
    ] {
        let finished = run(format!("a,b\n9/4,-1\n2,0\n{row}\n"));
        assert!(
            finished.code == 1 && finished.stdout == ANSWERS && finished.stderr.contains(message),
            "{finished:?}"
        );
    }
}

#[test]
fn a_bad_header_is_explained() {
    for (csv, message) in [
        ("", "is empty"),
        ("1,2\n", "no column is named `a`"),
        ("a,bb\n1,2\n", "is it the column `bb`?"),
        ("a,b,a\n1,2,3\n", "columns 1 and 3 both name the input `a`"),
        ("a;b\n1.234;0\n", "`1.234` is ambiguous"),
    ] {
        let finished = run(csv);
        assert!(finished.code == 1 && finished.stderr.contains(message), "{finished:?}");
    }
}

#[test]
fn inputs_that_differ_in_case_are_not_mixed_up() {
    let finished = nqsynth("run --inputs r,R --outputs y", "y == R - r", "R,r\n5,2\n");
    assert_eq!(finished.stdout, "r,R,status,y\n2,5,found,3\n");
}

#[test]
fn a_spec_without_inputs_gets_one_row() {
    assert_eq!(nqsynth("run --outputs y,z", "y^3 + z^3 == 3", "").stdout, "status,y,z\nunknown,,\n");
}

#[test]
fn the_objective_is_printed_beside_an_exists_and_near_underflow() {
    let witnessed = nqsynth("run --outputs x:f64 --minimize 2x", "exists(t, x == exp(t) && t >= 0)", "");
    assert_eq!(witnessed.stdout, "status,x,objective\nbest,1.0,2.0\n");
    let lost = nqsynth("run --outputs n:i64 --minimize (exp(n*1e-40)-1)*1e40", "n == 1", "");
    assert_eq!(lost.stdout, "status,n,objective\nbest,1,\n");
    let tiny = nqsynth("run --outputs x:f64 --minimize exp(-x)", "x == 695", "");
    assert!(
        tiny.stdout.starts_with("status,x,objective\nbest,695.0,1.4633") && tiny.stdout.ends_with("e-302\n"),
        "{}",
        tiny.stdout
    );
}

#[test]
fn rows_are_answered_as_they_come_until_the_pipe_closes() {
    let cache = tempfile::tempdir().unwrap();
    let mut run = command(FLAGS, SPEC, cache.path());
    let mut child = run.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    stdin.write_all(b"a,b\n4,0\n").unwrap();
    assert_eq!(BufReader::new(child.stdout.take().unwrap()).lines().nth(1).unwrap().unwrap(), "4,0,found,2");
    while stdin.write_all(b"4,0\n").is_ok() {}
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &*output.stderr), (Some(0), &b""[..]));
}

#[test]
fn no_row_is_dropped_or_shifted() {
    for (csv, values) in [
        ("id,\"width\n(mm)\",x,note\n1,20,3,\n", "3"),
        ("\"a\nx\nb\";x\n1;2\n", "2"),
        ("id,x\n# second batch, \"later\n# 2,7\n#1,5\n#note\n#----\n\"# 2\",6\n", "5 6"),
        ("# made by hand, \"today\nx\n#note\n1,\n", "1"),
        ("n,x,a,b,c\n \"a,5,b\",3,,,\n", "3"),
        ("x,note\n1,high,\n", "1"),
    ] {
        let finished = nqsynth("run --inputs x --outputs y", "y == x", csv);
        let found: Vec<_> = finished.stdout.lines().skip(1).filter_map(|row| row.split(',').next()).collect();
        assert_eq!((finished.code, &*found.join(" ")), (0, values), "{csv}: {finished:?}");
    }
    for (csv, place) in [
        ("x\n1\n#DIV/0!\n4\n", "row 3, column 1"),
        ("x,note\n#N/A,\n", "row 2, column 1"),
        ("x\n#NV\n", "row 2, column 1"),
        ("x\n#Error\n", "row 2, column 1"),
        ("x\n####\n", "row 2, column 1"),
        ("x\n1\n\"\"\n", "row 3, column 1"),
        ("id,x\n#1\n", "row 2, column 2"),
        ("\"x\",\"note\"\n\"1\",5,\"\"\n", "row 2, column 3"),
        ("x,note\n1,5,\n", "row 2, column 3"),
        ("id,\"x\n1,2\n", "row 1, column 2"),
    ] {
        let finished = nqsynth("run --inputs x --outputs y", "y == x", csv);
        assert!(finished.code == 1 && finished.stderr.contains(place), "{csv}: {finished:?}");
    }
}

#[test]
fn a_killed_run_has_printed_its_finished_rows() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("rows.csv");
    // Each row of 33 uses up the effort limit. All of the answers together would not fill a buffer.
    let slow_rows = 100;
    std::fs::write(&path, format!("x\n4\n{}", "33\n".repeat(slow_rows))).unwrap();
    let spec = "a^3 + b^3 + c^3 == x && x > 4";
    let mut run = command("run --inputs x --outputs a:i64,b:i64,c:i64", spec, folder.path());
    let mut child = run.arg("--rows").arg(path).stdout(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    let first: Vec<String> = lines.by_ref().take(2).collect();
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(first, ["x,status,a,b,c", "4,infeasible,,,"]);
    assert!(lines.count() < slow_rows, "the first row waited for all the others");
}
