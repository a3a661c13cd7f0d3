//! The site's own files, addressed so that all come from the same build.

use gloo::utils::{document_element, window};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{Response, Worker};

/// A file of the site, named by its path, did not arrive whole.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("Could not load {0}. Check the connection and try again.")]
pub(crate) struct FetchError(pub String);

/// The checksum that `scripts/stamp` gave this build.
fn build() -> String {
    document_element().get_attribute("data-build").unwrap_or_default()
}

/// Fetches a text file, such as `cases/ieee118.json`.
pub(crate) async fn fetch_text(path: &str) -> Result<String, FetchError> {
    let fetch = async {
        let request = window().fetch_with_str(&format!("./{path}?v={}", build()));
        let response: Response = JsFuture::from(request).await.ok()?.unchecked_into();
        let body = response.ok().then(|| response.text().ok())??;
        JsFuture::from(body).await.ok()?.as_string()
    };
    fetch.await.ok_or_else(|| FetchError(path.into()))
}

/// Starts the binary `module` in a worker. It loads late, so it must speak before it is spoken to.
pub(crate) fn spawn_worker(module: &str) -> Result<Worker, JsValue> {
    let address = format!("./worker-loader.js?module={module}&v={}", build());
    take_early_worker(&address).map_or_else(|| Worker::new(&address), Ok)
}

#[wasm_bindgen]
extern "C" {
    /// The worker that `boot.js` started at this address, once. What it has said so far is repeated.
    #[wasm_bindgen(js_name = takeEarlyWorker)]
    fn take_early_worker(address: &str) -> Option<Worker>;
}
