//! The first tab: the current solve in charts.

use std::rc::Rc;

use yew::prelude::*;

use super::figure::Figure;
use super::run::use_run;
use super::state::use_page;
use crate::case::Case;
use crate::charts::results;
use crate::solve::Status;
use crate::study::text;

#[component]
pub(crate) fn Results() -> Html {
    html!(<div class="stack"><Charts /><About /></div>)
}

#[component]
fn Charts() -> Html {
    let run = use_run();
    let show_proved = use_state(|| false);
    let Some(solution) = run.solution.as_ref().or(run.previous.as_ref()) else {
        let text = if run.is_busy() {
            "The charts appear with the first box."
        } else {
            "There is no result to chart."
        };
        return html!(<p class="card placeholder">{ text }</p>);
    };
    let caption = results::caption(&run.case, solution);
    let has_two_boxes = solution.status != Status::Optimal;
    let (lambda, lambda_caption) = match *show_proved && has_two_boxes {
        true => (&solution.proved_lambda, format!("{caption} The box proved safe.")),
        false => (&solution.lambda, caption.clone()),
    };
    let by_bus = results::by_bus(&run.case, lambda, lambda_caption.clone());
    let by_step = results::by_step(&run.case, lambda, lambda_caption);
    let toggle = {
        let show_proved = show_proved.clone();
        move |_| show_proved.set(!*show_proved)
    };
    html! {
        <>
            <div class={classes!("columns", run.solution.is_none().then_some("outdated"))}>
                <Figure chart={Rc::new(results::indices(&run.case, solution))}>
                    { "1 is every load's whole deviation." }
                </Figure>
                <Figure chart={Rc::new(results::bounds(&run.history, caption))}>
                    { "The best TF lies in the shading." }
                </Figure>
                if !by_bus.positions().is_empty() {
                    <Figure chart={Rc::new(by_bus)}>
                        { "How far each uncertain load may rise and fall. Many boxes share the best TF, so one \
                           bus's λ is one optimum among many." }
                    </Figure>
                }
                if !by_step.positions().is_empty() {
                    <Figure chart={Rc::new(by_step)}>
                        { "How large a disturbance AGC can hold at each step, whatever happens at the others." }
                    </Figure>
                }
            </div>
            if has_two_boxes {
                <label class="check">
                    <input type="checkbox" checked={*show_proved} onchange={toggle} />
                    { "Chart λ of the box proved safe, in place of the best box found" }
                </label>
            }
        </>
    }
}

#[component]
fn About() -> Html {
    let case = use_page().case.clone();
    html! {
        <section class="card stack tight about" aria-label="About this case">
            <h2>{ &case.name }</h2>
            <p>{ size(&case) }</p>
            if let Some(description) = &case.description {
                <p class="hint prose">{ description }</p>
            }
        </section>
    }
}

/// "118 buses, 186 lines, ..."
pub(crate) fn size(case: &Case) -> String {
    format!(
        "{}, {}, {} ({} on AGC), {}, {} MW of load.",
        text::count(case.buses.len(), "bus"),
        text::count(case.branches.iter().filter(|branch| branch.in_service).count(), "line"),
        text::count(case.generators.iter().filter(|unit| unit.in_service).count(), "unit"),
        case.agc.units.len(),
        text::count(case.agc.steps, "AGC step"),
        text::megawatts(case.buses.iter().map(|bus| bus.load_mw).sum()),
    )
}
