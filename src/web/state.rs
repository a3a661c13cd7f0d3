//! What the user has chosen: the case, the scales and the view.

use std::rc::Rc;

use yew::prelude::*;

use super::tabs;
use super::work::Work;
use crate::case::{Case, Scales};
use crate::formats::link::BuiltIn;

/// Where the starting case came from.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Origin {
    BuiltIn(&'static BuiltIn),
    /// A file, a URL or a link that carried the whole case.
    External,
}

#[derive(Clone, Debug)]
pub(crate) struct Page {
    /// The case being solved. It has passed validation; a new `Rc` starts a new solve.
    pub case: Rc<Case>,
    /// The case as it was opened, before any edit.
    pub start: Rc<Case>,
    pub origin: Origin,
    /// The scales of the controls, which stand in for `case.study`.
    pub scales: Scales,
    /// The id of the open tab.
    pub view: &'static str,
    pub work: Rc<Work>,
}

impl Page {
    /// A case just opened, at its own scales, on the first tab.
    pub fn new(case: Rc<Case>, origin: Origin) -> Self {
        let work = Rc::new(Work::new(&case));
        Self { start: case.clone(), scales: case.study, case, origin, view: tabs::TABS[0].id, work }
    }

    pub fn is_edited(&self) -> bool {
        !Rc::ptr_eq(&self.case, &self.start) && self.case != self.start
    }

    /// The case with the controls' scales written into it, as it should be saved.
    pub fn case_as_shown(&self) -> Case {
        Case { study: self.scales, ..Case::clone(&self.case) }
    }
}

/// Cases compare by identity: they are large, and this runs at every render.
impl PartialEq for Page {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.case, &other.case)
            && Rc::ptr_eq(&self.start, &other.start)
            && Rc::ptr_eq(&self.work, &other.work)
            && (&self.origin, self.scales, self.view) == (&other.origin, other.scales, other.view)
    }
}

pub(crate) enum Action {
    /// Opens another case at its own scales, and stays on the tab.
    Open(Rc<Case>, Origin),
    SetScales(Scales),
    /// Opens the tab with this id.
    Show(&'static str),
    /// Replaces everything at once. As with `Open`, the work on the page stays in storage.
    Restore(Page),
    /// Changes the page as it is when the action arrives.
    Change(Box<dyn FnOnce(&mut Page)>),
}

impl Reducible for Page {
    type Action = Action;

    fn reduce(self: Rc<Self>, action: Action) -> Rc<Self> {
        let mut page = Self::clone(&self);
        Rc::new(match action {
            Action::Open(case, origin) => Self { view: page.view, ..Self::new(case, origin) },
            Action::SetScales(scales) => Self { scales, ..page },
            Action::Show(view) => Self { view, ..page },
            Action::Restore(mut other) => {
                if !Rc::ptr_eq(&other.work, &page.work) {
                    other.work_mut().opening = Rc::new(());
                }
                other
            }
            Action::Change(change) => {
                change(&mut page);
                page
            }
        })
    }
}

pub(crate) type PageHandle = UseReducerHandle<Page>;

/// The page's state; change it with `dispatch`.
#[hook]
pub(crate) fn use_page() -> PageHandle {
    use_context().expect("the shell provides the page")
}
