//! The solver's web worker. Trunk builds it for the browser; natively it does nothing.

fn main() {
    #[cfg(target_arch = "wasm32")]
    gridflex::web::run_worker();
}
