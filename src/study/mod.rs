//! Sweeps, the paper's published tables, and explanations.

pub(crate) mod index;
pub(crate) mod plan;
pub(crate) mod text;
