//! The component that ties the session to the page and to the browser's events.

use gloo::events::{EventListener, EventListenerOptions};
use gloo::utils::{document, document_element, window};
use yew::prelude::*;

use super::{address, earlier, is_embedded, link, session, store};
use crate::case::counted;
use crate::web::state::{Page, use_page};
use crate::web::work::{self, Pen};
use crate::web::{notice, tabs};

/// Always mounted. It draws the embed mode's way out, and a reminder of values that need mending.
#[component]
pub(crate) fn Session() -> Html {
    let page = use_page();
    use_effect_with(Page::clone(&page), session::notice_change);
    use_effect_with(page.dispatcher(), {
        let view = page.view;
        move |pen| {
            greet(pen, view);
            let pen = pen.clone();
            let cancellable = EventListenerOptions::enable_prevent_default();
            let listeners = [
                EventListener::new(&window(), "popstate", move |_| session::travel(&pen)),
                EventListener::new_with_options(&window(), "beforeunload", cancellable, before_leaving),
                EventListener::new(&window(), "storage", session::guard),
                EventListener::new(&window(), "gridflex-update", |_| offer_update()),
            ];
            move || drop(listeners)
        }
    });
    let problems = page.work.draft.problems.len();
    html! {
        <>
            if is_embedded() {
                <p class="embed-bar">
                    <b>{ &page.case.name }</b>
                    <a href={address() + &link(&page).fragment()} target="_blank" rel="noopener">{ "Open in gridflex" }</a>
                </p>
            }
            if problems > 0 && !matches!(page.view, "edit" | "learn") {
                <p class="callout warn unapplied">
                    { format!("These results are those of the last valid case: {} to mend. ", counted(problems, "value is left", "values are left")) }
                    <button class="link" onclick={work::on_click(&page.dispatcher(), |page| page.view = "edit")}>{ "Go to the editor" }</button>
                </p>
            }
        </>
    }
}

fn greet(pen: &Pen, view: &str) {
    if is_embedded() {
        let _ = document_element().class_list().add_1("embed");
    } else if view != tabs::TABS[0].id {
        // On a phone the view that a link asks for starts below the first screen.
        gloo::timers::callback::Timeout::new(0, || {
            let height = f64::from(document_element().client_height());
            let tabs = document().query_selector(".views").ok().flatten();
            tabs.filter(|tabs| tabs.get_bounding_client_rect().top() > 0.7 * height)
                .inspect(|tabs| tabs.scroll_into_view());
        })
        .forget();
    } else if session::fragment().is_empty()
        && let Some(stored) = store::list().into_iter().next()
    {
        let (pen, text) = (pen.clone(), format!("You have earlier work on “{}”.", stored.work.title));
        notice::offer(text, "Reopen", Callback::from(move |()| earlier::resume(&pen, &stored)));
    }
}

/// Has the browser ask before it drops a value that was typed but not yet applied.
fn before_leaving(event: &Event) {
    session::flush();
    if document().query_selector("[data-typing]").is_ok_and(|input| input.is_some()) {
        event.prevent_default();
    }
}

fn offer_update() {
    let reload = Callback::from(|()| _ = window().location().reload());
    notice::offer("A new version of gridflex is ready. Your work is kept.", "Reload", reload);
}
