//! Exercises: their format, their checking and the form that writes them. See `docs/teaching.md`.

mod check;
mod exercise;
pub(crate) mod form;
#[cfg(test)]
mod tests;

pub(crate) use check::{Verdict, effort, judge};
pub(crate) use exercise::{Assignment, Exercise, Prediction, Target};
