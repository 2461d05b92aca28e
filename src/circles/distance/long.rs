//! The cyclic edit distance of long related circles, in about one sweep along a guide.
//!
//! An alignment of two circles is a closed path, and may be cut anywhere. So the sweeps begin at the *pin*, a cell of
//! the guide in a well-conserved stretch, and run down to the end of b and up to its start. There the two add up to the
//! distance of each rotation, for paths through the pin.
//!
//! That no path does better is proven near the pin. In each direction a second sweep may begin in any column. Once
//! both give every live cell the same score, any path can be led through the pin at no extra cost. If that does not
//! happen, as in repetitive circles, the general method takes over with the guide's cost as its bound.

use std::ops::RangeInclusive;

use super::{Best, Pair};
use crate::circles::align::plain::Aligner;
use crate::circles::band::{Effort, STRIPE, Sweep, Table, reversed};
use crate::circles::guide::chain::{anchors, cyclic_chain};
use crate::circles::guide::cutoff::{Ceilings, GuideCutoff, legs};
use crate::circles::guide::qgrams::DiagonalBins;
use crate::circles::guide::{self, Cell, Guide, Waypoint};
use crate::support::memory::{self, TryGrow};
use crate::{Result, Strand};

/// A strand gets a guide if its chain is at least this part (one in so many) of the longest.
const WEAKEST_CHAIN: usize = 8;
/// What a row of unrelated letters costs at the least, in all but very skewed strings.
const UNRELATED_COST: f32 = 0.4;

/// Settles what strands it can, and gives the others.
pub(super) fn search(pair: &Pair, best: &mut Best, effort: &Effort) -> Result<&'static [Strand]> {
    effort.expect(pair.n, best.at_most);
    let texts = (pair.text(pair.strands[0]), pair.strands.get(1).map(|&strand| pair.text(strand)));
    let [first, second] = anchors(pair.rotation(0), texts.0, texts.1, pair.watch)?;
    let chains = [cyclic_chain(first, pair.m)?, cyclic_chain(second, pair.m)?];
    // The strand with the longer chain goes first, and its distance bounds the other.
    let (leader, mut open) = (usize::from(chains[1].len() > chains[0].len()), 0..pair.strands.len());
    for nth in [leader, 1 - leader].into_iter().take(pair.strands.len()) {
        let (strand, chain) = (pair.strands[nth], &chains[nth]);
        let is_strong = WEAKEST_CHAIN * chain.len() >= chains[leader].len();
        let guide = if is_strong { cyclic_guide(pair, strand, chain, best.at_most, effort)? } else { None };
        let is_settled = match guide {
            Some((guide, rotation)) => settle(pair, strand, &guide, rotation, best, effort)?,
            None => is_too_far(pair, pair.text(strand), best.at_most, effort)?,
        };
        if is_settled {
            open = if nth == open.start { nth + 1..open.end } else { open.start..nth };
        }
    }
    Ok(&pair.strands[open])
}

/// A guide through `chain`, and the rotation that it aligns with the text.
fn cyclic_guide(
    pair: &Pair,
    strand: Strand,
    chain: &[Cell],
    at_most: usize,
    effort: &Effort,
) -> Result<Option<(Guide, usize)>> {
    let (m, n, Some(pivot)) = (pair.m, pair.n, chain.first()) else { return Ok(None) };
    let from_pivot =
        |anchor: &Cell| Cell { row: (anchor.row + n - pivot.row) % n, column: (anchor.column + m - pivot.column) % m };
    let cells = memory::collected(chain.iter().map(from_pivot))?;
    let text = unrolled(pair.text(strand), pivot.row, n)?;
    let table = Table { pattern: pair.rotation(pivot.column), text: &text };
    let Some(cigar) = guide::alignment(Aligner::new(pair.coding, effort), table, &cells, at_most)? else {
        return Ok(None);
    };
    let (guide, column) = Guide::new(&cigar)?.rotated((n - pivot.row) % n)?;
    Ok(Some((guide, (pivot.column + column) % m)))
}

/// `len` letters of a circle, from `start` on.
fn unrolled(circle: &[u8], start: usize, len: usize) -> Result<Vec<u8>> {
    let (mut letters, mut lap) = (memory::with_capacity(len)?, &circle[start % circle.len()..]);
    while letters.len() < len {
        letters.extend_from_slice(&lap[..lap.len().min(len - letters.len())]);
        lap = circle;
    }
    Ok(letters)
}

/// Whether every rotation is proven to be more than `at_most` from `text`: by seeds, and a sweep for what they lack.
fn is_too_far(pair: &Pair, text: &[u8], at_most: usize, effort: &Effort) -> Result<bool> {
    if at_most as f32 > UNRELATED_COST * pair.n as f32 {
        return Ok(false);
    }
    let (index, mut bins) = (pair.index()?, DiagonalBins::default());
    let (mut seed_bounds, mut seed_bound) = (memory::collected([0])?, 0);
    for top in (0..pair.n).step_by(STRIPE) {
        if seed_bound <= at_most {
            seed_bound += bins.least_cost(index, text, top..pair.n.min(top + STRIPE), |_| None, pair.watch)?;
            seed_bounds.try_push(seed_bound as isize)?;
        }
    }
    let Some(ceilings) = Ceilings::by_seeds(seed_bounds.into_iter(), at_most as isize)? else { return Ok(true) };
    effort.expect(3 * ceilings.at(0), pair.m);
    Ok(surviving_starts(pair, Table { pattern: pair.circle, text }, &ceilings, effort)?.is_none())
}

/// Sweeps from the first m columns for as long as unrelated letters can last. Gives those where the survivors began.
fn surviving_starts(
    pair: &Pair,
    table: Table,
    ceilings: &Ceilings,
    effort: &Effort,
) -> Result<Option<RangeInclusive<usize>>> {
    let (mut sweep, rows) = (Sweep::new(pair.coding, effort)?, (5 * ceilings.at(0) + 1).next_multiple_of(STRIPE));
    sweep.start(table, 0..=pair.m - 1, ceilings)?;
    sweep.advance_to(table, table.text.len().min(rows), ceilings)?;
    Ok(sources(&sweep, ceilings, &(0..=pair.m - 1)))
}

/// Those of `starts` from which the live cells of `sweep` can have come.
fn sources(sweep: &Sweep, ceilings: &Ceilings, starts: &RangeInclusive<usize>) -> Option<RangeInclusive<usize>> {
    let (alive, row) = (sweep.live_columns()?, sweep.row());
    let (first, last) = (alive.start().saturating_sub(row + ceilings.at(row)), alive.end() + ceilings.at(row) - row);
    Some(first.max(*starts.start())..=last.min(*starts.end()))
}

/// Offers the best rotation on `strand`, unless the pin cannot be proven.
fn settle(
    pair: &Pair,
    strand: Strand,
    guide: &Guide,
    rotation: usize,
    best: &mut Best,
    effort: &Effort,
) -> Result<bool> {
    let (m, text, index) = (pair.m, pair.text(strand), pair.index()?);
    best.lower(guide.end().cost);
    let Some(pin) = choose_pin(guide, index.q())? else { return Ok(false) };
    let legs = legs(guide, index, Some(rotation), text, pin.row, effort)?;
    let (above, below) = legs.split_at(pin.row.div_ceil(STRIPE));
    let (down, up) = (below.iter().chain(above), above.iter().rev().chain(below.iter().rev()));
    let mut cutoffs = [GuideCutoff::new(down, best.at_most)?, GuideCutoff::new(up, best.at_most)?];
    let slacks = [cutoffs[0].slack(), cutoffs[1].slack()];
    let proof_rows = (best.at_most.min(slacks[0] + slacks[1]) as f32 / UNRELATED_COST) as usize;
    let rows = [pair.n - pin.row, pin.row];
    if proof_rows > rows[0].min(rows[1]) {
        return Ok(false);
    }
    let band = [0, 1].map(|side| rows[side] as u64 * cutoffs[side].mean_width(rows[side]) as u64);
    let expect = |cells: u64| effort.expect(pair.n, ((band[0] + band[1] + cells) / pair.n as u64) as usize);
    let pin_rotation = (rotation + pin.column) % m;
    let [mut left, mut right] = reach(&cutoffs, best.at_most);
    if let Some(ceilings) = cutoffs[0].avoiding()? {
        expect(3 * ceilings.at(0) as u64 * m as u64 + 2 * proof_rows as u64 * (left + right) as u64);
        let pattern = unrolled(&pair.circle[..m], pin_rotation + m - m / 2, 2 * m)?;
        if let Some(starts) =
            surviving_starts(pair, Table { pattern: &pattern, text: &text[pin.row..] }, &ceilings, effort)?
        {
            (left, right) =
                (left.max((m / 2).saturating_sub(*starts.start())), right.max(starts.end().saturating_sub(m / 2)));
        }
    }
    if left + right >= m {
        (left, right) = (m / 2, m - 1 - m / 2);
    }
    expect(2 * proof_rows as u64 * (left + right) as u64);
    cutoffs[0].shift(left);
    cutoffs[1].shift(right);
    // Both directions have the same letters of a: from the leftmost start, once round and on to the rightmost.
    let pattern = unrolled(&pair.circle[..m], pin_rotation + m - left, left + m + right)?;
    let backwards = [reversed(&pattern, pair.watch)?, reversed(&text[..pin.row], pair.watch)?];
    let tables =
        [Table { pattern: &pattern, text: &text[pin.row..] }, Table { pattern: &backwards[0], text: &backwards[1] }];

    // The proof may take as many cells as the general method would.
    let most_cells = effort.cells() + (8 * (best.at_most + STRIPE)) as u64 * m as u64;
    let mut sweeps = [Sweep::new(pair.coding, effort)?, Sweep::new(pair.coding, effort)?];
    let mut starts = 0..=left + right;
    for (side, column) in [left, right].into_iter().enumerate() {
        let ceilings = cutoffs[side].without_diagonals(slacks[1 - side])?;
        let proof = Proof { table: tables[side], ceilings, most_cells, effort };
        match proof.run(Sweep::new(pair.coding, effort)?, starts, &mut sweeps[side], column)? {
            Outcome::Converged(sources) => starts = left + right - sources.end()..=left + right - sources.start(),
            Outcome::Died => return Ok(true),
            Outcome::Undecided => return Ok(false),
        }
    }
    for side in 0..2 {
        cutoffs[side].advance(&mut sweeps[side], tables[side], rows[side])?;
    }
    let upwards = memory::collected(sweeps[1].scores())?;
    let totals = sweeps[0].scores().filter_map(|(column, down)| {
        let (_, up) = upwards.get((left + m + right - column).checked_sub(upwards.first()?.0)?)?;
        Some((down + up, (pin_rotation + m - left + column) % m))
    });
    if let Some((distance, rotation)) = totals.min() {
        best.offer(distance, strand, rotation);
    }
    Ok(true)
}

/// How far to the left and to the right of the pin a best path can cross its row, if it meets the guide somewhere.
fn reach([down, up]: &[GuideCutoff; 2], at_most: usize) -> [usize; 2] {
    let (down, up) = (down.horizon(up.slack()), up.horizon(down.slack()));
    // Between its last meeting with the guide and its next, the path pays for the way there and back. That is no more
    // than the guide pays there, and no more than all that is allowed. Upwards, left and right have changed places.
    [(-1, 0), (1, 1)].map(|(sign, side)| {
        let by_guide = down.cost + up.cost + sign * (down.diagonal - up.diagonal);
        by_guide.min(at_most as isize + down.furthest[side] + up.furthest[1 - side]) as usize / 2
    })
}

/// The middle of a run of equal letters, far from costly stretches of the guide and from the ends of b.
fn choose_pin(guide: &Guide, q: usize) -> Result<Option<Waypoint>> {
    /// A start beside the pin that is cheaper than the pin spoils the proof, while slack only makes it longer.
    const SPOILING: f32 = 100.0;
    /// Beyond this length, a longer run is no safer.
    const LONG_RUN: usize = 1000;
    let (corners, end) = (guide.corners(), guide.end());
    let seed_rate = (0.9 / q as f32).max(1.1 * end.cost as f32 / end.row as f32);
    // Where the seeds fall short of that rate, all places have this much more slack.
    let lack = 2.0 * (seed_rate - 0.9 / q as f32) * end.row as f32;
    let mut penalties = memory::filled(corners.len() - 1, [0.0f32; 2])?;
    for (kind, rate) in [seed_rate, UNRELATED_COST].into_iter().enumerate() {
        for is_downwards in [true, false] {
            // What a path could save at that rate by keeping off the guide. The first lap only gathers it.
            let mut slack = 0.0f32;
            for step in 0..2 * penalties.len() {
                let nth = step % penalties.len();
                let run = if is_downwards { nth } else { penalties.len() - 1 - nth };
                let (from, to) = (corners[run], corners[run + 1]);
                let change = (to.cost - from.cost) as f32 - rate * (to.row - from.row) as f32;
                penalties[run][kind] += if step == nth { 0.0 } else { (slack + change / 2.0).max(0.0) };
                slack = (slack + change).max(0.0);
            }
        }
    }
    let runs =
        corners.windows(2).zip(penalties).filter(|(run, _)| run[0].cost == run[1].cost && run[0].row + 1 < run[1].row);
    let pins = runs.map(|(run, [slack, saving])| {
        let len = run[1].row - run[0].row;
        let row = (end.row / 2).clamp(run[0].row + len.min(LONG_RUN) / 2, run[1].row - len.min(LONG_RUN) / 2);
        let lacking_rows =
            ((slack + lack) / UNRELATED_COST + 2.0 * STRIPE as f32 - row.min(end.row - row) as f32).max(0.0);
        let penalty = slack + SPOILING * saving + lacking_rows - len.min(LONG_RUN) as f32;
        (penalty, Waypoint { row, column: run[0].column + row - run[0].row, cost: run[0].cost })
    });
    let inner = pins.filter(|(_, pin)| 0 < pin.row && pin.row < end.row);
    Ok(inner.min_by(|left, right| left.0.total_cmp(&right.0)).map(|(_, pin)| pin))
}

/// One direction of the proof that a best path passes the pin.
struct Proof<'a> {
    table: Table<'a>,
    ceilings: Ceilings,
    most_cells: u64,
    effort: &'a Effort<'a>,
}

enum Outcome {
    /// It holds, and the paths that are still alive began in these columns.
    Converged(RangeInclusive<usize>),
    /// No path is cheap enough.
    Died,
    Undecided,
}

impl Proof<'_> {
    /// Takes `free` down from all of `starts`, and `pinned` from the column of the pin, until they agree.
    fn run(&self, mut free: Sweep, starts: RangeInclusive<usize>, pinned: &mut Sweep, pin: usize) -> Result<Outcome> {
        let Self { table, ref ceilings, .. } = *self;
        free.start(table, starts.clone(), ceilings)?;
        pinned.start(table, pin..=pin, ceilings)?;
        while free.row() < table.text.len() && self.effort.cells() < self.most_cells {
            let row = table.text.len().min((free.row() + free.row() / 8 + 1).next_multiple_of(STRIPE));
            free.advance_to(table, row, ceilings)?;
            pinned.advance_to(table, row, ceilings)?;
            let Some(sources) = sources(&free, ceilings, &starts) else { return Ok(Outcome::Died) };
            if free.agrees_with(pinned) {
                return Ok(Outcome::Converged(sources));
            }
        }
        Ok(Outcome::Undecided)
    }
}
