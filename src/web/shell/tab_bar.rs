//! The row of tabs and the open view.

use gloo::utils::document;
use wasm_bindgen::JsCast;
use web_sys::HtmlElement;
use yew::prelude::*;

use crate::web::state::{Action, use_page};
use crate::web::tabs::{self, TABS};

#[component]
pub(super) fn Views() -> Html {
    let page = use_page();
    let open = tabs::find(page.view);
    let onkeydown = {
        let page = page.dispatcher();
        move |event: KeyboardEvent| {
            let at = TABS.iter().position(|tab| tab.id == open.id).unwrap_or(0);
            let next = match event.key().as_str() {
                _ if event.alt_key() || event.meta_key() => return,
                "ArrowRight" => at + 1,
                "ArrowLeft" => at + TABS.len() - 1,
                "Home" => 0,
                "End" => TABS.len() - 1,
                _ => return,
            };
            event.prevent_default();
            let id = TABS[next % TABS.len()].id;
            page.dispatch(Action::Show(id));
            if let Some(tab) = document().get_element_by_id(&format!("tab-{id}")) {
                let _ = tab.unchecked_into::<HtmlElement>().focus();
            }
        }
    };
    let tab = |tab: &'static tabs::Tab| {
        let (page, selected) = (page.dispatcher(), tab.id == open.id);
        html! {
            <button role="tab" id={format!("tab-{}", tab.id)} aria-controls="view"
                aria-selected={selected.to_string()} tabindex={if selected { "0" } else { "-1" }}
                onclick={move |_| page.dispatch(Action::Show(tab.id))}>{ tab.label }</button>
        }
    };
    html! {
        <div class="views">
            <div class="tabs" role="tablist" aria-label="Views" {onkeydown}>{ for TABS.iter().map(tab) }</div>
            <div id="view" role="tabpanel" data-view={open.id} aria-labelledby={format!("tab-{}", open.id)}>
                { open.view() }
            </div>
        </div>
    }
}
