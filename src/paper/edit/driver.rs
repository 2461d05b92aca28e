//! The worst-case search for edit distance.
//!
//! A block is cut into windows that fit the cache, leaving out the stretches whose letter counts alone rule out an
//! occurrence. Each window is one [`AnchorWalk`]; the end of a witness takes one more wavefront.

use std::ops::Range;

use crate::block::budget::Budget;
use crate::block::{Block, Detail, Findings, Needle, Witness, prices};
use crate::paper::edit::letters::{Letters, PackedWords, Packing};
use crate::paper::edit::{
    AnchorWalk, Demand, Direction, Found, Fragments, Interval, Rotations, SeedPlan, WalkBuffers, Wavefront,
};
use crate::paper::mismatch::Strings;
use crate::paper::mismatch::branches::{Branch, is_on};
use crate::paper::pillar::Pillar;
use crate::paper::pillar::standard::{FoldedLetters, Standard};
use crate::support::memory::TryGrow;
use crate::support::watch::{BATCH, Watch};
use crate::{Alphabet, Result, Strand};

/// The starts in a window: enough that the m + k anchors which it shares with the next one count little.
const WINDOW_STARTS: usize = 1 << 15;
const WINDOW_PATTERNS: usize = 4;
/// Letter counts judge this part of m starts at a time, on all the text that they reach, so that the counts stay sharp…
const JUDGED_PER_PATTERN: usize = 16;
/// …but enough to pay for comparing them.
const FEWEST_JUDGED: usize = 16;
const MOST_JUDGED: usize = 256;
/// A stretch that the counts rule out is searched anyway if it is shorter than this, or than an occurrence.
const SHORTEST_SKIPPED: usize = 256;

#[derive(Default)]
pub(crate) struct EditBuffers {
    strings: FoldedLetters,
    letters: [PackedWords; 2],
    walk: WalkBuffers,
    wavefront: Wavefront,
    loci: Vec<Interval>,
}

pub(crate) fn search(
    needle: &Needle,
    block: &Block,
    buffers: &mut EditBuffers,
    watch: &Watch,
    findings: &mut Findings,
) -> Result<()> {
    let (mut rest, mut open) = (block.starts.clone(), None);
    while !rest.is_empty() && !findings.is_complete() {
        let part = rest.start..rest.end.min(rest.start + WINDOW_STARTS.max(WINDOW_PATTERNS * needle.m));
        let (starts, counted) = first_plausible(needle, block.text, part, watch)?;
        if !starts.is_empty() {
            search_window(needle, &block.narrowed(needle, starts), &mut open, buffers, watch, findings)?;
        }
        rest.start = counted;
    }
    Ok(())
}

/// The first stretch of `starts` in which occurrences may begin as far as letter counts tell, and the first start
/// that has not been looked at. Each letter of the needle that the text in reach cannot supply costs an edit.
fn first_plausible(needle: &Needle, text: &[u8], starts: Range<usize>, watch: &Watch) -> Result<(Range<usize>, usize)> {
    if needle.alphabet == Alphabet::Iupac {
        return Ok((starts.clone(), starts.end));
    }
    let (reach, step) = (needle.reach(), (needle.m / JUDGED_PER_PATTERN).clamp(FEWEST_JUDGED, MOST_JUDGED));
    let (mut wanted, mut counts) = ([0u32; 256], [[0u32; 256]; 4]);
    watch.for_each(needle.letters().iter(), 1, |&letter| wanted[usize::from(letter)] += 1)?;
    let (mut spellings, mut len) = ([(0, 0); 256], 0);
    for letter in 0..=255 {
        let folded = needle.alphabet.fold(letter);
        if wanted[usize::from(folded)] > 0 {
            spellings[len] = (folded, letter);
            len += 1;
        }
    }
    spellings[..len].sort_unstable();
    // Four tables, so that a run of one letter does not wait on one counter.
    let count = |counts: &mut [[u32; 256]; 4], letters: &[u8], change: u32| {
        for (at, &letter) in letters.iter().enumerate() {
            let count = &mut counts[at % 4][usize::from(letter)];
            *count = count.wrapping_add(change);
        }
    };
    let (mut plausible, mut counted) = (starts.start..starts.start, starts.start..starts.start);
    for first in starts.clone().step_by(step) {
        let end = starts.end.min(first + step);
        let in_reach = first..text.len().min(end - 1 + reach);
        for entering in text[counted.end..in_reach.end].chunks(BATCH) {
            count(&mut counts, entering, 1);
            watch.tick(entering.len())?;
        }
        count(&mut counts, &text[counted.start..first], u32::MAX);
        watch.tick(len)?;
        counted = in_reach;
        let present = |&(_, letter): &(u8, u8)| {
            counts.iter().fold(0u32, |sum, counts| sum.wrapping_add(counts[usize::from(letter)]))
        };
        let missing =
            |group: &[(u8, u8)]| wanted[usize::from(group[0].0)].saturating_sub(group.iter().map(present).sum());
        if spellings[..len].chunk_by(|a, b| a.0 == b.0).map(missing).sum::<u32>() as usize <= needle.k {
            plausible = if plausible.is_empty() { first } else { plausible.start }..end;
        } else if !plausible.is_empty() && end > plausible.end + reach.max(SHORTEST_SKIPPED) {
            return Ok((plausible, end));
        }
    }
    Ok((plausible, starts.end))
}

/// Decides the starts of `window`. `open` is the last start and the best witness of the latest group.
fn search_window(
    needle: &Needle,
    window: &Block,
    open: &mut Option<(usize, Witness)>,
    buffers: &mut EditBuffers,
    watch: &Watch,
    findings: &mut Findings,
) -> Result<()> {
    let EditBuffers { strings, letters: [forward, backward], walk: buffers, wavefront, loci } = buffers;
    let (offset, starts) = (window.starts.start, Interval::new(0, window.starts.len() as i64 - 1));
    let strings = Standard::new(needle, &window.text[offset..], strings, watch)?;
    let packing = Packing::new(needle);
    let forward = Letters::new(&packing, &strings, Direction::Forward, forward)?;
    let backward = Letters::new(&packing, &strings, Direction::Backward, backward)?;
    let rotations = match needle.strand {
        _ if needle.linear => Rotations::Linear,
        Strand::Forward => Rotations::Forward,
        Strand::Reverse => Rotations::Mirrored,
    };
    let fragments = Strings::new(&strings, strings.pattern(), strings.text(), watch);
    // Seeds and periods need letters that match only when equal. A linear pattern takes O(nk) as it is.
    let may_select = !needle.linear && needle.alphabet != Alphabet::Iupac;
    let select = |buffers: &mut WalkBuffers| {
        let plan = if may_select { SeedPlan::if_cheaper(&fragments, needle.k as u64)? } else { None };
        buffers.selection.select(&fragments, plan.as_ref(), starts)
    };
    // In a short repeat the selection needs an index of the text, and trying all anchors is often done sooner.
    let has_trial = may_select && prices::selects_anchors(needle.m as u64, needle.k as u64) && needle.is_short_repeat();
    let allowed = if is_on(Branch::AllAnchorsFirst) { prices::selection(needle, window.starts.len()) } else { 0 };
    let trial = has_trial.then(|| Budget::new(watch, allowed));
    if has_trial { buffers.selection.select(&fragments, None, starts) } else { select(buffers) }?;
    let mut walk = AnchorWalk { strings: [&forward, &backward], k: needle.k, rotations, watch, trial };
    // Whether the last walk must be done again, now with the selection.
    let must_repeat = |walk: &mut AnchorWalk<_>, buffers: &mut WalkBuffers| -> Result<bool> {
        if !walk.has_given_up() {
            return Ok(false);
        }
        walk.trial = None;
        select(buffers).map(|()| true)
    };
    let place = |position: i64| offset + position as usize;
    let mut witness = |Found { distance, start, rotation }| -> Result<Option<Witness>> {
        let (rotation, shift) = (rotation as usize, needle.renumbered(rotation as usize) as u64);
        let turned = strings.extract(strings.doubled_pattern(), shift, shift + needle.m as u64);
        let turned = Fragments::new(&strings, turned, strings.text(), Direction::Forward);
        let closest = wavefront.closest_end(&turned, start, distance, watch)?;
        Ok(closest.map(|(distance, end)| Witness { distance, start: place(start), rotation, end: place(end) }))
    };
    let (detail, gap) = (findings.detail(), findings.detail().gap(needle.m));
    match detail {
        Detail::Starts | Detail::Loci => loop {
            loci.clear();
            for range in walk.ranges(starts, gap, buffers)? {
                match loci.last_mut() {
                    Some(locus) if (range.first - locus.last) as usize <= gap => locus.last = range.last,
                    _ => loci.try_push(range)?,
                }
            }
            if !must_repeat(&mut walk, buffers)? {
                break;
            }
        },
        Detail::Matches => loop {
            let mut all = walk.witnesses(starts, buffers)?;
            if !walk.has_given_up() {
                return all
                    .try_for_each(|found| witness(found)?.map_or(Ok(()), |witness| findings.push_match(witness)));
            }
            drop(all);
            must_repeat(&mut walk, buffers)?;
        },
        Detail::Best | Detail::Any => loci.try_refill(1, starts)?,
    }
    if detail == Detail::Starts {
        return loci.iter().try_for_each(|range| findings.push_starts(place(range.first), place(range.last)));
    }
    let demand = if detail == Detail::Any { Demand::Any } else { Demand::Witness };
    for &locus in loci.iter() {
        let rival = open.filter(|&(last, _)| place(locus.first) - last <= gap).map(|(_, best)| best);
        let most = rival.map_or(findings.to_beat_from(place(locus.first)), |rival| rival.distance.checked_sub(1));
        let found = loop {
            let Some(most) = most else { break None };
            let found = walk.one(locus, most, demand, buffers)?;
            if !must_repeat(&mut walk, buffers)? {
                break found;
            }
        };
        if let Some(best) = found.map_or(Ok(rival), &mut witness)? {
            let (first, last) = (place(locus.first), place(locus.last));
            if detail == Detail::Loci {
                findings.push_group(first, last, best)?;
            } else if found.is_some() {
                findings.push_match(best)?;
            }
            *open = Some((last, best));
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use circpm_testkit::inputs::{mutated, nearly_periodic, noise, pick, planted};
    use circpm_testkit::{Rng, for_each_seed};

    use super::*;
    use crate::block::checks::assert_exact;
    use crate::paper;
    use crate::paper::mismatch::branches::without;
    use crate::{Metric, Options};

    fn check(
        rng: &mut Rng,
        pattern: &[u8],
        text: &[u8],
        k: usize,
        alphabet: Alphabet,
        buffers: &mut paper::WorstCaseEngine,
    ) {
        let strand = pick(rng, &[Strand::Forward, Strand::Reverse]);
        let mut pattern = pattern.to_vec();
        if strand == Strand::Reverse {
            crate::reverse_complement(&mut pattern);
        }
        let options = Options::new().alphabet(alphabet).linear_pattern(rng.usize(..5) == 0);
        let needle = Needle::new(&pattern, k, Metric::Edit, strand, &options, &Watch::unwatched()).unwrap();
        let from = rng.usize(..=text.len() / 2);
        let block = Block { text, starts: if rng.bool() { 0..text.len() } else { from..rng.usize(from..=text.len()) } };
        assert_exact(&needle, &block, |findings| {
            paper::search(&needle, &block, buffers, &Watch::unwatched(), findings)
        });
    }

    #[test]
    fn is_exact_at_every_threshold() {
        let mut buffers = paper::WorstCaseEngine::default();
        for_each_seed(500, |rng| {
            let (alphabet, letters) = pick(
                rng,
                &[(Alphabet::Bytes, &b"\0\xff"[..]), (Alphabet::Dna, b"ACGTau"), (Alphabet::Iupac, b"ACGTACGTRN")],
            );
            let m = pick(rng, &[4, 12, 30, 60]);
            let m = rng.usize(1..=m);
            let (pattern, k) = (noise(rng, m, letters), rng.usize(..m) / pick(rng, &[1, 2, 4]));
            let text = planted(rng, &pattern, k, true, letters);
            check(rng, &pattern, &text, k, alphabet, &mut buffers);
        });
    }

    #[test]
    fn is_exact_on_repeats() {
        let mut buffers = paper::WorstCaseEngine::default();
        for_each_seed(120, |rng| {
            let (m, k) = (rng.usize(40..130), pick(rng, &[0, 1, 2, 3, 6, 17, 24]));
            let (pattern, text) = nearly_periodic(rng, m, k, true, b"ACGT");
            check(rng, &pattern, &text, k, Alphabet::Dna, &mut buffers);
        });
    }

    #[test]
    fn is_exact_where_rotations_are_redundant() {
        let mut buffers = paper::WorstCaseEngine::default();
        for_each_seed(80, |rng| {
            let (q, m, k) = (rng.usize(1..4), rng.usize(100..220), rng.usize(1..5));
            let plain: Vec<_> = noise(rng, q, b"ACGT").into_iter().cycle().take(m + 2 * k + 6).collect();
            let flaws = (rng.usize(..=k + 1), rng.usize(..4) / 3);
            let pattern = mutated(rng, &plain[..m], flaws.0, true, b"ACGT");
            let text = mutated(rng, &plain, flaws.1, true, b"ACGT");
            check(rng, &pattern, &text, k, Alphabet::Dna, &mut buffers);
        });
    }

    #[test]
    fn selected_anchors_give_every_report_as_all_anchors_do() {
        for_each_seed(40, |rng| {
            let (m, k, strand) =
                (rng.usize(1600..3000), rng.usize(1..3), pick(rng, &[Strand::Forward, Strand::Reverse]));
            let (mut pattern, text) = nearly_periodic(rng, m, k, true, b"ACGT");
            if strand == Strand::Reverse {
                crate::reverse_complement(&mut pattern);
            }
            let (options, watch) = (Options::new().alphabet(Alphabet::Dna), Watch::unwatched());
            let selecting = Needle::new(&pattern, k, Metric::Edit, strand, &options, &watch).unwrap();
            // The same matches, but no selection.
            let mut plain = selecting.clone();
            plain.alphabet = Alphabet::Iupac;
            for detail in [Detail::Starts, Detail::Matches, Detail::Loci, Detail::Best] {
                let [got, want] = [&selecting, &plain].map(|needle| {
                    let (block, mut findings) = (Block { text: &text, starts: 0..text.len() }, Findings::default());
                    findings.reset(detail);
                    findings.begin(0, needle);
                    let search = || paper::search(needle, &block, &mut Default::default(), &watch, &mut findings);
                    without(Branch::AllAnchorsFirst, search).unwrap();
                    format!("{:?}", findings.groups())
                });
                assert_eq!(got, want, "{detail:?}");
            }
        });
    }

    #[test]
    fn is_exact_with_seaweeds() {
        let mut buffers = paper::WorstCaseEngine::default();
        buffers.edit.walk = WalkBuffers::eager();
        for_each_seed(150, |rng| {
            let (alphabet, letters) = pick(rng, &[(Alphabet::Dna, &b"ACGT"[..]), (Alphabet::Iupac, b"ACGTACGTRN")]);
            let (m, k) = (rng.usize(13..50), rng.usize(1..13));
            let (pattern, text) = nearly_periodic(rng, m, k, true, letters);
            check(rng, &pattern, &text, k, alphabet, &mut buffers);
        });
    }

    #[test]
    fn is_exact_across_windows() {
        let mut buffers = paper::WorstCaseEngine::default();
        for_each_seed(4, |rng| {
            let pattern = mutated(rng, &b"AC".repeat(8), 2, false, b"ACGT");
            let flaws = WINDOW_STARTS / pick(rng, &[4, 12]);
            let mut text = mutated(rng, &b"AC".repeat(WINDOW_STARTS * 2 / 3), flaws, true, b"ACGT");
            text[2000..3000].fill(b'G');
            check(rng, &pattern, &text, 2, Alphabet::Bytes, &mut buffers);
        });
    }
}
