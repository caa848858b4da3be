//! The tests of this crate are one program, which links once and runs them side by side.

mod answers;
mod cache;
mod common;
mod differential;
mod effort;
mod extremes;
mod faults;
mod floats;
mod functions;
mod limits;
mod lists;
mod planted;
mod planted_functions;
#[cfg(target_os = "linux")]
#[path = "../../../tests/processes/mod.rs"]
mod processes;
mod queries;
mod readers;
mod rust_forms;
mod snapshots;
mod solver_output;
mod solvers;
mod warnings;
mod whole;
