//! Exact separation by branching over the corners.
//!
//! A node fixes some values at an end and leaves the others free. The policy says how far each free
//! value can swing each row, so if the node's centre can be served with those margins to spare, all
//! its corners can. If not, the refusal either is a cut or names the value whose margin is most to
//! blame, and that value is split. With no value free there is no margin, so the test is exact.

use std::collections::VecDeque;

use super::Verdict;
use crate::lp::{Deadline, LpError, Outcome, Simplex, Term, dot};
use crate::solve::cut::Cut;
use crate::solve::proof::Policy;
use crate::solve::reach::Reach;
use crate::solve::setting::Setting;

/// For each value: at its upper end, at its lower end, or free.
type Node = Vec<Option<bool>>;

pub(super) struct Tree {
    simplex: Simplex,
    /// How far one MW of each value swings each column, and then each row.
    swings: Vec<Vec<Term>>,
    reach: Reach,
    /// With `closed`, these cover every corner. The front is visited next.
    open: VecDeque<Node>,
    /// The nodes found safe for this box.
    closed: Vec<Node>,
}

impl Tree {
    pub fn new(setting: &Setting, policy: &Policy) -> Self {
        let mut simplex = Simplex::new(setting.full.lp.clone());
        simplex.perturb(1e-5);
        let reach = Reach::zero(&setting.model);
        let open = [vec![None; setting.full.values.len()]].into();
        Self { simplex, swings: policy.swings(setting), reach, open, closed: Vec::new() }
    }

    pub fn work(&self) -> f64 {
        self.simplex.work()
    }

    /// Visits at most `nodes` nodes. A new box keeps the tree, and reopens its closed nodes last:
    /// the corners near the last cut are the likeliest to give another.
    pub fn grow(
        &mut self,
        setting: &Setting,
        reach: &Reach,
        nodes: usize,
        deadline: Deadline,
    ) -> Result<Verdict, LpError> {
        if self.reach != *reach {
            self.open.extend(self.closed.drain(..));
            self.reach = reach.clone();
        }
        for _ in 0..nodes {
            deadline.check()?;
            let Some(node) = self.open.front().cloned() else { return Ok(Verdict::Safe) };
            let free: Vec<usize> =
                (0..node.len()).filter(|&j| node[j].is_none() && self.radius(j) > 0.0).collect();
            let mut blame = vec![0.0; setting.full.lp.columns.len() + setting.full.lp.rows()];
            let mut normal = vec![0.0; node.len()];
            if let Some(crossed) = self.tighten(setting, &node) {
                blame[crossed] = 1.0;
            } else {
                let Outcome::Infeasible(ray) = self.simplex.solve(deadline)? else {
                    self.closed.extend(self.open.pop_front());
                    continue;
                };
                match Cut::new(&setting.model, &setting.full, &ray) {
                    Some(cut) if cut.breaks(&self.reach) => return Ok(Verdict::Broken(cut)),
                    // The corner is within round-off of the face, so the untrimmed box is past it.
                    Some(cut) if free.is_empty() => return Ok(Verdict::Broken(cut)),
                    _ => {}
                }
                let (g, _) = setting.full.lp.combine(&ray);
                normal.iter_mut().zip(&setting.full.values).for_each(|(entry, &column)| *entry = -g[column]);
                blame.iter_mut().zip(&g).for_each(|(blame, g)| *blame = g.abs());
                ray.iter().for_each(|&(row, y)| blame[g.len() + row] = y.abs());
                setting.full.values.iter().for_each(|&column| blame[column] = 0.0);
            }
            let loss = |j: usize| self.radius(j) * (dot(&self.swings[j], &blame) - normal[j].abs());
            let free = free.into_iter().map(|j| (j, loss(j)));
            let (split, _) = free.max_by(|a, b| a.1.total_cmp(&b.1)).ok_or(LpError::Numerical)?;
            self.open.pop_front();
            for up in [normal[split] < 0.0, normal[split] >= 0.0] {
                let mut child = node.clone();
                child[split] = Some(up);
                self.open.push_front(child);
            }
        }
        Ok(Verdict::Open)
    }

    fn radius(&self, value: usize) -> f64 {
        (self.reach.up[value] + self.reach.down[value]) / 2.0
    }

    /// Sets up the node's LP, or returns a column or row that is too narrow for its margin.
    fn tighten(&mut self, setting: &Setting, node: &Node) -> Option<usize> {
        let lp = &setting.full.lp;
        let mut margins = vec![0.0; lp.columns.len() + lp.rows()];
        for free in (0..node.len()).filter(|&j| node[j].is_none()) {
            let radius = self.radius(free);
            self.swings[free].iter().for_each(|&(variable, swing)| margins[variable] += radius * swing);
        }
        setting.full.values.iter().for_each(|&column| margins[column] = 0.0);
        for (variable, &margin) in margins.iter().enumerate() {
            let margin = if margin < 1e-9 { 0.0 } else { margin };
            let (lo, hi) = match lp.columns.get(variable) {
                Some(column) => {
                    let (lo, hi) = column.stated();
                    ((lo + margin).max(column.lo), (hi - margin).min(column.hi))
                }
                None => {
                    let (lo, hi) = lp.sides[variable - lp.columns.len()];
                    (lo + margin, hi - margin)
                }
            };
            match variable.checked_sub(lp.columns.len()) {
                _ if lo > hi => return Some(variable),
                None => self.simplex.set_bounds(variable, lo, hi),
                Some(row) => self.simplex.set_sides(row, lo, hi),
            }
        }
        for (j, (end, &column)) in node.iter().zip(&setting.full.values).enumerate() {
            let (up, down) = (self.reach.up[j], -self.reach.down[j]);
            let mw = end.map_or((up + down) / 2.0, |is_up| if is_up { up } else { down });
            self.simplex.set_bounds(column, mw, mw);
        }
        None
    }
}
