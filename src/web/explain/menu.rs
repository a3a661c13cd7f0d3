//! One of a sheet's menus.

use web_sys::HtmlSelectElement;
use yew::prelude::*;

use crate::charts::explain::sheet::{Control, Menu};
use crate::web::dom;

#[derive(PartialEq, Properties)]
pub(super) struct ChooserProps {
    pub menu: Menu,
    pub chosen: usize,
    pub onpick: Callback<usize>,
}

#[component]
pub(super) fn Chooser(ChooserProps { menu, chosen, onpick }: &ChooserProps) -> Html {
    let (list, chosen, id) = (use_node_ref(), *chosen, format!("why-menu-{}", menu.slot));
    {
        // Once a list has been touched, its options' attributes no longer decide what it shows.
        let list = list.clone();
        use_effect(move || {
            list.cast::<HtmlSelectElement>().iter().for_each(|list| list.set_selected_index(chosen as i32))
        });
    }
    let picked = onpick.reform(|event: Event| dom::typed(&event).parse().unwrap_or(0));
    match &menu.control {
        Control::List(options) => {
            let option =
                |(at, name): (usize, &String)| html!(<option value={at.to_string()}>{ name }</option>);
            html! {
                <div class="field">
                    <label for={id.clone()}>{ &menu.label }</label>
                    <select {id} ref={list} onchange={picked}>{ for options.iter().enumerate().map(option) }</select>
                </div>
            }
        }
        &Control::Steps(last) => {
            // At either end a button stays enabled, so that it keeps the keyboard's focus.
            let step = |label: &'static str, to: usize| html!(<button aria-disabled={(to == chosen).to_string()} onclick={onpick.reform(move |_| to)}>{ label }</button>);
            html! {
                <div class="field why-steps">
                    <label for={id.clone()}>{ format!("{} {chosen} of {last}", menu.label) }</label>
                    <div class="row">
                        { step("Back", chosen.saturating_sub(1)) }
                        <input {id} type="range" min="0" max={last.to_string()} value={chosen.to_string()}
                            oninput={picked.reform(Event::from)} />
                        { step("Next", last.min(chosen + 1)) }
                    </div>
                </div>
            }
        }
        Control::Switch => html! {
            <label class="check">
                <input type="checkbox" checked={chosen == 1} onchange={onpick.reform(move |_| usize::from(chosen == 0))} />
                { &menu.label }
            </label>
        },
    }
}
