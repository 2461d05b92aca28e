//! Suffix sorting in linear time, by the induced sorting of Nong, Zhang and Chan (SA-IS).
//!
//! A suffix is *S-type* if it is smaller than the next one, and *L-type* if larger. An *LMS suffix* is an S-type one
//! after an L-type one. From the LMS suffixes in order, one pass places the L-type suffixes and another the S-type ones.
//! A first round, from the LMS suffixes in any order, sorts the substrings between them. Their names are a string of at
//! most half the length, which is sorted in the same way.
//!
//! The crates that do this cannot be interrupted, and most abort when memory runs out.

use crate::Result;
use crate::support::memory;
use crate::support::watch::Watch;

/// Letters and positions stay below this, which leaves one bit of each free.
pub(super) const LIMIT: usize = 1 << 31;
const VACANT: u32 = u32::MAX;
/// What one letter costs in a pass that goes in order, and in one that may miss the cache.
const SCAN_WORK: usize = 1;
const JUMP_WORK: usize = 4;

/// The starts of the suffixes in sorted order. It takes a counter for each value up to the greatest letter.
/// `letters` are changed only for a while, unless this fails.
pub(super) fn sorted_suffixes(letters: &mut [u32], watch: &Watch) -> Result<Vec<u32>> {
    let mut suffixes = memory::filled_watched(letters.len(), VACANT, watch)?;
    sort(letters, &mut suffixes, watch)?;
    watch.for_each(letters.iter_mut(), SCAN_WORK, |letter| *letter >>= 1)?;
    Ok(suffixes)
}

/// Fills the vacant `suffixes`. Each level of recursion halves the length.
fn sort(letters: &mut [u32], suffixes: &mut [u32], watch: &Watch) -> Result<()> {
    let text = Marked::new(letters, watch)?;
    let mut cursors = text.cursors()?;
    text.for_each_lms(|start| text.place(start, &mut cursors, suffixes))?;
    drop(cursors);
    text.induce(suffixes)?;

    let mut count = 0;
    watch.for_each(0..suffixes.len(), JUMP_WORK, |rank| {
        let start = std::mem::replace(&mut suffixes[rank], VACANT);
        if text.is_lms(start as usize) {
            suffixes[count] = start;
            count += 1;
        }
    })?;
    let (lms_suffixes, spare) = suffixes.split_at_mut(count);
    if text.name(lms_suffixes, spare)? < count {
        watch.for_each(lms_suffixes.iter_mut(), SCAN_WORK, |lms| *lms = VACANT)?;
        sort(&mut spare[..count], lms_suffixes, watch)?;
        let mut listed = 0;
        text.for_each_lms(|start| (spare[listed], listed) = (start as u32, listed + 1))?;
        watch.for_each(lms_suffixes.iter_mut(), JUMP_WORK, |lms| *lms = spare[*lms as usize])?;
    }
    watch.for_each(spare[..count].iter_mut(), SCAN_WORK, |cell| *cell = VACANT)?;

    let mut cursors = text.cursors()?;
    watch.for_each((0..count).rev(), JUMP_WORK, |rank| {
        let start = std::mem::replace(&mut suffixes[rank], VACANT);
        text.place(start as usize, &mut cursors, suffixes);
    })?;
    drop(cursors);
    text.induce(suffixes)
}

/// A string whose letters each have one more bit, the lowest, which says whether the suffix from there is S-type. The
/// suffixes that begin with one marked letter are its *bucket*.
struct Marked<'a> {
    letters: &'a [u32],
    buckets: usize,
    watch: &'a Watch<'a>,
}

impl<'a> Marked<'a> {
    fn new(letters: &'a mut [u32], watch: &'a Watch<'a>) -> Result<Self> {
        let (mut next, mut greatest) = (0, 0);
        watch.for_each(letters.iter_mut().rev(), SCAN_WORK, |letter| {
            next = *letter << 1 | u32::from(*letter << 1 < next);
            (*letter, greatest) = (next, greatest.max(next));
        })?;
        Ok(Self { letters, buckets: greatest as usize + 1, watch })
    }

    fn is_s_type(&self, start: usize) -> bool {
        self.letters[start] & 1 == 1
    }

    fn is_lms(&self, start: usize) -> bool {
        start > 0 && self.is_s_type(start) && !self.is_s_type(start - 1)
    }

    fn for_each_lms(&self, mut visit: impl FnMut(usize)) -> Result<()> {
        self.watch.for_each(0..self.letters.len(), SCAN_WORK, |start| {
            if self.is_lms(start) {
                visit(start);
            }
        })
    }

    /// Where each bucket is filled from: an L-type one from its beginning, and an S-type one from its end.
    fn cursors(&self) -> Result<Vec<u32>> {
        let (mut cursors, mut end) = (memory::filled_watched(self.buckets, 0, self.watch)?, 0);
        self.watch.for_each(self.letters.iter(), SCAN_WORK, |&letter| cursors[letter as usize] += 1)?;
        self.watch.for_each(cursors.iter_mut().enumerate(), SCAN_WORK, |(letter, cursor)| {
            let beginning = end;
            end += *cursor;
            *cursor = if letter & 1 == 1 { end } else { beginning };
        })?;
        Ok(cursors)
    }

    /// Puts a suffix in the next free place of its bucket.
    #[inline(always)]
    fn place(&self, start: usize, cursors: &mut [u32], suffixes: &mut [u32]) {
        let (cursor, is_s_type) = (&mut cursors[self.letters[start] as usize], self.is_s_type(start));
        *cursor -= u32::from(is_s_type);
        suffixes[*cursor as usize] = start as u32;
        *cursor += u32::from(!is_s_type);
    }

    /// Places all suffixes, given the LMS suffixes at the ends of their buckets.
    fn induce(&self, suffixes: &mut [u32]) -> Result<()> {
        let (len, mut cursors) = (self.letters.len(), self.cursors()?);
        let mut place_previous = |start: u32, is_s_type: bool, suffixes: &mut [u32]| {
            let previous = start.wrapping_sub(1) as usize;
            if previous < len && self.is_s_type(previous) == is_s_type {
                self.place(previous, &mut cursors, suffixes);
            }
        };
        // The empty suffix is the least.
        place_previous(len as u32, false, suffixes);
        self.watch.for_each(0..len, JUMP_WORK, |rank| place_previous(suffixes[rank], false, suffixes))?;
        self.watch.for_each((0..len).rev(), JUMP_WORK, |rank| place_previous(suffixes[rank], true, suffixes))
    }

    /// Names the substrings from each of `lms_suffixes`, which they sort, to the next. The names go to the front of the
    /// vacant `spare`, in the order of the text. Returns how many differ.
    fn name(&self, lms_suffixes: &[u32], spare: &mut [u32]) -> Result<usize> {
        let (mut names, mut previous) = (0, &self.letters[..0]);
        for &start in lms_suffixes {
            let (start, len) = (start as usize, self.letters.len());
            let stretch = &self.letters[start..=(start + 1..len).find(|&at| self.is_lms(at)).unwrap_or(len - 1)];
            names += usize::from(stretch != previous);
            // LMS suffixes are at least two apart.
            (spare[start / 2], previous) = (names as u32 - 1, stretch);
            self.watch.tick(2 * JUMP_WORK + stretch.len())?;
        }
        let mut listed = 0;
        self.watch.for_each(0..spare.len(), SCAN_WORK, |at| {
            spare[listed] = std::mem::replace(&mut spare[at], VACANT);
            listed += usize::from(spare[listed] != VACANT);
        })?;
        Ok(names)
    }
}

#[cfg(test)]
mod tests {
    use circpm_testkit::for_each_seed;
    use circpm_testkit::inputs::{nearly_periodic, noise, pick};

    use super::*;

    fn assert_sorts(letters: &[u32]) {
        let (mut want, mut borrowed): (Vec<u32>, _) = ((0..letters.len() as u32).collect(), letters.to_vec());
        want.sort_by_key(|&start| &letters[start as usize..]);
        assert_eq!(sorted_suffixes(&mut borrowed, &Watch::unwatched()).unwrap(), want, "{letters:?}");
        assert_eq!(borrowed, letters);
    }

    #[test]
    fn sorts_every_short_string_of_three_letters() {
        for len in 0..=9 {
            for number in 0..3u32.pow(len) {
                assert_sorts(&(0..len).map(|at| number / 3u32.pow(at) % 3).collect::<Vec<_>>());
            }
        }
    }

    #[test]
    fn can_be_stopped() {
        assert!(sorted_suffixes(&mut vec![0; 100_000], &Watch::until(&true.into())).is_err());
    }

    #[test]
    fn sorts_strings_that_recurse_deeply() {
        for_each_seed(200, |rng| {
            let (len, letters) = (rng.usize(1..1500), pick(rng, &[&b"\0\x01"[..], b"ACGT", b"\0az\xff"]));
            let string = match rng.usize(..3) {
                0 => (0..len).map(|at| letters[at.count_ones() as usize % 2]).collect(),
                1 => nearly_periodic(rng, len, 1, false, letters).0,
                _ => noise(rng, len, letters),
            };
            assert_sorts(&string.into_iter().map(u32::from).collect::<Vec<_>>());
        });
    }
}
