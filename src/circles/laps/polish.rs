//! A better unit, by the likelihood of the read.
//!
//! A vote trusts one alignment of each copy. Here a pair hidden Markov model sums over all alignments in a narrow
//! band around that one. Its forward and backward sums give, for every single edit of the unit at once, by what factor
//! that edit would make the read more likely. The error rates are the read's own.

use std::array::from_fn;
use std::cmp::Reverse;
use std::ops::Range;

use super::wraparound::Wraparound;
use crate::Result;
use crate::support::memory::{self, TryGrow};
use crate::support::watch::Watch;

/// The read positions in the band of one column…
const BAND: usize = 8;
/// …of which so many lie before the alignment.
const BEHIND: usize = 3;
/// The letters that an edit may bring in: the unit's most frequent ones.
const BASES: usize = 4;
/// The columns whose forward sums are kept at once, which then fit the first-level cache…
const WINDOW: usize = 512;
/// …and the columns on each side in which the sums forget how they began.
const RUN_UP: usize = 16;
/// More copies add nothing to a vote, and their factors could overflow.
const MOST_COPIES: usize = 40;
/// The least that one copy can make of an edit, and its inverse the most.
const LEAST_FACTOR: f32 = 1e-6;
/// Added to every sum, so that the band picks the alignment up again after a gap that is wider than itself.
const FLOOR: f32 = 1e-14;
/// The sums are scaled to 1 once in so many columns.
const RESCALE_EVERY: usize = 4;
/// Edits this near each other may mend the same error, so only the best of them is made.
const SPACING: usize = 4;

type Band = [f32; BAND];

#[derive(Clone, Copy)]
enum Edit {
    Substitute(u8),
    InsertBefore(u8),
    Delete,
}

/// By what each edit at one letter multiplies the likelihood.
#[derive(Clone, Copy)]
struct Factors {
    substitute: [f64; BASES],
    insert_before: [f64; BASES],
    delete: f64,
}

impl Factors {
    /// Before any copy is seen: a unit is one of four times as many for each letter that it is longer.
    const PRIOR: Self =
        Self { substitute: [1.0; BASES], insert_before: [1.0 / BASES as f64; BASES], delete: BASES as f64 };

    fn best(&self, bases: [u8; BASES]) -> (f64, Edit) {
        let substitutions = self.substitute.into_iter().zip(bases.map(Edit::Substitute));
        let edits = substitutions.chain(self.insert_before.into_iter().zip(bases.map(Edit::InsertBefore)));
        edits.fold((self.delete, Edit::Delete), |best, other| if other.0 > best.0 { other } else { best })
    }
}

/// The unit after the edits that make the read more than `least_gain` times as likely. Its origin stays.
pub(super) fn polish(
    unit: &[u8],
    read: &[u8],
    alignment: &Wraparound,
    least_gain: f64,
    watch: &Watch,
) -> Result<Vec<u8>> {
    let model = Model::new(unit, read, alignment);
    let mut factors = memory::filled_watched(unit.len(), Factors::PRIOR, watch)?;
    let mut forward = memory::filled(WINDOW + RUN_UP, [0.0; BAND])?;
    let columns = alignment.columns().min(MOST_COPIES * unit.len());
    for start in (0..columns).step_by(WINDOW) {
        watch.tick(40 * WINDOW)?;
        model.weigh(start..columns.min(start + WINDOW), &mut forward, &mut factors);
    }

    let is_covered = |at: usize| (at + unit.len() - alignment.phase) % unit.len() < columns;
    let edits = factors.iter().map(|factors| factors.best(model.bases)).enumerate();
    let edits = spaced(edits.filter(|&(at, (gain, _))| gain > least_gain && is_covered(at)), unit.len())?;
    let (mut polished, mut from) = (memory::with_capacity(unit.len() + edits.len())?, 0);
    for (at, (_, edit)) in edits {
        polished.extend_from_slice(&unit[from..at]);
        if let Edit::Substitute(letter) | Edit::InsertBefore(letter) = edit {
            polished.push(letter);
        }
        from = if matches!(edit, Edit::InsertBefore(_)) { at } else { at + 1 };
    }
    polished.extend_from_slice(&unit[from..]);
    Ok(polished)
}

/// An edit with its place and its gain.
type Proposal = (usize, (f64, Edit));

/// The best of each series of `proposals` that lie within [`SPACING`] of each other, on a circle of `m` letters.
fn spaced(proposals: impl Iterator<Item = Proposal>, m: usize) -> Result<Vec<Proposal>> {
    let (mut chosen, mut first, mut last) = (Vec::<Proposal>::new(), None, 0);
    for proposal @ (at, (gain, _)) in proposals {
        match chosen.last_mut() {
            Some(rival) if at <= last + SPACING => *rival = if gain > rival.1.0 { proposal } else { *rival },
            _ => chosen.try_push(proposal)?,
        }
        (first, last) = (first.or(Some(at)), at);
    }
    if chosen.len() > 1 && first.is_some_and(|first| first + m <= last + SPACING) {
        chosen.pop();
    }
    Ok(chosen)
}

/// The hidden Markov model, with the chance of each kind of step.
struct Model<'a> {
    unit: &'a [u8],
    read: &'a [u8],
    alignment: &'a Wraparound,
    bases: [u8; BASES],
    /// For each letter, a 1 at its place among the bases.
    is_base: [[f32; BASES]; 256],
    equal: f32,
    substituted: f32,
    inserted: f32,
    deleted: f32,
}

impl<'a> Model<'a> {
    fn new(unit: &'a [u8], read: &'a [u8], alignment: &'a Wraparound) -> Self {
        let mut counts: [(Reverse<usize>, u8); 256] = from_fn(|letter| (Reverse(0), letter as u8));
        unit.iter().for_each(|&letter| counts[usize::from(letter)].0.0 += 1);
        counts.sort_unstable();
        // A unit with fewer letters has its first in the spare places.
        let bases: [u8; BASES] = from_fn(|rank| counts[if counts[rank].0.0 > 0 { rank } else { 0 }].1);
        let is_base = from_fn(|letter| bases.map(|base| f32::from(usize::from(base) == letter)));
        let (edits, steps) = (alignment.edits, alignment.columns() + alignment.edits.inserted + 4);
        let rate = |count: usize| ((count + 1) as f32 / steps as f32).max(1e-3);
        Self {
            unit,
            read,
            alignment,
            bases,
            is_base,
            equal: 1.0 - rate(edits.total()),
            substituted: rate(edits.substituted) / (BASES - 1) as f32,
            inserted: rate(edits.inserted) / BASES as f32,
            deleted: rate(edits.deleted),
        }
    }

    /// Multiplies `factors` by what the read says in `columns`.
    fn weigh(&self, columns: Range<usize>, forward: &mut [Band], factors: &mut [Factors]) {
        let (m, path) = (self.unit.len(), &self.alignment.path);
        let (first, end) = (columns.start.saturating_sub(RUN_UP), self.alignment.columns().min(columns.end + RUN_UP));
        // How far the band moves along the read in a column, less the one letter that a match takes.
        let drift = |column: usize| (path[column + 1] - path[column]) as isize - 1;
        let on_path: Band = from_fn(|lane| if lane == BEHIND { 1.0 } else { FLOOR });

        let (mut sums, mut letter) = (on_path, (self.alignment.phase + first) % m);
        for column in first..columns.end {
            forward[column - first] = sums;
            let emitted = product(sums, self.emissions(self.unit[letter], self.letters(column)));
            sums = self.step(shifted(emitted, drift(column)), shifted(sums, drift(column) + 1), -1);
            sums = if column % RESCALE_EVERY == 0 { rescaled(sums) } else { sums };
            letter = if letter + 1 == m { 0 } else { letter + 1 };
        }

        let (mut sums, mut letter) = (on_path, (self.alignment.phase + end) % m);
        for column in (columns.start..end).rev() {
            letter = letter.checked_sub(1).unwrap_or(m - 1);
            let letters = self.letters(column);
            let emissions = self.emissions(self.unit[letter], letters);
            let (after_letter, after_gap) = (shifted(sums, -drift(column)), shifted(sums, -drift(column) - 1));
            sums = self.step(product(after_letter, emissions), after_gap, 1);
            if column < columns.end {
                let (before, factors) = (forward[column - first], &mut factors[letter]);
                let (with_letter, with_gap) = (product(before, after_letter), total(product(before, after_gap)));
                let scale = 1.0 / (total(product(with_letter, emissions)) + self.deleted * with_gap);
                let factor = |likelihood: f32| f64::from((likelihood * scale).clamp(LEAST_FACTOR, 1.0 / LEAST_FACTOR));
                let replaced = self.with_each_base(letters, with_letter, with_gap);
                let added =
                    self.with_each_base(letters, product(before, shifted(sums, 1)), total(product(before, sums)));
                factors.substitute = from_fn(|base| factors.substitute[base] * factor(replaced[base]));
                factors.insert_before = from_fn(|base| factors.insert_before[base] * factor(added[base]));
                // The sums on both sides of the deleted letter count the same insertions.
                factors.delete *= factor(with_gap - self.inserted * total(with_letter));
            }
            sums = if column % RESCALE_EVERY == 0 { rescaled(sums) } else { sums };
        }
    }

    /// The read's letters in the band of `column`. Beyond its ends they are zeros.
    #[inline(always)]
    fn letters(&self, column: usize) -> [u8; BAND] {
        let first = (self.alignment.path[column] as usize).wrapping_sub(BEHIND);
        let inside = self.read.get(first..).and_then(<[u8]>::first_chunk).copied();
        inside.unwrap_or_else(|| from_fn(|lane| self.read.get(first.wrapping_add(lane)).copied().unwrap_or(0)))
    }

    #[inline(always)]
    fn emissions(&self, letter: u8, letters: [u8; BAND]) -> Band {
        from_fn(|lane| if letters[lane] == letter { self.equal } else { self.substituted })
    }

    /// The sums of the next column, from the ways that pair its letter and those that delete it. Insertions then
    /// come from the lane that is `neighbour` away.
    #[inline(always)]
    fn step(&self, paired: Band, skipped: Band, neighbour: isize) -> Band {
        let plus = |sums: Band, weight: f32, other: Band| from_fn(|lane| sums[lane] + weight * other[lane]);
        let none: Band = plus(paired.map(|sum| sum + FLOOR), self.deleted, skipped);
        let up_to_one = plus(none, self.inserted, shifted(none, neighbour));
        plus(up_to_one, self.inserted * self.inserted, shifted(up_to_one, 2 * neighbour))
    }

    /// The likelihood with each base in a place. `paired` are the ways that pair it with each of `letters`, and
    /// `skipped` those that delete it.
    #[inline(always)]
    fn with_each_base(&self, letters: [u8; BAND], paired: Band, skipped: f32) -> [f32; BASES] {
        let mut equal = [0.0; BASES];
        for (letter, ways) in letters.into_iter().zip(paired) {
            let is_base = self.is_base[usize::from(letter)];
            equal = from_fn(|base| equal[base] + is_base[base] * ways);
        }
        let any = self.substituted * total(paired) + self.deleted * skipped;
        equal.map(|ways| any + (self.equal - self.substituted) * ways)
    }
}

/// Each lane takes the value that is `by` lanes further on, or 0.
#[inline(always)]
fn shifted(band: Band, by: isize) -> Band {
    let moved = |by: isize| from_fn(|lane| band.get(lane.wrapping_add_signed(by)).copied().unwrap_or(0.0));
    // The usual shifts are spelled out, so that they become shuffles of registers.
    match by {
        -1 => moved(-1),
        0 => band,
        1 => moved(1),
        _ => moved(by),
    }
}

#[inline(always)]
fn product(a: Band, b: Band) -> Band {
    from_fn(|lane| a[lane] * b[lane])
}

#[inline(always)]
fn total(band: Band) -> f32 {
    from_fn::<f32, { BAND / 2 }, _>(|lane| band[lane] + band[lane + BAND / 2]).into_iter().sum()
}

#[inline(always)]
fn rescaled(band: Band) -> Band {
    let scale = 1.0 / total(band);
    band.map(|sum| sum * scale)
}
