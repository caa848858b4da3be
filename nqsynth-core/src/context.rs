//! What one synthesis works with.

use crate::options::Options;
use crate::solver::Solvers;
use crate::spec::Spec;
use std::time::Instant;

pub struct Context<'a> {
    pub spec: &'a Spec,
    pub options: &'a Options,
    pub solvers: &'a Solvers,
    pub deadline: Instant,
    pub progress: &'a (dyn Fn(&str) + Sync),
}
