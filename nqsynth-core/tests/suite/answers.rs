//! Guarantees and answers that follow from a hand argument, with no solver.

use crate::common::{answer, request, synthesize};
use nqsynth_core::{Guarantee, Strategy};

/// Each row is `inputs -> answer`, where `found` stands for any outputs.
fn check(spec: &str, inputs: &str, outputs: &str, guarantee: Guarantee, rows: &[&str]) {
    let request = request(spec, inputs, outputs);
    let synthesis = synthesize(&request).unwrap();
    assert_eq!(synthesis.guarantee(), guarantee, "{spec}");
    for row in rows {
        let (values, expected) = row.split_once(" -> ").unwrap();
        let answer = answer(&synthesis, &request, values);
        let is_found = answer != "infeasible" && answer != "unknown";
        assert!(answer == expected || expected == "found" && is_found, "{spec}: {row}, but got {answer}");
    }
}

fn complete(spec: &str, inputs: &str, outputs: &str, rows: &[&str]) {
    check(spec, inputs, outputs, Guarantee::Complete, rows);
}

#[test]
fn a_negated_strict_atom_keeps_its_boundary() {
    complete("!(y^2 > x) && !(y < 2)", "x", "y", &["4 -> 2", "3.99 -> infeasible"]);
}

#[test]
fn atoms_and_leading_coefficients_may_vanish() {
    complete("x*y <= 0 && y > 5", "x", "y", &["0 -> 6", "1 -> infeasible", "-1 -> 6"]);
    complete("a*y^2 + b*y == 6", "a,b", "y", &["0,4 -> 3/2", "0,0 -> infeasible", "1,0 -> infeasible"]);
    complete("a*z == y - 1 && y*z > 2", "a", "y,z", &["0 -> 1,3", "1 -> found"]);
}

#[test]
fn rational_roots_need_no_factoring() {
    complete("y^3 == x*y && y < 1 && y > -1", "x", "y", &["7 -> 0"]);
    let (prime, square) =
        ("618970019642690137449562111", "383123885216472214589586755549637256619304505646776321");
    let rows = [format!("4/{square} -> 2/{prime}"), format!("2/{square} -> infeasible")];
    complete("y^4 == x^2 && y > 0", "x", "y", &rows.each_ref().map(String::as_str));
}

#[test]
fn outputs_are_the_simplest_in_their_gap() {
    complete(
        "a < y < b",
        "a,b",
        "y",
        &["3.14,3.15 -> 22/7", "-9,9 -> 0", "-7.5,-2 -> -3", "1,1 -> infeasible"],
    );
}

#[test]
fn a_spec_may_have_no_inputs_and_unused_outputs() {
    complete("3y == 1", "", "y,z", &[" -> 1/3,0"]);
}

#[test]
fn solutions_that_move_with_the_input_are_found() {
    let rows = ["1e30,1e-30 -> found", "-1/3,1e-9 -> found", "5,0 -> infeasible"];
    complete("(y - x)^2 + (z - x^2)^2 < r^2 && y*z != 1", "x,r", "y,z", &rows);
    complete(
        "(y - x)^2 + (z - y)^2 + (w - z)^2 <= r",
        "x,r",
        "y,z,w",
        &["2/3,0 -> 2/3,2/3,2/3", "1,-1e-40 -> infeasible"],
    );
}

#[test]
fn a_condition_of_the_projection_may_be_an_atom_too() {
    complete(
        "(x > 0 || y*z > 1) && x*y^2 + z^2 < 1 && y*z^2 > 3",
        "x",
        "y,z",
        &["0 -> found", "1 -> infeasible"],
    );
}

#[test]
fn conics_give_a_rational_point_or_a_proof() {
    let conic = |spec, rows| check(spec, "x", "y,z", Guarantee::Interior, rows);
    conic("y^2 + z^2 == x", &["29 -> found", "21 -> infeasible", "0 -> 0,0", "-1 -> infeasible"]);
    conic("y^2 - 3z^2 == x && y > 1000", &["1 -> found", "-1 -> infeasible", "0 -> infeasible"]);
    conic("(y + z)^2 == x*(y - z) + 2", &["1 -> found", "0 -> infeasible"]);
    complete("y^2 + z^2 == 1 && x < y < x + 1e-20", "x", "y,z", &["0.7 -> found", "1 -> infeasible"]);
}

#[test]
fn finite_intersections_are_decided() {
    let spec = "y^2 + z^2 == 25 && y^3 + z^3 == x && y < z";
    complete(spec, "x", "y,z", &["91 -> 3,4", "92 -> infeasible"]);
    let spec = "y^3 + z^3 == x && y^4 + z^4 == 17 && y < z";
    check(spec, "x", "y,z", Guarantee::Interior, &["9 -> 1,2", "8 -> infeasible"]);
}

#[test]
fn a_cubic_curve_is_searched_and_never_guessed() {
    check("y^3 + z^3 == x", "x", "y,z", Guarantee::Interior, &["9 -> found", "6 -> found", "4 -> unknown"]);
}

#[test]
fn closed_sets_in_space_are_proved_empty() {
    let spec = "y^2 + z^2 + w^2 <= 3 && y*z*w >= x";
    check(spec, "x", "y,z,w", Guarantee::Interior, &["0.999 -> found", "1 -> found", "1.001 -> infeasible"]);
}

#[test]
fn high_powers_cost_little() {
    complete("y^60 + z^60 < x && y^60 > 2z^60 + 1", "x", "y,z", &["1.001 -> found", "1 -> infeasible"]);
}

#[test]
fn linear_specs_are_complete_at_any_size() {
    let names: Vec<String> = (0..30).map(|i| format!("y{i}")).collect();
    let steps: String = (1..30).map(|i| format!(" && y{i} >= y{} + 1", i - 1)).collect();
    let spec = format!("y0 >= 0{steps} && {} < x", names.join(" + "));
    complete(&spec, "x", &names.join(","), &["435 -> infeasible", "435.001 -> found"]);
}

#[test]
fn past_lifting_the_search_finds_points_and_bounds_prove() {
    let names: Vec<String> = (0..9).map(|i| format!("y{i}")).collect();
    let squares: Vec<String> = names.iter().map(|name| format!("{name}^2")).collect();
    let spec = format!("{} <= x && {} >= 1", squares.join(" + "), names.join("*"));
    check(&spec, "x", &names.join(","), Guarantee::Sound, &["9.5 -> found", "0.9 -> infeasible"]);
}

#[test]
fn running_out_of_time_keeps_a_sound_program() {
    let mut request = request("y^2 + z^2 < x && y*z > 1", "x", "y,z");
    request.options.timeout = std::time::Duration::ZERO;
    let synthesis = synthesize(&request).unwrap();
    assert_eq!(synthesis.guarantee(), Guarantee::Sound);
    assert!(synthesis.advice().iter().any(|advice| advice.contains("raise the timeout")));
    assert!(answer(&synthesis, &request, "9").contains(','));
}

#[test]
fn the_papers_strategy_needs_no_solver_for_one_output() {
    let mut request = request("y^5 - x*y == 30", "x", "y");
    request.options.strategy = Strategy::Paper;
    let synthesis = synthesize(&request).unwrap();
    assert_eq!((synthesis.guarantee(), synthesis.covers_reals()), (Guarantee::Complete, true));
    assert_eq!(answer(&synthesis, &request, "1"), "2");
}

#[test]
fn only_a_spec_without_any_solution_warns() {
    let warnings = |spec| synthesize(&request(spec, "x", "y")).unwrap().warnings;
    assert_eq!(warnings("x^2 + y^2 < 1 && x*y > 1"), ["the spec has no solution for any input"]);
    assert!(warnings("x^2 + y^2 <= 2 && x*y >= 1").is_empty());
}

#[test]
fn many_outputs_tied_by_curved_equations_are_found() {
    let names: Vec<String> = (0..16).map(|i| format!("y{i}")).collect();
    let ball = names.iter().map(|name| format!("({name} - 0.7)^2")).collect::<Vec<_>>().join(" + ");
    // Each equation defines an output; is a conic of its own; shares all its outputs with the others.
    let shapes: [fn(usize) -> String; 3] = [
        |i| format!("y{}*(1 + y{i}) == 0.8 + y{}/2", i + 1, i.saturating_sub(2)),
        |i| format!("y{i}^2 + y{}^2 == 1", i + 1),
        |i| format!("y{i}*y{} + y{}*y{} == 1", i + 1, (i + 2) % 16, (i + 5) % 16),
    ];
    for shape in shapes {
        let equations: String = (0..16).step_by(2).map(|i| shape(i) + " && ").collect();
        let rows = ["0.02 -> found", "0 -> infeasible"];
        check(&format!("{equations}{ball} < x"), "x", &names.join(","), Guarantee::Sound, &rows);
    }
}

#[test]
fn clustered_roots_are_told_apart() {
    complete("y^200 > x*(100*y-1)^2 && 0 < y < 1/2", "x", "y", &["2 -> 1/100"]);
    complete("y^20 > (x*y-1)^2 && 0 < y < 1/2", "x", "y", &[&format!("1e308 -> 1/1{}", "0".repeat(308))]);
    complete("y^31 > x*(10*y-1)^4 && 0 < y < 1/2", "x", "y", &["1e9 -> 1/10"]);
    complete("y^30 + x*(10*y-1)^2 <= 0", "x", "y", &["1e9 -> infeasible"]);
    complete("((y - 1/3)^2 - x^2)*(y^2 + 1) == 0 && y > 1/3", "x", "y", &["1e-30 -> found"]);
}

#[test]
fn a_loan_may_run_for_360_months() {
    let payments: Vec<String> = (1..=360).map(|month| format!("pay/(1 + r/12)^{month}")).collect();
    // The annuity formula gives 1798.65 for 300,000 at 6%.
    let spec = format!("abs({} - 300000) < 1 && abs(pay - near) < 0.005", payments.join(" + "));
    complete(&spec, "r,near", "pay", &["0.06,1798.65 -> found", "0.06,1798.67 -> infeasible"]);
}

#[test]
fn products_of_pieces_in_strict_atoms_stay_strict() {
    let spec = "abs(y^2+z^3-x)*abs(y^3+z^2-1) < 1 && abs(y^2+z^3-x)*(y^2+z^2+1) < w";
    complete(spec, "x,w", "y,z", &["1,0 -> infeasible", "1,0.01 -> found"]);
}

#[test]
fn one_output_is_complete_with_any_number_of_pieces() {
    let terms = "y^2-7y y^2-3y y^3-6 y^3-9 y^2-6 y^2-3 y^2-9y y^2-9y y^3-y y^2-8y y^2-9 y^3-7y".split(' ');
    let sum = terms.map(|term| format!("abs({term})")).collect::<Vec<_>>().join(" + ");
    complete(&format!("{sum} == x"), "x", "y", &["75 -> 2", "0 -> infeasible"]);
}

#[test]
fn bounds_come_before_a_long_projection() {
    let spec = "2*z^3*w + 2*w^2*y*z - x*z^3 > 1 && 2*y^3*x - 2*z*w^2*x < 1 && y^2 + z^2 + w^2 < 1";
    check(spec, "x", "y,z,w", Guarantee::Complete, &["1e-320 -> infeasible"]);
    let spec = "(29*x-37)*(y^5*z+z^4*w^2-w^3*y^3+y*z*w-1) > 0 && y^4+z^4+w^4+y*z*w+y+2*z+3*w < -9 && y^3*z+z^3*w+w^3*y+y^2 > 2";
    check(spec, "x", "y,z,w", Guarantee::Sound, &["2 -> infeasible"]);
}

#[test]
fn distinct_outputs_need_no_branching() {
    let spec =
        "all(i in 0..11, all(j in 0..i, y[i] != y[j])) && y[9] <= 1 && y[10] <= 1 && y[9] + y[10] >= x";
    complete(spec, "x", "y[11]", &["2 -> infeasible", "1.99 -> found"]);
}
