//! The largest servable box: master, corner search, exact separation and proof.

mod agenda;
mod ceiling;
mod chain;
pub(crate) mod cut;
pub(crate) mod exact;
pub(crate) mod master;
mod memory;
mod moves;
mod planes;
mod proof;
pub(crate) mod reach;
pub(crate) mod run;
mod search;
pub(crate) mod setting;
mod solution;
mod solver;

pub(crate) use chain::Chain;
pub use solution::{Indices, Lambda, Method, Solution, Status};
pub use solver::{Options, solve};
pub(crate) use solver::{Phase, Solver};
