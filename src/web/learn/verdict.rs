//! An exercise's target and the verdict on an answer, in words.

use yew::prelude::*;

use crate::learn::{Target, Verdict};
use crate::solve::Status;
use crate::study::index::Index;
use crate::study::text;
use crate::web::run::{Run, Stage};

/// "Reach TF 0.45 with the least change."
pub(super) fn aim(target: &Target) -> String {
    let symbol = target.index().map_or("?", Index::symbol);
    let least = if target.most_change.is_some() { " with the least change" } else { "" };
    match target.at_most {
        true => format!("Bring {symbol} down to {}{least}.", target.value),
        false => format!("Reach {symbol} {}{least}.", target.value),
    }
}

/// The tone, a headline and a sentence or two.
pub(super) fn describe(verdict: &Verdict, target: &Target, run: &Run, effort: f64) -> [String; 3] {
    let index = target.index().unwrap_or(Index::Tf);
    let symbol = index.symbol();
    let known = run.solution.as_ref().map_or(String::new(), |solution| match text::bounds(solution) {
        _ if solution.status == Status::Optimal => {
            format!("{symbol} is {}.", text::index(index.of(solution)))
        }
        (low, high) if index == Index::Tf => format!("TF is proved to lie between {low} and {high}."),
        _ => {
            format!("{symbol} has no bounds of its own, so it counts only in a case that is proved optimal.")
        }
    });
    let spent = match effort.is_finite() {
        true => format!("Your changes add up to {}.", (effort * 1e4).round() / 1e4),
        false => "You have lifted a limit altogether.".into(),
    };
    let (tone, headline, detail) = match verdict {
        Verdict::OffLimits(names) => {
            ("warn", "Outside the exercise", format!("Put back: {}.", crate::case::listed(names)))
        }
        Verdict::Missed => ("", "Not there yet", format!("{known} The target is {}.", target.value)),
        Verdict::Wasteful => ("warn", "Reached, but less will do", format!("{known} {spent}")),
        Verdict::Passed => ("good", "Solved", format!("{known} {spent}")),
        Verdict::Undecided => match &run.stage {
            Stage::Searching | Stage::Proving => ("", "Checking…", "Waiting for the solver's proof.".into()),
            Stage::Failed(failure) => ("warn", "No result to check", text::sentence(&failure.to_string())),
            Stage::Cancelled => {
                ("warn", "Not checked", "The solve was stopped before it could decide.".into())
            }
            Stage::Done => ("warn", "Not decided", format!("{known} That proves neither a pass nor a miss.")),
        },
    };
    [tone.into(), headline.into(), detail]
}

/// The indices that the exercises talk about, since their panel may have scrolled out of sight.
pub(super) fn readings(run: &Run) -> Html {
    let reading = |index: Index| {
        let value = run.finished().map_or("…".into(), |solution| text::index(index.of(solution)));
        html!(<span>{ format!("{} {value}", index.symbol()) }</span>)
    };
    let indices = [Index::Tf, Index::Edupf, Index::Eddnf, Index::Agcf];
    html!(<p class="readings" aria-hidden="true">{ for indices.map(reading) }</p>)
}
