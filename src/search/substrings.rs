//! Longest common substrings with edits (the paper's k-Edit LCSubstring).
//!
//! The answer is the greatest LPref of any suffix of a in b. Only the greatest matters, so one wavefront leaves from
//! all positions of b at once: O(k|b|) for a suffix. A later suffix reaches at least as far into a, which lets most
//! suffixes be skipped once the strings share something long.

use crate::block::Needle;
use crate::limits::{MAX_K, MAX_PATTERN_LEN};
use crate::options::Setting;
use crate::paper::edit::letters::{Letters, PackedWords, Packing};
use crate::paper::edit::{Direction, Fragments, Interval, Slide, Wavefront};
use crate::paper::pillar::Pillar;
use crate::paper::pillar::standard::{FoldedLetters, Standard};
use crate::support::memory;
use crate::support::watch::Watch;
use crate::{Error, Metric, Options, Result, Strand};

/// The positions of b that share a wavefront, which then stays in the cache.
const SOURCES: usize = 1 << 12;
/// Each pass over the suffixes takes steps this many times shorter than the one before.
const REFINEMENT: usize = 8;

/// A span of one string, and a span of another that is close to it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Substring {
    /// Where it begins in the first string.
    pub a_start: u64,
    /// Where it ends there.
    pub a_end: u64,
    /// Where it begins in the second string.
    pub b_start: u64,
    /// Where it ends there.
    pub b_end: u64,
}

/// For each e ≤ `k`, a longest substring of `a` that is within e edits of a substring of `b`. It goes to `out[e]`.
///
/// `k` may exceed the lengths, and either string may be empty. The options may set the alphabet, with `a` as the
/// pattern. The time is O(k·|a|·(|b| + k)) at worst.
///
/// # Errors
///
/// `Limit` if `out` has at most `k` entries, if a string is longer than a pattern may be, or if both `k` and the
/// length of `a` are past the [limit](crate::limits) on edits.
/// `Unsupported` for strands, a linear pattern or threads in `options`.
///
/// ```
/// use circpm::{Options, Substring, common_substrings};
///
/// let mut out = [Substring::default(); 2];
/// common_substrings(b"GATTACA", b"xxGATTCAxx", 1, &Options::new(), &mut out)?;
/// assert_eq!(out.map(|found| found.a_start..found.a_end), [0..4, 0..7]);
/// assert_eq!(out.map(|found| found.b_start..found.b_end), [2..6, 2..8]);
/// # Ok::<(), circpm::Error>(())
/// ```
pub fn common_substrings(a: &[u8], b: &[u8], k: usize, options: &Options, out: &mut [Substring]) -> Result<()> {
    options.check("common_substrings", &[Setting::Alphabet])?;
    let (m, room) = (a.len(), out.len());
    if room <= k {
        return Err(Error::limit(format!("the output has {room} entries, and k = {k} needs more")));
    } else if let Some(len) = [m, b.len()].into_iter().find(|&len| len > MAX_PATTERN_LEN) {
        return Err(Error::limit(format!("a string has {len} letters, and the limit is {MAX_PATTERN_LEN}")));
    } else if k.min(m) > MAX_K {
        return Err(Error::limit(format!("k = {k} is above the limit of {MAX_K} edits")));
    }
    // With m edits, all of a matches the empty string.
    let (out, complete) = out[..=k].split_at_mut(m.min(k + 1));
    complete.fill(Substring { a_end: m as u64, ..Substring::default() });
    out.fill(Substring::default());
    if out.is_empty() {
        return Ok(());
    }

    let watch = Watch::new(options);
    let needle = Needle::new(a, 0, Metric::Edit, Strand::Forward, options, &watch)?;
    let packing = Packing::new(&needle);
    let (mut folded, mut words, mut wavefront) =
        (FoldedLetters::default(), PackedWords::default(), Wavefront::default());
    let strings = Standard::new(&needle, b, &mut folded, &watch)?;
    let letters = Letters::new(&packing, &strings, Direction::Forward, &mut words)?;
    find_ends(&letters, &watch, out)?;

    for (edits, found) in out.iter_mut().enumerate() {
        let in_a = strings.extract(strings.pattern(), found.a_start, found.a_end);
        let backward = Fragments::new(&strings, in_a, strings.text(), Direction::Backward);
        let closest = wavefront.closest_end(&backward, b.len() as i64 - found.b_end as i64, edits, &watch)?;
        found.b_start = closest.map_or(found.b_end, |(_, end)| b.len() as u64 - end as u64);
    }
    Ok(())
}

/// Fills in all but `b_start`.
fn find_ends(letters: &Letters, watch: &Watch, out: &mut [Substring]) -> Result<()> {
    let (m, len) = (letters.m(), |found: &Substring| (found.a_end - found.a_start) as i64);
    let (mut wavefront, mut furthest) = (Wavefront::default(), memory::filled(out.len(), 0)?);
    let mut step = m;
    while step > 0 {
        let mut start = (m - step).max(0);
        loop {
            let suffix = letters.without(start);
            furthest.fill(0);
            for sources in Interval::new(0, letters.n()).parts(SOURCES.max(out.len())) {
                wavefront.begin(&suffix, sources, out.len(), watch)?;
                watch.tick(out.len())?;
                let mut end = None;
                for (edits, (found, furthest)) in out.iter_mut().zip(&mut furthest).enumerate() {
                    if edits > 0 && wavefront.furthest() < suffix.m() {
                        wavefront.advance(&suffix, watch)?;
                        end = None;
                    }
                    let reached = wavefront.furthest();
                    *furthest = reached.max(*furthest);
                    if reached > len(found) {
                        end = end.or_else(|| wavefront.cells().find(|(_, rows)| rows.last == reached));
                        let b_end = end.map_or(0, |(diagonal, _)| (diagonal + reached) as u64);
                        *found =
                            Substring { a_start: start as u64, a_end: (start + reached) as u64, b_start: 0, b_end };
                    }
                }
            }
            // An earlier suffix ends no later, so it must begin early enough to make up for what this one lacks.
            let lacking = out.iter().zip(&furthest).map(|(found, furthest)| len(found) - furthest).min();
            start -= step.max(lacking.unwrap_or(0) + 1);
            if start < 0 {
                break;
            }
        }
        step = if step == 1 { 0 } else { (step / REFINEMENT as i64).max(1) };
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use circpm_testkit::for_each_seed;
    use circpm_testkit::inputs::{mutated, noise, pick};
    use circpm_testkit::oracle::{edit_distance, longest_prefixes};

    use super::*;
    use crate::{Alphabet, ErrorKind};

    #[test]
    fn equals_the_definition() {
        for_each_seed(150, |rng| {
            let (alphabet, letters) =
                pick(rng, &[(Alphabet::Bytes, &b"ab"[..]), (Alphabet::Dna, b"ACGTau"), (Alphabet::Iupac, b"ACGTRN")]);
            let (m, k, same) = (rng.usize(..24), pick(rng, &[0, 1, 3, 6, 30]), |p, t| alphabet.matches(p, t));
            let (a, before, from) = (noise(rng, m, letters), rng.usize(..10), rng.usize(..=m));
            let b = [noise(rng, before, letters), mutated(rng, &a[from..], 3, true, letters)].concat();
            let mut out = vec![Substring::default(); k + 1];
            common_substrings(&a, &b, k, &Options::new().alphabet(alphabet), &mut out).unwrap();
            let pairs = (0..=m).flat_map(|i| (0..=b.len()).map(move |j| (i, j)));
            let tables: Vec<_> = pairs.map(|(i, j)| longest_prefixes(&a[i..], &b[j..], k, &same)).collect();
            for (edits, found) in out.iter().enumerate() {
                let in_a = &a[found.a_start as usize..found.a_end as usize];
                assert_eq!(Some(in_a.len()), tables.iter().map(|table| table[edits]).max());
                assert!(edit_distance(in_a, &b[found.b_start as usize..found.b_end as usize], &same) <= edits);
            }
        });
    }

    #[test]
    fn finds_a_copy_in_a_long_string() {
        for_each_seed(1, |rng| {
            let (a, mut b) = (noise(rng, 300, b"ACGT"), vec![b'x'; 3 * SOURCES]);
            b[SOURCES - 50..][..200].copy_from_slice(&a[70..270]);
            let mut out = [Substring::default()];
            common_substrings(&a, &b, 0, &Options::new(), &mut out).unwrap();
            let b_start = SOURCES as u64 - 50;
            assert_eq!(out, [Substring { a_start: 70, a_end: 270, b_start, b_end: b_start + 200 }]);
            assert_eq!(common_substrings(&a, &b, 1, &Options::new(), &mut out).unwrap_err().kind(), ErrorKind::Limit);
        });
    }
}
