//! Why a solve gave no result.

use serde::{Deserialize, Serialize};

use crate::case::Problems;
use crate::lp::LpError;

/// Why a solve gave no result. Each variant holds a sentence for the user.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, thiserror::Error)]
#[serde(tag = "status", content = "message", rename_all = "lowercase")]
#[non_exhaustive]
pub enum SolveError {
    /// The case or the scales make no sense.
    #[error("{0}")]
    Invalid(String),
    /// The nominal point cannot be served: which limits fall short, and by how much.
    #[error("{0}")]
    Infeasible(String),
    /// The arithmetic broke down. This says nothing about the power system.
    #[error("the solver failed ({0}); this does not mean that the case is infeasible")]
    Failed(String),
}

impl From<Problems> for SolveError {
    fn from(problems: Problems) -> Self {
        Self::Invalid(problems.to_string())
    }
}

impl From<LpError> for SolveError {
    fn from(error: LpError) -> Self {
        Self::Failed(error.to_string())
    }
}
