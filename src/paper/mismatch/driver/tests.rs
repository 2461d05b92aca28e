use circpm_testkit::inputs::{ACGT, mutated, noise, pick, planted};
use circpm_testkit::{Rng, for_each_seed};

use super::*;
use crate::block::Detail;
use crate::block::checks::assert_exact;
use crate::paper::mismatch::tests::structured_case;
use crate::{Metric, Options, reverse_complement};

/// A needle that reads as `pattern` along the text, on either strand, circular or linear.
fn needle(rng: &mut Rng, pattern: &[u8], k: usize, alphabet: Alphabet) -> Needle {
    let (mut pattern, strand) = (pattern.to_vec(), pick(rng, &[Strand::Forward, Strand::Reverse]));
    if strand == Strand::Reverse {
        reverse_complement(&mut pattern);
    }
    let options = Options::new().alphabet(alphabet).linear_pattern(rng.usize(..4) == 0);
    Needle::new(&pattern, k, Metric::Hamming, strand, &options, &Watch::unwatched()).unwrap()
}

/// Checks `methods` in turn, of which all but the last stop after one window. Returns the share of the starts that
/// the first has decided.
fn assert_methods_exact(
    rng: &mut Rng,
    needle: &Needle,
    text: &[u8],
    methods: &[Method],
    buffers: &mut MismatchBuffers,
) -> f64 {
    let first = if rng.bool() { 0 } else { rng.usize(..=text.len() / 4) };
    let (block, mut share) = (Block { text, starts: first..text.len() }.narrowed(needle, first..text.len()), 0.0);
    assert_exact(needle, &block, |findings| {
        let watch = &Watch::unwatched();
        let mut job = Job { needle, text: block.text, starts: block.starts.clone(), buffers, watch, findings };
        for (index, &method) in methods.iter().enumerate() {
            job.run(method, |_| if index + 1 < methods.len() { 0 } else { u64::MAX })?;
            if index == 0 && job.findings.detail() == Detail::Starts {
                share = 1.0 - job.starts.len() as f64 / block.starts.len() as f64;
            }
        }
        // The paper's algorithm declines a pattern that is too short for its k.
        job.run(Method::EveryDiagonal, |_| u64::MAX)
    });
    share
}

#[test]
fn the_papers_algorithm_gives_every_witness() {
    let (mut buffers, mut accepted) = (MismatchBuffers::default(), 0);
    for_each_seed(700, |rng| {
        let (pattern, text, k) = structured_case(rng);
        let needle = needle(rng, &pattern, k, Alphabet::Dna);
        accepted += usize::from(assert_methods_exact(rng, &needle, &text, &[Method::Paper], &mut buffers) == 1.0);
    });
    assert!(accepted > 350, "{accepted}");
}

#[test]
fn a_direct_method_takes_over_where_the_budget_ends() {
    let (mut buffers, mut shared) = (MismatchBuffers::default(), 0);
    for_each_seed(100, |rng| {
        let (pattern, text, k) = structured_case(rng);
        let needle = needle(rng, &pattern, k, Alphabet::Dna);
        let direct = if k == 0 { Method::Exact } else { pick(rng, &[Method::Profile, Method::EveryDiagonal]) };
        let share = assert_methods_exact(rng, &needle, &text, &[Method::Paper, direct], &mut buffers);
        shared += usize::from(0.0 < share && share < 1.0);
    });
    assert!(shared > 30, "{shared}");
}

#[test]
fn exact_matching_gives_the_smallest_of_equal_rotations() {
    let mut buffers = MismatchBuffers::default();
    for_each_seed(1000, |rng| {
        let (len, letters) = (rng.usize(1..8), pick(rng, &[b"Ac", ACGT]));
        let pattern = noise(rng, len, letters).repeat(rng.usize(1..4));
        let (needle, text) = (needle(rng, &pattern, 0, Alphabet::Dna), planted(rng, &pattern, 0, false, letters));
        assert_methods_exact(rng, &needle, &text, &[Method::Exact], &mut buffers);
    });
}

#[test]
fn every_diagonal_serves_ambiguity_codes_and_any_k() {
    let mut buffers = MismatchBuffers::default();
    for_each_seed(600, |rng| {
        let (m, letters) = (rng.usize(1..50), pick(rng, &[&b"AC"[..], b"ACGTRYNn-"]));
        let (pattern, k) = (noise(rng, m, letters), rng.usize(..m) / pick(rng, &[1, 3, 9]));
        let (needle, text) = (needle(rng, &pattern, k, Alphabet::Iupac), planted(rng, &pattern, k, false, letters));
        assert_methods_exact(rng, &needle, &text, &[Method::EveryDiagonal], &mut buffers);
    });
}

#[test]
fn the_choice_of_method_is_exact_over_several_parts() {
    let mut buffers = MismatchBuffers::default();
    for_each_seed(12, |rng| {
        let (mut pattern, text, k) = structured_case(rng);
        pattern[0] = pick(rng, &[pattern[0], pattern[0], b'N']);
        let text = text.repeat(PART_STARTS / text.len().max(1) + 3);
        let needle = needle(rng, &pattern, k, Alphabet::Iupac);
        let block = Block { text: &text, starts: 0..text.len() }.narrowed(&needle, 0..text.len());
        assert_exact(&needle, &block, |findings| search(&needle, &block, &mut buffers, &Watch::unwatched(), findings));
    });
}

/// The work of a search with k = 10 that finds something, and its estimate.
fn work_and_estimate(pattern: &[u8], text: &[u8], detail: Detail) -> (u64, u64) {
    let needle =
        Needle::new(pattern, 10, Metric::Hamming, Strand::Forward, &Options::new(), &Watch::unwatched()).unwrap();
    let block = Block { text, starts: 0..text.len() - pattern.len() + 1 };
    let (watch, mut findings) = (Watch::unwatched(), Findings::default());
    findings.reset(detail);
    findings.begin(0, &needle);
    search(&needle, &block, &mut MismatchBuffers::default(), &watch, &mut findings).unwrap();
    assert!(!findings.groups().is_empty());
    (watch.spent(), prices::worst_case(&needle, Detail::Starts, block.starts.len()))
}

#[test]
fn a_repeat_costs_less_than_a_witness_for_each_start() {
    let rng = &mut Rng::with_seed(0);
    let pattern = mutated(rng, &b"AC".repeat(2000), 4, false, ACGT);
    let text = mutated(rng, &b"AC".repeat(50_000), 120, false, ACGT);
    for detail in [Detail::Starts, Detail::Loci, Detail::Best] {
        let (work, estimate) = work_and_estimate(&pattern, &text, detail);
        assert!(work < 2 * text.len() as u64 && work < estimate, "{work} for {estimate}");
    }
}

#[test]
fn the_estimate_is_near_the_work_on_noise() {
    let text = noise(&mut Rng::with_seed(0), 100_000, ACGT);
    let (work, estimate) = work_and_estimate(&text[..4000], &text, Detail::Loci);
    assert!(work < 2 * estimate && estimate < 2 * work, "{work} for {estimate}");
}
