//! The page. Trunk builds it for the browser; natively it does nothing.

fn main() {
    // `scripts/split` runs on release builds only.
    #[cfg(all(target_arch = "wasm32", debug_assertions))]
    gridflex::web::run_page();
    #[cfg(all(target_arch = "wasm32", not(debug_assertions)))]
    gridflex::web::run_split_page(|| Box::pin(async { split::load().await.ok() }));
}

/// The split point is an exported symbol, so in the library it would be linked into every worker.
#[cfg(all(target_arch = "wasm32", not(debug_assertions)))]
mod split {
    use gridflex::web::{DEFERRED, Deferred};
    use wasm_split_helpers::{SplitLoaderError, wasm_split};

    #[wasm_split(deferred, fallible)]
    pub fn load() -> Result<&'static Deferred, SplitLoaderError> {
        Ok(&DEFERRED)
    }
}
