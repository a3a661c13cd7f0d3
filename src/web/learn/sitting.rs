//! One exercise as a student works through it, or as a teacher reopens it from a hand-in.

use std::rc::Rc;

use serde_json::Value;
use yew::prelude::*;

use super::text_box::TextBox;
use super::verdict::{aim, describe, readings};
use crate::case::{counted, listed};
use crate::formats::link::Link;
use crate::learn::{Assignment, Exercise, Prediction, Verdict, effort, form, judge};
use crate::web::dom;
use crate::web::editor::{Marks, labelled};
use crate::web::run::use_run;
use crate::web::share::{self, LinkButton};
use crate::web::state::{Page, use_page};
use crate::web::work::{self, Pen};

/// More fields than this are left to the editor.
const MOST_KNOBS: usize = 12;

#[derive(PartialEq, Properties)]
pub(super) struct SittingProps {
    pub exercise: Rc<Exercise>,
    /// The exercise's own case, against which answers are judged.
    pub start: Rc<Value>,
    pub next: Option<Rc<Exercise>>,
}

#[component]
pub(super) fn Sitting(SittingProps { exercise, start, next }: &SittingProps) -> Html {
    let (page, run) = (use_page(), use_run());
    let pen = page.dispatcher();
    let answers = page.work.assignment.clone().unwrap_or_default();
    let marks = use_memo((Page::clone(&page), Rc::as_ptr(start)), |_| Marks::new(&page, start.clone()));
    let knobs = exercise.knobs(start);

    // The run is always that of the last valid case, so that is the one to judge.
    let is_valid = page.work.draft.problems.is_empty();
    let is_own = is_valid && Rc::ptr_eq(&run.case, &page.case) && run.scales == page.scales;
    let verdict = judge(exercise, start, &marks.case, run.solution.as_deref().filter(|_| is_own));
    let [tone, headline, detail] = match page.work.draft.problems.first() {
        Some(problem) => ["warn".into(), "Mend the marked value".into(), problem.to_string()],
        None => describe(&verdict, &exercise.target, &run, effort(start, &marks.case)),
    };
    let passed = verdict == Verdict::Passed;

    let back = match page.work.writing {
        Some(_) => ("Back to writing", work::on_click(&pen, stop_trying)),
        None => ("All exercises", work::on_click(&pen, super::leave)),
    };
    let adapt = {
        let exercise = exercise.clone();
        work::on_click(&pen, move |page| {
            super::open(page, &exercise);
            page.work_mut().writing = Some(form::fill(&exercise));
        })
    };
    let fresh = {
        let exercise = exercise.clone();
        Callback::from(move |_| link(&exercise))
    };
    let hand_in = Callback::from(|page: Page| share::link(&page));
    let first = 1 + usize::from(exercise.prediction.is_some());
    let is_laid_out =
        knobs.len() <= MOST_KNOBS && knobs.iter().all(|c| c.row < c.sheet.rows(&marks.case).len());
    html! {
        <article class="card stack sitting" aria-labelledby="learn-title">
            <div class="card-head">
                <h2 id="learn-title" tabindex="-1">{ &exercise.title }</h2>
                <div class="row exercise-actions">
                    <button class="small" onclick={back.1}>{ back.0 }</button>
                    <LinkButton class="small" label="Share exercise" title="Share this exercise" link={fresh}
                        about="This link opens the exercise afresh, without your answers." />
                    if page.work.writing.is_none() {
                        <button class="small" onclick={adapt}>{ "Adapt" }</button>
                    }
                </div>
            </div>
            <p class="prose written">{ &exercise.goal }</p>
            if let Some(prediction) = &exercise.prediction {
                { step(1, "Predict", predict(prediction, answers.prediction, passed, &pen)) }
            }
            { step(first, "Change", html! {
                <>
                    <p class="prose written"><b>{ aim(&exercise.target) }{ " " }</b>{ &exercise.task }</p>
                    if is_laid_out {
                        <div class="form knobs">{ for knobs.iter().map(|&cell| labelled(cell, &marks)) }</div>
                        <p class="hint">{ "Press Enter to apply a value." }</p>
                    } else {
                        <p class="hint">{ format!("Under Edit, you may change {}.", allowed(exercise)) }</p>
                    }
                    <div class={classes!("callout", "verdict", tone)} role="status">
                        <b>{ headline }</b><p>{ detail }</p>
                        { readings(&run) }
                    </div>
                    if passed && !exercise.lesson.is_empty() {
                        <p class="prose written lesson">{ &exercise.lesson }</p>
                    }
                    { hints(&exercise.hints, answers.hints, &pen) }
                </>
            }) }
            { step(first + 1, "Hand in", html! {
                <>
                    <div class="form">
                        <TextBox name="student" label="Your name" rows=0 text={answers.student.clone()}
                            set={setter(&pen, |answers, text| answers.student = text)} />
                        <TextBox name="note" label="Your reasoning" rows=2 text={answers.note.clone()}
                            set={setter(&pen, |answers, text| answers.note = text)} />
                    </div>
                    <div class="row">
                        <LinkButton label="Get hand-in link" title="Hand in your work" link={hand_in}
                            about="Send this link to your teacher. It reopens your work, and checks it again." />
                        if let Some(next) = next.clone().filter(|_| passed) {
                            <button onclick={work::on_click(&pen, move |page| super::begin(page, &next))}>
                                { "Next exercise" }
                            </button>
                        }
                        <span class="hint">
                            { format!("{} opened · exercise code {}", counted(answers.hints, "hint", "hints"), exercise.code()) }
                        </span>
                    </div>
                </>
            }) }
        </article>
    }
}

/// A link that opens the exercise with no answers.
pub(super) fn link(exercise: &Exercise) -> Link {
    let assignment = serde_json::to_value(Assignment::new(exercise)).ok();
    Link { case: exercise.case.clone(), view: Some("learn".into()), assignment }
}

fn stop_trying(page: &mut Page) {
    page.start_over();
    page.work_mut().assignment = None;
    dom::focus_soon("learn-title");
}

fn allowed(exercise: &Exercise) -> String {
    listed(&exercise.may_change.iter().map(|pattern| form::name_of(pattern)).collect::<Vec<_>>())
}

pub(super) fn step(number: usize, title: &'static str, body: Html) -> Html {
    html! {
        <section class="step">
            <span class="step-number" aria-hidden="true">{ number }</span>
            <h3>{ title }</h3>
            <div class="stack tight">{ body }</div>
        </section>
    }
}

fn answer(pen: &Pen, change: impl FnOnce(&mut Assignment) + 'static) {
    work::change(pen, |page| page.work_mut().assignment.as_mut().map_or((), change));
}

/// The right option is told only once the exercise is solved, and then the choice stands.
fn predict(prediction: &Prediction, chosen: Option<usize>, passed: bool, pen: &Pen) -> Html {
    let told = chosen.filter(|_| passed);
    let option = |(at, text): (usize, &String)| {
        let pen = pen.clone();
        html! {
            <label class="check">
                <input type="radio" name="prediction" checked={chosen == Some(at)} disabled={told.is_some()}
                    onchange={move |_| answer(&pen, move |answers| answers.prediction = Some(at))} />
                <span>{ text }</span>
                if told.is_some() && at == prediction.answer {
                    <span class="badge good">{ if told == Some(at) { "You were right" } else { "Right answer" } }</span>
                } else if told == Some(at) {
                    <span class="badge warn">{ "Your prediction" }</span>
                }
            </label>
        }
    };
    html! {
        <fieldset>
            <legend>{ &prediction.question }</legend>
            { for prediction.options.iter().enumerate().map(option) }
        </fieldset>
    }
}

fn hints(hints: &[String], opened: usize, pen: &Pen) -> Html {
    let more = {
        let pen = pen.clone();
        move |_| {
            answer(&pen, |answers| answers.hints += 1);
            dom::focus_soon(format!("hint-{opened}"));
        }
    };
    let hint =
        |(at, hint): (usize, &String)| html!(<li id={format!("hint-{at}")} tabindex="-1">{ hint }</li>);
    html! {
        <>
            if opened > 0 {
                <ol class="hints prose" aria-label="Hints">{ for hints.iter().take(opened).enumerate().map(hint) }</ol>
            }
            <div class="row">
                if opened < hints.len() {
                    <button class="small" onclick={more}>{ format!("Hint {} of {}", opened + 1, hints.len()) }</button>
                }
                <button class="small" onclick={work::on_click(pen, Page::start_over)}>{ "Put everything back" }</button>
            </div>
        </>
    }
}

fn setter(pen: &Pen, set: fn(&mut Assignment, String)) -> Callback<String> {
    let pen = pen.clone();
    Callback::from(move |text| answer(&pen, move |answers| set(answers, text)))
}
