//! The indices printed in Tables I-III of Fan, Zhao, Zhang and Huang, doi 10.1109/TPWRS.2021.3103128.
//!
//! They are quoted as printed, in thousandths, even where two tables disagree about one setting: AGCF
//! at B5 is 0.561 in Tables I and III and 0.541 in Table II. Nothing is ever computed from them but
//! a difference.

use super::index::Index;
use super::paper::PaperTable;
use crate::case::Case;

/// A row for each budget, with the seven indices.
const TABLE_I: [[u16; 7]; 9] = [
    [195, 207, 130, 2, 413, 14, 246],
    [271, 294, 151, 176, 413, 27, 275],
    [349, 357, 310, 300, 413, 272, 347],
    [360, 357, 378, 300, 413, 358, 398],
    [383, 357, 515, 300, 413, 499, 531],
    [390, 357, 561, 300, 413, 542, 580],
    [391, 357, 565, 300, 413, 546, 585],
    [392, 357, 568, 300, 413, 548, 588],
    [392, 357, 574, 300, 413, 552, 595],
];

/// A row for each ramp scale, with TF, EDF and AGCF at B0, B3 and B5.
const TABLE_II: [[[u16; 3]; 3]; 9] = [
    [[195, 207, 130], [360, 357, 378], [390, 357, 541]],
    [[196, 208, 131], [364, 361, 380], [394, 361, 541]],
    [[199, 212, 135], [374, 374, 377], [402, 374, 547]],
    [[204, 217, 140], [379, 377, 389], [406, 376, 558]],
    [[237, 249, 175], [406, 401, 436], [429, 399, 583]],
    [[251, 261, 200], [422, 411, 483], [445, 409, 624]],
    [[253, 261, 214], [429, 411, 521], [454, 410, 677]],
    [[255, 261, 222], [431, 411, 537], [460, 410, 712]],
    [[257, 262, 231], [432, 411, 541], [467, 411, 751]],
];

/// Likewise for each line scale. The paper heads the last row "≥ 1.07".
const TABLE_III: [[[u16; 3]; 3]; 8] = [
    [[195, 207, 130], [360, 357, 377], [390, 357, 561]],
    [[199, 213, 130], [365, 362, 377], [395, 362, 561]],
    [[204, 218, 130], [369, 368, 377], [400, 368, 561]],
    [[208, 223, 130], [373, 372, 377], [403, 372, 561]],
    [[211, 227, 130], [373, 372, 377], [403, 372, 561]],
    [[213, 229, 132], [373, 372, 377], [403, 372, 561]],
    [[213, 229, 132], [373, 372, 377], [403, 372, 561]],
    [[214, 229, 136], [373, 372, 377], [403, 372, 561]],
];

/// The published value for one of the study's 60 rows, if the paper prints that index there.
pub(crate) fn value(row: usize, index: Index) -> Option<f64> {
    let table = PaperTable::ALL.into_iter().find(|table| table.rows().contains(&row))?;
    let at = row - table.rows().start;
    let printed: &[u16] = match table {
        PaperTable::Budget => &TABLE_I[at],
        PaperTable::Ramp => &TABLE_II[at % TABLE_II.len()][at / TABLE_II.len()],
        PaperTable::Lines => &TABLE_III[at % TABLE_III.len()][at / TABLE_III.len()],
    };
    printed.get(index as usize).map(|&thousandths| f64::from(thousandths) / 1e3)
}

/// The paper studies one system, so its figures mean nothing beside a case of another size.
pub(crate) fn applies_to(case: &Case) -> bool {
    case.buses.len() == 118
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::study::plan::paper_rows;

    fn at(budget: f64, ramp: f64, lines: f64, index: Index) -> Option<f64> {
        let is_it = |s: &crate::Scales| (s.budget_scale, s.ramp_scale, s.line_scale) == (budget, ramp, lines);
        value(paper_rows().iter().position(is_it)?, index)
    }

    #[test]
    fn figures_stand_at_the_settings_that_the_paper_gives_them() {
        assert_eq!(at(1.01, 1.0, 1.0, Index::Edupf), Some(0.176));
        assert_eq!(at(1.1, 1.5, 1.0, Index::Edf), Some(0.401));
        assert_eq!(at(2.0, 4.0, 1.0, Index::Agcf), Some(0.751));
        assert_eq!(at(1.0, 1.0, 1.07, Index::Tf), Some(0.214));
        assert_eq!(at(2.0, 1.0, 1.02, Index::Tf), Some(0.400));
        assert_eq!(at(2.0, 4.0, 1.0, Index::Edupf), None);
    }

    /// A slip in copying would break the weighting that the tables obey, but for the 0.003 of B5 in Table II.
    #[test]
    fn every_row_weighs_dispatch_five_to_one() {
        for row in 0..paper_rows().len() {
            let [tf, edf, agcf] = Index::MAIN.map(|index| value(row, index).unwrap());
            assert!((tf - (5.0 * edf + agcf) / 6.0).abs() < 0.0035, "row {row}");
        }
    }
}
