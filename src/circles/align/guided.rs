//! The distance and the alignment of two long related strings.
//!
//! One sweep under a guide's cut-off gives the distance, and keeps a row now and then. From the end, a short sweep
//! upwards finds where a best alignment crosses the row that was kept last, and so on. The parts between are small.

use super::plain::{Aligner, MOST_TRACED};
use crate::Result;
use crate::circles::band::{Checkpoint, Effort, Goal, STRIPE, Sweep, Table, reversed};
use crate::circles::coding::Coding;
use crate::circles::guide::chain::{anchors, longest_increasing};
use crate::circles::guide::cutoff::{GuideCutoff, legs};
use crate::circles::guide::qgrams::QGrams;
use crate::circles::guide::{self, Guide, Waypoint};
use crate::limits::MAX_PATTERN_LEN;
use crate::support::memory::{self, TryGrow};

/// Below this length, or this bound, a plain band costs less than seeds and a guide.
const SHORTEST_GUIDED: usize = if cfg!(test) { 600 } else { 1 << 14 };
const NARROWEST_GUIDED: usize = if cfg!(test) { 2 * MOST_TRACED } else { 2 * STRIPE };
/// Rows are kept at least this far apart,
const LEAST_SPACING: usize = if cfg!(test) { STRIPE } else { 4 * STRIPE };
/// and so far that they take at most this many bytes for each letter of the text.
const BYTES_PER_LETTER: usize = 8;

/// The cut-off for a global alignment, if the strings are long and related.
fn cutoff(coding: Coding, table: Table, at_most: usize, effort: &Effort) -> Result<Option<GuideCutoff>> {
    let (m, n, watch) = (table.pattern.len(), table.text.len(), effort.watch);
    if m.min(n) < SHORTEST_GUIDED || m > MAX_PATTERN_LEN || at_most < NARROWEST_GUIDED || coding.is_ambiguous() {
        return Ok(None);
    }
    let [anchors, _] = anchors(table.pattern, table.text, None, watch)?;
    let chain = longest_increasing(&anchors, |anchor| anchor.column)?;
    let Some(cigar) = guide::alignment(Aligner::new(coding, effort), table, &chain, at_most)? else { return Ok(None) };
    let legs = legs(&Guide::new(&cigar)?, &QGrams::new(table.pattern, watch)?, None, table.text, 0, effort)?;
    GuideCutoff::new(legs.iter(), at_most).map(Some)
}

/// The edit distance, if it is at most `at_most`. It tells `effort` what to expect.
pub(in crate::circles) fn distance(
    coding: Coding,
    table: Table,
    at_most: usize,
    effort: &Effort,
) -> Result<Option<usize>> {
    let (mut sweep, n) = (Sweep::new(coding, effort)?, table.text.len());
    effort.expect(n, at_most);
    let Some(mut cutoff) = cutoff(coding, table, at_most, effort)? else {
        return sweep.distance(table, STRIPE / 2, at_most);
    };
    effort.expect(n, cutoff.mean_width(n));
    sweep.start(table, 0..=0, &cutoff)?;
    cutoff.advance(&mut sweep, table, n)?;
    Ok(sweep.score(table.pattern.len()).filter(|&score| score <= at_most))
}

/// As [`Aligner::append`].
pub(super) fn append(aligner: &mut Aligner, table: Table, at_most: usize) -> Result<bool> {
    let (m, n) = (table.pattern.len(), table.text.len());
    if m.abs_diff(n) > at_most {
        return Ok(false);
    } else if m.min(n) >= SHORTEST_GUIDED && aligner.append(table, at_most.min(MOST_TRACED))? {
        return Ok(true);
    }
    let Some(mut cutoff) = cutoff(aligner.coding, table, at_most, aligner.effort)? else {
        return aligner.append(table, at_most);
    };
    let (mut sweep, mut checkpoints) = (Sweep::new(aligner.coding, aligner.effort)?, Vec::new());
    sweep.start(table, 0..=0, &cutoff)?;
    while let Some(columns) = sweep.live_columns().filter(|_| sweep.row() < n) {
        checkpoints.try_extend(sweep.checkpoint()?.filter(|checkpoint| checkpoint.row > 0))?;
        let spacing = LEAST_SPACING.max((columns.end() - columns.start()) / BYTES_PER_LETTER);
        let row = n.min(sweep.row() + spacing.next_multiple_of(STRIPE));
        cutoff.advance(&mut sweep, table, row)?;
    }
    let Some(cost) = sweep.score(m).filter(|&score| score <= at_most) else { return Ok(false) };
    let mut path = memory::collected([Waypoint { row: n, column: m, cost }])?;
    for checkpoint in checkpoints.into_iter().rev() {
        path.try_push(crossing(&mut sweep, table, &checkpoint, path[path.len() - 1], aligner.effort)?)?;
    }
    path.try_push(Waypoint::default())?;
    for part in path.windows(2).rev() {
        let (from, to) = (part[1], part[0]);
        let part = Table { pattern: &table.pattern[from.column..to.column], text: &table.text[from.row..to.row] };
        aligner.append_at_distance(part, to.cost - from.cost)?;
    }
    Ok(true)
}

/// Where a best alignment that ends at `end` crosses the row of `above`.
fn crossing(sweep: &mut Sweep, table: Table, above: &Checkpoint, end: Waypoint, effort: &Effort) -> Result<Waypoint> {
    let text = reversed(&table.text[above.row..end.row], effort.watch)?;
    let pattern = reversed(&table.pattern[above.first..end.column], effort.watch)?;
    let before = memory::collected(above.scores().map(|(_, score)| score).take(pattern.len() + 1))?;
    let longest = pattern.len() as isize - text.len() as isize;
    let mut goal = Goal { diagonals: longest + 1 - before.len() as isize..=longest, k: STRIPE / 8 };
    loop {
        sweep.run(Table { pattern: &pattern, text: &text }, 0, &goal)?;
        let meetings = sweep.scores().filter_map(|(taken, after)| {
            let cost = *before.get(pattern.len() - taken)?;
            (cost + after == end.cost).then_some(Waypoint { row: above.row, column: end.column - taken, cost })
        });
        if let Some(meeting) = meetings.last() {
            return Ok(meeting);
        }
        assert!(goal.k < end.cost, "a best alignment crosses every row");
        goal.k *= 4;
    }
}
