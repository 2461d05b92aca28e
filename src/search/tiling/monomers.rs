//! The candidates when many linear patterns with a large k compete for a linear text.
//!
//! In an array nearly every start then matches nearly every monomer, and finding where each match ends is most of the
//! work. So the text is read backwards, with one monomer in each lane, which gives every start's distances alone.
//! The best score from each later position is known by then. It bounds what a match can achieve wherever it ends,
//! and only a match that could be the best from its start is followed to its end.

use fearless_simd::{Simd, dispatch, prelude::*, u64x8};

use super::candidates::Candidate;
use crate::block::Needle;
use crate::kernels::myers::Deltas;
use crate::support::memory::{self, TryGrow};
use crate::support::watch::Watch;
use crate::{Metric, Result, simd};

const LANES: usize = 8;
/// With longer or more patterns, the matcher's bands and filters do better than whole tables.
const LONGEST: usize = 512;
const MOST_NEEDLES: usize = 512;
/// So they do if a pattern has more than so many letters for each error.
const LETTERS_PER_ERROR: usize = 6;
/// A score is the gain in its high half, less the edits.
const GAIN: i64 = 1 << 32;

type Lanes = [u64; LANES];

/// Whether this way suits `needles` and a linear text of `n` letters.
pub(super) fn suits(needles: &[Needle], n: usize) -> bool {
    let is_monomer = |needle: &Needle| {
        needle.linear && needle.metric == Metric::Edit && needle.m <= LONGEST.min(LETTERS_PER_ERROR * needle.k)
    };
    (LANES / 2..=MOST_NEEDLES).contains(&needles.len()) && n < i32::MAX as usize && needles.iter().all(is_monomer)
}

/// The matches that begin a best tiling of the rest of `text`, by start and then end.
pub(super) fn find(needles: &[Needle], text: &[u8], watch: &Watch) -> Result<Vec<Candidate>> {
    let words = needles.iter().map(|needle| needle.m.div_ceil(64)).max().unwrap_or(1);
    let masks = Masks::new(needles, words, text, watch)?;
    let mut columns = Columns::new(needles, words)?;
    let mut ends = Ends::new(needles.iter().map(Needle::reach).max().unwrap_or(1), text.len())?;
    let (mut candidates, mut near, mut best) = (Vec::new(), memory::with_capacity(needles.len())?, 0);
    for (start, &letter) in text.iter().enumerate().rev() {
        watch.advance((text.len() - start) as u64, text.len() as u64);
        watch.tick(needles.len() * words)?;
        let backward = &masks.backward[usize::from(letter)];
        if dispatch!(simd::level(), simd => columns.step(simd, backward)) {
            let distances = columns.distances.as_flattened().iter().map(|&distance| distance as usize);
            near.clear();
            near.extend(distances.zip(0..needles.len()).filter(|&(distance, index)| distance <= needles[index].k));
            // The nearest goes first, since it is the likeliest to rule out the others.
            let nearest = (0..near.len()).min_by_key(|&at| near[at]).unwrap_or(0);
            near.swap(0, nearest);
            let (from, any_end) = (candidates.len(), ends.best(start + 1, start + ends.reach));
            for &(distance, index) in &near {
                let (m, before_end) = (needles[index].m, -((start + distance) as i64) * GAIN - distance as i64);
                if before_end + any_end < best
                    || before_end + ends.best(start + m - distance, start + m + distance) < best
                {
                    continue;
                }
                watch.tick(3 * m * words)?;
                let len = masks.match_len(index, m, distance, &text[start..]);
                let score = before_end + ends.best(start + len, start + len);
                if score >= best && len > distance {
                    candidates.truncate(if score > best { from } else { candidates.len() });
                    candidates.try_push(Candidate::unrotated(start, len, distance, index))?;
                    best = score;
                }
            }
            candidates[from..].sort_unstable_by_key(|candidate| std::cmp::Reverse((candidate.len, candidate.needle)));
        }
        ends.set(start, best);
    }
    candidates.reverse();
    Ok(candidates)
}

/// For each letter that the text has, the rows of each needle that match it.
struct Masks {
    words: usize,
    /// By needle and word.
    forward: Vec<Vec<u64>>,
    /// By group of needles and word. Each is reversed and ends in the top bit, after rows that match anything.
    backward: Vec<Vec<Lanes>>,
}

impl Masks {
    fn new(needles: &[Needle], words: usize, text: &[u8], watch: &Watch) -> Result<Self> {
        let mut occurs = [false; 256];
        watch.for_each(text.iter(), 1, |&letter| occurs[usize::from(letter)] = true)?;
        let (mut forward, mut backward) = (memory::filled(256, Vec::new())?, memory::filled(256, Vec::new())?);
        for letter in (0..=u8::MAX).filter(|&letter| occurs[usize::from(letter)]) {
            let (forward, backward) = (&mut forward[usize::from(letter)], &mut backward[usize::from(letter)]);
            forward.try_resize(needles.len() * words, u64::MAX)?;
            backward.try_resize(needles.len().div_ceil(LANES) * words, [0; LANES])?;
            for (index, (needle, rows)) in needles.iter().zip(forward.chunks_mut(words)).enumerate() {
                watch.tick(2 * needle.m)?;
                for (row, &own) in needle.letters().iter().enumerate() {
                    rows[row / 64] ^= u64::from(!needle.alphabet.matches(own, letter)) << (row % 64);
                }
                for (lanes, word) in backward[index / LANES * words..].iter_mut().zip(rows.iter().rev()) {
                    lanes[index % LANES] = word.reverse_bits();
                }
            }
        }
        Ok(Self { words, forward, backward })
    }

    /// The length of the match at the beginning of `rest`: nearest to `m` with that `distance`, the shorter first.
    fn match_len(&self, needle: usize, m: usize, distance: usize, rest: &[u8]) -> usize {
        let mut column = [Deltas { rises: u64::MAX, falls: 0 }; LONGEST / 64];
        let (mut cost, mut nearest) = (m, None::<usize>);
        for (len, &letter) in (1..=m + distance).zip(rest) {
            if len > m && nearest.is_some_and(|nearest| nearest.abs_diff(m) <= len - m) {
                break;
            }
            let rows = &self.forward[usize::from(letter)][needle * self.words..][..m.div_ceil(64)];
            let (mut before, mut change) = (Deltas::EDGE, Deltas::EDGE);
            for (word, &matches) in column.iter_mut().zip(rows) {
                change = word.step(matches, before);
                before = change.at(63);
            }
            let last = change.at((m - 1) % 64);
            cost = cost + last.rises as usize - last.falls as usize;
            nearest = if cost == distance { Some(len) } else { nearest };
        }
        nearest.unwrap_or(0)
    }
}

/// One column of each needle's table, which is read backwards from any end.
struct Columns {
    words: usize,
    /// By group of needles and word.
    deltas: Vec<Deltas<Lanes>>,
    /// The least distance from the current start, and the most that counts.
    distances: Vec<Lanes>,
    thresholds: Vec<Lanes>,
}

impl Columns {
    fn new(needles: &[Needle], words: usize) -> Result<Self> {
        let groups = needles.len().div_ceil(LANES);
        // A spare lane matches nothing, and stays above its threshold.
        let mut deltas = memory::filled(groups * words, Deltas { rises: [u64::MAX; LANES], falls: [0; LANES] })?;
        let (mut distances, mut thresholds) =
            (memory::filled(groups, [1; LANES])?, memory::filled(groups, [0; LANES])?);
        for (index, needle) in needles.iter().enumerate() {
            let (group, lane) = (index / LANES, index % LANES);
            (distances[group][lane], thresholds[group][lane]) = (needle.m as u64, needle.k as u64);
            for row in 0..64 * words - needle.m {
                deltas[group * words + row / 64].rises[lane] ^= 1 << (row % 64);
            }
        }
        Ok(Self { words, deltas, distances, thresholds })
    }

    /// Moves one letter back, and says whether any needle is then within its threshold.
    #[inline(always)]
    fn step<S: Simd>(&mut self, simd: S, masks: &[Lanes]) -> bool {
        let (zero, mut is_near) = (u64x8::splat(simd, 0), false);
        for group in 0..self.distances.len() {
            let mut before = Deltas { rises: zero, falls: zero };
            let words = group * self.words..(group + 1) * self.words;
            for (stored, &matches) in self.deltas[words.clone()].iter_mut().zip(&masks[words]) {
                let (rises, falls) = (u64x8::simd_from(simd, stored.rises), u64x8::simd_from(simd, stored.falls));
                let mut word = Deltas { rises, falls };
                let change = word.step_lanes(u64x8::simd_from(simd, matches), before);
                *stored = Deltas { rises: word.rises.to_array(), falls: word.falls.to_array() };
                before = Deltas { rises: change.rises >> 63, falls: change.falls >> 63 };
            }
            let distances = u64x8::simd_from(simd, self.distances[group]) + before.rises - before.falls;
            self.distances[group] = distances.to_array();
            is_near |= distances.simd_le(u64x8::simd_from(simd, self.thresholds[group])).any_true();
        }
        is_near
    }
}

/// What a tile gets for ending at each of the next `reach` positions: the position as a gain, and the best score on
/// from there.
struct Ends {
    reach: usize,
    n: usize,
    /// A ring whose length is a power of two, stored twice so that any span of it is a slice.
    worths: Vec<i64>,
}

impl Ends {
    fn new(reach: usize, n: usize) -> Result<Self> {
        let mut ends = Self { reach, n, worths: memory::filled(2 * reach.next_power_of_two(), 0)? };
        ends.set(n, 0);
        Ok(ends)
    }

    fn set(&mut self, end: usize, score: i64) {
        let (ring, worth) = (self.worths.len() / 2, end as i64 * GAIN + score);
        let at = end & (ring - 1);
        (self.worths[at], self.worths[at + ring]) = (worth, worth);
    }

    /// The most for any end from `first` to `last` that lies in the text.
    fn best(&self, first: usize, last: usize) -> i64 {
        let worths = &self.worths[first & (self.worths.len() / 2 - 1)..];
        worths[..(last.min(self.n) + 1).saturating_sub(first)].iter().copied().max().unwrap_or(0)
    }
}
