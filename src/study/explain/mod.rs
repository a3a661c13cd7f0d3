//! Why a result is what it is: the limits behind it, its worst cases, and how the cuts found it.
//!
//! Whatever takes more than one LP is a value with an `advance` method, which does a short piece of
//! the work and says whether more is left, so that a worker can stop between any two.

mod approach;
mod binding;
mod history;
mod layout;
mod lever;
mod pressure;
mod ranking;
mod region;
mod service;
#[cfg(test)]
pub(crate) mod tests;

pub(crate) use binding::{Binding, WorstCase, by_falling};
pub(crate) use history::History;
pub(crate) use layout::lay_out;
pub(crate) use lever::{Kind, Lever, Side, line_name};
pub(crate) use pressure::cause;
pub(crate) use ranking::{Basis, Entry, Ranking};
pub(crate) use region::{Plane, Region, clip, rectangle};
pub(crate) use service::{Service, Trace, Verdict, serve, serve_corner};
