use std::collections::BTreeSet;

use circpm_testkit::inputs::{ACGT, mutated, nearly_periodic, noise, pick, planted, rotated};
use circpm_testkit::{Rng, for_each_seed};

use super::*;
use crate::block::checks::assert_exact;
use crate::{Alphabet, Options, Strand, verify};

const ALPHABETS: [(Alphabet, &[u8]); 6] = [
    (Alphabet::Bytes, b"\0\x10\xff"),
    (Alphabet::Bytes, ACGT),
    (Alphabet::Caseless, b"etaoin SHRDLU"),
    (Alphabet::Dna, ACGT),
    (Alphabet::Dna, b"ACGTacguN"),
    (Alphabet::Iupac, b"ACGTACGTacguRYSWKMBDHVnX"),
];

fn any_needle(rng: &mut Rng, pattern: &[u8], k: usize, alphabet: Alphabet) -> Needle {
    let options = Options::new().alphabet(alphabet).linear_pattern(rng.usize(..4) == 0);
    let strand = if alphabet.is_nucleotide() && rng.bool() { Strand::Reverse } else { Strand::Forward };
    Needle::new(pattern, k, pick(rng, &[Metric::Hamming, Metric::Edit]), strand, &options, &Watch::unwatched()).unwrap()
}

fn bands_of(filter: &WindowFilter, needle: &Needle, block: &Block, scratch: &mut TileBuffers) -> Vec<Band> {
    let mut bands = Vec::new();
    filter.scan(needle, block, scratch, &Watch::unwatched(), &mut bands).unwrap();
    bands
}

/// Where the matches of a window end, by the textbook table.
fn plain_ends(filter: &WindowFilter, metric: Metric, errors: usize, text: &[u8]) -> BTreeSet<usize> {
    let (mut column, mut ends) = (vec![usize::MAX / 2; filter.rows.len()], BTreeSet::new());
    if metric == Metric::Edit {
        column = (1..=column.len()).collect();
    }
    for (at, &letter) in text.iter().enumerate() {
        let (code, mut corner, mut above) = (filter.codes.accepted_by(letter), 0, 0);
        for (cell, &row) in column.iter_mut().zip(&filter.rows) {
            let straight = corner + usize::from(filter.sets[usize::from(row)] & code == 0);
            above = if metric == Metric::Edit { straight.min(above.min(*cell) + 1) } else { straight };
            corner = std::mem::replace(cell, above);
        }
        if above <= errors {
            ends.insert(at + 1);
        }
    }
    ends
}

#[test]
fn all_kernels_find_exactly_the_ends_of_a_window() {
    let (mut scratch, watch) = (TileBuffers::default(), Watch::unwatched());
    for_each_seed(150, |rng| {
        let (longest, letters) = (pick(rng, &[8, 40, 150, 500]), pick(rng, &[ACGT, b"AC"]));
        let width = rng.usize(1..=longest);
        let errors = (rng.usize(..width) / pick(rng, &[1, 2, 4])).min(layout::MOST_ERRORS);
        let codes = pick(rng, &[letters, b"ACGTRN"]);
        let pattern = noise(rng, width, codes);
        let (metric, options) = (pick(rng, &[Metric::Hamming, Metric::Edit]), Options::new().linear_pattern(true));
        let needle =
            Needle::new(&pattern, 0, metric, Strand::Forward, &options.alphabet(Alphabet::Iupac), &Watch::unwatched())
                .unwrap();
        let layout = Layout { count: 1, width, errors, votes: 1 };
        let filter = WindowFilter::with_layout(&needle, LetterCodes::new(&needle), Some(layout)).unwrap();
        let plain: Vec<u8> = pattern.iter().map(|letter| if ACGT.contains(letter) { *letter } else { b'A' }).collect();
        let (mut text, len) = (vec![b'A'], pick(rng, &[2, 200, 3000, 20_000]));
        while text.len() < len {
            text.extend(planted(rng, &plain, errors, metric == Metric::Edit, letters));
        }
        let want = plain_ends(&filter, metric, errors, &text);
        let search = WindowScan { filter: &filter, layout, needle: &needle, watch: &watch };
        simd::for_each_level(|| {
            for is_short in [true, false] {
                let bands = &mut Vec::new();
                let hits =
                    &mut WindowHits { needle: &needle, bands, tile: 0..text.len(), window: 0..0, kept: usize::MAX };
                dispatch!(simd::level(), simd => match is_short {
                    true => search.short(simd, &text, &mut scratch, hits),
                    false => search.sliced(simd, &text, &mut scratch, hits),
                })
                .unwrap();
                // With k = 0, a band is as wide as its run of ends, and has starts wherever the window fits.
                assert_eq!(bands.iter().map(|band| band.width).sum::<usize>(), want.len());
                let got = bands.iter().flat_map(|band| band.starts.clone().map(|start| start + width));
                assert!(got.collect::<BTreeSet<_>>().iter().eq(want.range(width..)));
            }
        });
    });
}

#[test]
fn every_layout_is_lossless() {
    let (mut scratch, mut verifier) = (TileBuffers::default(), verify::Verifier::default());
    for_each_seed(300, |rng| {
        let ((alphabet, letters), m) = (pick(rng, &ALPHABETS), rng.usize(1..50));
        let k = rng.usize(..m) / pick(rng, &[1, 3, 6]);
        let (pattern, repeat) = nearly_periodic(rng, m, k, true, letters);
        let is_periodic = rng.usize(..4) == 0;
        let pattern = if is_periodic { pattern } else { noise(rng, m, letters) };
        let needle = any_needle(rng, &pattern, k, alphabet);
        let text = if is_periodic { repeat } else { planted(rng, needle.letters(), k, needle.slack() > 0, letters) };
        let block =
            Block { text: &text, starts: rng.usize(..=text.len() / 4)..text.len() - rng.usize(..=text.len() / 4) };
        let voting = Layout::disjoint(&needle, rng.usize(..=k.min(1)), rng.usize(2..6));
        let is_voting = voting.width > voting.errors && rng.bool();
        let layout = if is_voting { Some(voting) } else { rng.choice(Layout::widest(&needle).collect::<Vec<_>>()) };
        let filter = WindowFilter::with_layout(&needle, LetterCodes::new(&needle), layout).unwrap();
        let bands = bands_of(&filter, &needle, &block, &mut scratch);
        assert_exact(&needle, &block, |findings| {
            verifier.verify(&needle, &block, &mut bands.clone(), &Watch::unwatched(), findings)
        });
    });
}

#[test]
fn copies_in_a_long_text_get_narrow_bands_and_little_else_does() {
    let mut scratch = TileBuffers::default();
    for_each_seed(12, |rng| {
        let (m, k) = pick(rng, &[(32, 3), (100, 10), (171, 34), (2000, 300)]);
        let pattern = noise(rng, m, ACGT);
        let needle = any_needle(rng, &pattern, k, Alphabet::Dna);
        let (mut text, mut copies) = (Vec::new(), Vec::new());
        while text.len() < 600_000 {
            let (shift, gap) = (if needle.linear { 0 } else { rng.usize(..m) }, rng.usize(..4 * m));
            text.extend(noise(rng, gap, ACGT));
            copies.push((text.len(), shift));
            text.extend(mutated(rng, &rotated(needle.letters(), shift), k, needle.metric == Metric::Edit, ACGT));
        }
        let (filter, block) = (WindowFilter::new(&needle).unwrap(), Block { text: &text, starts: 0..text.len() });
        let unrelated = noise(rng, 100_000, ACGT);
        simd::for_each_level(|| {
            let mut bands = bands_of(&filter, &needle, &block, &mut scratch);
            bands.sort_unstable_by_key(|band| band.starts.start);
            for &(start, shift) in &copies {
                let before = &bands[..bands.partition_point(|band| band.starts.start <= start)];
                let holds = |band: &Band| (start + 2 * m - shift - band.diagonal) % m < band.width;
                assert!(before.iter().rev().any(|band| band.starts.contains(&start) && holds(band)));
            }
            let bands = bands_of(&filter, &needle, &Block { text: &unrelated, starts: 0..100_000 }, &mut scratch);
            assert!(bands.len() < 100 && bands.iter().all(|band| band.width < m / 2));
        });
    });
}

#[test]
fn a_long_needle_with_many_edits_ignores_a_short_repeat() {
    let (rng, m, k) = (&mut Rng::with_seed(1), 30_000, 5000);
    let pattern = noise(rng, m, ACGT);
    let needle = Needle::new(&pattern, k, Metric::Edit, Strand::Forward, &Options::new(), &Watch::unwatched()).unwrap();
    let filter = WindowFilter::new(&needle).unwrap();
    let repeat = [&noise(rng, m, ACGT), &pattern[..1000]].concat();
    let copy = mutated(rng, &rotated(&pattern, 777), k, true, ACGT);
    for (text, is_copy) in [(repeat, false), (copy, true)] {
        let bands = bands_of(
            &filter,
            &needle,
            &Block { text: &text, starts: 0..1 + text.len() / 2 },
            &mut TileBuffers::default(),
        );
        assert_eq!(bands.is_empty(), !is_copy);
    }
}

#[test]
fn a_repeat_gives_one_wide_band() {
    let needle =
        Needle::new(&b"AC".repeat(500), 10, Metric::Hamming, Strand::Forward, &Options::new(), &Watch::unwatched())
            .unwrap();
    let text = b"AC".repeat(50_000);
    let block = Block { text: &text, starts: 0..text.len() };
    let bands = bands_of(&WindowFilter::new(&needle).unwrap(), &needle, &block, &mut TileBuffers::default());
    assert_eq!(bands, [Band { starts: 0..text.len(), diagonal: 0, width: 1000 }]);
}

/// From no chance matches, through so many that every rotation is searched whole, to so many that the filter gives up.
#[test]
fn short_needles_lose_nothing_among_many_chance_matches() {
    let (mut scratch, mut verifier, watch) = (TileBuffers::default(), verify::Verifier::default(), Watch::unwatched());
    for_each_seed(24, |rng| {
        let (m, letters) = (rng.usize(6..=14), pick(rng, &[ACGT, b"AATTCG", b"AATTAC"]));
        let (pattern, k, text) = (noise(rng, m, letters), m / rng.usize(3..6), noise(rng, 9000, letters));
        let needle = Needle::new(&pattern, k, Metric::Edit, Strand::Forward, &Options::new(), &watch).unwrap();
        let layout = rng.choice(Layout::widest(&needle).collect::<Vec<_>>());
        let layout = if rng.bool() { layout } else { Some(Layout::disjoint(&needle, 0, 1)).filter(|it| it.width > 0) };
        let filter = WindowFilter::with_layout(&needle, LetterCodes::new(&needle), layout).unwrap();
        let block = Block { text: &text, starts: 0..text.len() };
        let mut on_each_path = Vec::new();
        simd::for_each_level(|| on_each_path.push(bands_of(&filter, &needle, &block, &mut scratch)));
        let bands = rng.choice(on_each_path).unwrap();
        assert_exact(&needle, &block, |findings| {
            verifier.verify(&needle, &block, &mut bands.clone(), &watch, findings)
        });
    });
}
