//! A table on the page.

use std::rc::Rc;

use yew::prelude::*;

use crate::charts::{Cell, Table};
use crate::web::download;

/// More rows than this would stall the page; the CSV has them all.
const MOST_ROWS: usize = 500;

#[derive(PartialEq, Properties)]
pub(crate) struct TableProps {
    pub table: Rc<Table>,
    /// A note under the table.
    #[prop_or_default]
    pub children: Html,
}

/// A table in a card, with its title and a button that saves it.
#[component]
pub(crate) fn DataTable(TableProps { table, children }: &TableProps) -> Html {
    let save = {
        let table = table.clone();
        move |_| save_csv(&table)
    };
    html! {
        <section class="card figure data-table" aria-label={table.title.clone()}>
            <div class="card-head">
                <h2>{ &table.title }</h2>
                <div class="figure-actions">
                    <button class="small quiet" aria-label={format!("Save {} as CSV", table.title)} onclick={save}>{ "CSV" }</button>
                </div>
            </div>
            <Grid table={table.clone()} />
            if *children != Html::default() {
                <div class="hint">{ children.clone() }</div>
            }
        </section>
    }
}

/// The table alone; it scrolls when it is too wide or too long.
#[component]
pub(crate) fn Grid(TableProps { table, .. }: &TableProps) -> Html {
    let is_numeric = |column| table.rows.iter().any(|row| row.get(column).is_some_and(Cell::is_number));
    let classes: Vec<_> =
        (0..table.columns.len()).map(|column| is_numeric(column).then_some("number")).collect();
    let heading =
        |(name, &class): (&String, &Option<&'static str>)| html!(<th scope="col" {class}>{ name }</th>);
    let cell = |(at, (cell, &class)): (usize, (&Cell, &Option<&'static str>))| html!(<@{if at == 0 { "th" } else { "td" }} scope={(at == 0).then_some("row")} {class}>{ cell.shown() }</@>);
    let row = |row: &Vec<Cell>| html!(<tr>{ for row.iter().zip(&classes).enumerate().map(cell) }</tr>);
    html! {
        <div class="table-scroll" tabindex="0" role="group" aria-label={format!("Rows of {}", table.title)}>
            <table>
                <thead><tr>{ for table.columns.iter().zip(&classes).map(heading) }</tr></thead>
                <tbody>{ for table.rows.iter().take(MOST_ROWS).map(row) }</tbody>
            </table>
            if table.rows.len() > MOST_ROWS {
                <p class="hint">{ format!("The first {MOST_ROWS} of {} rows; the CSV has them all.", table.rows.len()) }</p>
            }
        </div>
    }
}

pub(crate) fn save_csv(table: &Table) {
    download::save(&download::file_name(&table.title, "csv"), "text/csv", table.csv().as_bytes());
}
