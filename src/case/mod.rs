//! The case: its types, defaults and validation.

mod types;

pub use types::{Agc, AgcUnit, Branch, Bus, Case, Generator, PerStep, Reserves, Scales};
