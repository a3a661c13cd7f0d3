//! The functions, operators and column names that case files use.

use super::matrix::Matrix;
use super::scan::{Eval, fault};
use crate::formats::text::quoted;

/// MATPOWER's `idx_*` functions. Each run of names counts up from its number; the order is that of
/// the function's results.
const INDEX_FUNCTIONS: [(&str, &[(usize, &str)]); 4] = [
    (
        "idx_bus",
        &[
            (1, "PQ PV REF NONE"),
            (
                1,
                "BUS_I BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN LAM_P LAM_Q MU_VMAX MU_VMIN",
            ),
        ],
    ),
    (
        "idx_brch",
        &[
            (1, "F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS"),
            (14, "PF QF PT QT MU_SF MU_ST"),
            (12, "ANGMIN ANGMAX"),
            (20, "MU_ANGMIN MU_ANGMAX"),
        ],
    ),
    (
        "idx_gen",
        &[
            (1, "GEN_BUS PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN"),
            (22, "MU_PMAX MU_PMIN MU_QMAX MU_QMIN"),
            (11, "PC1 PC2 QC1MIN QC1MAX QC2MIN QC2MAX RAMP_AGC RAMP_10 RAMP_30 RAMP_Q APF"),
        ],
    ),
    ("idx_cost", &[(1, "PW_LINEAR POLYNOMIAL"), (1, "MODEL STARTUP SHUTDOWN NCOST COST")]),
];

/// The named results of the index function `name`, or of all four for `define_constants`.
pub(super) fn constants(name: &str) -> Vec<(&'static str, f64)> {
    let functions =
        INDEX_FUNCTIONS.iter().filter(|function| name == function.0 || name == "define_constants");
    let runs = functions.flat_map(|function| function.1);
    runs.flat_map(|&(first, names)| names.split(' ').zip(first..).map(|(name, index)| (name, index as f64)))
        .collect()
}

/// The binary operators, from the loosest binding to the tightest. A longer one comes before its prefix.
pub(super) const OPERATORS: [&[&str]; 8] = [
    &["||"],
    &["&&"],
    &["|"],
    &["&"],
    &["==", "~=", "!=", "<=", ">=", "<", ">"],
    &[":"],
    &["+", "-"],
    &[".*", "./", "*", "/"],
];

pub(super) fn operate(operator: &str, left: &Matrix, right: &Matrix) -> Eval<Matrix> {
    let test = |holds: fn(f64, f64) -> bool| {
        Ok(Matrix { logical: true, ..left.zip(right, |a, b| holds(a, b).into())? })
    };
    let (left_is_one, right_is_one) = (left.values.len() == 1, right.values.len() == 1);
    match operator {
        "+" => left.zip(right, |a, b| a + b),
        "-" => left.zip(right, |a, b| a - b),
        ".*" => left.zip(right, |a, b| a * b),
        // A column times a row is the one matrix product that stretching gives.
        "*" if left_is_one || right_is_one || (left.columns == 1 && right.rows == 1) => {
            left.zip(right, |a, b| a * b)
        }
        "./" => left.zip(right, |a, b| a / b),
        "/" if right_is_one => left.zip(right, |a, b| a / b),
        ".^" => left.zip(right, f64::powf),
        "^" if left_is_one && right_is_one => left.zip(right, f64::powf),
        "==" => test(|a, b| a == b),
        "~=" | "!=" => test(|a, b| a != b),
        "<" => test(|a, b| a < b),
        "<=" => test(|a, b| a <= b),
        ">" => test(|a, b| a > b),
        ">=" => test(|a, b| a >= b),
        "&" | "&&" => test(|a, b| a != 0.0 && b != 0.0),
        "|" | "||" => test(|a, b| a != 0.0 || b != 0.0),
        _ => fault(format!("the matrix operation {operator} is not evaluated")),
    }
}

/// `first:step:last`.
pub(super) fn range(first: f64, step: f64, last: f64) -> Eval<Matrix> {
    let count = if step == 0.0 { 0.0 } else { ((last - first) / step + 1e-10).floor() + 1.0 };
    Matrix::from_fn(1, count as usize, |_, index| first + step * index as f64)
}

pub(super) fn call(name: &str, arguments: &[Matrix]) -> Eval<Matrix> {
    let number = |value: f64| Ok(Matrix::scalar(value));
    let flag = |value: bool| Ok(Matrix { logical: true, ..Matrix::scalar(value.into()) });
    let filled = |rows: &Matrix, columns: &Matrix| {
        Matrix::from_fn(rows.as_scalar()? as usize, columns.as_scalar()? as usize, |_, _| {
            (name == "ones").into()
        })
    };
    match (name, arguments) {
        ("Inf" | "inf", []) => number(f64::INFINITY),
        ("NaN" | "nan", []) => number(f64::NAN),
        ("pi", []) => number(std::f64::consts::PI),
        ("eps", []) => number(f64::EPSILON),
        ("true" | "false", []) => flag(name == "true"),
        ("zeros" | "ones", [size]) if size.values.len() == 2 => {
            filled(&Matrix::scalar(size.values[0]), &Matrix::scalar(size.values[1]))
        }
        ("zeros" | "ones", [size]) => filled(size, size),
        ("zeros" | "ones", [rows, columns]) => filled(rows, columns),
        ("size", [x]) => Ok(Matrix::row_vector(vec![x.rows as f64, x.columns as f64])),
        ("size", [x, side]) if side.values == [1.0] => number(x.rows as f64),
        ("size", [x, side]) if side.values == [2.0] => number(x.columns as f64),
        ("numel", [x]) => number(x.values.len() as f64),
        ("length", [x]) => number(x.rows.max(x.columns).min(x.values.len()) as f64),
        ("isempty", [x]) => flag(x.values.is_empty()),
        ("repmat", [x, down, across]) => {
            let times = |size: usize, count: &Matrix| Ok(size.saturating_mul(count.as_scalar()? as usize));
            Matrix::from_fn(times(x.rows, down)?, times(x.columns, across)?, |row, column| x.at(row, column))
        }
        ("find", [x]) => {
            let found = Matrix::row_vector(
                x.linear().zip(1..).filter(|p| p.0 != 0.0).map(|p| f64::from(p.1)).collect(),
            );
            if x.rows == 1 { Ok(found) } else { found.transposed() }
        }
        ("min", [a, b]) => a.zip(b, f64::min),
        ("max", [a, b]) => a.zip(b, f64::max),
        ("sum" | "min" | "max", [x]) if x.rows == 1 || x.columns == 1 => {
            match (name, x.values.iter().copied()) {
                ("sum", values) => number(values.sum()),
                ("min", values) => number(values.fold(f64::NAN, f64::min)),
                (_, values) => number(values.fold(f64::NAN, f64::max)),
            }
        }
        (_, [x]) if let Some(function) = elementwise(name) => Ok(x.clone().map(function)),
        (_, []) => fault(format!("{} is not defined here, so this line cannot be evaluated", quoted(name))),
        _ => fault(format!("this call of {} is not evaluated", quoted(name))),
    }
}

fn elementwise(name: &str) -> Option<fn(f64) -> f64> {
    Some(match name {
        "abs" => f64::abs,
        "sqrt" => f64::sqrt,
        "exp" => f64::exp,
        "log" => f64::ln,
        "sin" => f64::sin,
        "cos" => f64::cos,
        "tan" => f64::tan,
        "asin" => f64::asin,
        "acos" => f64::acos,
        "atan" => f64::atan,
        "round" => f64::round,
        "floor" => f64::floor,
        "ceil" => f64::ceil,
        _ => return None,
    })
}
