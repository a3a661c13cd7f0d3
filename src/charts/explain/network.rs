//! The network, with each bus's flexibility and the lines that bind.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::{Block, Explainer, Question, Sheet};
use crate::charts::diagram::{Diagram, Link, Node};
use crate::charts::{Cell, Table};
use crate::solve::run::Run;
use crate::study::explain::{Lever, by_falling, lay_out, line_name};
use crate::study::text;

const SHADE: usize = 0;
const SHADES: [(&str, f64); 3] = [("Mean of λ up and down", 0.5), ("λ up", 1.0), ("λ down", 0.0)];

impl Explainer {
    pub(super) fn network(&self, sheet: &mut Sheet, run: &Run, question: &Question) {
        let (setting, lambda) = (&run.setting, &self.solution.lambda);
        let (model, case) = (&*setting.model, &setting.model.case);
        let options = SHADES.iter().map(|shade| shade.0.into()).collect();
        let (scale, upward) = SHADES[sheet.list(question, SHADE, "Colour buses by", options)];
        let position: BTreeMap<i64, usize> =
            case.buses.iter().enumerate().map(|(i, bus)| (bus.id, i)).collect();
        let ends: Vec<(usize, usize)> =
            case.branches.iter().map(|b| (position[&b.from], position[&b.to])).collect();

        let mut units = vec![Vec::new(); case.buses.len()];
        for (unit, &bus) in case.generators.iter().zip(&model.network.generator_bus) {
            units[bus].extend(unit.in_service.then_some(unit.id.as_str()));
        }
        let (mut nodes, mut buses) = (Vec::new(), Vec::new());
        for (at, (bus, place)) in case.buses.iter().zip(lay_out(case.buses.len(), &ends)).enumerate() {
            let label =
                format!("{} {}", bus.id, bus.name.as_deref().unwrap_or_default()).trim_end().to_owned();
            let (up, down, is_uncertain) = (lambda.bus_up[at], lambda.bus_down[at], bus.deviation_mw > 0.0);
            let mut row = vec![label.as_str().into(), Cell::Number(bus.load_mw, 1)];
            for (value, decimals) in [(bus.deviation_mw, 2), (up, 3), (down, 3)] {
                row.push(if is_uncertain { Cell::Number(value, decimals) } else { Cell::Empty });
            }
            row.push(if units[at].is_empty() { Cell::Empty } else { units[at].join(", ").into() });
            buses.push(row);
            let shade = is_uncertain.then_some(upward * up + (1.0 - upward) * down);
            nodes.push(Node { place, label, shade, has_unit: !units[at].is_empty() });
        }

        let mut binds = vec![0.0; ends.len()];
        for &(lever, _) in &self.binding.levers {
            if let Lever::Rating(branch) | Lever::Angle(branch, _) = lever {
                binds[branch] = 1.0;
            }
        }
        let flows = setting.nominal.rows.flows_mw(model, &setting.nominal.x);
        let (mut links, mut lines) = (Vec::<Link>::new(), Vec::new());
        for at in by_falling(&binds) {
            let (branch, (from, to)) = (&case.branches[at], ends[at]);
            let ends = (from.min(to), from.max(to));
            let rank = links.iter().filter(|link| link.ends == ends).count();
            let link = Link { ends, rank, binds: binds[at] > 0.0, is_open: !branch.in_service };
            lines.push(vec![
                line_name(case, at).into(),
                branch.limit_mw.map_or(Cell::Empty, |mw| Cell::Number(mw * setting.scales.line_scale, 1)),
                Cell::Number(flows[at], 1),
                match link {
                    Link { binds: true, .. } => "binding".into(),
                    Link { is_open: true, .. } => "out of service".into(),
                    _ => Cell::Empty,
                },
            ]);
            links.push(link);
        }

        let columns = ["Bus", "Load (MW)", "Deviation (MW)", "λ up", "λ down", "Units"];
        let buses = Rc::new(Table::new("Buses", &columns, buses));
        let lines =
            Rc::new(Table::new("Lines", &["Line", "Rating (MW)", "Nominal flow (MW)", "State"], lines));
        let note = format!(
            "It has {}. One bus's λ is one optimum among many, and places follow the wiring, not the map.",
            text::count(links.iter().filter(|link| link.binds).count(), "binding line")
        );
        let (caption, tables) = (self.caption.clone(), [buses, lines]);
        sheet.blocks.push(Block::Diagram(
            Rc::new(Diagram { caption, scale: scale.into(), nodes, links, tables }),
            note,
        ));
    }
}
