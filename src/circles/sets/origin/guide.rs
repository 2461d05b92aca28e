//! Turning one circle to a guide, if the two are related.

use crate::circles::sets::workers::Worker;
use crate::simd::append_folded;
use crate::support::memory;
use crate::support::watch::Watch;
use crate::{Options, Orientation, Result, Strand, least_rotation};

/// Circles that differ in less than one letter in this many are related, whatever the alphabet.
const LETTERS_PER_SURE_ERROR: usize = 5;
/// A close call is decided by the mean distance to so many shuffles.
const SHUFFLES: usize = 4;
/// The distance of unrelated circles spreads as the cube root of their length. This many of those are about three
/// standard deviations.
const CHANCE_SPREAD: f64 = 1.2;
/// Unrelated genomes are closer than shuffled ones by less than this share of their length.
const CHANCE_SHARE: f64 = 0.015;

pub(super) const AS_GIVEN: Orientation = Orientation { rotation: 0, strand: Strand::Forward };

pub(super) fn opposite(strand: Strand) -> Strand {
    if strand == Strand::Forward { Strand::Reverse } else { Strand::Forward }
}

/// Fisher and Yates's shuffle, on Knuth's generator.
fn shuffle(letters: &mut [u8], state: &mut u64, watch: &Watch) -> Result<()> {
    watch.for_each(1..letters.len(), 4, |at| {
        *state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        letters.swap(at, (((*state >> 32) * (at as u64 + 1)) >> 32) as usize);
    })
}

#[derive(Clone, Copy)]
pub(super) struct Turner<'a> {
    pub(super) options: &'a Options,
}

impl Turner<'_> {
    /// The folded letters, read that way.
    pub(super) fn read(self, circle: &[u8], way: Orientation, watch: &Watch) -> Result<Vec<u8>> {
        let (front, back) = circle.split_at(way.rotation as usize);
        let mut letters = memory::with_capacity(circle.len())?;
        for part in if way.strand == Strand::Forward { [back, front] } else { [front, back] } {
            append_folded(&mut letters, part, self.options.alphabet, way.strand, watch)?;
        }
        Ok(letters)
    }

    pub(super) fn least_reading(self, circle: &[u8], watch: &Watch) -> Result<(Vec<u8>, Orientation)> {
        let way =
            least_rotation(circle, &Options::new().alphabet(self.options.alphabet).strands(self.options.strands))?;
        Ok((self.read(circle, way, watch)?, way))
    }

    /// The cyclic distance, and the way to read `circle` for it.
    pub(super) fn closest(self, circle: &[u8], target: &[u8], worker: &mut Worker) -> Result<(usize, Orientation)> {
        let found = worker.distance(&worker.prepare(circle)?, target, u32::MAX)?;
        Ok(found.map_or((usize::MAX, AS_GIVEN), |found| {
            (found.distance as usize, Orientation { rotation: found.rotation, strand: found.strand })
        }))
    }

    /// Whether `distance`, that of the circle to the guide, is clearly less than those to the guide's letters shuffled.
    pub(super) fn is_related(self, circle: &[u8], guide: &[u8], distance: usize, worker: &mut Worker) -> Result<bool> {
        if distance <= circle.len().max(guide.len()) / LETTERS_PER_SURE_ERROR {
            return Ok(true);
        }
        let shorter = circle.len().min(guide.len()) as f64;
        let margin = (CHANCE_SPREAD * shorter.cbrt() + CHANCE_SHARE * shorter) as usize;
        let (circle, mut shuffled) = (worker.prepare(circle)?, memory::collected(guide.iter().copied())?);
        let (mut state, mut lead) = (1, 0);
        for _ in 0..SHUFFLES {
            shuffle(&mut shuffled, &mut state, worker.watch)?;
            // One shuffle settles all but the close calls.
            match worker.distance(&circle, &shuffled, (distance + 2 * margin) as u32)? {
                None => return Ok(true),
                Some(found) if found.distance as usize <= distance => return Ok(false),
                Some(found) => lead += found.distance as usize - distance,
            }
        }
        Ok(lead > SHUFFLES * margin)
    }

    /// Turns to the first guide, or else to the closest of the others that is related.
    fn follow(self, circle: &[u8], guides: &[Vec<u8>], worker: &mut Worker) -> Result<Option<Orientation>> {
        let (mut least, mut best) = (usize::MAX, None);
        for (rank, guide) in guides.iter().enumerate() {
            let (distance, way) = self.closest(circle, guide, worker)?;
            if distance < least && self.is_related(circle, guide, distance, worker)? {
                (least, best) = (distance, Some(way));
                if rank == 0 {
                    break;
                }
            }
        }
        Ok(best)
    }

    pub(super) fn place(self, circle: &[u8], guides: &[Vec<u8>], worker: &mut Worker) -> Result<Option<Orientation>> {
        if circle.is_empty() {
            return Ok(None);
        }
        let ((reading, first), len) = (self.least_reading(circle, worker.watch)?, circle.len() as u64);
        Ok(self.follow(&reading, guides, worker)?.map(|then| match first.strand {
            Strand::Forward => Orientation { rotation: (first.rotation + then.rotation) % len, ..then },
            Strand::Reverse => {
                Orientation { rotation: (first.rotation + len - then.rotation) % len, strand: opposite(then.strand) }
            }
        }))
    }
}
