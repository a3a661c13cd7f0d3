//! A chart drawn to fit its box, with its values under the pointer or the arrow keys.

use std::rc::Rc;

use wasm_bindgen::JsCast;
use wasm_bindgen::closure::Closure;
use web_sys::{Element, ResizeObserver};
use yew::prelude::*;

use crate::charts::{self, Cell, Chart, Layout};

#[derive(PartialEq, Properties)]
pub(crate) struct PlotProps {
    pub chart: Rc<Chart>,
    pub height: f64,
    /// Hears the values under a pointer that is pressed or dragged, for charts that can be drawn on.
    #[prop_or_default]
    pub ondraw: Option<Callback<(f64, f64)>>,
}

#[component]
pub(crate) fn Plot(PlotProps { chart, height, ondraw }: &PlotProps) -> Html {
    let node = use_node_ref();
    let (width, zoom) = use_width(&node);
    let cursor = use_state_eq(|| None::<usize>);
    let drawn = use_memo((chart.clone(), width, *height), |(chart, width, height)| {
        let layout = Layout::new(chart, *width, *height);
        // The SVG backend escapes all text.
        let picture = Html::from_html_unchecked(charts::svg(chart, &layout).into());
        (layout, picture, chart.positions())
    });
    let (layout, picture, positions) = &*drawn;

    let point = {
        let (node, drawn, cursor, ondraw) = (node.clone(), drawn.clone(), cursor.setter(), ondraw.clone());
        Callback::from(move |event: PointerEvent| {
            let Some(frame) = node.cast::<Element>().map(|node| node.get_bounding_client_rect()) else {
                return;
            };
            let pixel =
                (f64::from(event.client_x()) - frame.left(), f64::from(event.client_y()) - frame.top());
            let value = drawn.0.value_at((pixel.0 / zoom, pixel.1 / zoom));
            let distance = |at: &usize| (drawn.2[*at] - value.0).abs();
            cursor.set((0..drawn.2.len()).min_by(|a, b| distance(a).total_cmp(&distance(b))));
            if let Some(ondraw) = ondraw.as_ref().filter(|_| event.buttons() == 1) {
                ondraw.emit(value);
            }
        })
    };
    let last = positions.len().saturating_sub(1);
    let onkeydown = {
        let cursor = cursor.clone();
        move |event: KeyboardEvent| {
            let at = cursor.unwrap_or(0).min(last);
            cursor.set(match event.key().as_str() {
                "ArrowRight" => Some((at + 1).min(last)),
                "ArrowLeft" => Some(at.saturating_sub(1)),
                "Home" => Some(0),
                "End" => Some(last),
                "Escape" => None,
                _ => return,
            });
            event.prevent_default();
        }
    };
    let set = |to: Option<usize>| {
        let cursor = cursor.setter();
        Callback::from(move |()| cursor.set(to))
    };
    // A finger leaves as soon as it lifts, so its reading stays until the focus moves.
    let leave = {
        let clear = set(None);
        move |event: PointerEvent| {
            if event.pointer_type() == "mouse" {
                clear.emit(());
            }
        }
    };
    let x = cursor.and_then(|at| positions.get(at)).copied();
    html! {
        <div ref={node} class={classes!("plot", ondraw.is_some().then_some("drawable"))} tabindex="0" role="group"
            aria-label={format!("Chart: {}. The arrow keys read its values.", chart.title)}
            onpointermove={point.clone()} onpointerdown={point} onpointerleave={leave}
            onfocus={set(cursor.or(Some(0))).reform(drop)} onblur={set(None).reform(drop)} {onkeydown}>
            <div class="plot-picture" aria-hidden="true">{ picture.clone() }</div>
            <div aria-live="polite">{ x.map(|x| reading(chart, layout, x)) }</div>
        </div>
    }
}

fn reading(chart: &Chart, layout: &Layout, x: f64) -> Html {
    let table = chart.table_at(&[x]);
    let line = |(name, cell): (&String, &Cell)| html!(<div><dt>{ name }</dt><dd>{ cell.shown() }</dd></div>);
    let lines = table.columns.iter().zip(&table.rows[0]).filter(|(_, cell)| **cell != Cell::Empty);
    let pixel = layout.place((x, 0.0)).0;
    html! {
        <>
            <svg class="plot-cursor" aria-hidden="true" viewBox={format!("0 0 {} {}", layout.width, layout.height)}>
                <path d={format!("M{pixel} {}V{}", layout.top, layout.bottom)} />
            </svg>
            <dl class={classes!("plot-reading", (pixel > layout.width / 2.0).then_some("left"))}>
                { for lines.map(line) }
            </dl>
        </>
    }
}

/// The width to draw at, and the factor by which the picture is then enlarged: charts grow with the
/// page's type size, as on a projector.
#[hook]
pub(crate) fn use_width(node: &NodeRef) -> (f64, f64) {
    let size = use_state_eq(|| (480.0, 1.0));
    let setter = size.setter();
    use_effect_with(node.clone(), move |node| {
        let element: Element = node.cast().expect("the plot is mounted");
        let measure = {
            let element = element.clone();
            move || {
                let zoom = type_size().unwrap_or(16.0) / 16.0;
                // A hidden plot has no width; it keeps the last.
                if element.client_width() > 0 {
                    setter.set(((f64::from(element.client_width()) / zoom).round().max(200.0), zoom));
                }
            }
        };
        measure();
        let measure = Closure::<dyn Fn()>::new(measure);
        let observer = ResizeObserver::new(measure.as_ref().unchecked_ref()).ok();
        observer.iter().for_each(|observer| observer.observe(&element));
        move || {
            observer.iter().for_each(ResizeObserver::disconnect);
            drop(measure);
        }
    });
    *size
}

fn type_size() -> Option<f64> {
    let style = gloo::utils::window().get_computed_style(&gloo::utils::document_element()).ok()??;
    style.get_property_value("font-size").ok()?.strip_suffix("px")?.parse().ok()
}
