//! The page and its workers.

mod boot;
mod compare;
mod deferred;
mod dialog;
mod dom;
mod download;
mod editor;
mod explain;
mod export;
mod figure;
mod import;
mod learn;
mod notice;
mod report;
mod results;
mod run;
mod share;
mod shell;
mod site;
mod state;
mod store;
mod study;
mod tabs;
mod work;
mod worker;

pub use deferred::{DEFERRED, Deferred, Loader};

/// Starts a page that is all in one module.
pub fn run_page() {
    run_split_page(|| Box::pin(async { Some(&DEFERRED) }));
}

/// Starts a page that calls `loader` when it needs more than a first result does.
pub fn run_split_page(loader: Loader) {
    deferred::load_with(loader);
    log_panics(|| drop(gloo::utils::document_element().set_attribute("data-crashed", "")));
    let page = boot::first_page();
    if run::needs_full_module(&page) {
        worker::pool::use_full_module();
    }
    worker::pool::warm_up();
    wasm_bindgen_futures::spawn_local(async {
        // A link's view must have its full height before the page can scroll to it.
        if tabs::find(page.view).is_deferred() {
            deferred::load().await;
        }
        shell::mount(page);
    });
}

/// Starts a solver worker that can also explain.
pub fn run_full_worker() {
    log_panics(|| {});
    crate::solve::exact::link_milp();
    worker::serve::listen(Some(worker::jobs::explain));
}

/// Starts the solver worker of the first load.
pub fn run_worker() {
    log_panics(|| {});
    worker::serve::listen(None);
}

/// Starts the worker that reads and writes case files.
pub fn run_reader() {
    log_panics(|| {});
    import::reader::listen();
}

fn log_panics(then: fn()) {
    std::panic::set_hook(Box::new(move |panic| {
        web_sys::console::error_1(&panic.to_string().into());
        then();
    }));
}
