use circpm_testkit::inputs::{ACGT, generous, mutated, nearly_periodic, noise, pick, planted, rotated};
use circpm_testkit::oracle::Question;
use circpm_testkit::{Rng, for_each_seed};

use super::*;
use crate::block::budget::Budget;
use crate::block::checks::assert_exact;
use crate::block::prices;
use crate::support::watch::Watch;
use crate::verify::Verifier;
use crate::{Alphabet, Metric, Options, Strand, simd};
use crate::{kernels, paper};

fn needle(rng: &mut Rng, pattern: &[u8], k: usize, alphabet: Alphabet) -> Needle {
    let options = Options { alphabet, linear_pattern: rng.usize(..6) == 0, ..Options::default() };
    // The letters stay as they are, and only the numbering turns round.
    let mut needle = Needle::new(pattern, k, Metric::Edit, Strand::Forward, &options, &Watch::unwatched()).unwrap();
    needle.strand = pick(rng, &[Strand::Forward, Strand::Reverse]);
    needle
}

/// What a lossless filter might say: nothing at all, or the band of each start's witness, with false bands among them.
fn bands(rng: &mut Rng, needle: &Needle, text: &[u8]) -> Vec<Band> {
    let (m, k) = (needle.m, needle.k);
    if rng.usize(..3) == 0 {
        let split = rng.usize(..=text.len());
        return [split..text.len() + 5, 0..split]
            .map(|starts| Band { starts, diagonal: 0, width: m + split % 2 })
            .into();
    }
    let same = |pattern, text| needle.alphabet.matches(pattern, text);
    let question = Question {
        linear: needle.linear,
        mirrored: needle.strand == Strand::Reverse,
        same: &same,
        ..Question::new(needle.letters(), k, true)
    };
    let (reach, spare) = (pick(rng, &[0, k, m]), pick(rng, &[0, 0, k]));
    let mut bands = Vec::new();
    for answer in question.answers(text) {
        let radius = answer.distance + rng.usize(..=spare);
        let diagonal = (answer.start + 3 * m - needle.renumbered(answer.rotation) - radius) % m;
        let starts = answer.start.saturating_sub(rng.usize(..=reach))..answer.start + 1 + rng.usize(..=reach);
        bands.push(Band { starts, diagonal, width: 2 * radius + 1 });
    }
    for _ in 0..3 {
        let start = rng.usize(..=text.len());
        bands.push(Band { starts: start..start + rng.usize(..=m), diagonal: rng.usize(..m), width: 2 * k + 1 });
    }
    rng.shuffle(&mut bands);
    bands
}

/// Checks the search with no hand-over, and then, for the cheap cases and some others, the whole of `verify`.
fn check(rng: &mut Rng, needle: &Needle, text: &[u8], verifier: &mut Verifier) {
    let mut bands = bands(rng, needle, text);
    let starts =
        if rng.bool() { 0..text.len() } else { rng.usize(..=text.len() / 2)..rng.usize(text.len() / 2..=text.len()) };
    let (block, watch) = (Block { text, starts }, Watch::unwatched());
    let window = block.narrowed(needle, block.starts.clone());
    bands.sort_by_key(|band| band.starts.start);
    assert_exact(needle, &block, |findings| {
        let Verifier { edit, worst_case: engine, .. } = verifier;
        let mut fallback =
            Fallback { engine, budget: Budget::new(&watch, u64::MAX), handed_over_until: None, watch: &watch };
        if !window.starts.is_empty() && needle.k > 0 {
            prices::with_hand_over_put_off(|| edit.decide(needle, &window, &bands, &mut fallback, findings))?;
            assert_eq!(fallback.handed_over_until, None);
            return Ok(());
        }
        verifier.verify(needle, &block, &mut bands.clone(), &watch, findings)
    });
    if needle.m > 40 && rng.usize(..4) != 0 {
        return;
    }
    assert_exact(needle, &block, |findings| verifier.verify(needle, &block, &mut bands.clone(), &watch, findings));
}

fn on_every_path(cases: u64, mut case: impl FnMut(&mut Rng) -> (Needle, Vec<u8>)) {
    let (mut verifier, mut path) = (Verifier::default(), 0);
    simd::for_each_level(|| {
        path += 1;
        for_each_seed(cases, |rng| {
            let rng = &mut Rng::with_seed(rng.u64(..) ^ path);
            let (needle, text) = case(rng);
            check(rng, &needle, &text, &mut verifier);
        });
    });
}

#[test]
fn short_needles_at_any_threshold() {
    on_every_path(200, |rng| {
        let (m, letters) = (rng.usize(1..=34), pick(rng, &[b"AC", ACGT, b"\0\x01\xff"]));
        let (pattern, k) = (noise(rng, m, letters), rng.usize(..m) / pick(rng, &[1, 2, 4]));
        (needle(rng, &pattern, k, Alphabet::Bytes), planted(rng, &pattern, k, true, letters))
    });
}

#[test]
fn copies_alone_and_in_tandem() {
    on_every_path(20, |rng| {
        let m = rng.usize(25..=140);
        let (pattern, k) = (noise(rng, m, ACGT), rng.usize(..m) / pick(rng, &[2, 3, 5, 12]));
        (needle(rng, &pattern, k, Alphabet::Dna), planted(rng, &pattern, k, true, ACGT))
    });
}

#[test]
fn generous_thresholds() {
    on_every_path(30, |rng| {
        let (pattern, k, text) = generous(rng, 160, ACGT);
        (needle(rng, &pattern, k, Alphabet::Dna), text)
    });
}

#[test]
fn long_needles_with_few_errors() {
    on_every_path(6, |rng| {
        let (m, k, letters) = (rng.usize(100..=200), rng.usize(..=5), pick(rng, &[b"AC", ACGT]));
        let pattern = noise(rng, m, letters);
        (needle(rng, &pattern, k, Alphabet::Dna), planted(rng, &pattern, k, true, letters))
    });
}

#[test]
fn strips_of_many_words() {
    on_every_path(4, |rng| {
        let m = rng.usize(200..=300);
        let (pattern, k) = (noise(rng, m, ACGT), rng.usize(40..m / 2));
        let (turned, errors) = (rotated(&pattern, rng.usize(..m)), rng.usize(..=k));
        let text = [noise(rng, k, ACGT), mutated(rng, &turned, errors, true, ACGT), noise(rng, k / 2, ACGT)].concat();
        (needle(rng, &pattern, k, Alphabet::Dna), text)
    });
}

#[test]
fn repeats() {
    on_every_path(40, |rng| {
        let m = rng.usize(8..=100);
        let k = rng.usize(..m / 4);
        let (pattern, text) = nearly_periodic(rng, m, k, true, ACGT);
        (needle(rng, &pattern, k, Alphabet::Bytes), text)
    });
}

#[test]
fn every_alphabet() {
    on_every_path(50, |rng| {
        let alphabet =
            pick(rng, &[Alphabet::Bytes, Alphabet::Caseless, Alphabet::Dna, Alphabet::Iupac, Alphabet::Iupac]);
        let letters = pick(rng, &[&b"ACGTacgtUuNRYn"[..], b"TUtuVvXx@`\x01\x08\x14\xd4N"]);
        let m = rng.usize(4..=40);
        let (pattern, k) = (noise(rng, m, letters), rng.usize(..m / 2));
        (needle(rng, &pattern, k, alphabet), planted(rng, &pattern, k + 1, true, letters))
    });
}

#[test]
fn bands_longer_than_a_window() {
    for_each_seed(2, |rng| {
        for m in [12, 33] {
            let pattern = mutated(rng, &b"AC".repeat(m)[..m], 2, false, ACGT);
            let needle = needle(rng, &pattern, 2, Alphabet::Dna);
            let mut text = Vec::new();
            while text.len() < window_len(&needle) + 500 {
                text.extend(planted(rng, &pattern, 2, true, ACGT));
            }
            let (block, watch) = (Block { text: &text, starts: 0..text.len() }, Watch::unwatched());
            let mut bands = vec![Band { starts: block.starts.clone(), diagonal: 0, width: m }];
            assert_exact(&needle, &block, |findings| {
                Verifier::default().verify(&needle, &block, &mut bands, &watch, findings)
            });
        }
    });
}

/// The work of a report on `pattern` in `text`, which must have an occurrence, with one band over all starts.
fn work(pattern: &[u8], k: usize, text: &[u8], (diagonal, width): (usize, usize), detail: Detail) -> (Needle, u64) {
    let needle =
        Needle::new(pattern, k, Metric::Edit, Strand::Forward, &Options::default(), &Watch::unwatched()).unwrap();
    let (block, watch) = (Block { text, starts: 0..text.len() }, Watch::unwatched());
    let mut findings = Findings::default();
    findings.reset(detail);
    findings.begin(0, &needle);
    let mut bands = vec![Band { starts: block.starts.clone(), diagonal, width }];
    Verifier::default().verify(&needle, &block, &mut bands, &watch, &mut findings).unwrap();
    assert!(!findings.groups().is_empty());
    (needle, watch.spent())
}

#[test]
fn a_copy_takes_a_few_sweeps() {
    for_each_seed(20, |rng| {
        let (m, k) = (4000, pick(rng, &[40, 400]));
        let (pattern, shift) = (noise(rng, m, ACGT), rng.usize(..m));
        let copy = mutated(rng, &rotated(&pattern, shift), k / 2, true, ACGT);
        let text = [noise(rng, m, ACGT), copy, noise(rng, m, ACGT)].concat();
        let (_, spent) = work(&pattern, k, &text, ((2 * m - shift - 2 * k) % m, 4 * k + 1), Detail::Loci);
        let sweep = m * kernels::myers::rows::work((4 * k + 1).div_ceil(64));
        assert!(spent < 30 * sweep as u64, "{spent} against {sweep} for one sweep");
    });
}

#[test]
fn the_starts_of_a_stretched_copy_cost_no_more_than_its_matches() {
    for_each_seed(6, |rng| {
        let (m, k, grows) = (4000, 400, rng.bool());
        let (pattern, shift) = (noise(rng, m, ACGT), rng.usize(..m));
        let mut copy = rotated(&pattern, shift);
        for _ in 0..k - 20 {
            let at = rng.usize(..copy.len());
            copy.splice(at..at + usize::from(!grows), grows.then(|| pick(rng, ACGT)));
        }
        let text = [noise(rng, m, ACGT), copy, noise(rng, m, ACGT)].concat();
        let band = ((2 * m - shift - 2 * k) % m, 4 * k + 1);
        let [starts, matches] =
            [Detail::Starts, Detail::Matches].map(|detail| work(&pattern, k, &text, band, detail).1);
        assert!(starts < 3 * matches, "{starts} against {matches}");
    });
}

#[test]
fn repeats_cost_little_more_than_the_worst_case_engine() {
    for_each_seed(2, |rng| {
        for m in [100, 8000] {
            let pattern = mutated(rng, &b"AC".repeat(m / 2), 2, false, ACGT);
            let text = b"AC".repeat(20_000);
            let (needle, spent) = work(&pattern, 6, &text, (0, m), Detail::Loci);
            let block = Block { text: &text, starts: 0..text.len() };
            let (watch, mut findings) = (Watch::unwatched(), Findings::default());
            findings.reset(Detail::Loci);
            findings.begin(0, &needle);
            paper::search(&needle, &block, &mut Default::default(), &watch, &mut findings).unwrap();
            assert!(
                spent < 3 * watch.spent().max(prices::worst_case(&needle, findings.detail(), text.len())),
                "m = {m}: {spent}"
            );
        }
    });
}

#[test]
fn the_work_on_an_array_follows_its_errors_and_not_k() {
    for_each_seed(2, |rng| {
        let (m, mut text) = (1000, Vec::new());
        let pattern = noise(rng, m, ACGT);
        for _ in 0..30 {
            text.extend(mutated(rng, &pattern, 20, true, ACGT));
        }
        for detail in [Detail::Starts, Detail::Loci, Detail::Best] {
            let [tight, generous] = [40, 300].map(|k| work(&pattern, k, &text, (0, m), detail).1);
            assert!(generous < 2 * tight.max(20 * text.len() as u64), "{detail:?}: {generous} against {tight}");
        }
    });
}

#[test]
fn the_ends_of_a_close_copy_take_a_few_sweeps_however_generous_k_is() {
    for_each_seed(6, |rng| {
        let (m, k) = (4000, 1200);
        let (pattern, shift) = (noise(rng, m, ACGT), rng.usize(..m));
        let copy = mutated(rng, &rotated(&pattern, shift), 12, true, ACGT);
        let text = [noise(rng, m, ACGT), copy, noise(rng, m, ACGT)].concat();
        let (_, spent) = work(&pattern, k, &text, ((2 * m - shift - k - 20) % m, 2 * k + 41), Detail::Loci);
        let sweep = m * kernels::myers::rows::work((2 * k).div_ceil(64));
        assert!(spent < 14 * sweep as u64, "{spent} against {sweep} for one sweep");
    });
}
