use circpm_testkit::inputs::{ACGT, mutated, nearly_periodic, noise, pick, rotated};
use circpm_testkit::oracle::{edit_distance, hamming_distance};
use circpm_testkit::{Rng, for_each_seed};

use super::*;
use crate::simd::for_each_level;
use crate::support::watch::Watch;
use crate::{Alphabet, Metric, Options, Strand, Strands, reverse_complement};

/// Options with any alphabet and strands, and letters that tell the alphabets apart.
pub(super) fn any_options(rng: &mut Rng) -> (Options, &'static [u8]) {
    let alphabet = pick(rng, &[Alphabet::Bytes, Alphabet::Caseless, Alphabet::Dna, Alphabet::Iupac, Alphabet::Iupac]);
    let strands = pick(rng, &[Strands::Forward, Strands::Reverse, Strands::Both, Strands::Both]);
    let letters = pick(rng, &[ACGT, ACGT, b"AT", b"ACGTacguNRY", b"ACGTNBWaXb\0\x01\x0f\x10\xff"]);
    (
        Options::new().alphabet(alphabet).strands(if alphabet.is_nucleotide() { strands } else { Strands::Forward }),
        letters,
    )
}

/// Two strings: related, unrelated, periodic, or apart by one long gap.
pub(super) fn any_pair(rng: &mut Rng, m: usize, metric: Metric, letters: &[u8]) -> (Vec<u8>, Vec<u8>) {
    let indels = metric == Metric::Edit;
    let (mut a, kind) = (noise(rng, m, letters), rng.usize(..7));
    let errors = pick(rng, &[0, 1, 3, m / 20, m / 6, m / 2]);
    let mut b = mutated(rng, &a, errors, indels, letters);
    match kind {
        0 => {
            let n = if indels { rng.usize(..=2 * m + 2) } else { m };
            b = noise(rng, n, letters);
        }
        1 | 2 if m > 1 => {
            (a, b) = nearly_periodic(rng, m, 2, indels, letters);
            b.resize(if indels { m - 2 + rng.usize(..5) } else { m }, letters[0]);
        }
        3 if indels => {
            let from = rng.usize(..=b.len());
            b.drain(from..rng.usize(from..=b.len()));
        }
        _ => {}
    }
    if rng.bool() { (a, b) } else { (b, a) }
}

/// Two related strings of DNA, apart by scattered edits and a few large events, some of them in repeats.
pub(super) fn rearranged_pair(rng: &mut Rng, len: usize) -> (Vec<u8>, Vec<u8>) {
    let letters = pick(rng, &[ACGT, ACGT, ACGT, b"AATTACGT", b"AC"]);
    let change = |rng: &mut Rng, string: &mut Vec<u8>| {
        let longest = len / pick(rng, &[8, 8, 30, 100]);
        let size = 1 + rng.usize(..longest);
        let (anywhere, other) = (rng.usize(..string.len() - size), rng.usize(..string.len() - size));
        let at = pick(rng, &[anywhere, anywhere, anywhere, 0, string.len() - size]);
        let (stretch, unit) = (string[at..at + size].to_vec(), rng.usize(1..12).min(size));
        let replacement = match rng.usize(..7) {
            0 => Vec::new(),
            1 => noise(rng, 2 * size, letters),
            2 => oriented(&stretch, Strand::Reverse, 0),
            3 => stretch.repeat(2),
            4 => stretch[..unit].repeat(size / unit + 1),
            5 => string[other..other + size].to_vec(),
            _ => rotated(&stretch, size / 3),
        };
        string.splice(at..at + size, replacement);
    };
    let mut a = noise(rng, len, letters);
    (0..rng.usize(..6)).for_each(|_| change(rng, &mut a));
    match rng.usize(..16) {
        0 => a = [&a[..len / 2], &mutated(rng, &a[..len / 2], 9, true, letters)].concat(),
        1 => a = [&a[..len / 2], &oriented(&a[..len / 2], Strand::Reverse, 0)].concat(),
        _ => {}
    }
    let errors = pick(rng, &[0, 2, len / 200, len / 50, len / 20, len / 8]);
    let mut b = mutated(rng, &a, errors, true, letters);
    (0..rng.usize(..4)).for_each(|_| change(rng, &mut b));
    if rng.bool() { (a, b) } else { (b, a) }
}

/// A rotation as a strand reads it.
pub(super) fn oriented(letters: &[u8], strand: Strand, rotation: usize) -> Vec<u8> {
    let mut reading = rotated(letters, rotation);
    if strand == Strand::Reverse {
        reverse_complement(&mut reading);
    }
    reading
}

pub(super) fn plain_distance(a: &[u8], b: &[u8], metric: Metric, alphabet: Alphabet) -> usize {
    let same = |p, t| alphabet.matches(p, t);
    if metric == Metric::Edit { edit_distance(a, b, &same) } else { hamming_distance(a, b, &same) }
}

/// The cost of an alignment, which must be one of these strings.
fn replay(cigar: &Cigar, pattern: &[u8], text: &[u8], alphabet: Alphabet) -> usize {
    assert!(cigar.runs().iter().all(|run| run.1 > 0) && cigar.runs().windows(2).all(|runs| runs[0].0 != runs[1].0));
    let (mut pattern, mut text, mut cost) = (pattern.iter(), text.iter(), 0);
    for operation in cigar.runs().iter().flat_map(|&(operation, count)| std::iter::repeat_n(operation, count)) {
        let p = (operation != Operation::Deletion).then(|| *pattern.next().unwrap());
        let t = (operation != Operation::Insertion).then(|| *text.next().unwrap());
        assert_eq!(p.zip(t).is_some_and(|(p, t)| alphabet.matches(p, t)), operation == Operation::Equal);
        cost += usize::from(operation != Operation::Equal);
    }
    assert_eq!((pattern.len(), text.len()), (0, 0));
    cost
}

#[test]
fn alignments_are_optimal() {
    for_each_seed(600, |rng| {
        let (Options { alphabet, .. }, letters) = any_options(rng);
        let metric = pick(rng, &[Metric::Hamming, Metric::Edit, Metric::Edit]);
        let longest = pick(rng, &[3, 10, 40, 40, 200, 200, 200, 2200]);
        let m = rng.usize(..=longest);
        let (pattern, text) = any_pair(rng, m, metric, letters);
        let distance = plain_distance(&pattern, &text, metric, alphabet);
        let within = |at_most| align(&pattern, &text, metric, alphabet, at_most, &Watch::unwatched()).unwrap();
        for_each_level(|| {
            let cigar = within(pick(rng, &[distance, distance + 1, usize::MAX])).unwrap();
            assert_eq!(replay(&cigar, &pattern, &text, alphabet), distance);
            assert_eq!(distance.checked_sub(1).and_then(within), None);
        });
    });
}

/// The distance comes from one sweep of the whole band, which the test above vouches for.
#[test]
fn long_related_strings_align_optimally() {
    for_each_seed(150, |rng| {
        let (len, watch) = (rng.usize(700..8000), Watch::unwatched());
        let (pattern, text) = rearranged_pair(rng, len);
        let (table, effort) = (band::Table { pattern: &pattern, text: &text }, band::Effort::new(&watch, 1));
        let mut sweep = band::Sweep::new(coding::Coding::new(Alphabet::Bytes, &pattern), &effort).unwrap();
        let distance = sweep.distance(table, 100, usize::MAX).unwrap().unwrap();
        let within = |at_most| align(&pattern, &text, Metric::Edit, Alphabet::Bytes, at_most, &watch).unwrap();
        let cigar = within(pick(rng, &[distance, usize::MAX])).unwrap();
        assert_eq!(replay(&cigar, &pattern, &text, Alphabet::Bytes), distance);
        assert_eq!(distance.checked_sub(1).and_then(within), None);
    });
}

#[test]
fn the_text_is_the_reference() {
    let shown = |pattern: &[u8], text: &[u8]| {
        align(pattern, text, Metric::Edit, Alphabet::Bytes, 9, &Watch::unwatched()).unwrap().unwrap().to_string()
    };
    assert_eq!(shown(b"abcXYdefg", b"abcdeZg"), "3=2I2=1X1=");
    assert_eq!(shown(b"ab", b"aXb"), "1=1D1=");
}

#[test]
fn least_rotations_and_roots_follow_their_definitions() {
    for_each_seed(3000, |rng| {
        let (options, letters) = any_options(rng);
        let (unit, copies) = (rng.usize(..24), pick(rng, &[1, 1, 2, 3, 4, 6, 9]));
        let mut circle = noise(rng, unit, letters).repeat(copies);
        if rng.bool() {
            circle = mutated(rng, &circle, 1, true, letters);
        }
        let reading = |strand, x| -> Vec<u8> {
            oriented(&circle, strand, x).iter().map(|&letter| options.alphabet.fold(letter)).collect()
        };
        let all = options.strands.each().iter().flat_map(|&strand| (0..circle.len().max(1)).map(move |x| (strand, x)));
        let (strand, x) = all.min_by_key(|&(strand, x)| reading(strand, x)).unwrap();
        assert_eq!(least_rotation(&circle, &options), Ok(Orientation { rotation: x as u64, strand }));
        let root = (1..=circle.len()).find(|&x| reading(Strand::Forward, x) == reading(Strand::Forward, 0));
        assert_eq!(primitive_root_len(&circle, &Options::new().alphabet(options.alphabet)), Ok(root.unwrap_or(0)));
    });
}
