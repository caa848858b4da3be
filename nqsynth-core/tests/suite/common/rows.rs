//! Tables of calls with their answers.

use super::{numbers, reply, request, synthesize};
use nqsynth_core::Guarantee;
use nqsynth_runtime::number::Rat;

/// Each row is `inputs -> status outputs; outputs`, of which the outputs may be left out. After a `~`, floats need
/// only have their promised digits.
pub fn check(spec: &str, names: &str, goal: &str, least: Guarantee, rows: &[&str]) {
    let (inputs, outputs) = names.split_once(" -> ").unwrap();
    let mut request = request(spec, inputs, outputs);
    super::set_goal(&mut request, goal);
    let synthesis = synthesize(&request).unwrap_or_else(|error| panic!("{error}"));
    assert!(synthesis.guarantee() >= least, "{spec} is {}", synthesis.guarantee());
    let print = |value: &_| {
        if outputs.contains(":f") {
            format!("{:?}", Rat::from(value).to_f64())
        } else {
            ToString::to_string(value)
        }
    };
    for row in rows {
        let (values, expected) = row.split_once(" -> ").unwrap();
        let reply = reply(&synthesis.compile(), &numbers(values), synthesis.names.outputs().len());
        let solutions: Vec<_> =
            reply.solutions.iter().map(|own| own.iter().map(print).collect::<Vec<_>>().join(",")).collect();
        let status = format!("{:?}", reply.status).to_lowercase();
        let answer = format!("{status} {}", solutions.join("; "));
        let is_near = expected
            .split_once(" ~")
            .is_some_and(|(own, outputs)| own == status && are_near(outputs, &solutions.join(";")));
        assert!(answer == expected || status == expected || is_near, "{spec}: {row}, but got {answer}");
    }
}

fn are_near(expected: &str, actual: &str) -> bool {
    let floats =
        |text: &str| text.split([',', ';']).map(|own| own.trim().parse().unwrap()).collect::<Vec<f64>>();
    let (expected, actual) = (floats(expected), floats(actual));
    expected.len() == actual.len()
        && expected.iter().zip(actual).all(|(a, b)| (a - b).abs() <= 1e-12 * a.abs())
}

pub fn complete(spec: &str, names: &str, goal: &str, rows: &[&str]) {
    check(spec, names, goal, Guarantee::Complete, rows);
}
