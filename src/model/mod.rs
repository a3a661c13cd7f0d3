//! A case as rows: shift factors, dynamics, dispatch, AGC and budget.

mod dynamics;
mod error;
mod plain;

pub(crate) use dynamics::Dynamics;
pub use error::SolveError;
pub use plain::{Dispatch, dispatch};
