//! Exact separation by branching over the corners.
//!
//! A node fixes some values at an end and leaves the others free. The policy says how far each free
//! value can swing each row, so if the node's centre can be served with those margins to spare, all
//! its corners can. If not, the refusal either is a cut or names the value whose margin is most to
//! blame, and that value is split. With no value free there is no margin, so the test is exact.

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
    open: Vec<Node>,
    /// Nodes so far, over all boxes.
    pub visited: usize,
}

impl Tree {
    pub fn new(setting: &Setting, policy: &Policy) -> Self {
        let mut simplex = Simplex::new(setting.full.lp.clone());
        simplex.perturb(1e-5);
        let reach = Reach::zero(&setting.model);
        Self { simplex, swings: policy.swings(setting), reach, open: Vec::new(), visited: 0 }
    }

    /// Visits at most `nodes` nodes of this box's tree, starting over if the box is a new one.
    pub fn grow(
        &mut self,
        setting: &Setting,
        reach: &Reach,
        nodes: usize,
        deadline: Deadline,
    ) -> Result<Verdict, LpError> {
        if self.reach != *reach || self.visited == 0 {
            let ends = reach.up.iter().zip(&reach.down).take(self.swings.len());
            self.open = vec![ends.map(|(up, down)| (up + down == 0.0).then_some(true)).collect()];
            self.reach = reach.clone();
        }
        for _ in 0..nodes {
            let Some(node) = self.open.pop() else { return Ok(Verdict::Safe) };
            deadline.check()?;
            self.visited += 1;
            let mut blame = vec![0.0; setting.full.lp.columns.len() + setting.full.lp.rows()];
            let mut normal = vec![0.0; node.len()];
            if let Some(crossed) = self.tighten(setting, &node) {
                blame[crossed] = 1.0;
            } else {
                let Outcome::Infeasible(ray) = self.simplex.solve(deadline)? else { continue };
                match Cut::new(&setting.model, &setting.full, &ray) {
                    Some(cut) if cut.breaks(&self.reach) => return Ok(Verdict::Broken(cut)),
                    // The corner is within round-off of the face, so the untrimmed box is past it.
                    Some(cut) if !node.contains(&None) => return Ok(Verdict::Broken(cut)),
                    _ => {}
                }
                let (g, _) = setting.full.lp.combine(&ray);
                normal.iter_mut().zip(&setting.full.values).for_each(|(entry, &column)| *entry = -g[column]);
                blame.iter_mut().zip(&g).for_each(|(blame, g)| *blame = g.abs());
                ray.iter().for_each(|&(row, y)| blame[g.len() + row] = y.abs());
                setting.full.values.iter().for_each(|&column| blame[column] = 0.0);
            }
            let loss = |j: usize| self.radius(j) * (dot(&self.swings[j], &blame) - normal[j].abs());
            let free = (0..node.len()).filter(|&j| node[j].is_none()).map(|j| (j, loss(j)));
            let (split, _) = free.max_by(|a, b| a.1.total_cmp(&b.1)).ok_or(LpError::Numerical)?;
            for up in [normal[split] < 0.0, normal[split] >= 0.0] {
                let mut child = node.clone();
                child[split] = Some(up);
                self.open.push(child);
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
