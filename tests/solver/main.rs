//! The solver against independent answers.

mod brute_force;
mod expected;
mod limits;
mod properties;
mod random;
mod studies;
mod support;
