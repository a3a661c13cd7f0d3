//! The page and its workers.

mod boot;
mod compare;
mod download;
mod export;
mod figure;
mod notice;
mod report;
mod results;
mod run;
mod shell;
mod site;
mod state;
mod store;
mod study;
mod tabs;
mod worker;

/// Starts the page.
pub fn run_page() {
    log_panics();
    worker::pool::warm_up();
    wasm_bindgen_futures::spawn_local(async { shell::mount(boot::first_page().await) });
}

/// Starts a solver worker.
pub fn run_worker() {
    log_panics();
    worker::serve::listen();
}

fn log_panics() {
    std::panic::set_hook(Box::new(|panic| web_sys::console::error_1(&panic.to_string().into())));
}
