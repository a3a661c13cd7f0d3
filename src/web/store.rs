//! State that outlives the components that show it, such as a study that runs on behind another tab.

use std::cell::{Ref, RefCell};
use std::rc::Rc;
use std::thread::LocalKey;

use yew::prelude::*;

/// Declared with `thread_local!`, and used as `change(&STORE, ..)` and `use_store(&STORE)`.
pub(crate) struct Store<T>(Rc<Shared<T>>);

struct Shared<T> {
    value: RefCell<T>,
    watchers: RefCell<Vec<Callback<()>>>,
}

impl<T> Store<T> {
    pub fn new(value: T) -> Self {
        Self(Rc::new(Shared { value: value.into(), watchers: RefCell::default() }))
    }

    /// Hold this only while rendering.
    pub fn get(&self) -> Ref<'_, T> {
        self.0.value.borrow()
    }
}

/// Edits a store, and renders again whatever shows it.
pub(crate) fn change<T, R>(store: &'static LocalKey<Store<T>>, edit: impl FnOnce(&mut T) -> R) -> R {
    let shared = store.with(|store| store.0.clone());
    let result = edit(&mut shared.value.borrow_mut());
    let watchers = shared.watchers.borrow().clone();
    watchers.iter().for_each(|watcher| watcher.emit(()));
    result
}

#[hook]
pub(crate) fn use_store<T: 'static>(store: &'static LocalKey<Store<T>>) -> Store<T> {
    let shared = store.with(|store| store.0.clone());
    let update = use_force_update();
    use_memo((), |()| {
        let watcher = Callback::from(move |()| update.force_update());
        shared.watchers.borrow_mut().push(watcher.clone());
        Watch(shared.clone(), watcher)
    });
    Store(shared)
}

struct Watch<T>(Rc<Shared<T>>, Callback<()>);

impl<T> Drop for Watch<T> {
    fn drop(&mut self) {
        self.0.watchers.borrow_mut().retain(|watcher| *watcher != self.1);
    }
}
