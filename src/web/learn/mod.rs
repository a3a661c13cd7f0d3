//! The Exercises and Primer tabs. Their texts are fetched when first shown.

mod author;
mod list;
mod sitting;
mod text_box;
mod verdict;

use std::cell::RefCell;
use std::rc::Rc;

use serde_json::Value;
use yew::prelude::*;

use super::state::{Page, use_page};
use super::{dom, notice, share, site, work};
use crate::edit;
use crate::learn::Exercise;

thread_local!(static TEXTS: RefCell<Vec<(&'static str, AttrValue)>> = RefCell::default());

/// A file of the site; until it is there, what to show in its place.
#[hook]
fn use_text(path: &'static str) -> Result<AttrValue, Html> {
    let failure = use_state(|| None::<String>);
    let text = TEXTS.with_borrow(|texts| Some(texts.iter().find(|text| text.0 == path)?.1.clone()));
    use_effect_with(text.is_none() && failure.is_none(), {
        let failure = failure.clone();
        move |&wanted| {
            if wanted {
                wasm_bindgen_futures::spawn_local(async move {
                    let fetched = site::fetch_text(path).await;
                    let kept =
                        fetched.map(|text| TEXTS.with_borrow_mut(|texts| texts.push((path, text.into()))));
                    failure.set(kept.err().map(|error| error.to_string()));
                });
            }
        }
    });
    text.ok_or_else(|| match (*failure).clone() {
        Some(message) => html! {
            <p class="callout bad" role="alert">
                { message }{ " " }<button class="small" onclick={move |_| failure.set(None)}>{ "Try again" }</button>
            </p>
        },
        None => html!(<p class="muted" aria-busy="true">{ "Loading…" }</p>),
    })
}

#[component]
pub(crate) fn Primer() -> Html {
    // The site's own file, never a user's text.
    use_text("learn/primer.html").map_or_else(|waiting| waiting, Html::from_html_unchecked)
}

#[component]
pub(crate) fn Exercises() -> Html {
    let page = use_page();
    let text = use_text("learn/exercises.json");
    let shipped = use_memo(text.clone().ok(), |text| {
        let list: Option<Value> = text.as_ref().and_then(|text| serde_json::from_slice(text.as_bytes()).ok());
        list.iter().filter_map(Value::as_array).flatten().filter_map(parse).collect::<Vec<_>>()
    });
    let named = page.work.assignment.as_ref().map(|assignment| assignment.exercise.clone());
    let open = use_memo((named, shipped.len()), |(named, _)| {
        let exercise = match named.as_ref()? {
            Value::String(id) => shipped.iter().find(|exercise| exercise.id.as_ref() == Some(id))?.clone(),
            // Only the site's own list may claim to be shipped.
            whole => Rc::new(Exercise { id: None, ..Exercise::clone(&*parse(whole)?) }),
        };
        let start = crate::formats::link::document(&edit::read(&exercise.case.build().ok()?).ok()?);
        exercise.target.index().map(|_| (exercise, Rc::new(start)))
    });
    match (&*open, &page.work.assignment, text) {
        (Some((exercise, start)), ..) => {
            let at = shipped.iter().position(|other| other == exercise);
            let next = at.and_then(|at| shipped.get(at + 1)).cloned();
            html!(<sitting::Sitting exercise={exercise.clone()} start={start.clone()} {next} />)
        }
        (None, None, _) if page.work.writing.is_some() => html!(<author::Author />),
        (None, _, Err(waiting)) => waiting,
        (None, None, Ok(_)) => list::view(&shipped, &page.dispatcher()),
        (None, Some(_), Ok(_)) => html! {
            <p class="callout bad" role="alert">
                { "This exercise is damaged, or needs a newer gridflex. Reload the page while online to update it. " }
                <button class="small" onclick={work::on_click(&page.dispatcher(), leave)}>{ "All exercises" }</button>
            </p>
        },
    }
}

fn parse(exercise: &Value) -> Option<Rc<Exercise>> {
    serde_json::from_value(exercise.clone()).ok().map(Rc::new)
}

/// Opens an exercise's case, in place of whatever the page holds.
fn open(page: &mut Page, exercise: &Exercise) {
    match exercise.case.build().ok().and_then(|case| edit::read(&case).ok()) {
        Some(case) => {
            *page = Page { view: "learn", ..Page::new(Rc::new(case), share::origin(&exercise.case)) }
        }
        None => notice::error("This exercise's case cannot be opened."),
    }
    dom::focus_soon("learn-title");
}

fn begin(page: &mut Page, exercise: &Exercise) {
    open(page, exercise);
    page.work_mut().assignment = Some(crate::learn::Assignment::new(exercise));
}

/// Goes back to the list. What was done stays in storage, as with any case that is left.
fn leave(page: &mut Page) {
    *page = Page { view: page.view, ..Page::new(page.start.clone(), page.origin.clone()) };
    dom::focus_soon("learn-title");
}
