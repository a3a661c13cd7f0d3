//! What a solve returns; its JSON form is that of `gridflex solve --json`.

use serde::{Deserialize, Serialize};

use crate::case::Scales;

/// A box of load uncertainty, its indices, and what is proved about it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Solution {
    /// How much is proved.
    pub status: Status,
    /// The method that ran.
    pub method: Method,
    /// The scales that it ran with.
    pub study: Scales,
    /// The least cost of the nominal point at ramp and line scales 1, $/h.
    pub base_cost: f64,
    /// The indices of `lambda`.
    pub indices: Indices,
    /// The best box found.
    pub lambda: Lambda,
    /// The TF of `proved_lambda`.
    pub tf_lower: f64,
    /// A box proved safe.
    pub proved_lambda: Lambda,
    /// No box has a larger TF.
    pub tf_upper: f64,
    /// The feasibility cuts that this solve found.
    pub cuts: usize,
}

/// How much of a [`Solution`] is proved.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// `lambda` is `proved_lambda`, and the bounds meet within 1e-4.
    Optimal,
    /// The search could not break `lambda`; the optimum lies between the bounds.
    Bracketed,
    /// Ended early: the bounds hold, but `lambda` is only the current candidate.
    Stopped,
}

/// How corners that cannot be served are found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Method {
    /// The paper's exact separation MILP (8).
    Exact,
    /// Exact separation by branching over the corners.
    Branch,
    /// Corner search, with a policy as the proof.
    Search,
}

/// The fraction of its deviation by which each load may move; 0 where the deviation is.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Lambda {
    /// Upward, for each bus in the case's order.
    pub bus_up: Vec<f64>,
    /// Downward, for each bus in the case's order.
    pub bus_down: Vec<f64>,
    /// Upward, for each AGC step.
    pub step_up: Vec<f64>,
    /// Downward, for each AGC step.
    pub step_down: Vec<f64>,
}

/// The seven indices (10a)-(10g), each in [0, 1]; `None` where its range is zero.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Indices {
    /// Total flexibility.
    pub tf: Option<f64>,
    /// Economic dispatch flexibility.
    pub edf: Option<f64>,
    /// AGC flexibility.
    pub agcf: Option<f64>,
    /// Upward economic dispatch flexibility.
    pub edupf: Option<f64>,
    /// Downward economic dispatch flexibility.
    pub eddnf: Option<f64>,
    /// Upward AGC flexibility.
    pub agcupf: Option<f64>,
    /// Downward AGC flexibility.
    pub agcdnf: Option<f64>,
}

impl Indices {
    /// Each index with its JSON name, in the paper's order.
    pub(crate) fn named(&self) -> [(&'static str, Option<f64>); 7] {
        [
            ("tf", self.tf),
            ("edf", self.edf),
            ("agcf", self.agcf),
            ("edupf", self.edupf),
            ("eddnf", self.eddnf),
            ("agcupf", self.agcupf),
            ("agcdnf", self.agcdnf),
        ]
    }
}
