//! Tables of calls with their answers.

use super::{numbers, reply, request, synthesize};
use nqsynth_core::Guarantee;
use nqsynth_runtime::number::Rat;

/// Each row is `inputs -> status outputs; outputs`, of which the outputs may be left out.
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
        assert!(answer == expected || status == expected, "{spec}: {row}, but got {answer}");
    }
}

pub fn complete(spec: &str, names: &str, goal: &str, rows: &[&str]) {
    check(spec, names, goal, Guarantee::Complete, rows);
}
