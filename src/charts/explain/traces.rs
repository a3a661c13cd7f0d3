//! What the AGC loop does while a realisation is served.

use super::sketch::step_axis;
use super::{Explainer, Question, Sheet};
use crate::charts::{Axis, Chart, Colour, Mark, Series, Shape};
use crate::solve::setting::Setting;
use crate::study::explain::{Service, Trace};

const UNIT: usize = 1;

impl Explainer {
    pub(super) fn traces(
        &self,
        sheet: &mut Sheet,
        setting: &Setting,
        question: &Question,
        service: &Service,
    ) {
        let (model, case) = (&*setting.model, &setting.model.case);
        if service.frequency_hz.is_empty() {
            return;
        }
        let chart = |title: String, y: Axis, series: Vec<Series>| Chart {
            title,
            caption: self.caption.clone(),
            x: step_axis(case),
            y,
            series,
        };
        let [low, high] = case.agc.frequency_band_hz;
        let series = between("Frequency", Colour::Purple, &service.frequency_hz, (low, high));
        let note = "The limits are the edges of the frequency band.";
        sheet.figure(chart("Frequency".into(), Axis::new("Hz from nominal", 4), series), note);

        let Some(total) = service.units.iter().cloned().reduce(sum) else { return };
        let mut names: Vec<String> =
            model.unit_generator.iter().map(|&at| case.generators[at].id.clone()).collect();
        let mut chosen = 0;
        if names.len() > 1 {
            names.insert(0, "all units".into());
            chosen = sheet.list(question, UNIT, "AGC traces of", names.clone());
        }
        let (trace, name) =
            (chosen.checked_sub(1).map_or(&total, |unit| &service.units[unit]), &names[chosen]);
        let y = || Axis::new("MW from the dispatch", 2);
        let series = between("Reference", Colour::Blue, &trace.reference_mw, trace.regulation_mw);
        sheet.figure(
            chart(format!("Reference of {name}"), y(), series),
            "The limits are the regulation held.",
        );

        let output = &trace.output_mw;
        let mut series = vec![line("Output", Colour::Green, output)];
        if is_near(trace.ramp_mw.1.max(-trace.ramp_mw.0), output) {
            let before = &output[..output.len() - 1];
            let lower = before.iter().enumerate().map(|(t, mw)| (t as f64 + 1.0, mw + trace.ramp_mw.0));
            let upper = Mark::Band(before.iter().map(|mw| mw + trace.ramp_mw.1).collect());
            series.insert(0, Series::new("Within the ramp", Colour::Grey, upper, lower.collect()));
        }
        let note = "From one step to the next, output can move only as far as its AGC ramp.";
        sheet.figure(chart(format!("Output of {name}"), y(), series), note);

        let changes: Vec<f64> =
            output.iter().scan(0.0, |last, &mw| Some(mw - std::mem::replace(last, mw))).collect();
        let series = between("Change", Colour::Green, &changes, trace.ramp_mw);
        let y = Axis::new("MW in one step", 2);
        sheet.figure(chart(format!("Ramping of {name}"), y, series), "The limits are the AGC ramps.");
    }
}

fn line(name: &str, colour: Colour, values: &[f64]) -> Series {
    let mark = if values.len() > 25 { Mark::Line } else { Mark::Marked(Shape::Circle) };
    Series::new(name, colour, mark, values.iter().enumerate().map(|(t, &y)| (t as f64, y)).collect())
}

/// A trace, over those of its two limits that would not flatten it.
fn between(name: &str, colour: Colour, values: &[f64], (low, high): (f64, f64)) -> Vec<Series> {
    let mut series = Vec::new();
    for (name, limit) in [("Upper limit", high), ("Lower limit", low)] {
        if is_near(limit, values) {
            let level = line(name, Colour::Red, &vec![limit; values.len()]);
            series.push(Series { mark: Mark::Dashed, ..level });
        }
    }
    series.push(line(name, colour, values));
    series
}

fn is_near(limit: f64, values: &[f64]) -> bool {
    limit.abs() <= 100.0 * values.iter().fold(0.1, |most: f64, value| most.max(value.abs()))
}

fn sum(a: Trace, b: Trace) -> Trace {
    let add = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a + b).collect();
    Trace {
        reference_mw: add(&a.reference_mw, &b.reference_mw),
        output_mw: add(&a.output_mw, &b.output_mw),
        regulation_mw: (a.regulation_mw.0 + b.regulation_mw.0, a.regulation_mw.1 + b.regulation_mw.1),
        ramp_mw: (a.ramp_mw.0 + b.ramp_mw.0, a.ramp_mw.1 + b.ramp_mw.1),
    }
}
