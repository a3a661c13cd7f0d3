//! The steps from files or addresses to an open case.

use std::rc::Rc;

use wasm_bindgen_futures::spawn_local;
use web_sys::{AbortController, File, Url};
use yew::UseReducerDispatcher;

use super::{fetch, worker};
use crate::case::{Case, Problems, listed};
use crate::formats::{Assumed, Assumptions, Import, Note};
use crate::web::state::{Action, Origin, Page};
use crate::web::store::{Store, change};
use crate::web::{dom, notice};

#[derive(Default)]
pub(super) enum Stage {
    #[default]
    Closed,
    Choosing,
    /// Nothing has been sent yet.
    Consenting(Vec<Url>),
    Working(String),
    Refused(Problems),
    Summary,
}

/// The last case that was imported, with what it takes to import it again.
pub(super) struct Opened {
    pub case: Rc<Case>,
    pub format: String,
    pub notes: Vec<Note>,
    pub assumed: Vec<Assumed>,
    pub chosen: Assumptions,
    /// Why the last change to an assumption was not made.
    pub rejected: Option<Problems>,
    files: Vec<File>,
}

impl Opened {
    pub fn is_start_of(&self, page: &Page) -> bool {
        Rc::ptr_eq(&self.case, &page.start)
    }

    pub fn has_summary(&self) -> bool {
        !self.notes.is_empty() || !self.assumed.is_empty()
    }
}

#[derive(Default)]
pub(super) struct Flow {
    pub stage: Stage,
    pub opened: Option<Opened>,
    /// Stops the work that is under way.
    job: Option<AbortController>,
    /// The assumptions as typed, which the work under way is applying.
    wanted: Assumptions,
    page: Option<UseReducerDispatcher<Page>>,
}

impl Flow {
    pub fn is_busy(&self) -> bool {
        self.job.is_some()
    }
}

thread_local!(pub(super) static FLOW: Store<Flow> = Store::new(Flow::default()));

pub(super) fn connect(page: UseReducerDispatcher<Page>) {
    change(&FLOW, |flow| flow.page = Some(page));
}

/// Moves to `stage`, abandoning any work that is under way.
pub(super) fn show(stage: Stage) {
    let job = change(&FLOW, |flow| {
        flow.stage = stage;
        flow.job.take()
    });
    job.iter().for_each(AbortController::abort);
}

/// Closing cancels an import, but a changed assumption still takes effect.
pub(super) fn close() {
    if change(&FLOW, |flow| !matches!(std::mem::take(&mut flow.stage), Stage::Summary)) {
        show(Stage::Closed);
    }
    dom::focus_soon("open-case");
}

fn begin(stage: Stage) -> Option<AbortController> {
    show(stage);
    let job = AbortController::new().ok();
    change(&FLOW, |flow| flow.job.clone_from(&job));
    job
}

pub(super) fn open_files(files: Vec<File>) {
    let names: Vec<String> = files.iter().map(File::name).collect();
    let Some(job) = begin(Stage::Working(format!("Reading {} on this device…", listed(&names)))) else {
        return;
    };
    spawn_local(async move {
        let outcome = worker::read(&files, &Assumptions::new(), &job.signal()).await;
        if job.signal().aborted() {
            return;
        }
        match outcome {
            Ok(import) if import.notes.is_empty() && import.assumed.is_empty() => {
                notice::info(format!("Opened {}.", import.case.name));
                adopt(import, files, Assumptions::new());
                show(Stage::Closed);
            }
            Ok(import) => {
                adopt(import, files, Assumptions::new());
                show(Stage::Summary);
            }
            Err(problems) => show(Stage::Refused(problems)),
        }
    });
}

/// Call this only once the user has agreed to contact these hosts.
pub(super) fn open_addresses(addresses: Vec<Url>) {
    let Some(job) = begin(Stage::Working(format!("Fetching from {}…", fetch::hosts(&addresses)))) else {
        return;
    };
    spawn_local(async move {
        match fetch::files(&addresses, &job.signal()).await {
            _ if job.signal().aborted() => {}
            Ok(files) => open_files(files),
            Err(problem) => show(Stage::Refused(problem.into())),
        }
    });
}

/// Imports the open case's files again after `edit` has changed the assumptions.
pub(super) fn assume(edit: impl FnOnce(&mut Assumptions)) {
    let (files, chosen) = change(&FLOW, |flow| {
        edit(&mut flow.wanted);
        (flow.opened.as_ref().map(|opened| opened.files.clone()), flow.wanted.clone())
    });
    let Some((files, job)) = files.zip(begin(Stage::Summary)) else { return };
    spawn_local(async move {
        match worker::read(&files, &chosen, &job.signal()).await {
            _ if job.signal().aborted() => {}
            Ok(import) => adopt(import, files, chosen),
            Err(problems) => change(&FLOW, |flow| {
                flow.job = None;
                if let Some(opened) = &mut flow.opened {
                    opened.rejected = Some(problems);
                    flow.wanted = opened.chosen.clone();
                    flow.stage = Stage::Summary;
                }
            }),
        }
    });
}

fn adopt(Import { case, format, notes, assumed }: Import, files: Vec<File>, chosen: Assumptions) {
    let case = Rc::new(case);
    let page = change(&FLOW, |flow| {
        (flow.job, flow.wanted) = (None, chosen.clone());
        flow.opened =
            Some(Opened { case: case.clone(), format, notes, assumed, chosen, rejected: None, files });
        flow.page.clone()
    });
    if let Some(page) = page {
        page.dispatch(Action::Open(case, Origin::External));
    }
}
