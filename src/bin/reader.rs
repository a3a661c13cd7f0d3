//! The web worker that reads and writes case files. It is loaded when first needed.

fn main() {
    #[cfg(target_arch = "wasm32")]
    gridflex::web::run_reader();
}
