//! Buttons that save the open case as tables.

use wasm_bindgen_futures::spawn_local;
use yew::prelude::*;

use super::worker::{self, Tables};
use crate::web::state::use_page;
use crate::web::{download, notice};

const XLSX: &str = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";

#[component]
pub(crate) fn TableExport() -> Html {
    let page = use_page();
    let is_busy = use_state_eq(|| false);
    let save = |tables: Tables, extension: &'static str, mime: &'static str| {
        let (page, is_busy) = (page.clone(), is_busy.clone());
        move |_: MouseEvent| {
            if *is_busy {
                return;
            }
            let (case, is_busy) = (page.case_as_shown(), is_busy.setter());
            is_busy.set(true);
            spawn_local(async move {
                match worker::write(&case, tables).await {
                    Ok(bytes) => download::save(&download::file_name(&case.name, extension), mime, &bytes),
                    Err(failure) => notice::error(format!("The case was not saved: {failure}.")),
                }
                is_busy.set(false);
            });
        }
    };
    html! {
        <>
            <button class="small table-export" aria-busy={is_busy.to_string()} onclick={save(Tables::Xlsx, "xlsx", XLSX)}>{ "Save as xlsx" }</button>
            <button class="small table-export" aria-busy={is_busy.to_string()} onclick={save(Tables::CsvZip, "zip", "application/zip")}>
                { "Save as CSV (zip)" }
            </button>
        </>
    }
}
