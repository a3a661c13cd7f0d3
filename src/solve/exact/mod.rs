//! Exact separation: a corner that cannot be served, or the proof that there is none.

mod branch;
mod milp;

use std::sync::OnceLock;

use branch::Tree;

use super::Method;
use super::cut::Cut;
use super::planes::Planes;
use super::proof::Policy;
use super::reach::{Corner, Reach};
use super::search::Effort;
use super::setting::Setting;
use crate::lp::{Deadline, LpError};
use crate::model::Recourse;

const NODES_A_STEP: usize = 200;
/// Roughly half a minute.
const MOST_WORK: f64 = 1e11;
/// A corner this close to the servable set, in MW, is in it.
const SERVED_MW: f64 = 1e-5;

/// The most generators of a case that the MILP is used on: it holds the dual of the whole dispatch.
pub(crate) const MOST_GENERATORS_FOR_MILP: usize = 12;

type Milp = fn(&Recourse, &Reach, Deadline) -> Result<(Corner, f64), LpError>;

/// microlp is a quarter of the solver's bytes, so in the browser only the module that asks for it links it.
static MILP: OnceLock<Milp> = OnceLock::new();

pub(crate) fn link_milp() {
    MILP.get_or_init(|| milp::worst_corner);
}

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
        if cfg!(not(target_arch = "wasm32")) {
            link_milp();
        }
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
            None => MILP
                .get()
                .ok_or(LpError::Numerical)
                .and_then(|milp| milp(&setting.full, &reach, deadline))
                .and_then(|(corner, distance)| {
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
