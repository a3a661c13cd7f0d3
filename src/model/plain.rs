//! Plain DC economic dispatch: no ramps, reserves or AGC.

use serde::{Deserialize, Serialize};

use super::SolveError;
use crate::case::Case;

/// The least-cost way to serve the nominal loads.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Dispatch {
    /// The energy cost, $/h.
    pub cost: f64,
    /// Each generator's output, in the case's order.
    pub output_mw: Vec<f64>,
    /// Each branch's flow from `from` to `to`, in the case's order.
    pub flow_mw: Vec<f64>,
}

/// Finds the least-cost DC dispatch within the output and line limits, at line scale 1.
pub fn dispatch(_case: &Case) -> Result<Dispatch, SolveError> {
    Err(SolveError::Failed("the dispatch model is not built yet".into()))
}
