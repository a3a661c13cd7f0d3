//! Keeps the address bar, the browser's history and its storage in step with the page.
//!
//! Each history entry holds the whole of the work, bad values too, so a reload or the Back button
//! needs no storage. Storage holds a second copy, which outlives the tab. A tab overwrites that only
//! while it is what the tab last saw there, and otherwise takes a new key: no tab loses another's work.

use std::cell::RefCell;
use std::rc::Rc;

use gloo::timers::callback::Timeout;
use gloo::utils::{history, window};
use serde_json::{Value, json};
use yew::prelude::*;

use super::snapshot::{self, OpenError};
use super::store::{self, Stored};
use super::{address, is_embedded, save_case};
use crate::edit::saved::Saved;
use crate::formats::link::{Link, LinkError};
use crate::web::state::Page;
use crate::web::work::{self, Pen};
use crate::web::{notice, tabs};

/// A slider is at rest after this long; browsers limit how often history may change.
const SETTLE_MS: u32 = 400;
/// Browsers refuse addresses of a few times this length.
const LONGEST_FRAGMENT: usize = 500_000;

/// What the current history entry holds.
struct Entry {
    page: Page,
    work: Saved,
    /// Where the work is, or would be, in storage.
    key: String,
    /// Whether an edit made it; a run of edits is one step back.
    is_edit: bool,
    /// Whether storage refused the work, and the user has been told.
    is_unsaved: bool,
}

thread_local! {
    static CURRENT: RefCell<Option<Entry>> = const { RefCell::new(None) };
    /// A page that waits for its sliders to rest.
    static WAITING: RefCell<Option<(Page, Timeout)>> = const { RefCell::new(None) };
}

impl Entry {
    fn new(page: Page, key: Option<String>) -> Self {
        let key = key.unwrap_or_else(store::new_key);
        Self { work: snapshot::save(&page), page, key, is_edit: false, is_unsaved: false }
    }

    /// The entry that the browser is at: its own state, or else the link in its address.
    fn here() -> Result<Self, OpenError> {
        let remembered = || {
            let state: Value =
                serde_json::from_slice(history().state().ok()?.as_string()?.as_bytes()).ok()?;
            let mut page = snapshot::restore(&Saved::from_value(state["work"].clone())?)?;
            page.view = tabs::find(state["view"].as_str()?).id;
            let entry = Self::new(page, state["key"].as_str().map(String::from));
            // Following a link that only differs in its fragment can keep the state of the old one.
            (state["fragment"] == *fragment()).then(|| Self { is_unsaved: state["unsaved"] == true, ..entry })
        };
        remembered().map_or_else(|| Ok(Self::new(snapshot::open(&Link::parse(&fragment())?)?, None)), Ok)
    }

    fn write_history(&self, fragment: &str, push: bool) {
        let state = json!({
            "key": self.key, "view": self.page.view, "work": self.work, "fragment": fragment, "unsaved": self.is_unsaved,
        });
        let url = format!("{}{}{fragment}", address(), window().location().search().unwrap_or_default());
        let write = if push {
            web_sys::History::push_state_with_url
        } else {
            web_sys::History::replace_state_with_url
        };
        let _ = write(&history(), &state.to_string().into(), "", Some(&url));
    }

    fn fragment(&self) -> String {
        Some(snapshot::link(&self.page).fragment())
            .filter(|text| text.len() <= LONGEST_FRAGMENT)
            .unwrap_or_default()
    }

    fn write_storage(&mut self) {
        if !self.work.is_work() {
            return store::remove(&self.key);
        }
        let result = store::write(&self.key, &self.work);
        if let Err(error) = result
            && !self.is_unsaved
        {
            let save =
                |()| CURRENT.with_borrow(|entry| entry.iter().for_each(|entry| save_case(&entry.page)));
            notice::offer(error.to_string(), "Save file", Callback::from(save));
        }
        self.is_unsaved = result.is_err();
    }

    /// Says where the work went, when another case takes its place.
    fn leave(&self) {
        let title = &self.work.title;
        if self.is_unsaved {
            let page = self.page.clone();
            let text = format!(
                "Your work on “{title}” could not be stored. The browser's Back button returns to it."
            );
            notice::offer(text, "Save file", Callback::from(move |()| save_case(&page)));
        } else if store::has(&self.key) {
            notice::info(format!("Your work on “{title}” is kept under Edit, Earlier work."));
        }
    }
}

pub(super) fn fragment() -> String {
    window().location().hash().unwrap_or_default()
}

/// Whether two states differ at most in their scales.
fn same_work(a: &Saved, b: &Saved) -> bool {
    *a == Saved { scales: a.scales, ..b.clone() }
}

/// The page that a reload or a link asks for.
pub(crate) fn first_page() -> Option<Page> {
    let entry = Entry::here().map_err(report).ok()?;
    Some(arrive(entry))
}

/// Makes `entry` the current one, and notes its key in the history entry that it came from.
fn arrive(entry: Entry) -> Page {
    entry.write_history(&fragment(), false);
    let page = entry.page.clone();
    CURRENT.set(Some(entry));
    page
}

fn report(error: OpenError) {
    if !matches!(error, OpenError::Link(LinkError::NotALink)) {
        notice::error(format!("{error}\nThe page does not show the link's case."));
    }
}

/// Opens a piece of stored work, to go on with it under the same key.
pub(super) fn reopen(pen: &Pen, stored: &Stored, view: &'static str) {
    let Some(mut page) = snapshot::restore(&stored.work) else {
        return notice::error("This work could not be opened. It was left in storage.");
    };
    page.view = view;
    flush();
    let entry = Entry::new(page.clone(), Some(stored.key.clone()));
    entry.write_history(&entry.fragment(), !is_embedded());
    CURRENT.replace(Some(entry)).iter().filter(|old| old.key != stored.key).for_each(Entry::leave);
    work::change(pen, |shown| *shown = page);
}

/// The storage key of the work on the page.
pub(super) fn current_key() -> Option<String> {
    CURRENT.with_borrow(|entry| Some(entry.as_ref()?.key.clone()))
}

/// A slider's first move is a step in history at once; where it comes to rest replaces that step.
pub(super) fn notice_change(page: &Page) {
    let is_sliding = WAITING.take().is_some();
    let slid = |last: &Entry| last.page == Page { scales: last.page.scales, ..page.clone() };
    let moved = |last: &Entry| slid(last) && (is_sliding || last.page.scales != page.scales);
    let is_slide = CURRENT.with_borrow(|last| last.as_ref().is_some_and(moved));
    if !(is_slide && is_sliding) {
        record(page, true);
    }
    if is_slide {
        WAITING.set(Some((page.clone(), Timeout::new(SETTLE_MS, flush))));
    }
}

pub(super) fn flush() {
    if let Some((page, _)) = WAITING.take() {
        record(&page, false);
    }
}

fn record(page: &Page, mut push: bool) {
    let Some(last) = CURRENT.take() else {
        let entry = Entry::new(page.clone(), None);
        // A link that failed stays in the address bar, and fails again on a reload.
        if fragment().is_empty() {
            entry.write_history("", false);
        }
        return CURRENT.set(Some(entry));
    };
    if last.page == *page {
        return CURRENT.set(Some(last));
    }
    let mut entry = Entry::new(page.clone(), None);
    if Rc::ptr_eq(&last.page.work.opening, &page.work.opening) {
        let stored = store::read(&last.key);
        let is_ours =
            last.is_unsaved || stored.as_ref().is_none_or(|stored| same_work(&stored.work, &last.work));
        let edited = !same_work(&last.work, &entry.work);
        let slid = last.work.scales != entry.work.scales;
        entry.is_unsaved = last.is_unsaved;
        entry.is_edit = edited || (last.is_edit && !slid && last.page.view == page.view);
        push &= last.page.view != page.view || (edited && !last.is_edit) || (slid && !edited);
        if is_ours || !edited {
            entry.key = last.key;
        }
        if edited || (slid && is_ours && (stored.is_some() || page.work.assignment.is_some())) {
            entry.write_storage();
        }
    } else {
        last.leave();
    }
    // A frame's steps would pile up in the history of the page around it.
    entry.write_history(&entry.fragment(), push && !is_embedded());
    CURRENT.set(Some(entry));
}

/// Back, Forward, or a link opened in this tab.
pub(super) fn travel(pen: &Pen) {
    WAITING.take();
    let Some(last) = CURRENT.take() else { return };
    let entry = match Entry::here() {
        // Only the view or the scales differ, so the solver's work and the steps to undo stay.
        Ok(entry) if entry.key == last.key && same_work(&entry.work, &last.work) => {
            let (scales, view) = (entry.page.scales, entry.page.view);
            Entry { page: Page { scales, view, ..last.page }, is_unsaved: last.is_unsaved, ..entry }
        }
        Ok(entry) => {
            if entry.key != last.key {
                last.leave();
            }
            entry
        }
        Err(error) => {
            report(error);
            last.write_history(&last.fragment(), false);
            last
        }
    };
    let page = arrive(entry);
    work::change(pen, |shown| *shown = page);
}

/// Another tab has changed storage. If it wrote over this tab's work, that is stored anew.
pub(super) fn guard(event: &Event) {
    let key = js_sys::Reflect::get(event, &"key".into()).ok().and_then(|key| key.as_string());
    let Some(mut entry) = CURRENT.take() else { return };
    let is_intact = || store::read(&entry.key).is_some_and(|stored| same_work(&stored.work, &entry.work));
    if key.as_ref() == Some(&entry.key) && !is_intact() {
        entry.key = store::new_key();
        entry.write_storage();
        entry.write_history(&fragment(), false);
    }
    CURRENT.set(Some(entry));
}
