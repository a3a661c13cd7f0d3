//! MATLAB's numeric matrices, as far as case files use them.

use super::scan::{Eval, fault};
use crate::case::limits;

#[derive(Clone, Debug, Default)]
pub(super) struct Matrix {
    pub rows: usize,
    pub columns: usize,
    /// Row by row.
    pub values: Vec<f64>,
    /// Whether it came from a comparison, and so picks by mask when used as an index.
    pub logical: bool,
    /// The line on which each row was written, as far as that is known.
    pub lines: Vec<usize>,
}

/// The number of values in a matrix of this shape, if that is within the limit.
pub(super) fn checked_size(rows: usize, columns: usize) -> Eval<usize> {
    match limits::too_many_values(rows.max(1).saturating_mul(columns.max(1))) {
        Some(message) => fault(format!("a matrix {message}")),
        None => Ok(rows * columns),
    }
}

impl Matrix {
    pub fn from_fn(rows: usize, columns: usize, value: impl Fn(usize, usize) -> f64) -> Eval<Self> {
        let values = (0..checked_size(rows, columns)?).map(|at| value(at / columns, at % columns)).collect();
        Ok(Self { rows, columns, values, ..Self::default() })
    }

    pub fn row_vector(values: Vec<f64>) -> Self {
        Self { rows: 1, columns: values.len(), values, ..Self::default() }
    }

    pub fn scalar(value: f64) -> Self {
        Self::row_vector(vec![value])
    }

    pub fn as_scalar(&self) -> Eval<f64> {
        match self.values[..] {
            [value] => Ok(value),
            _ => fault(format!("expected one number, not a {}×{} matrix", self.rows, self.columns)),
        }
    }

    pub fn row(&self, row: usize) -> &[f64] {
        &self.values[row * self.columns..][..self.columns]
    }

    /// A single row or column stretches to any size, as in MATLAB's arithmetic.
    pub fn at(&self, row: usize, column: usize) -> f64 {
        self.values[row % self.rows * self.columns + column % self.columns]
    }

    /// The values column by column, which is MATLAB's order.
    pub fn linear(&self) -> impl Iterator<Item = f64> {
        (0..self.values.len()).map(|at| self.at(at % self.rows, at / self.rows))
    }

    pub fn transposed(&self) -> Eval<Self> {
        let flipped = Self::from_fn(self.columns, self.rows, |row, column| self.at(column, row))?;
        Ok(Self { logical: self.logical, ..flipped })
    }

    pub fn map(mut self, change: impl Fn(f64) -> f64) -> Self {
        self.values.iter_mut().for_each(|value| *value = change(*value));
        Self { logical: false, ..self }
    }

    pub fn zip(&self, other: &Self, combine: impl Fn(f64, f64) -> f64) -> Eval<Self> {
        let fit = |a: usize, b: usize| if a == 1 { Some(b) } else { (a == b || b == 1).then_some(a) };
        match (fit(self.rows, other.rows), fit(self.columns, other.columns)) {
            (Some(rows), Some(columns)) => {
                Self::from_fn(rows, columns, |r, c| combine(self.at(r, c), other.at(r, c)))
            }
            _ => self.mismatch(other),
        }
    }

    fn mismatch<T>(&self, other: &Self) -> Eval<T> {
        fault(format!(
            "the sizes {}×{} and {}×{} do not agree",
            self.rows, self.columns, other.rows, other.columns
        ))
    }

    /// `[a, b, ...]`.
    pub fn beside(parts: &[Self]) -> Eval<Self> {
        let parts: Vec<&Self> = parts.iter().filter(|part| !part.values.is_empty()).collect();
        let Some(first) = parts.first() else { return Ok(Self::default()) };
        if let Some(odd) = parts.iter().find(|part| part.rows != first.rows) {
            return first.mismatch(odd);
        }
        let (rows, columns) = (first.rows, parts.iter().map(|part| part.columns).sum());
        let mut values = Vec::with_capacity(checked_size(rows, columns)?);
        (0..rows).for_each(|row| parts.iter().for_each(|part| values.extend(part.row(row))));
        Ok(Self {
            rows,
            columns,
            values,
            logical: parts.iter().all(|part| part.logical),
            lines: first.lines.clone(),
        })
    }

    /// `[self; below]`, where `below` is written on `line`.
    pub fn append(&mut self, below: Self, line: usize) -> Eval<()> {
        if below.values.is_empty() {
            return Ok(());
        }
        if self.rows == 0 {
            (self.columns, self.logical) = (below.columns, true);
        } else if below.columns != self.columns {
            return fault(format!(
                "this row has {} entries, but those above it have {}",
                below.columns, self.columns
            ));
        }
        checked_size(self.rows + below.rows, self.columns)?;
        self.rows += below.rows;
        self.logical &= below.logical;
        self.values.extend(below.values);
        self.lines.extend(below.lines);
        self.lines.resize(self.rows, line);
        Ok(())
    }

    /// The positions, from 0, that this picks when used as an index.
    pub fn positions(&self) -> Eval<Vec<usize>> {
        if self.logical {
            return Ok(self.linear().zip(0..).filter(|pair| pair.0 != 0.0).map(|pair| pair.1).collect());
        }
        let position =
            |index: f64| match index >= 1.0 && index.fract() == 0.0 && index <= limits::VALUES as f64 {
                true => Ok(index as usize - 1),
                false => fault(format!("{index:?} cannot be an index")),
            };
        self.linear().map(position).collect()
    }

    /// `self(rows, columns)`.
    pub fn pick(&self, rows: &[usize], columns: &[usize]) -> Eval<Self> {
        if rows.iter().any(|&row| row >= self.rows) || columns.iter().any(|&column| column >= self.columns) {
            return fault(format!("an index lies outside the {}×{} matrix", self.rows, self.columns));
        }
        let picked =
            Self::from_fn(rows.len(), columns.len(), |row, column| self.at(rows[row], columns[column]))?;
        let lines = rows.iter().map_while(|&row| self.lines.get(row).copied()).collect();
        Ok(Self { logical: self.logical, lines, ..picked })
    }

    /// `self(rows, columns) = source`, growing with zeros where an index lies outside.
    pub fn put(&mut self, rows: &[usize], columns: &[usize], source: &Self) -> Eval<()> {
        let count = checked_size(rows.len(), columns.len())?;
        let is_line = |rows: usize, columns: usize| rows <= 1 || columns <= 1;
        let as_lines = is_line(rows.len(), columns.len()) && is_line(source.rows, source.columns);
        let fits = (source.rows, source.columns) == (rows.len(), columns.len()) || as_lines;
        if source.values.len() != 1 && !(fits && source.values.len() == count) {
            return Self { rows: rows.len(), columns: columns.len(), ..Self::default() }.mismatch(source);
        }
        let extent =
            |indices: &[usize], now: usize| indices.iter().fold(now, |most, index| most.max(index + 1));
        let (height, width) = (extent(rows, self.rows), extent(columns, self.columns));
        if (height, width) != (self.rows, self.columns) {
            let kept = |row, column| {
                if row < self.rows && column < self.columns { self.at(row, column) } else { 0.0 }
            };
            self.values = Self::from_fn(height, width, kept)?.values;
            (self.rows, self.columns) = (height, width);
        }
        let places = rows.iter().flat_map(|row| columns.iter().map(move |column| row * width + column));
        places.zip(source.values.iter().cycle()).for_each(|(place, &value)| self.values[place] = value);
        self.logical &= source.logical;
        Ok(())
    }

    /// `self(rows, :) = []` or `self(:, columns) = []`.
    pub fn without(&self, rows: &[usize], columns: &[usize]) -> Eval<Self> {
        self.pick(rows, &[])?;
        self.pick(&[], columns)?;
        let others = |gone: &[usize], size: usize| {
            let mut kept = vec![true; size];
            gone.iter().for_each(|&index| kept[index] = false);
            (0..size).filter(|&index| kept[index]).collect::<Vec<_>>()
        };
        match (others(rows, self.rows), others(columns, self.columns)) {
            (rows, columns) if columns.is_empty() => self.pick(&rows, &others(&[], self.columns)),
            (rows, columns) if rows.is_empty() => self.pick(&others(&[], self.rows), &columns),
            _ => fault("only whole rows or whole columns can be deleted"),
        }
    }
}
