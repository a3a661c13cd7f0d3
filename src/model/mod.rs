//! A case as rows: shift factors, dynamics, dispatch, AGC and budget.

mod agc;
mod dynamics;
mod error;
mod lines;
mod network;
mod output;
mod plain;
mod recourse;
mod reserves;
mod serve;
mod shortfall;
mod system;

pub(crate) use agc::Stage;
pub(crate) use dynamics::Dynamics;
pub use error::SolveError;
pub use plain::{Dispatch, dispatch};
pub(crate) use recourse::{Limit, Recourse, Reserve};
pub(crate) use serve::Served;
pub(crate) use shortfall::significant;
pub(crate) use system::Model;
