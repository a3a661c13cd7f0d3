//! The list of views. Links name a view by its id, so an id never changes.

use yew::prelude::*;

use super::{compare, report, results, study};

pub(crate) struct Tab {
    pub id: &'static str,
    pub label: &'static str,
    /// Mounted only while the tab is open.
    pub view: fn() -> Html,
}

#[rustfmt::skip]
pub(crate) const TABS: &[Tab] = &[
    Tab { id: "results", label: "Results", view: || html!(<results::Results />) },
    Tab { id: "study", label: "Study", view: || html!(<study::Study />) },
    Tab { id: "sweep", label: "Sweep", view: || html!(<study::Sweep />) },
    Tab { id: "why", label: "Why", view: || html!(<super::explain::Why />) },
    Tab { id: "compare", label: "Compare", view: || html!(<compare::Compare />) },
    Tab { id: "report", label: "Report", view: || html!(<report::Report />) },
    Tab { id: "edit", label: "Edit", view: || html!(<super::editor::Editor />) },
    Tab { id: "learn", label: "Exercises", view: || html!(<super::learn::Exercises />) },
    Tab { id: "primer", label: "Primer", view: || html!(<super::learn::Primer />) },
];

/// The tab with this id, or else the first.
pub(crate) fn find(id: &str) -> &'static Tab {
    TABS.iter().find(|tab| tab.id == id).unwrap_or(&TABS[0])
}
