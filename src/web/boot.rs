//! What the page shows when it opens.

use std::rc::Rc;

use super::state::{Origin, Page};
use crate::formats::link::BUILT_INS;

pub(crate) async fn first_page() -> Page {
    let first = &BUILT_INS[0];
    Page::new(Rc::new(first.case()), Origin::BuiltIn(first))
}
