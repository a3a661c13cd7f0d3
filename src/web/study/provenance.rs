//! What a reader must know before setting our figures beside the paper's.

use yew::prelude::*;

const DIFFERENCES: [(&str, &str); 5] = [
    (
        "Not published, so assumed.",
        "Reserve caps, prices and requirements, the frequency band, the penalty, the per-step ramps and the \
         nominal disturbance. No case can reproduce the tables exactly.",
    ),
    (
        "The authors' own files.",
        "With round assumed values, picked to put AGCF in the range of Table I, their load is 85.0% of capacity \
         where the paper says 86.3%, and more ramping raises EDF far more than in Table II.",
    ),
    (
        "Only TF is unique.",
        "Many boxes share it. We prefer dispatch to AGC flexibility, then an even split of AGC up and down; the \
         paper states no rule, so the other six indices can differ at equal TF.",
    ),
    (
        "The weight of a step.",
        "The 118-bus cases count all AGC steps together as one, since the published tables satisfy \
         TF ≈ (5·EDF + AGCF)/6. Equation (10a) as printed counts each step in full.",
    ),
    (
        "The method.",
        "The paper solves its separation problem with CPLEX. On large cases we search corners and prove bounds.",
    ),
];

pub(super) fn view() -> Html {
    html! {
        <div class="callout warn stack tight provenance">
            <p>
                <b>{ "Likeness to the paper is no evidence of anything. " }</b>
                { "The built-in 118-bus case is not the authors' data: its ramps and line ratings were tuned to \
                   resemble Table I, and its reserves and AGC data are assumed. The published values are from Fan, \
                   Zhao, Zhang and Huang, " }
                <a href="https://doi.org/10.1109/TPWRS.2021.3103128" target="_blank" rel="noreferrer">
                    { "doi 10.1109/TPWRS.2021.3103128" }
                </a>{ "." }
            </p>
            <details>
                <summary>{ "Where we differ from the paper" }</summary>
                <ul>{ for DIFFERENCES.map(|(lead, rest)| html!(<li><b>{ lead }</b>{ " " }{ rest }</li>)) }</ul>
            </details>
        </div>
    }
}
