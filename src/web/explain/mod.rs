//! The Why tab. The solver's worker writes each answer; these components ask, and lay it out.

mod ask;
mod menu;
mod network;
mod trial;

use std::rc::Rc;

use yew::prelude::*;

use super::dom;
use super::figure::{DataTable, Figure};
use super::run::use_run;
use super::store::{Store, change, use_store};
use crate::case::Case;
use crate::charts::explain::sketch::{rounded, values};
use crate::charts::explain::{Block, Question, Sheet, Topic};
use crate::study::text;

const TOPICS: [(Topic, &str); 5] = [
    (Topic::Limits, "What limits it"),
    (Topic::WorstCase, "The worst case"),
    (Topic::Network, "The network"),
    (Topic::Algorithm, "The algorithm"),
    (Topic::Trial, "Try it"),
];

/// What the user has chosen. All but the topic belongs to one case.
#[derive(Default)]
struct Choices {
    topic: Topic,
    case: Option<Rc<Case>>,
    picks: [[Option<usize>; 4]; TOPICS.len()],
    point: Vec<f64>,
}

thread_local!(static CHOICES: Store<Choices> = Store::new(Choices::default()));

impl Choices {
    fn are_for(&self, case: &Rc<Case>) -> bool {
        self.case.as_ref().is_some_and(|own| Rc::ptr_eq(own, case))
    }

    fn fresh(topic: Topic, case: &Rc<Case>) -> Self {
        Self { topic, case: Some(case.clone()), picks: Default::default(), point: vec![0.0; values(case)] }
    }

    fn question(&self) -> Question {
        let point = if self.topic == Topic::Trial { self.point.clone() } else { Vec::new() };
        Question { topic: self.topic, picks: self.picks[self.topic as usize], point }
    }
}

fn choose(case: &Rc<Case>, edit: &dyn Fn(&mut Choices)) {
    change(&CHOICES, |choices| {
        if !choices.are_for(case) {
            *choices = Choices::fresh(choices.topic, case);
        }
        edit(choices);
    });
}

#[component]
pub(crate) fn Why() -> Html {
    let (run, store) = (use_run(), use_store(&CHOICES));
    let question = match &*store.get() {
        choices if choices.are_for(&run.case) => choices.question(),
        choices => Choices::fresh(choices.topic, &run.case).question(),
    };
    let answer = ask::use_answer(&run, &question);
    let is_busy = run.is_busy() || (run.finished().is_some() && !answer.is_final);
    let tab = |(topic, label): (Topic, &'static str)| {
        let case = run.case.clone();
        let onclick = move |_| choose(&case, &|choices| choices.topic = topic);
        let pressed = (topic == question.topic).to_string();
        html!(<button id={format!("why-{}", topic as usize)} aria-pressed={pressed} {onclick}>{ label }</button>)
    };
    let sheet = answer.sheet.as_deref().filter(|_| run.is_busy() || run.finished().is_some());
    let status = match sheet {
        _ if run.is_busy() => "Waiting for the solve…",
        _ if run.finished().is_none() => "There is no finished solve to explain.",
        _ if !is_busy => "",
        Some(sheet) if answer.is_current => &sheet.progress,
        _ => "Working…",
    };
    let blocks = sheet.map_or(&[][..], |sheet| &sheet.blocks);
    let (notes, cards) = blocks.split_at(blocks.iter().take_while(|b| matches!(b, Block::Note(..))).count());
    let stale = (!answer.is_current).then_some("stale");
    let solution = run.solution.as_ref().or(run.previous.as_ref()).filter(|_| question.topic == Topic::Trial);
    let menus = sheet.map(|sheet| controls(sheet, &run.case, &question, answer.is_current));
    // Nothing that comes and goes may stand above a chart that is being drawn on.
    let (above, below) = if solution.is_some() { (None, menus) } else { (menus, None) };
    html! {
        <div class="stack why" aria-busy={is_busy.to_string()}>
            <div class="card-head">
                <div class="why-topics" role="group" aria-label="Why this number?">{ for TOPICS.map(tab) }</div>
                <p class="hint why-status">{ status }</p>
            </div>
            if let Some(solution) = solution {
                <trial::Trial case={run.case.clone()} solution={solution.clone()} point={question.point.clone()} />
            }
            { above }
            <div class={classes!("why-notes", stale)} role="status">
                { for notes.iter().map(block) }
                { answer.failure.map(|failure| block(&Block::Note("bad".into(), text::sentence(&failure.to_string())))) }
            </div>
            { below }
            <div class={classes!("columns", "why-sheet", stale)}>{ for cards.iter().map(block) }</div>
        </div>
    }
}

fn controls(sheet: &Sheet, case: &Rc<Case>, question: &Question, is_current: bool) -> Html {
    let menus = sheet.menus.iter().map(|menu| {
        let (case, slot) = (case.clone(), menu.slot);
        let onpick =
            move |pick| choose(&case, &|choices| choices.picks[choices.topic as usize][slot] = Some(pick));
        // Until the worker has answered, a control stays where the user put it.
        let chosen = question.picks[slot].filter(|_| !is_current).unwrap_or(menu.chosen);
        html!(<menu::Chooser menu={menu.clone()} {chosen} {onpick} />)
    });
    let (case, point) = (case.clone(), sheet.point.clone());
    let try_it = move |_| {
        choose(&case, &|choices| {
            (choices.topic, choices.point) = (Topic::Trial, point.iter().map(|&mw| rounded(mw)).collect());
        });
        dom::focus(&format!("why-{}", Topic::Trial as usize));
    };
    html! {
        <div class="why-menus">
            { for menus }
            if !sheet.point.is_empty() {
                <button onclick={try_it}>{ "Try this corner" }</button>
            }
        </div>
    }
}

fn block(block: &Block) -> Html {
    let (chart, table, height, note) = match block {
        Block::Figure(chart, note) => (chart, None, 190.0, note),
        Block::Picture(chart, table, note) => (chart, Some(table.clone()), 300.0, note),
        Block::Note(tone, text) => return html!(<p class={classes!("callout", tone)}>{ text }</p>),
        Block::Table(table, note) => return html!(<DataTable table={table.clone()}>{ note }</DataTable>),
        Block::Diagram(diagram, note) => {
            return html! {
                <>
                    <network::Network diagram={diagram.clone()} note={note.clone()} />
                    { for diagram.tables.iter().map(|table| html!(<DataTable table={table.clone()} />)) }
                </>
            };
        }
    };
    html!(<Figure chart={chart.clone()} {table} {height}>{ note }</Figure>)
}
