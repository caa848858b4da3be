//! Algorithm 2 with the real z3 and QEPCAD.

use crate::common;
use crate::common::{answer, request, synthesize};
use nqsynth_core::solver::Solvers;
use nqsynth_core::{Guarantee, Request, SolverUse, Strategy};

const ELLIPSOIDS: &str = "x^2 + y^2/9 + z^2/16 <= 1 && x^2/9 + y^2/16 + z^2 - 4*z + 2 > 0";

fn with_solvers(spec: &str, outputs: &str, strategy: Strategy) -> Request {
    let mut request = request(spec, "x", outputs);
    (request.options.strategy, request.options.solvers) = (strategy, SolverUse::Required);
    request.options.timeout = std::time::Duration::from_secs(300);
    request
}

#[test]
#[ignore = "needs z3 and QEPCAD"]
fn the_ring_gets_its_guard() {
    let request = with_solvers("0.9 <= x^2 + y^2 <= 1", "y", Strategy::Paper);
    insta::assert_snapshot!(synthesize(&request).unwrap().listing());
}

#[test]
#[ignore = "needs z3 and QEPCAD"]
fn lines_cover_the_ellipsoids_to_their_tips() {
    let request = with_solvers(ELLIPSOIDS, "y,z", Strategy::Paper);
    let synthesis = synthesize(&request).unwrap();
    assert_eq!((synthesis.guarantee(), synthesis.covers_reals()), (Guarantee::Complete, true));
    assert_eq!(["1", "-1", "1.001"].map(|x| answer(&synthesis, &request, x)), ["0,0", "0,0", "infeasible"]);
}

#[test]
#[ignore = "needs z3 and QEPCAD"]
fn covering_the_reals_does_not_prove_that_no_rational_output_exists() {
    let request = with_solvers("y^2 + z^2 == x", "y,z", Strategy::Paper);
    let synthesis = synthesize(&request).unwrap();
    assert_eq!((synthesis.guarantee(), synthesis.covers_reals()), (Guarantee::Sound, true));
    assert_eq!(answer(&synthesis, &request, "-1"), "infeasible");
    // 1009 = 15^2 + 28^2, which lies on none of the lines.
    assert_eq!(answer(&synthesis, &request, "1009"), "unknown");
}

#[test]
#[ignore = "needs z3 and QEPCAD"]
fn irrational_models_give_no_wrong_answer() {
    let request = with_solvers(
        "x^2 == 2 && y > z || x == 1 && y^2 + z^2 == 1 && y > 0 && z > 0",
        "y,z",
        Strategy::Paper,
    );
    let synthesis = synthesize(&request).unwrap();
    assert_ne!(answer(&synthesis, &request, "1"), "infeasible");
    assert!(!answer(&synthesis, &request, "1.414").contains(','));
}

#[test]
#[ignore = "needs z3 and QEPCAD"]
fn the_solvers_raise_a_guarantee_that_lifting_cannot() {
    let spec = "y^4 + z^4 + w^4 + y*z*w*x <= 1 - x^2 && x^2 <= 1/4";
    assert_eq!(synthesize(&request(spec, "x", "y,z,w")).unwrap().guarantee(), Guarantee::Interior);
    assert_eq!(
        synthesize(&with_solvers(spec, "y,z,w", Strategy::Auto)).unwrap().guarantee(),
        Guarantee::Complete
    );
}

#[test]
#[ignore = "needs z3 and QEPCAD"]
fn the_precondition_is_in_the_users_names() {
    let request = request("long_name*y == 1 && y^2 + b < 0", "long_name,b", "y");
    let precondition = request.precondition(&Solvers::from_env()).unwrap();
    let check = common::request(&format!("y == 0 && ({precondition})"), "long_name,b", "y");
    let synthesis = synthesize(&check).unwrap();
    let answers = ["1,-2", "-1,-2", "1,-1", "0,-2"].map(|inputs| answer(&synthesis, &check, inputs));
    assert_eq!(answers, ["0", "0", "infeasible", "infeasible"]);
}
