//! Cuts a window into regions, each with the least that must be proved about it.
//!
//! ```text
//! starts     ·········█████████████████████·········      █ a span, known from upper bounds
//! loci       all of k │ only a better best │ all of k
//! starts     all of k │      nothing       │ all of k
//! ```
//!
//! Each region also gets a cell inside the copy that decides it. Paths from neighbouring starts run together there,
//! so one anchor serves them all. In the random flank thousands would tie.

use std::ops::Range;

use super::upper_bounds::Span;
use crate::Result;
use crate::block::Detail;
use crate::kernels::beam::Cell;
use crate::support::memory::TryGrow;

pub(super) struct Region {
    pub(super) starts: Range<usize>,
    /// A cell that the alignments in question are likely to pass.
    pub(super) cut: Option<Cell>,
    /// Whether it lies inside an array, where any row is as good a cut as another.
    pub(super) is_in_array: bool,
    /// If the starts are known to form one group: a distance and a start that its best is no worse than.
    pub(super) known_best: Option<(usize, usize)>,
}

/// Fills `regions` so that they cover `starts`, in order. None is empty.
pub(super) fn divide(
    starts: &Range<usize>,
    spans: &mut Vec<Span>,
    m: usize,
    detail: Detail,
    regions: &mut Vec<Region>,
) -> Result<()> {
    regions.clear();
    let mut add = |starts: Range<usize>, cut, known_best: Option<(usize, usize)>| {
        let is_in_array = known_best.is_some() && detail == Detail::Matches;
        let known_best = known_best.filter(|_| !is_in_array);
        if starts.is_empty() { Ok(()) } else { regions.try_push(Region { starts, cut, is_in_array, known_best }) }
    };
    match (spans.iter().min_by_key(|span| span.best), detail) {
        (None, _) => return add(starts.clone(), None, None),
        (Some(span), Detail::Best) => return add(starts.clone(), Some(span.cuts[2]), Some(span.best)),
        (Some(span), Detail::Any) => return add(span.best.1..span.best.1 + 1, Some(span.cuts[2]), Some(span.best)),
        _ => {}
    }
    // A region takes sweeps over m rows, however few its starts. So a short span shares one with its surroundings.
    let is_short = |span: &Span| span.starts.len() < m / 2;
    spans.dedup_by(|next, kept| {
        let is_near = next.starts.start < kept.starts.end + m / 2 && (is_short(kept) || is_short(next));
        if is_near && next.starts.len() > kept.starts.len() {
            std::mem::swap(next, kept);
        }
        is_near
    });
    let mut decided = starts.start;
    for (index, span) in spans.iter().enumerate() {
        let end = spans.get(index + 1).map_or(starts.end, |next| span.starts.end.midpoint(next.starts.start));
        let [first, middle, best, last] = span.cuts.map(Some);
        if is_short(span) {
            add(decided..end, middle, None)?;
        } else {
            // Where every start needs its witness, the outer regions take all the starts that reach into a flank.
            let flank_starts = if detail == Detail::Matches { (span.starts.len() / 2).min(m * 5 / 8) } else { 0 };
            let is_inside = |gap: usize| gap == 0 && span.starts.len() > 4 * m;
            let mut inner = span.starts.clone();
            inner.start += if is_inside(span.starts.start - starts.start) { 0 } else { flank_starts };
            inner.end -= if is_inside(starts.end - span.starts.end) { 0 } else { flank_starts };
            if detail == Detail::Matches && inner.len() <= 1 {
                inner.end = inner.start;
            }
            add(decided..inner.start, first, None)?;
            add(inner.clone(), best, Some(span.best))?;
            add(inner.end..end, last, None)?;
        }
        decided = end;
    }
    Ok(())
}
