//! Bytes to a case and back.

pub(crate) mod link;
