//! A sweep of the user's own: one parameter over a range, all else as it is.

use std::rc::Rc;

use super::rows::Row;
use super::text;
use crate::case::{Case, Problems, Scales};

pub(crate) const MOST_POINTS: usize = 50;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Parameter {
    Budget,
    Ramp,
    Lines,
    Band,
    Penalty,
    RegUp,
    RegDown,
    Spin,
    Inertia,
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum SweepError {
    #[error("Enter two numbers, the first below the second.")]
    Range,
    #[error("Enter a whole number of points from 2 to {MOST_POINTS}.")]
    Points,
    #[error("A scale must be above 0.")]
    Scale,
    #[error("This case gives its AGC dynamics as matrices, so it has no inertia constant to vary.")]
    NoInertia,
    #[error("At {0} the case makes no sense: {1}")]
    Case(f64, Problems),
}

impl Parameter {
    pub const ALL: [Self; 9] = [
        Self::Budget,
        Self::Ramp,
        Self::Lines,
        Self::Band,
        Self::Penalty,
        Self::RegUp,
        Self::RegDown,
        Self::Spin,
        Self::Inertia,
    ];

    /// Its name in JSON.
    pub fn key(self) -> &'static str {
        match self {
            Self::Budget => "budget_scale",
            Self::Ramp => "ramp_scale",
            Self::Lines => "line_scale",
            Self::Band => "frequency_band_hz",
            Self::Penalty => "penalty_price",
            Self::RegUp => "reg_up_mw",
            Self::RegDown => "reg_down_mw",
            Self::Spin => "spin_mw",
            Self::Inertia => "inertia_constant_s",
        }
    }

    /// Its name and unit.
    pub fn label(self) -> &'static str {
        match self {
            Self::Budget => "Budget scale",
            Self::Ramp => "Ramp scale",
            Self::Lines => "Line scale",
            Self::Band => "Frequency band (± Hz)",
            Self::Penalty => "Penalty price ($/MW)",
            Self::RegUp => "Regulation up required (MW)",
            Self::RegDown => "Regulation down required (MW)",
            Self::Spin => "Spinning reserve required (MW)",
            Self::Inertia => "Inertia constant (s)",
        }
    }

    pub fn is_scale(self) -> bool {
        matches!(self, Self::Budget | Self::Ramp | Self::Lines)
    }

    /// Its present value, if the case has one.
    pub fn value(self, case: &Case, scales: Scales) -> Option<f64> {
        Some(match self {
            Self::Budget => scales.budget_scale,
            Self::Ramp => scales.ramp_scale,
            Self::Lines => scales.line_scale,
            Self::Band => (case.agc.frequency_band_hz[1] - case.agc.frequency_band_hz[0]) / 2.0,
            Self::Penalty => case.agc.penalty_price,
            Self::RegUp => case.reserves.reg_up_mw,
            Self::RegDown => case.reserves.reg_down_mw,
            Self::Spin => case.reserves.spin_mw,
            Self::Inertia => case.agc.inertia_constant_s.filter(|_| case.agc.a.is_none())?,
        })
    }

    /// A range worth trying first.
    pub fn suggestion(self, case: &Case) -> (f64, f64) {
        let now = self.value(case, case.study).filter(|&now| now > 0.0);
        let (from, to) = match self {
            Self::Budget => (1.0, 1.2),
            Self::Ramp => (1.0, 3.0),
            Self::Lines => (1.0, 1.2),
            Self::Band => now.map_or((0.1, 0.5), |now| (0.2 * now, now)),
            Self::Inertia => now.map_or((2.0, 10.0), |now| (now, 3.0 * now)),
            Self::Penalty => (0.0, 2.0 * now.unwrap_or(500.0)),
            Self::RegUp | Self::RegDown | Self::Spin => (0.0, 2.0 * now.unwrap_or(5.0)),
        };
        (tidy(from), tidy(to))
    }

    fn row(self, case: &Rc<Case>, mut scales: Scales, value: f64) -> Result<Row, SweepError> {
        let mut case = case.clone();
        match self {
            _ if self.is_scale() && value <= 0.0 => return Err(SweepError::Scale),
            Self::Budget => scales.budget_scale = value,
            Self::Ramp => scales.ramp_scale = value,
            Self::Lines => scales.line_scale = value,
            Self::Band => Rc::make_mut(&mut case).agc.frequency_band_hz = [-value, value],
            Self::Penalty => Rc::make_mut(&mut case).agc.penalty_price = value,
            Self::RegUp => Rc::make_mut(&mut case).reserves.reg_up_mw = value,
            Self::RegDown => Rc::make_mut(&mut case).reserves.reg_down_mw = value,
            Self::Spin => Rc::make_mut(&mut case).reserves.spin_mw = value,
            Self::Inertia => Rc::make_mut(&mut case).agc.inertia_constant_s = Some(value),
        }
        if !self.is_scale() {
            case.validate().map_err(|problems| SweepError::Case(value, problems))?;
        }
        Ok(Row::new(case, scales))
    }

    /// Evenly spaced rows, from a range and a number of points as the user typed them.
    pub fn rows(
        self,
        case: &Rc<Case>,
        scales: Scales,
        [from, to, points]: [&str; 3],
    ) -> Result<Vec<Row>, SweepError> {
        self.value(case, scales).ok_or(SweepError::NoInertia)?;
        let range = text::parse(from).zip(text::parse(to));
        let (from, to) =
            range.filter(|(from, to)| from < to && (to - from).is_finite()).ok_or(SweepError::Range)?;
        let points =
            points.trim().parse().ok().filter(|n| (2..=MOST_POINTS).contains(n)).ok_or(SweepError::Points)?;
        let spaced = |at: usize| tidy(from + (to - from) * (at as f64 / (points - 1) as f64));
        let mut values: Vec<f64> = (0..points).map(spaced).collect();
        values.dedup();
        values.into_iter().map(|value| self.row(case, scales, value)).collect()
    }
}

/// To six decimals, so that 1.1 is not 1.1000000000000001.
fn tidy(value: f64) -> f64 {
    text::fixed(value, 6).parse().unwrap_or(value)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::link::BuiltIn;

    fn rows(id: &str, parameter: Parameter, typed: [&str; 3]) -> Result<Vec<Row>, SweepError> {
        let case = Rc::new(BuiltIn::find(id).unwrap().case());
        parameter.rows(&case, case.study, typed)
    }

    #[test]
    fn each_parameter_changes_itself_and_no_other() {
        let case = BuiltIn::find("six-bus").unwrap().case();
        for swept in Parameter::ALL {
            let rows = rows("six-bus", swept, ["1.2", "1,4", "3"]).unwrap();
            for other in Parameter::ALL {
                let values: Vec<_> =
                    rows.iter().map(|row| other.value(&row.case, row.scales).unwrap()).collect();
                let before = other.value(&case, case.study).unwrap();
                assert_eq!(values, if other == swept { [1.2, 1.3, 1.4] } else { [before; 3] });
            }
        }
    }

    #[test]
    fn a_bad_sweep_is_refused_with_its_reason() {
        let refusal = |parameter, typed| rows("three-bus", parameter, typed).unwrap_err();
        assert_eq!(refusal(Parameter::Budget, ["2", "1", "5"]), SweepError::Range);
        assert_eq!(refusal(Parameter::Budget, ["1", "two", "5"]), SweepError::Range);
        assert_eq!(refusal(Parameter::Budget, ["1", "2", "5000"]), SweepError::Points);
        assert_eq!(refusal(Parameter::Ramp, ["0", "2", "5"]), SweepError::Scale);
        assert_eq!(refusal(Parameter::Inertia, ["1", "2", "5"]), SweepError::NoInertia);
        assert!(matches!(refusal(Parameter::Spin, ["-5", "5", "3"]), SweepError::Case(-5.0, _)));
    }
}
