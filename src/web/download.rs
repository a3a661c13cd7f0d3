//! Hands a file to the browser to save.

use gloo::file::{Blob, ObjectUrl};
use gloo::timers::callback::Timeout;
use gloo::utils::document;
use wasm_bindgen::JsCast;
use web_sys::HtmlAnchorElement;

/// Saves `bytes` under `name`.
pub(crate) fn save(name: &str, mime: &str, bytes: &[u8]) {
    save_blob(name, Blob::new_with_options(bytes, Some(mime)));
}

pub(crate) fn save_blob(name: &str, blob: Blob) {
    let Ok(link) = document().create_element("a") else { return };
    let link: HtmlAnchorElement = link.unchecked_into();
    let url = ObjectUrl::from(blob);
    link.set_href(&url);
    link.set_download(name);
    link.click();
    // Some browsers read the address only after asking the user where to save.
    Timeout::new(60_000, move || drop(url)).forget();
}

/// A title as a file name that every system accepts: "IEEE 118-bus" gives `ieee-118-bus.json`.
pub(crate) fn file_name(title: &str, extension: &str) -> String {
    let words: Vec<&str> = title.split(|c: char| !c.is_alphanumeric()).filter(|w| !w.is_empty()).collect();
    let stem: String = words.join("-").to_ascii_lowercase().chars().take(80).collect();
    format!("{}.{extension}", if stem.is_empty() { "gridflex" } else { &stem })
}
