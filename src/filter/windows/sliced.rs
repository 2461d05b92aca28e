//! One window against a tile, bit-sliced: every bit of a vector is a cell in the table of its own stretch of text.
//!
//! A cell of the edit table takes eight logical operations and no shift or carry, and a mismatch is counted in five.

use fearless_simd::{Simd, prelude::*};

use super::hits::{MatchRuns, WindowHits};
use super::layout::MOST_WIDTH;
use super::planes::{Aligned, Planes, STRIDE, WIDEST, load, store};
use super::union::{self, MatchUnion};
use crate::Result;
use crate::support::memory::TryGrow;

/// Bits in a signed number as large as a window's width.
const SCORE_BITS: usize = MOST_WIDTH.ilog2() as usize + 1;

#[derive(Default)]
pub(super) struct SlicedBuffers {
    runs: MatchRuns,
    pub(super) union: MatchUnion,
    /// Where each row's plane begins.
    offsets: Vec<u32>,
    deltas: Aligned,
}

/// Passes the matching lanes of each column on, and keeps the common case, none, cheap.
struct MatchingLanes<'a, 'b, S: Simd> {
    runs: &'a mut MatchRuns,
    /// Takes the matches in place of `runs`.
    union: Option<&'a mut MatchUnion>,
    hits: &'a mut WindowHits<'b>,
    planes: Planes<'a>,
    last: S::u8s,
}

impl<S: Simd> MatchingLanes<'_, '_, S> {
    /// Takes the columns from `first` on, and says whether to go on.
    #[inline(always)]
    fn take<const N: usize>(&mut self, first: usize, columns: [S::u8s; N]) -> Result<bool> {
        let mut any = self.last;
        for lanes in columns {
            any |= lanes;
        }
        self.last = columns[N - 1];
        if any.simd_eq(0).all_true() {
            return Ok(true);
        }
        // A copy, so that the caller's vectors need no address and stay in registers.
        let mut copy = [0; STRIDE * WIDEST];
        for (at, lanes) in columns.into_iter().enumerate() {
            store::<S>(lanes, &mut copy, at * S::u8s::LEN);
        }
        if let Some(union) = &mut self.union {
            return union.add(first, &copy[..N * S::u8s::LEN], S::u8s::LEN, self.planes.shape).map(|()| true);
        }
        self.runs.advance(first, copy[..N * S::u8s::LEN].chunks_exact(S::u8s::LEN), self.planes.shape, self.hits)?;
        Ok(!self.hits.has_too_many())
    }

    #[inline(always)]
    fn finish(self) -> Result<()> {
        let shape = self.planes.shape;
        self.runs.advance(shape.columns(), [0; WIDEST][..S::u8s::LEN].chunks_exact(S::u8s::LEN), shape, self.hits)
    }
}

/// Finds the ends of the matches with at most `errors` edits. `rows` names the plane of each window letter.
#[inline(always)]
pub(super) fn edit<S: Simd>(
    simd: S,
    window: (&[u8], usize),
    planes: Planes,
    scratch: &mut SlicedBuffers,
    hits: &mut WindowHits,
) -> Result<()> {
    apart!(simd, fill_tables(simd, window, planes, scratch, hits))
}

#[inline(always)]
fn fill_tables<S: Simd>(
    simd: S,
    (rows, errors): (&[u8], usize),
    planes: Planes,
    scratch: &mut SlicedBuffers,
    hits: &mut WindowHits,
) -> Result<()> {
    let (len, zero) = (S::u8s::LEN, S::u8s::splat(simd, 0));
    let SlicedBuffers { runs, union, offsets, deltas } = scratch;
    refill(offsets, rows.iter().map(|&plane| usize::from(plane) * planes.pitch))?;
    // For each row, the lanes where the last column rises from the row above, and those where it falls.
    let deltas = deltas.take(2 * len * rows.len())?;
    for pair in deltas.chunks_exact_mut(2 * len) {
        store::<S>(!zero, pair, 0);
        store::<S>(zero, pair, len);
    }
    // The last row's cell less errors + 1, in two's complement: its sign marks a match.
    let (surplus, mut score) = (rows.len() - errors - 1, [zero; SCORE_BITS]);
    let score = &mut score[..1 + (2 * surplus.max(errors) + 1).ilog2() as usize];
    for (bit, plane) in score.iter_mut().enumerate() {
        *plane = if surplus >> bit & 1 == 0 { zero } else { !zero };
    }
    runs.reset();
    let union = union::serves(hits.needle).then_some(union);
    let mut reporter = MatchingLanes::<S> { runs, union, hits, planes, last: zero };
    for column in (0..planes.shape.columns()).step_by(STRIDE) {
        let bytes = &planes.bytes[column * len..];
        let (mut rises, mut falls) = ([zero; STRIDE], [zero; STRIDE]);
        for (pair, &offset) in deltas.chunks_exact_mut(2 * len).zip(offsets.iter()) {
            let differs = &bytes[offset as usize..offset as usize + STRIDE * len];
            let (mut rise, mut fall) = (load(simd, pair, 0), load(simd, pair, len));
            for at in 0..STRIDE {
                // Whether the cell exceeds the one diagonally before it.
                let grows = load(simd, differs, at * len) & !falls[at] & !fall;
                (rise, fall, rises[at], falls[at]) =
                    (falls[at] | (grows & !rises[at]), rises[at] & !grows, fall | (grows & !rise), rise & !grows);
            }
            store::<S>(rise, pair, 0);
            store::<S>(fall, pair, len);
        }
        let (mut carries, mut signs) = (rises, rises);
        for at in 0..STRIDE {
            carries[at] |= falls[at];
        }
        for plane in score.iter_mut() {
            for at in 0..STRIDE {
                (*plane, carries[at]) = (*plane ^ carries[at], carries[at] & (*plane ^ falls[at]));
                signs[at] = *plane;
            }
        }
        if !reporter.take(column, signs)? {
            return Ok(());
        }
    }
    reporter.finish()
}

/// Finds the ends of the matches with at most `errors` mismatches.
#[inline(always)]
pub(super) fn hamming<S: Simd>(
    simd: S,
    (rows, errors): (&[u8], usize),
    planes: Planes,
    scratch: &mut SlicedBuffers,
    hits: &mut WindowHits,
) -> Result<()> {
    let SlicedBuffers { runs, offsets, .. } = scratch;
    refill(
        offsets,
        rows.iter().enumerate().map(|(row, &plane)| usize::from(plane) * planes.pitch + row * S::u8s::LEN),
    )?;
    runs.reset();
    let reporter = MatchingLanes::<S> { runs, union: None, hits, planes, last: S::u8s::splat(simd, 0) };
    match errors {
        0..4 => apart!(simd, count::<S, 2>(simd, offsets, errors, reporter)),
        4..8 => apart!(simd, count::<S, 3>(simd, offsets, errors, reporter)),
        8..16 => apart!(simd, count::<S, 4>(simd, offsets, errors, reporter)),
        16..32 => apart!(simd, count::<S, 5>(simd, offsets, errors, reporter)),
        _ => apart!(simd, count::<S, 8>(simd, offsets, errors, reporter)),
    }
}

/// The columns that are counted together.
const TOGETHER: usize = 2;

/// Counts in `BITS` bits.
#[inline(always)]
fn count<S: Simd, const BITS: usize>(
    simd: S,
    offsets: &[u32],
    errors: usize,
    mut reporter: MatchingLanes<S>,
) -> Result<()> {
    let (len, zero, planes) = (S::u8s::LEN, S::u8s::splat(simd, 0), reporter.planes);
    // A counter starts so high that mismatch number errors + 1 overflows it.
    let mut fresh = Counter::<S, BITS> { bits: [zero; BITS], overflow: zero };
    for bit in 0..BITS {
        fresh.bits[bit] = if errors >> bit & 1 == 0 { !zero } else { zero };
    }
    let (eights, rest) = offsets.as_chunks::<8>();
    let (pairs, rest) = rest.as_chunks::<2>();
    for column in (0..planes.shape.step).step_by(TOGETHER) {
        let bytes = &planes.bytes[column * len..];
        let row = |offset: u32| &bytes[offset as usize..offset as usize + TOGETHER * len];
        let mut counters = [fresh; TOGETHER];
        for eight in eights {
            let mut fours = [[zero; TOGETHER]; 2];
            for half in 0..2 {
                let rows = &eight[4 * half..];
                let (a, b, c, d) = (row(rows[0]), row(rows[1]), row(rows[2]), row(rows[3]));
                for (at, counter) in counters.iter_mut().enumerate() {
                    let first = counter.add_pair(0, load(simd, a, at * len), load(simd, b, at * len));
                    let second = counter.add_pair(0, load(simd, c, at * len), load(simd, d, at * len));
                    fours[half][at] = counter.add_pair(1, first, second);
                }
            }
            for (at, counter) in counters.iter_mut().enumerate() {
                let carry = counter.add_pair(2, fours[0][at], fours[1][at]);
                counter.add(3, carry);
            }
        }
        for &[a, b] in pairs {
            let (a, b) = (row(a), row(b));
            for (at, counter) in counters.iter_mut().enumerate() {
                let carry = counter.add_pair(0, load(simd, a, at * len), load(simd, b, at * len));
                counter.add(1, carry);
            }
        }
        if let &[last] = rest {
            for (at, counter) in counters.iter_mut().enumerate() {
                counter.add(0, load(simd, row(last), at * len));
            }
        }
        let mut within = [zero; TOGETHER];
        for at in 0..TOGETHER {
            within[at] = !counters[at].overflow;
        }
        if !reporter.take(column + planes.shape.overlap, within)? {
            return Ok(());
        }
    }
    reporter.finish()
}

#[derive(Clone, Copy)]
struct Counter<S: Simd, const BITS: usize> {
    bits: [S::u8s; BITS],
    overflow: S::u8s,
}

impl<S: Simd, const BITS: usize> Counter<S, BITS> {
    /// Adds two ones to one bit, and returns the carry.
    #[inline(always)]
    fn add_pair(&mut self, bit: usize, a: S::u8s, b: S::u8s) -> S::u8s {
        if bit == BITS {
            return a | b;
        }
        let (before, half) = (self.bits[bit], self.bits[bit] ^ a);
        self.bits[bit] = half ^ b;
        (before & a) | (half & b)
    }

    /// Adds a one to one bit, and carries on.
    #[inline(always)]
    fn add(&mut self, bit: usize, mut carry: S::u8s) {
        for bit in &mut self.bits[bit.min(BITS)..] {
            (*bit, carry) = (*bit ^ carry, *bit & carry);
        }
        self.overflow |= carry;
    }
}

fn refill(list: &mut Vec<u32>, offsets: impl Iterator<Item = usize>) -> Result<()> {
    list.clear();
    list.try_extend(offsets.map(|offset| offset as u32))
}
