//! The compiler behind [nqsynth](https://docs.rs/nqsynth): text, to spec, to program, to Rust code.
//!
//! Depend on `nqsynth`, not on this crate: it serves the macro and the command, and has no stable interface.

mod algorithm2;
#[doc(hidden)]
pub mod cache;
#[doc(hidden)]
pub mod codegen;
mod context;
mod deadline;
mod digest;
mod effort;
mod error;
mod explain;
mod gathering;
mod graph;
mod interpreter;
mod limits;
mod names;
mod options;
mod ordinary;
mod program;
mod request;
mod scratch;
mod section;
mod show;
#[doc(hidden)]
pub mod solver;
mod source;
mod spec;
mod strategy;
mod syntax;
mod synthesis;
mod types;
mod why;

#[doc(hidden)]
pub use {
    error::{Error, Subject, closest, quoted},
    interpreter::{Interpreter, RealCheck},
    names::{Access, Found, ListName, Names, Place, check_names, split_names},
    nqsynth_engine::planner::stages::Limit,
    nqsynth_runtime::Guarantee,
    options::{
        Objective, Options, SolverUse, Strategy, parse_effort, parse_guarantee, parse_timeout,
        parse_tolerance,
    },
    request::Request,
    section::Section,
    source::{Encoding, Language, Source},
    syntax::{indexed_names, measured_names},
    synthesis::Synthesis,
    types::Type,
    why::Explainer,
};
