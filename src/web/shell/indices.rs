//! The seven indices, each with its meaning and its size in MW.

use yew::prelude::*;

use crate::solve::{Solution, Status};
use crate::study::index::Index;
use crate::study::text;
use crate::web::run::{Stage, use_run};

#[component]
pub(super) fn IndexPanel() -> Html {
    let run = use_run();
    let shown = run.solution.as_deref().or(run.previous.as_deref());
    let stale = run.solution.is_none();
    let tile = |index: Index| {
        let value = shown.map(|solution| index.of(solution));
        let figure = value.map_or(if run.is_busy() { "…" } else { "–" }.into(), text::index);
        let megawatts = value.flatten().map(|value| index.in_megawatts(value, &run.case));
        html! {
            <div class={classes!("index", index.key())}>
                <dt>{ index.symbol() }</dt>
                <dd class="index-value">
                    if stale && shown.is_some() {
                        <span class="visually-hidden" data-index={index.key()}>{ "…" }</span>
                        <span aria-hidden="true">{ figure }</span>
                    } else {
                        <span data-index={index.key()}>{ figure }</span>
                    }
                </dd>
                <dd class="index-meaning">{ index.meaning() }</dd>
                <dd class="index-mw">{ megawatts }</dd>
                if index == Index::Tf {
                    <dd class="index-bounds">{ run.solution.as_deref().map(bounds) }</dd>
                }
            </div>
        }
    };
    let settled = matches!(run.stage, Stage::Proving | Stage::Done);
    html! {
        <section class={classes!("indices", (!settled).then_some("provisional"), stale.then_some("stale"))}
            aria-label="Flexibility indices">
            <dl class="card total">{ tile(Index::Tf) }</dl>
            <dl class="card family dispatch">{ for Index::DISPATCH.map(tile) }</dl>
            <dl class="card family agc">{ for Index::AGC.map(tile) }</dl>
        </section>
    }
}

fn bounds(solution: &Solution) -> Html {
    if solution.indices.tf.is_none() {
        return Html::default();
    }
    if solution.status == Status::Optimal {
        return html!({ "Proved optimal" });
    }
    let (lower, upper) = text::bounds(solution);
    html! {
        <>{ "Proved: " }<b data-bound="lower">{ lower }</b>{ " to " }<b data-bound="upper">{ upper }</b></>
    }
}
