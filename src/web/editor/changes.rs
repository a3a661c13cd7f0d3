//! The list of what differs from the starting case.

use std::rc::Rc;

use yew::prelude::*;

use super::Marks;
use crate::case::Table;
use crate::edit::changes::Change;
use crate::web::state::Page;
use crate::web::{dom, work};

const LISTED: usize = 300;

pub(super) fn view(marks: &Rc<Marks>) -> Html {
    let start = marks.start["name"].as_str().unwrap_or_default();
    let row = |change: &Change| {
        let [what, was, now] = change.describe(&marks.start, &marks.case);
        let (change, start) = (change.clone(), marks.start.clone());
        let revert = work::on_click(&marks.pen, move |page| {
            match change {
                Change::Value { now, .. } if now.sheet.table == Table::Study => {
                    let mut case = page.draft_as_shown();
                    change.revert(&start, &mut case);
                    page.read_scales(&case);
                }
                _ => page.revise(|draft| draft.change(|case| change.revert(&start, case))),
            }
            dom::focus_soon("changes-title");
        });
        html! {
            <tr>
                <th scope="row">{ &what }</th>
                <td class="muted">{ was }</td>
                <td>{ now }</td>
                <td class="number">
                    <button class="small" aria-label={format!("Revert {what}")} onclick={revert}>{ "Revert" }</button>
                </td>
            </tr>
        }
    };
    html! {
        <div class="stack tight changes">
            <div class="card-head">
                <h2 id="changes-title" tabindex="-1">{ format!("Changes to {start}") }</h2>
                if !marks.changes.is_empty() {
                    <button class="small" onclick={work::on_click(&marks.pen, Page::start_over)}>{ "Revert all" }</button>
                }
            </div>
            if marks.changes.is_empty() {
                <p class="muted">{ "Nothing differs from the case as it was opened." }</p>
            } else {
                <div class="table-scroll">
                    <table aria-labelledby="changes-title">
                        <thead><tr><th>{ "What" }</th><th>{ "Was" }</th><th>{ "Now" }</th><td /></tr></thead>
                        <tbody>{ for marks.changes.iter().take(LISTED).map(row) }</tbody>
                    </table>
                </div>
            }
            if marks.changes.len() > LISTED {
                <p class="hint">{ format!("And {} more.", marks.changes.len() - LISTED) }</p>
            }
        </div>
    }
}
