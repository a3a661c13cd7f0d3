//! What the page shows when it opens.

use std::rc::Rc;

use super::share;
use super::state::{Origin, Page};
use crate::formats::link::BUILT_INS;

pub(crate) fn first_page() -> Page {
    let first = &BUILT_INS[0];
    share::first_page().unwrap_or_else(|| Page::new(Rc::new(first.case()), Origin::BuiltIn(first)))
}
