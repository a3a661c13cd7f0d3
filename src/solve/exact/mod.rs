//! Exact separation: a corner that cannot be served, or the proof that there is none.

mod branch;
mod milp;

use branch::Tree;

use super::Method;
use super::cut::Cut;
use super::planes::Planes;
use super::proof::Policy;
use super::search::Effort;
use super::setting::Setting;
use crate::lp::{Deadline, LpError};

const NODES_A_STEP: usize = 200;
/// Roughly half a minute.
const MOST_WORK: f64 = 1e11;
/// A corner this close to the servable set, in MW, is in it.
const SERVED_MW: f64 = 1e-5;

pub(super) enum Verdict {
    /// More steps are needed.
    Open,
    Safe,
    Broken(Cut),
    /// The corners are too many, or the arithmetic too rough.
    Undecided,
}

pub(super) struct Separator {
    /// `None` while the MILP is in use.
    tree: Option<Tree>,
    policy: Policy,
}

impl Separator {
    pub fn new(setting: &Setting, method: Method, policy: Policy) -> Self {
        Self { tree: (method == Method::Branch).then(|| Tree::new(setting, &policy)), policy }
    }

    pub fn method(&self) -> Method {
        if self.tree.is_some() { Method::Branch } else { Method::Exact }
    }

    /// Works on the verdict for the candidate, which must stay the same until there is one.
    pub fn step(
        &mut self,
        setting: &Setting,
        planes: &mut Planes,
        deadline: Deadline,
    ) -> Result<Verdict, LpError> {
        let reach = planes.candidate.trimmed(&setting.model);
        let verdict = match &mut self.tree {
            Some(tree) if tree.work() > MOST_WORK => return Ok(Verdict::Undecided),
            Some(tree) => tree.grow(setting, &reach, NODES_A_STEP, deadline),
            None => milp::worst_corner(&setting.full, &reach, deadline).and_then(|(corner, distance)| {
                if distance < SERVED_MW {
                    return Ok(Verdict::Safe);
                }
                // The corner's gauge gives a deeper cut than the MILP's own multipliers.
                let finding = planes.search.horizon_face(
                    setting,
                    &planes.candidate,
                    corner,
                    Effort::Thorough,
                    deadline,
                )?;
                Ok(finding.face.map_or(Verdict::Undecided, Verdict::Broken))
            }),
        };
        match verdict {
            Ok(Verdict::Broken(cut)) if cut.breaks(&planes.candidate) => Ok(Verdict::Broken(cut)),
            Ok(Verdict::Broken(_) | Verdict::Undecided) | Err(LpError::Numerical) => {
                Ok(self.fall_back(setting))
            }
            other => other,
        }
    }

    /// Branching takes over where the MILP fails.
    fn fall_back(&mut self, setting: &Setting) -> Verdict {
        if self.tree.is_some() {
            return Verdict::Undecided;
        }
        self.tree = Some(Tree::new(setting, &self.policy));
        Verdict::Open
    }
}
