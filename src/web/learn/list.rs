//! The exercises to choose from.

use std::rc::Rc;

use yew::prelude::*;

use super::verdict::aim;
use crate::learn::Exercise;
use crate::web::state::Action;
use crate::web::work::{self, Pen};
use crate::web::{dom, share};

pub(super) fn view(exercises: &[Rc<Exercise>], pen: &Pen) -> Html {
    let stored = share::stored_work();
    let card = |(at, exercise): (usize, &Rc<Exercise>)| {
        let is_this = |stored: &&share::Stored| {
            stored
                .work
                .assignment
                .as_ref()
                .is_some_and(|work| work["exercise"].as_str() == exercise.id.as_deref())
        };
        let (label, onclick) = match stored.iter().find(is_this).cloned() {
            Some(stored) => {
                let pen = pen.clone();
                let resume = move |_| {
                    share::resume(&pen, &stored);
                    dom::focus_soon("learn-title");
                };
                ("Continue", Callback::from(resume))
            }
            None => {
                let exercise = exercise.clone();
                ("Start", work::on_click(pen, move |page| super::begin(page, &exercise)))
            }
        };
        html! {
            <li class="card">
                <span class="step-number" aria-hidden="true">{ at + 1 }</span>
                <div>
                    <h3>{ &exercise.title }</h3>
                    <p class="hint">{ aim(&exercise.target) }</p>
                    <p class="hint">{ exercise.case.built_in().map_or("", |case| case.title) }</p>
                </div>
                <button aria-label={format!("{label}: {}", exercise.title)} {onclick}>{ label }</button>
            </li>
        }
    };
    let write = work::on_click(pen, |page| {
        page.work_mut().writing = Some(Default::default());
        dom::focus_soon("learn-title");
    });
    let primer = {
        let pen = pen.clone();
        move |_| {
            pen.dispatch(Action::Show("primer"));
            dom::focus_soon("tab-primer");
        }
    };
    html! {
        <section class="stack" aria-labelledby="learn-title">
            <div class="card-head">
                <div>
                    <h2 id="learn-title" tabindex="-1">{ "Exercises" }</h2>
                    <p class="muted">
                        { "Predict, change something, and the solver checks your answer. New to the subject? " }
                        <button class="link" onclick={primer}>{ "Read the primer" }</button>{ " first." }
                    </p>
                </div>
                <button onclick={write}>{ "Write an exercise" }</button>
            </div>
            <ol class="exercises">{ for exercises.iter().enumerate().map(card) }</ol>
        </section>
    }
}
