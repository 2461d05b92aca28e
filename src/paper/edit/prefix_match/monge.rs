//! Persistent Monge matrices with sub-column additions and sub-row minima (the paper's lemma `Monge`).
//!
//! A column is a balanced tree over the rows. A matrix is a balanced tree over the columns, and each of its nodes
//! keeps the lower envelope of its columns. Two envelopes cross once, so theirs shares all but one path with them.
//! With r rows and c columns, both operations take O(log r log c), and the minimum of a whole row O(log r).
//! Nothing is ever overwritten, so every earlier matrix can still be asked.

use std::ops::Range;

use crate::Result;
use crate::support::memory::TryGrow;

/// A function of the row: a tree, and what to add to all of its values.
#[derive(Clone, Copy, Default)]
pub(super) struct Column {
    node: u32,
    offset: i32,
}

impl Column {
    pub(super) fn raised(self, by: i32) -> Self {
        Self { offset: self.offset + by, ..self }
    }
}

/// The value in the middle of a span of rows, and the rows on each side.
#[derive(Clone, Copy)]
struct RowNode {
    value: i32,
    above: Column,
    below: Column,
}

/// One version of the matrix, or a span of its columns.
#[derive(Clone, Copy, Default)]
pub(super) struct Matrix {
    envelope: Column,
    /// The index of its two halves, if it has several columns.
    halves: u32,
}

/// The nodes of all versions. Recursion is as deep as the trees: logarithmic.
#[derive(Default)]
pub(super) struct Monge {
    rows: usize,
    columns: usize,
    row_nodes: Vec<RowNode>,
    halves: Vec<[Matrix; 2]>,
}

/// The middle of a span that is not empty.
fn middle(span: &Range<usize>) -> usize {
    span.start + span.len() / 2
}

impl Monge {
    /// Forgets every version, and sets the shape of the next ones.
    pub(super) fn reset(&mut self, rows: usize, columns: usize) {
        (self.rows, self.columns) = (rows, columns);
        self.row_nodes.clear();
        self.halves.clear();
    }

    /// The nodes made since the last reset, which is also the work done.
    pub(super) fn nodes(&self) -> usize {
        self.row_nodes.len() + self.halves.len()
    }

    /// The column that has `value(row)` in each row.
    pub(super) fn column(&mut self, value: impl Fn(usize) -> i32) -> Result<Column> {
        self.build(0..self.rows, &value)
    }

    /// `column` with `amount` added in `rows`.
    pub(super) fn column_plus(&mut self, column: Column, rows: Range<usize>, amount: i32) -> Result<Column> {
        self.add(column, 0..self.rows, &rows, amount)
    }

    /// The matrix with these columns. It must be Monge.
    pub(super) fn matrix(&mut self, columns: &[Column]) -> Result<Matrix> {
        if let &[envelope] = columns {
            return Ok(Matrix { envelope, halves: 0 });
        }
        let (left, right) = columns.split_at(columns.len() / 2);
        let halves = [self.matrix(left)?, self.matrix(right)?];
        self.join(halves)
    }

    /// `matrix` with `amount` added in `rows` of `column`. The result must be Monge.
    pub(super) fn plus(&mut self, matrix: Matrix, column: usize, rows: Range<usize>, amount: i32) -> Result<Matrix> {
        self.update(matrix, 0..self.columns, column, &rows, amount)
    }

    /// The least entry of `row` in `columns`.
    pub(super) fn minimum(&self, matrix: Matrix, row: usize, columns: Range<usize>) -> i32 {
        self.least(matrix, 0..self.columns, row, &columns)
    }

    fn least(&self, matrix: Matrix, span: Range<usize>, row: usize, columns: &Range<usize>) -> i32 {
        if columns.end <= span.start || span.end <= columns.start {
            return i32::MAX;
        } else if columns.start <= span.start && span.end <= columns.end {
            return self.value(matrix.envelope, row);
        }
        let ([left, right], middle) = (self.halves[matrix.halves as usize], middle(&span));
        self.least(left, span.start..middle, row, columns).min(self.least(right, middle..span.end, row, columns))
    }

    fn update(
        &mut self,
        matrix: Matrix,
        span: Range<usize>,
        column: usize,
        rows: &Range<usize>,
        amount: i32,
    ) -> Result<Matrix> {
        if span.len() == 1 {
            return Ok(Matrix { envelope: self.column_plus(matrix.envelope, rows.clone(), amount)?, halves: 0 });
        }
        let (mut halves, middle) = (self.halves[matrix.halves as usize], middle(&span));
        let (side, half) = if column < middle { (0, span.start..middle) } else { (1, middle..span.end) };
        halves[side] = self.update(halves[side], half, column, rows, amount)?;
        self.join(halves)
    }

    fn join(&mut self, halves: [Matrix; 2]) -> Result<Matrix> {
        let envelope = self.envelope(halves[0].envelope, halves[1].envelope, 0..self.rows)?;
        self.halves.try_push(halves)?;
        Ok(Matrix { envelope, halves: self.halves.len() as u32 - 1 })
    }

    /// The lower envelope of two functions, where `left` is the lower one down to some row and `right` from there on.
    fn envelope(&mut self, left: Column, right: Column, span: Range<usize>) -> Result<Column> {
        if span.is_empty() {
            return Ok(left);
        }
        let (left, right, middle) = (self.open(left), self.open(right), middle(&span));
        let node = if left.value <= right.value {
            RowNode { below: self.envelope(left.below, right.below, middle + 1..span.end)?, ..left }
        } else {
            RowNode { above: self.envelope(left.above, right.above, span.start..middle)?, ..right }
        };
        self.store(node)
    }

    fn add(&mut self, column: Column, span: Range<usize>, rows: &Range<usize>, amount: i32) -> Result<Column> {
        if span.start.max(rows.start) >= span.end.min(rows.end) {
            return Ok(column);
        } else if rows.start <= span.start && span.end <= rows.end {
            return Ok(column.raised(amount));
        }
        let (node, middle) = (self.open(column), middle(&span));
        let above = self.add(node.above, span.start..middle, rows, amount)?;
        let below = self.add(node.below, middle + 1..span.end, rows, amount)?;
        self.store(RowNode { value: node.value + if rows.contains(&middle) { amount } else { 0 }, above, below })
    }

    fn build(&mut self, span: Range<usize>, value: &impl Fn(usize) -> i32) -> Result<Column> {
        if span.is_empty() {
            return Ok(Column::default());
        }
        let middle = middle(&span);
        let (above, below) = (self.build(span.start..middle, value)?, self.build(middle + 1..span.end, value)?);
        self.store(RowNode { value: value(middle), above, below })
    }

    fn value(&self, mut column: Column, row: usize) -> i32 {
        let mut span = 0..self.rows;
        loop {
            let (node, middle) = (self.open(column), middle(&span));
            if row == middle {
                return node.value;
            }
            (column, span) =
                if row < middle { (node.above, span.start..middle) } else { (node.below, middle + 1..span.end) };
        }
    }

    /// The root of `column`, with the offset pushed down.
    fn open(&self, column: Column) -> RowNode {
        let (RowNode { value, above, below }, offset) = (self.row_nodes[column.node as usize], column.offset);
        RowNode { value: value + offset, above: above.raised(offset), below: below.raised(offset) }
    }

    fn store(&mut self, node: RowNode) -> Result<Column> {
        self.row_nodes.try_push(node)?;
        Ok(Column { node: self.row_nodes.len() as u32 - 1, offset: 0 })
    }
}
