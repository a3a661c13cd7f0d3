//! The largest servable box: master, corner search, exact separation and proof.

mod solution;
mod solver;

pub use solution::{Indices, Lambda, Method, Solution, Status};
pub use solver::{Options, solve};
pub(crate) use solver::{Phase, Solver};
