//! Small jobs on the document that Yew has no words for.

use gloo::timers::callback::Timeout;
use gloo::utils::{document, window};
use wasm_bindgen::JsCast;
use wasm_bindgen_futures::{JsFuture, spawn_local};
use web_sys::{Event, HtmlElement, HtmlInputElement};

/// The text of the input, text area or menu that an event came from.
pub(crate) fn typed(event: &Event) -> String {
    event.target().map(|target| target.unchecked_into::<HtmlInputElement>().value()).unwrap_or_default()
}

/// Moves the focus to the element with this id, if there is one.
pub(crate) fn focus(id: &str) -> bool {
    document()
        .get_element_by_id(id)
        .is_some_and(|element| element.unchecked_into::<HtmlElement>().focus().is_ok())
}

/// Moves the focus once the changes that are under way have been drawn.
pub(crate) fn focus_soon(id: impl Into<String>) {
    let id = id.into();
    Timeout::new(0, move || _ = focus(&id)).forget();
}

/// Copies text, and tells `done` whether that worked. Pages served without TLS have no clipboard.
pub(crate) fn copy(text: &str, done: impl FnOnce(bool) + 'static) {
    let clipboard = window().navigator().clipboard();
    let writing = (!clipboard.is_undefined()).then(|| JsFuture::from(clipboard.write_text(text)));
    spawn_local(async move {
        done(match writing {
            Some(writing) => writing.await.is_ok(),
            None => false,
        });
    });
}
