use std::sync::Arc;

use super::{Policy, Richness, largest_box};
use crate::case::Case;
use crate::lp::Deadline;
use crate::model::Model;
use crate::solve::agenda::Agenda;
use crate::solve::master::TieBreak;
use crate::solve::planes::Planes;
use crate::solve::setting::Setting;

fn fitted() -> (Setting, Policy) {
    let case = Case::from_json(include_str!("../../../tests/cases/penalties.json")).unwrap();
    let model = Arc::new(Model::new(&case).unwrap());
    let setting = Setting::new(model.clone(), &Setting::base(&model).unwrap(), case.study).unwrap();
    let planes = Planes::new(&setting, TieBreak::SEARCH, Vec::new(), Agenda::new(Vec::new(), false));
    let policy = Policy::fit(&setting, &planes, Richness::Full, Deadline::NEVER).unwrap();
    (setting, policy)
}

fn proved(setting: &Setting, policy: &Policy) -> f64 {
    largest_box(setting, policy, Deadline::NEVER).unwrap().map_or(0.0, |reach| reach.tf(&setting.model))
}

#[test]
fn a_table_proves_more_than_the_linear_rule_unless_it_is_damaged() {
    let (setting, policy) = fitted();
    let changed = |change: fn(&mut Policy)| {
        let mut policy = policy.clone();
        change(&mut policy);
        proved(&setting, &policy)
    };
    let linear = changed(|policy| policy.impulses.lookup = None);
    assert!(linear > 0.5 && proved(&setting, &policy) > linear + 0.005, "{linear}");
    let damages: [fn(&mut Policy); 3] = [
        |policy| policy.impulses.lookup.as_mut().unwrap().windows[11][0] += 1e-4,
        |policy| policy.impulses.lookup.as_mut().unwrap().windows[40][5] -= 1e-4,
        |policy| policy.impulses.lookup.as_mut().unwrap().slacks.iter_mut().for_each(|slack| *slack *= 0.99),
    ];
    for damage in damages {
        assert!(changed(damage) < linear + 1e-4);
    }
}
