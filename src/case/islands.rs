//! The connected parts of the network.

use std::collections::BTreeMap;

use super::Case;

/// The positions in `case.buses` of each island's buses, joined by the branches in service.
pub(crate) fn islands(case: &Case) -> Vec<Vec<usize>> {
    let mut position = BTreeMap::new();
    for (i, bus) in case.buses.iter().enumerate() {
        position.insert(bus.id, i);
    }
    let mut neighbours = vec![Vec::new(); case.buses.len()];
    for branch in case.branches.iter().filter(|branch| branch.in_service) {
        if let (Some(&from), Some(&to)) = (position.get(&branch.from), position.get(&branch.to)) {
            neighbours[from].push(to);
            neighbours[to].push(from);
        }
    }
    // Each bus is labelled with its island, and the lists are then filled in the buses' order.
    let mut label = vec![None; case.buses.len()];
    let mut islands: Vec<Vec<usize>> = Vec::new();
    for bus in 0..case.buses.len() {
        let island = label[bus].unwrap_or(islands.len());
        if island == islands.len() {
            islands.push(Vec::new());
            let mut stack = vec![bus];
            while let Some(next) = stack.pop() {
                if label[next].replace(island).is_none() {
                    stack.extend(&neighbours[next]);
                }
            }
        }
        islands[island].push(bus);
    }
    islands
}
