//! Bytes to a case and back.
//!
//! Each reader turns its files into a [`draft::Draft`]: what they hold, and where. One builder then
//! checks the draft, fills in what is missing and validates the case, the same way for every format.

mod archive;
mod assumptions;
mod authors;
mod draft;
mod import;
mod json;
pub(crate) mod link;
mod matpower;
mod read;
pub(crate) mod tables;
#[cfg(test)]
mod tests;
mod text;

pub(crate) use assumptions::{Assumed, Assumptions};
pub(crate) use import::{Import, InputFile, Note};
pub(crate) use read::read;
