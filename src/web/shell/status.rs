//! What the solver is doing and what it has proved, in plain words.

use yew::prelude::*;

use crate::model::SolveError;
use crate::solve::{Method, Status as Proof};
use crate::study::text;
use crate::web::compare::PinButton;
use crate::web::run::{Run, Stage, use_run};
use crate::web::worker::pool::Failure;

#[component]
pub(super) fn Status() -> Html {
    let run = use_run();
    let (tone, headline, detail) = describe(&run);
    // One button for both, so that it keeps the keyboard's focus.
    let action = match &run.stage {
        Stage::Searching | Stage::Proving => Some(("Cancel", &run.cancel)),
        Stage::Done | Stage::Failed(Failure::Solve(SolveError::Infeasible(_) | SolveError::Invalid(_))) => {
            None
        }
        Stage::Cancelled | Stage::Failed(_) => Some(("Solve again", &run.restart)),
    };
    html! {
        <section class={classes!("card", "status", tone)} aria-label="Solver">
            <div class="card-head">
                <p class="status-headline" role="status">{ headline }</p>
                if let Some((label, action)) = action {
                    <button class="small" onclick={action.reform(drop)}>{ label }</button>
                }
            </div>
            <p class="status-detail" role={(tone == "bad").then_some("alert")}>{ detail }</p>
            if tone != "bad" {
                <p class="hint status-work">{ work(&run) }</p>
                <div><PinButton class="small" /></div>
            }
        </section>
    }
}

/// The method, the cuts and the time so far.
fn work(run: &Run) -> Option<String> {
    let (solution, moment) = (run.solution.as_ref()?, run.history.last()?);
    let method = match solution.method {
        Method::Exact => "Exact separation",
        Method::Branch => "Exact separation by branching",
        Method::Search => "Corner search",
    };
    Some(format!("{method} · {} · {}", text::count(solution.cuts, "new cut"), text::duration(moment.seconds)))
}

/// The tone, a headline and a sentence or two.
fn describe(run: &Run) -> (&'static str, &'static str, String) {
    match (&run.stage, &run.solution) {
        (Stage::Failed(failure), _) => {
            let headline = match failure {
                Failure::Solve(SolveError::Infeasible(_)) => "The nominal load cannot be served",
                Failure::Solve(SolveError::Invalid(_)) => "This case cannot be solved as it is",
                _ => "The solver failed",
            };
            ("bad", headline, text::sentence(&failure.to_string()))
        }
        (Stage::Cancelled, None) => ("warn", "Stopped", "Nothing was known yet.".into()),
        (Stage::Cancelled, Some(solution)) => ("warn", "Stopped", text::verdict(solution)),
        (Stage::Done, Some(solution)) => match solution.status {
            Proof::Optimal => ("good", "Proved optimal", text::verdict(solution)),
            Proof::Bracketed => ("good", "Solved, within bounds", text::verdict(solution)),
            Proof::Stopped => ("warn", "Stopped", text::verdict(solution)),
        },
        (Stage::Proving, _) => (
            "busy",
            "Proving…",
            "No corner found breaks this box. The bounds on TF are still closing.".into(),
        ),
        (_, Some(_)) => (
            "busy",
            "Searching…",
            "Cutting away loads that cannot be served. The indices are provisional.".into(),
        ),
        (_, None) if run.previous.is_some() => (
            "busy",
            "Searching…",
            "Solving at the new scales. The greyed figures belong to the old ones.".into(),
        ),
        (_, None) => ("busy", "Searching…", "Building the model and pricing the nominal load.".into()),
    }
}
