//! The first tab: the current solve in charts.

use yew::prelude::*;

use super::state::use_page;

#[component]
pub(crate) fn Results() -> Html {
    let page = use_page();
    html!(<section class="card"><h2>{ &page.case.name }</h2><p>{ page.case.description.clone() }</p></section>)
}
