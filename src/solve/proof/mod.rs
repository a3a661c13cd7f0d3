//! The lower bound: a box is safe if one rule serves every realisation in it.
//!
//! The rule is affine. It is a solution for the centre of the box, plus for each value a fixed
//! *response* times the value's distance from that centre. One LP fits the responses, a second finds
//! the largest box and the centre for them, and plain arithmetic then checks the rule against the
//! model's own rows. Only that check is trusted. A lookup table may stand in for the AGC's responses.

mod anchor;
mod check;
mod fit;
mod groups;
mod impulse;
mod impulse_fit;
mod lookup;
mod lookup_fit;
mod movers;
mod policy;
mod terms;
#[cfg(test)]
mod tests;
mod widen;

pub(super) use groups::Richness;
pub(super) use policy::Policy;
pub(super) use widen::largest_box;
