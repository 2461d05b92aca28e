use circpm_testkit::inputs::{ACGT, nearly_periodic, noise, pick, planted, rotated};
use circpm_testkit::oracle::hamming_distance;
use circpm_testkit::{Rng, for_each_seed};

use super::*;
use crate::block::checks::assert_exact;
use crate::support::watch::Watch;
use crate::{Alphabet, Metric, Options, Strand};

fn case(rng: &mut Rng) -> (Needle, Vec<u8>) {
    let (alphabet, letters) = pick(
        rng,
        &[
            (Alphabet::Bytes, &b"\0\xff"[..]),
            (Alphabet::Caseless, b"aAbB@`"),
            (Alphabet::Dna, ACGT),
            (Alphabet::Dna, b"ACGTacguN"),
            (Alphabet::Iupac, b"ACGTacguRYnNBX\x01"),
        ],
    );
    let longest = pick(rng, &[6, 40, 200]);
    let m = rng.usize(1..=longest);
    let k = rng.usize(..m) / pick(rng, &[1, 3, 8]);
    let (pattern, text) = nearly_periodic(rng, m, k, false, letters);
    let is_periodic = rng.usize(..3) == 0;
    let pattern = if is_periodic { pattern } else { noise(rng, m, letters) };
    let strand = if alphabet.is_nucleotide() && rng.bool() { Strand::Reverse } else { Strand::Forward };
    let options = Options::new().alphabet(alphabet).linear_pattern(rng.usize(..4) == 0);
    let needle = Needle::new(&pattern, k, Metric::Hamming, strand, &options, &Watch::unwatched()).unwrap();
    let text = if is_periodic { text } else { planted(rng, needle.letters(), k, false, letters) };
    (needle, text)
}

/// A loose band around every occurrence, and some false ones.
fn lossless_bands(rng: &mut Rng, needle: &Needle, text: &[u8]) -> Vec<Band> {
    let (m, mut bands) = (needle.m, Vec::new());
    for shift in 0..m {
        let turned = rotated(needle.letters(), shift);
        for (start, window) in text.windows(m).enumerate() {
            let distance = hamming_distance(&turned, window, &|p, t| needle.alphabet.matches(p, t));
            if distance <= needle.k || rng.usize(..20 * m) == 0 {
                let (below, looseness) = (rng.usize(..2), pick(rng, &[0, 0, 3, 2 * m]));
                let starts = start.saturating_sub(rng.usize(..=looseness))..start + 1 + rng.usize(..=looseness);
                bands.push(Band { starts, diagonal: (start + 2 * m - shift - below) % m, width: below + 1 });
            }
        }
    }
    rng.shuffle(&mut bands);
    bands
}

#[test]
fn narrow_and_wide_bands_give_the_exact_findings() {
    let mut scratch = crate::verify::Verifier::default();
    for_each_seed(200, |rng| {
        let (needle, text) = case(rng);
        let block =
            Block { text: &text, starts: rng.usize(..=text.len() / 4)..text.len() - rng.usize(..=text.len() / 2) };
        let wide = vec![Band { starts: 0..text.len(), diagonal: 0, width: needle.m }];
        for bands in [lossless_bands(rng, &needle, &text), wide] {
            simd::for_each_level(|| {
                assert_exact(&needle, &block, |findings| {
                    let watch = Watch::unwatched();
                    scratch.verify(&needle, &block, &mut bands.clone(), &watch, findings)
                });
            });
        }
    });
}

#[test]
fn each_method_is_exact_on_its_own() {
    let (mut scratch, watch) = (HammingVerifier::default(), Watch::unwatched());
    for_each_seed(200, |rng| {
        let (needle, text) = case(rng);
        let block = Block { text: &text, starts: 0..text.len() }.narrowed(&needle, 0..text.len());
        if block.starts.is_empty() {
            return;
        }
        let job = Cluster { span: block.starts.clone(), budget: Budget::new(&watch, u64::MAX) };
        simd::for_each_level(|| {
            assert_exact(&needle, &block, |findings| {
                scratch.profile.report(&needle, &text, job.span.clone(), &watch, findings)
            });
            assert_exact(&needle, &block, |findings| {
                let bands = &mut [Band { starts: job.span.clone(), diagonal: needle.m / 2, width: needle.m }];
                let undecided = dispatch!(simd::level(), simd => match (Masks { simd, needle: &needle, text: &text }) {
                                    masks if needle.linear => {
                    // It stops early on a repeat, but always makes progress.
                    let mut rest = Cluster { span: job.span.clone(), ..job };
                    while !rest.span.is_empty() {
                        let undecided = rest.by_starts(masks, findings)?;
                        assert!(undecided > rest.span.start);
                        rest.span.start = undecided;
                    }
                    Ok(rest.span.start)
                }
                                    masks => job.by_diagonals(masks, bands, &mut scratch.found, findings),
                                });
                undecided.map(|start| assert_eq!(start, job.span.end))
            });
        });
    });
}
