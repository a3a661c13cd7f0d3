//! The current result on one printable page.

use std::rc::Rc;

use gloo::utils::window;
use yew::prelude::*;

use super::export::{self, VERSION};
use super::figure::{Grid, save_csv};
use super::results::size;
use super::run::use_run;
use super::state::use_page;
use crate::case::Case;
use crate::charts::{self, Chart, Layout, results, tables};
use crate::solve::Solution;
use crate::study::text;

#[component]
pub(crate) fn Report() -> Html {
    let (page, run) = (use_page(), use_run());
    let Some(solution) = run.solution.clone().filter(|_| !run.is_busy()) else {
        let text = if run.is_busy() {
            "The report appears when the solve ends."
        } else {
            "There is no result to report."
        };
        return html!(<p class="card placeholder">{ text }</p>);
    };
    let sheet = sheet(&run.case, page.is_edited(), &solution);
    let saving = |save: fn(&Case, &Solution)| {
        let (case, solution) = (run.case.clone(), solution.clone());
        move |_| save(&case, &solution)
    };
    html! {
        <div class="stack report">
            <div class="row no-print">
                <button class="primary" onclick={|_| drop(window().print())}>{ "Print or save as PDF" }</button>
                <button onclick={saving(export::save_result)}>{ "Save result as JSON" }</button>
                <button onclick={saving(|case, solution| save_csv(&tables::indices(case, solution)))}>
                    { "Save indices as CSV" }
                </button>
            </div>
            { sheet }
        </div>
    }
}

fn sheet(case: &Case, edited: bool, solution: &Solution) -> Html {
    let charts = [
        results::by_bus(case, &solution.lambda, String::new()),
        results::by_step(case, &solution.lambda, String::new()),
    ];
    let fact = |(name, value): (&'static str, String)| html!(<div><dt>{ name }</dt><dd>{ value }</dd></div>);
    let date = js_sys::Date::new_0();
    let date = format!("{}-{:02}-{:02}", date.get_full_year(), date.get_month() + 1, date.get_date());
    html! {
        <article class="card stack tight sheet">
            <h2>{ "Flexibility of " }{ clipped(&case.name, 80) }{ edited.then_some(" (edited)") }</h2>
            <dl class="sheet-facts">{ for facts(case, solution).map(fact) }</dl>
            <Grid table={Rc::new(tables::indices(case, solution))} />
            <div class="sheet-charts">{ for charts.iter().filter(|chart| !chart.positions().is_empty()).map(picture) }</div>
            <p class="hint">
                { "Each load may move within [load − λdn·deviation, load + λup·deviation]; an index is the share of that \
                   range which can always be served. Many boxes share the best TF, so one λ is one optimum among many." }
            </p>
            if let Some(description) = &case.description {
                <p class="hint">{ clipped(description, 520) }</p>
            }
            <p class="hint">
                { format!("gridflex {VERSION}, {date}. Model: Fan, Zhao, Zhang and Huang, doi 10.1109/TPWRS.2021.3103128.") }
            </p>
        </article>
    }
}

fn facts(case: &Case, solution: &Solution) -> [(&'static str, String); 5] {
    let (reserves, agc) = (&case.reserves, &case.agc);
    let [low, high] = agc.frequency_band_hz;
    let [up, down, spin] = [reserves.reg_up_mw, reserves.reg_down_mw, reserves.spin_mw].map(text::megawatts);
    [
        (
            "Result",
            format!(
                "TF {}, {}. {}",
                text::index(solution.indices.tf),
                text::status(solution.status),
                text::verdict(solution)
            ),
        ),
        (
            "Scales",
            format!("{}; base cost {} $/h.", text::scales(solution.study), text::grouped(solution.base_cost)),
        ),
        ("System", size(case)),
        ("Reserves", format!("{up} MW of regulation up, {down} MW down, {spin} MW spinning.")),
        (
            "AGC",
            format!(
                "Steps of {} s, frequency within {low} to {high} Hz, penalty {} $/MW.",
                agc.step_s, agc.penalty_price
            ),
        ),
    ]
}

/// At a fixed size, as a printer gives no time to measure and draw again.
fn picture(chart: &Chart) -> Html {
    let svg = charts::svg(chart, &Layout::new(chart, 360.0, 150.0));
    html! {
        <figure>
            <h3>{ &chart.title }</h3>
            <div class="plot-picture" role="img" aria-label={chart.title.clone()}>{ Html::from_html_unchecked(svg.into()) }</div>
        </figure>
    }
}

/// The user's text cut to fit the page.
fn clipped(text: &str, most: usize) -> String {
    match text.char_indices().nth(most) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.into(),
    }
}
