//! The alignment behind a cyclic distance: of least cost, and with few gaps.
//!
//! Any optimal alignment is cut at its long equal runs. Each piece between them is aligned again, with costs that put
//! the number of edits first and the number of gaps second.

use super::affine::{self, Costs};
use super::events::runs_of;
use super::runs::{Run, Scoring};
use crate::circles::turn::reading::{Reading, check_len};
use crate::options::Setting;
use crate::support::watch::Watch;
use crate::{Cigar, Error, Match, Metric, Operation, Options, Result, Strand, circles};

/// No piece has so many gaps that they outweigh one edit.
const EDIT: u64 = 1 << 30;
const COSTS: Costs = Costs { substitution: EDIT, opening: 1, extension: EDIT };
/// Any piece of up to this many cells is aligned again.
const MOST_CELLS: usize = 1 << 16;
/// So is one of up to this many, if its lengths differ by half, as they do where a long gap is scattered.
const MOST_CELLS_FOR_A_GAP: usize = 1 << 25;

/// The alignment behind a match that [`cyclic_distance`](crate::cyclic_distance) gave for `a` and `b`.
///
/// `b` is the reference and is read forward, as the text is in [`Matcher::align`](crate::Matcher::align). The cost is
/// exactly the match's distance. Among the alignments of that cost, a heuristic picks one with few gaps. It takes
/// the options of the distance, and uses one thread of those that they allow.
///
/// # Errors
///
/// `Argument` if that rotation of `a` is not at that distance from `b`. The others are those of the distance.
///
/// ```
/// use circpm::{Metric, Options, cyclic_align, cyclic_distance};
///
/// let (a, b, options) = (b"CATTAGGAGATCC", b"GATCCCATGA", Options::new());
/// let found = cyclic_distance(a, b, Metric::Edit, None, &options)?.unwrap();
/// assert_eq!(cyclic_align(a, b, Metric::Edit, &found, &options)?.to_string(), "8=3I2=");
/// # Ok::<(), circpm::Error>(())
/// ```
pub fn cyclic_align(a: &[u8], b: &[u8], metric: Metric, found: &Match, options: &Options) -> Result<Cigar> {
    options.check(
        "the cyclic alignment",
        &[Setting::Alphabet, Setting::Strands, Setting::LinearPattern, Setting::Threads],
    )?;
    check_len(a.len().max(b.len()))?;
    let Match { rotation, distance, strand, .. } = *found;
    let forged = |why: String| Error::argument(format!("this is no match of these circles: {why}"));
    let rotations = if options.linear_pattern { 1 } else { a.len().max(1) as u64 };
    if rotation >= rotations {
        return Err(forged(format!("rotation {rotation} is not below {rotations}")));
    } else if !options.strands.each().contains(&strand) {
        return Err(forged(format!("the options leave out the {strand:?} strand")));
    }
    let watch = Watch::new(options);
    let pattern = Reading::new(rotation as usize, strand, a.len()).folded(a, options.alphabet, &watch)?;
    let text = Reading::new(0, Strand::Forward, b.len()).folded(b, options.alphabet, &watch)?;
    let scoring = Scoring::new(options.alphabet, &pattern, &watch)?;
    let at_most = distance.min(a.len().max(b.len()) as u64) as usize;
    let edits = |cigar: &Cigar| cigar.runs().iter().filter(|run| run.0 != Operation::Equal).map(|run| run.1).sum();
    with_few_gaps(&pattern, &text, metric, scoring, at_most, &watch)?
        .filter(|cigar| usize::try_from(distance) == Ok(edits(cigar)))
        .ok_or_else(|| forged(format!("rotation {rotation} is not at distance {distance}")))
}

/// An optimal alignment of the pattern `a` with the text `b`, unless it costs more than `at_most`.
pub(crate) fn with_few_gaps(
    a: &[u8],
    b: &[u8],
    metric: Metric,
    scoring: Scoring,
    at_most: usize,
    watch: &Watch,
) -> Result<Option<Cigar>> {
    let any = match circles::align(a, b, metric, scoring.alphabet, at_most, watch)? {
        Some(any) if metric == Metric::Edit => any,
        other => return Ok(other),
    };
    let significant = scoring.significant_len(a.len(), b.len());
    let mut cigar = Cigar::default();
    let (mut a_from, mut b_from) = (0, 0);
    let end = Run { a: a.len(), b: b.len(), len: 0 };
    for run in runs_of(&any)?.into_iter().filter(|run| run.len >= significant).chain([end]) {
        // In a repeat, a run is only one of several ways to pair its letters, and may cut one gap in two.
        let is_movable = run.len > 0 && {
            let (a, b) = (&a[a_from..run.a_end()], &b[b_from..run.b_end()]);
            scoring.matching_prefix(a, b) == a.len().min(b.len()) && a.len() != b.len()
        };
        if !is_movable {
            align_piece(&a[a_from..run.a], &b[b_from..run.b], scoring, &mut cigar, watch)?;
            cigar.push(Operation::Equal, run.len)?;
            (a_from, b_from) = (run.a_end(), run.b_end());
        }
        watch.tick(50 + (run.a_end() - a_from) / 8)?;
    }
    Ok(Some(cigar))
}

fn align_piece(a: &[u8], b: &[u8], scoring: Scoring, cigar: &mut Cigar, watch: &Watch) -> Result<()> {
    let prefix = scoring.matching_prefix(a, b);
    let suffix = scoring.matching_suffix(&a[prefix..], &b[prefix..]);
    let (a, b) = (&a[prefix..a.len() - suffix], &b[prefix..b.len() - suffix]);
    let (shorter, longer) = (a.len().min(b.len()), a.len().max(b.len()));
    cigar.push(Operation::Equal, prefix)?;
    if shorter.saturating_mul(longer) <= if longer >= shorter * 3 / 2 { MOST_CELLS_FOR_A_GAP } else { MOST_CELLS } {
        affine::align(a, b, scoring, COSTS, cigar, watch)?;
    } else {
        let any = circles::align(a, b, Metric::Edit, scoring.alphabet, longer, watch)?.unwrap_or_default();
        any.runs().iter().try_for_each(|&(operation, len)| cigar.push(operation, len))?;
    }
    cigar.push(Operation::Equal, suffix)
}
