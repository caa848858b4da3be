//! Generated code, and programs as `synth` shows them.

use crate::common::{request, synthesize};
use nqsynth_core::codegen;

#[test]
fn code_for_the_ring() {
    let request = request("0.9 <= x^2 + y^2 <= 1", "x", "y");
    insta::assert_snapshot!(codegen::standalone(&synthesize(&request).unwrap(), &request.source, "ring"));
}

#[test]
fn listing_with_a_definition_and_a_tower() {
    let request = request("a > 0 && a*w == y + z && y^2 + z^2 < a && y*z > w", "a", "y,z,w");
    insta::assert_snapshot!(synthesize(&request).unwrap().listing());
}

#[test]
fn a_users_text_cannot_leave_the_documentations_fence() {
    let request = request("y > x /* ```\n```rust\npanic!()\n```` */", "x", "y");
    let text = codegen::documentation(&synthesize(&request).unwrap(), &request.source);
    let fences: Vec<&str> = text.lines().filter(|line| line.starts_with('`')).collect();
    assert_eq!(fences, ["`````text", "`````"]);
}
