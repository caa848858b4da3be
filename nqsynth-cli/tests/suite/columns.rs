//! `nqsynth run` with types, arrays, lists and objectives.

use crate::common::nqsynth;

fn table(flags: &str, spec: &str, csv: &str) -> String {
    let finished = nqsynth(&format!("run {flags}"), spec, csv);
    assert_eq!((finished.code, &*finished.stderr), (0, ""));
    finished.stdout
}

#[test]
fn typed_outputs_print_as_their_types_and_inputs_as_written() {
    let spec = "y^2 == v[0] && y > 0 && n <= v[1] < n + 1 && (odd <-> on)";
    let answers = table(
        "--inputs v[2],on:bool --outputs y:f64,n:u8,odd:bool",
        spec,
        "v[1],on,v[0]\n2.50,TRUE,2\n300,0,1\n",
    );
    assert_eq!(
        answers,
        "v[0],v[1],on,status,y,n,odd\n2,2.50,TRUE,found,1.4142135623730951,2,true\n1,300,0,infeasible,,,\n"
    );
}

#[test]
fn a_list_has_a_row_for_each_solution() {
    let answers = table("--inputs a,b --outputs y --all", "a*y^2 == b", "a,b\n1,4\n1,-1\n0,0\n");
    assert_eq!(answers, "a,b,status,y\n1,4,found,-2\n1,4,found,2\n1,-1,infeasible,\n0,0,partial,0\n");
}

#[test]
fn an_objective_has_its_statuses_and_a_column() {
    let answers =
        table("--inputs a --outputs y --maximize 2y --digits 3", "a*y <= 1 && a != 5", "a\n3\n0\n5\n");
    assert_eq!(
        answers,
        "a,status,y,objective\n3.000,best,0.333,0.667\n0.000,unbounded,,\n5.000,infeasible,,\n"
    );
}

#[test]
fn irrational_solutions_are_pointed_out_once() {
    let finished = nqsynth("run --inputs x --outputs y", "y^2 == x", "x\n-1\n2\n3\n");
    assert_eq!(finished.stderr.matches("`:f64`").count(), 1, "{finished:?}");
    assert_eq!(table("--inputs x --outputs y", "y^2 == x", "x\n-1\n"), "x,status,y\n-1,infeasible,\n");
}

#[test]
fn an_input_must_fit_its_type() {
    for (value, message) in [("256", "does not fit the type `u8`"), ("1.5", "not a whole number")] {
        let finished = nqsynth("run --inputs n:u8 --outputs y", "y == n", format!("n\n{value}\n"));
        assert!(
            finished.code == 1
                && finished.stderr.contains("row 2, column 1")
                && finished.stderr.contains(message),
            "{finished:?}"
        );
    }
}

#[test]
fn the_commands_own_columns_give_way_to_the_users_names() {
    for (flags, spec, csv, answers) in [
        ("--inputs status --outputs y", "y == status", "status\n1\n", "status,status_,y\n1,found,1\n"),
        ("--outputs status", "status == 1", "", "status_,status\nfound,1\n"),
        ("--outputs status_,status", "status == status_ == 1", "", "status__,status_,status\nfound,1,1\n"),
        ("--outputs status[1]", "status[0] == 1", "", "status,status[0]\nfound,1\n"),
        ("--outputs objective", "objective == 1", "", "status,objective\nfound,1\n"),
        (
            "--outputs objective --minimize 2objective",
            "objective >= 1",
            "",
            "status,objective,objective_\nbest,1,2\n",
        ),
        (
            "--inputs objective --outputs y --minimize 2y",
            "y >= objective",
            "objective\n1\n",
            "objective,status,y,objective_\n1,best,1,2\n",
        ),
    ] {
        assert_eq!(table(flags, spec, csv), answers, "{flags}");
    }
}
