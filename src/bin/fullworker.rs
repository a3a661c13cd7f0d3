//! The solver's worker with the parts that a first result does not need.
//! Trunk builds it for the browser; natively it does nothing.

fn main() {
    #[cfg(target_arch = "wasm32")]
    gridflex::web::run_full_worker();
}
