//! The list of views. Links name a view by its id, so an id never changes.

use yew::prelude::*;

use super::deferred::{Deferred, Later};
use super::{compare, editor, explain, learn, report, results, study};

pub(crate) struct Tab {
    pub id: &'static str,
    pub label: &'static str,
}

pub(crate) const TABS: &[Tab] = &[
    Tab { id: "results", label: "Results" },
    Tab { id: "study", label: "Study" },
    Tab { id: "sweep", label: "Sweep" },
    Tab { id: "why", label: "Why" },
    Tab { id: "compare", label: "Compare" },
    Tab { id: "report", label: "Report" },
    Tab { id: "edit", label: "Edit" },
    Tab { id: "learn", label: "Exercises" },
    Tab { id: "primer", label: "Primer" },
];

impl Tab {
    /// Whether its view is left out of the first load.
    pub fn is_deferred(&self) -> bool {
        self.id != TABS[0].id
    }

    /// Mounted only while the tab is open.
    pub fn view(&'static self) -> Html {
        match self.is_deferred() {
            true => html!(<Later view={|deferred: &Deferred| (deferred.tab)(self.id)} />),
            false => html!(<results::Results />),
        }
    }
}

pub(super) fn deferred_view(id: &str) -> Html {
    match id {
        "study" => html!(<study::Study />),
        "sweep" => html!(<study::Sweep />),
        "why" => html!(<explain::Why />),
        "compare" => html!(<compare::Compare />),
        "report" => html!(<report::Report />),
        "edit" => html!(<editor::Editor />),
        "learn" => html!(<learn::Exercises />),
        "primer" => html!(<learn::Primer />),
        _ => unreachable!("the tab {id} has no view"),
    }
}

/// The tab with this id, or else the first.
pub(crate) fn find(id: &str) -> &'static Tab {
    TABS.iter().find(|tab| tab.id == id).unwrap_or(&TABS[0])
}
