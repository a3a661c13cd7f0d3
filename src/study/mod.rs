//! Sweeps, the paper's published tables, and explanations.

pub(crate) mod plan;
