//! The adapter for microlp.

use microlp::{ComparisonOp, OptimizationDirection, Problem, SolutionStatus};

use super::{Deadline, Lp, LpError};

/// Minimises an LP, known to have an optimum, in which the `binaries` are 0 or 1.
pub(crate) fn minimise_with_binaries(
    lp: &Lp,
    binaries: &[usize],
    deadline: Deadline,
) -> Result<Vec<f64>, LpError> {
    let mut problem = Problem::new(OptimizationDirection::Minimize);
    let variables: Vec<_> = (lp.columns.iter().enumerate())
        .map(|(index, column)| match binaries.contains(&index) {
            true => problem.add_binary_var(column.cost),
            false => problem.add_var(column.cost, (column.lo, column.hi)),
        })
        .collect();
    for (row, &(lo, hi)) in lp.sides.iter().enumerate().filter(|(row, _)| !lp.terms(*row).is_empty()) {
        let terms: Vec<_> = lp.terms(row).iter().map(|&(column, value)| (variables[column], value)).collect();
        let sides = if lo == hi {
            &[(ComparisonOp::Eq, lo)][..]
        } else {
            &[(ComparisonOp::Ge, lo), (ComparisonOp::Le, hi)]
        };
        for &(comparison, side) in sides.iter().filter(|side| side.1.is_finite()) {
            problem.add_constraint(terms.as_slice(), comparison, side);
        }
    }
    deadline.check()?;
    if let Some(left) = deadline.left() {
        problem.set_time_limit(left);
    }
    match problem.solve().ok().and_then(|outcome| outcome.into_solution().ok()) {
        Some(solution) if solution.status() == SolutionStatus::Optimal => {
            Ok(variables.iter().map(|&variable| solution.var_value(variable)).collect())
        }
        _ => deadline.check().and(Err(LpError::Numerical)),
    }
}
