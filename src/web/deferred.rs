//! The code that a first result does not need.
//!
//! `scripts/split` moves all that is reached only through [`DEFERRED`] into a file of its own. That
//! file shares the page's memory, so only its arrival needs care.

use std::cell::Cell;
use std::pin::Pin;

use wasm_bindgen_futures::spawn_local;
use yew::prelude::*;

use super::{import, share, tabs};

/// The ways into the deferred code.
pub struct Deferred {
    pub(super) tab: fn(&str) -> Html,
    pub(super) share_sheet: fn(&'static str, String) -> Html,
    pub(super) import: import::Deferred,
}

/// Only a [`Loader`] may name this: any other use brings it all back into the first load.
pub static DEFERRED: Deferred =
    Deferred { tab: tabs::deferred_view, share_sheet: share::sheet, import: import::DEFERRED };

/// Fetches the deferred code; `None` if it does not arrive.
pub type Loader = fn() -> Pin<Box<dyn Future<Output = Option<&'static Deferred>>>>;

thread_local! {
    static LOADER: Cell<Option<Loader>> = const { Cell::new(None) };
    static LOADED: Cell<Option<&'static Deferred>> = const { Cell::new(None) };
}

pub(super) fn load_with(loader: Loader) {
    LOADER.set(Some(loader));
}

/// After a failure, the next call tries again.
pub(super) async fn load() -> Option<&'static Deferred> {
    let deferred = LOADER.get()?().await?;
    LOADED.set(Some(deferred));
    Some(deferred)
}

#[derive(PartialEq, Properties)]
pub(super) struct LaterProps {
    pub view: Callback<&'static Deferred, Html>,
}

/// Shows a view of the deferred code, and a stand-in until that has arrived.
#[component]
pub(super) fn Later(LaterProps { view }: &LaterProps) -> Html {
    let failed = use_state(|| false);
    use_effect_with(*failed, {
        let failed = failed.clone();
        move |_| {
            if LOADED.get().is_none() && !*failed {
                spawn_local(async move { failed.set(load().await.is_none()) });
            }
        }
    });
    match LOADED.get() {
        Some(deferred) => view.emit(deferred),
        None if *failed => html! {
            <p class="callout bad" role="alert">
                { "This part of gridflex could not be loaded. Check the connection, or reload the page. " }
                <button class="small" onclick={move |_| failed.set(false)}>{ "Try again" }</button>
            </p>
        },
        None => html!(<p class="muted awaited" aria-busy="true">{ "Loading…" }</p>),
    }
}
