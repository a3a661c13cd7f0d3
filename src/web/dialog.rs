//! A modal dialog, open for as long as it is mounted.

use web_sys::HtmlDialogElement;
use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub(crate) struct DialogProps {
    pub title: &'static str,
    /// Called once the user has closed it; the browser has by then given the focus back.
    pub onclose: Callback<()>,
    pub children: Html,
}

#[component]
pub(crate) fn Dialog(DialogProps { title, onclose, children }: &DialogProps) -> Html {
    let node = use_node_ref();
    use_effect_with(node.clone(), |node| {
        _ = node.cast::<HtmlDialogElement>().map(|dialog| dialog.show_modal())
    });
    let close = {
        let node = node.clone();
        move |_| node.cast::<HtmlDialogElement>().iter().for_each(HtmlDialogElement::close)
    };
    html! {
        <dialog ref={node} aria-label={*title} onclose={onclose.reform(drop)}>
            <div class="stack">
                <div class="card-head">
                    <h2>{ *title }</h2>
                    <button class="small quiet" aria-label="Close" onclick={close}>{ "✕" }</button>
                </div>
                { children.clone() }
            </div>
        </dialog>
    }
}
