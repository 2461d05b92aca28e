use circpm_testkit::inputs::{ACGT, mutated, nearly_periodic, noise, pick, planted, rotated};
use circpm_testkit::{Rng, for_each_seed};

use super::scheme::{Check, Scheme};
use super::*;
use crate::block::Detail;
use crate::block::checks::assert_exact;
use crate::filter::{FilterBuffers, Plan};
use crate::paper;
use crate::{Alphabet, Metric, Options, Strand};

const CHECKS: [Check; 5] = [Check::Gram, Check::Before, Check::Either, Check::Run, Check::Piece];

fn needle(pattern: &[u8], k: usize, metric: Metric, alphabet: Alphabet, linear: bool) -> Needle {
    Needle::new(
        pattern,
        k,
        metric,
        Strand::Forward,
        &Options::new().alphabet(alphabet).linear_pattern(linear),
        &Watch::unwatched(),
    )
    .unwrap()
}

fn any_metric(rng: &mut Rng) -> Metric {
    pick(rng, &[Metric::Hamming, Metric::Edit])
}

fn whole(text: &[u8]) -> Block<'_> {
    Block { text, starts: 0..text.len() }
}

/// A table for one needle with this check, a random q, and mostly the longest step that they allow.
fn forced(rng: &mut Rng, needle: &Needle, check: Check) -> Option<SeedTable> {
    let summary = NeedleSummary { window_cost: 0.3, ..NeedleSummary::new(0, needle).unwrap() };
    let q = rng.usize(1..=summary.shape.run().clamp(1, 16));
    let q = q.max(rng.usize(1..=summary.shape.run().clamp(1, 16)));
    let threshold = pick(rng, &[1, 1, 1, 2, 4]);
    let step = summary.shape.longest_step(q, check, threshold);
    let scheme = (step > 0 && (needle.linear || check != Check::Piece)).then_some(Scheme::new(q, step, check))?;
    let thinned = Scheme::thinned(q, 2 << rng.usize(..3), summary.shape.longest_thinned_cell(threshold));
    let scheme = thinned.filter(|_| check == Check::Gram && rng.bool()).unwrap_or(scheme);
    let burst_step = summary.shape.longest_burst_step(threshold);
    let scheme =
        if check == Check::Gram && burst_step > 0 && rng.bool() { Scheme::in_bursts(burst_step) } else { scheme };
    Some(SeedTable::new(std::slice::from_ref(needle), &[summary], scheme, &Watch::unwatched()).unwrap())
}

/// Compares the table with the oracle, and says whether there were hits and whether there were floods.
fn assert_lossless(table: &SeedTable, needle: &Needle, block: &Block) -> (bool, bool) {
    let mut scratch = FilterBuffers::default();
    assert_exact(needle, block, |findings| {
        table.search(std::slice::from_ref(needle), block, &mut scratch, &Watch::unwatched(), findings)
    });
    (!scratch.seeds.scan.hits.is_empty(), !scratch.seeds.scan.accounts.floods.is_empty())
}

fn scanned(table: &SeedTable, needles: &[Needle], text: &[u8]) -> (scan::SeedHits, u64) {
    let (mut scratch, watch) = (scan::SeedHits::default(), Watch::unwatched());
    scan::scan(table, needles, &whole(text), &mut scratch, &watch).unwrap();
    (scratch, watch.spent())
}

fn plan_of(needles: &[Needle]) -> Plan {
    Plan::new(needles, &Watch::unwatched()).unwrap()
}

#[test]
fn every_check_is_lossless() {
    let mut entered = [0; CHECKS.len()];
    for_each_seed(1800, |rng| {
        let (alphabet, letters) = pick(
            rng,
            &[
                (Alphabet::Bytes, ACGT),
                (Alphabet::Bytes, b"\0\x01\xff"),
                (Alphabet::Caseless, b"abcdeABCDE@`"),
                (Alphabet::Dna, b"ACGTACGTacgtUuN"),
                (Alphabet::Iupac, b"ACGTACGTACGTacgu"),
            ],
        );
        let (m, metric) = (rng.usize(1..70), any_metric(rng));
        let k = rng.usize(..=m / pick(&mut rng.clone(), &[4, 7, 12]));
        let mut pattern = noise(rng, m, letters);
        if alphabet == Alphabet::Iupac {
            (0..rng.usize(..6)).for_each(|_| pattern[rng.usize(..m)] = pick(rng, b"NRYKBD"));
        }
        let mut text = planted(rng, &pattern, k, metric == Metric::Edit, letters);
        for letter in text.iter_mut().filter(|letter| alphabet == Alphabet::Iupac && ambiguity::is_ambiguous(**letter))
        {
            let matching: Vec<u8> = (0..=255).filter(|&other| alphabet.matches(*letter, other)).collect();
            *letter = pick(rng, &matching);
        }
        let kind = rng.usize(..CHECKS.len());
        let needle = needle(&pattern, k, metric, alphabet, CHECKS[kind] == Check::Piece || rng.usize(..4) == 0);
        let Some(table) = forced(rng, &needle, CHECKS[kind]) else { return };
        let from = rng.usize(..=text.len() / 3);
        let block =
            if rng.bool() { whole(&text) } else { Block { text: &text, starts: from..rng.usize(from..=text.len()) } };
        entered[kind] += usize::from(assert_lossless(&table, &needle, &block) == (true, false));
    });
    assert!(entered.iter().all(|&count| count > 55), "{entered:?}");
}

/// The oracle is too slow for long needles, and the verifiers would hide a band that is too narrow.
#[test]
fn a_band_holds_the_start_and_the_diagonals_of_a_planted_copy() {
    let (mut counted, mut thinned) = (0, 0);
    for_each_seed(4000, |rng| {
        let (m, metric, check) = (rng.usize(20..700), any_metric(rng), pick(rng, &CHECKS));
        let k = rng.usize(..=m / pick(&mut rng.clone(), &[7, 12, 40]));
        let pattern = noise(rng, m, ACGT);
        let needle = needle(&pattern, k, metric, Alphabet::Dna, check == Check::Piece || rng.usize(..4) == 0);
        let Some(table) = forced(rng, &needle, check) else { return };
        let (start, shift) = (rng.usize(..40), if needle.linear { 0 } else { rng.usize(..m) });
        let copy = mutated(rng, &rotated(&pattern, shift), k, metric == Metric::Edit, ACGT);
        let text = [noise(rng, start, ACGT), copy.clone(), noise(rng, start % 9, ACGT)].concat();
        let (pass, _) = scanned(&table, std::slice::from_ref(&needle), &text);
        if !pass.accounts.floods.is_empty() {
            return;
        }
        let (threshold, mut bands) = (table.members[0].threshold, Vec::new());
        diagonal_counting::count(&needle, &pass.hits, table.scheme.q, threshold, &mut Vec::new(), &mut bands).unwrap();
        let holds = |band: &Band| {
            let has_diagonal = |at: usize| (at + 2 * m - shift - band.diagonal) % m < band.width;
            band.starts.contains(&start) && has_diagonal(start) && has_diagonal(start + copy.len())
        };
        assert!(bands.iter().any(holds), "{table:?}: {bands:?}");
        assert!(table.scheme.q < 12 || bands.len() <= 3, "{table:?}: {bands:?}");
        counted += usize::from(threshold > 1);
        thinned += usize::from(table.scheme.stride > 1);
    });
    assert!(counted > 300 && thinned > 50, "{counted}, {thinned}");
}

/// With every error in a sample of its own, the hits that are left are the fewest possible.
#[test]
fn bursts_survive_errors_in_their_samples() {
    let mut tight = 0;
    for_each_seed(600, |rng| {
        let (m, metric, linear) = (rng.usize(300..2500), any_metric(rng), rng.bool());
        let (k, pattern) = (rng.usize(..=m / 80), noise(rng, m, ACGT));
        let needles = [needle(&pattern, k, metric, Alphabet::Dna, linear)];
        let summary = NeedleSummary { window_cost: 0.3, ..NeedleSummary::new(0, &needles[0]).unwrap() };
        let step @ 1.. = summary.shape.longest_burst_step(1) else { return };
        let table = SeedTable::new(&needles, &[summary], Scheme::in_bursts(step), &Watch::unwatched()).unwrap();
        let (start, shift) = (pick(rng, &[0, 70, 500, 20_000]) + rng.usize(..200), if linear { 0 } else { m / 3 });
        let run = if rng.bool() { vec![b'N'; start] } else { noise(rng, start, b"BD") };
        let mut text = [run, rotated(&pattern, shift), vec![b'N'; rng.usize(..70)]].concat();
        scanned(&table, &needles, &text).0.hits.iter().take(k).for_each(|hit| text[hit.at as usize] = b'N');
        let (pass, threshold) = (scanned(&table, &needles, &text).0, table.members[0].threshold);
        assert!(pass.accounts.floods.is_empty() && pass.hits.len() >= threshold, "{table:?}");
        tight += usize::from(pass.hits.len() == threshold);
    });
    assert!(tight > 20, "{tight}");
}

#[test]
fn bursts_resume_after_a_flood() {
    let mut mixed = 0;
    for_each_seed(40, |rng| {
        let (k, metric) = (rng.usize(..4), any_metric(rng));
        let pattern = [b"AC".repeat(13), noise(rng, 204, ACGT)].concat();
        let needles = [needle(&pattern, k, metric, Alphabet::Dna, rng.bool())];
        let (summary, watch) =
            (NeedleSummary { window_cost: 0.3, ..NeedleSummary::new(0, &needles[0]).unwrap() }, Watch::unwatched());
        let table = SeedTable::new(&needles, &[summary], Scheme::in_bursts(48), &watch).unwrap();
        let mut text = b"AC".repeat(rng.usize(500..900));
        while text.len() < 5000 {
            let gap = rng.usize(..200);
            text.extend([noise(rng, gap, ACGT), mutated(rng, &pattern, k, metric == Metric::Edit, ACGT)].concat());
        }
        let ([mut got, mut want], mut scratch) = ([(); 2].map(|()| Findings::default()), FilterBuffers::default());
        got.reset(Detail::Matches);
        want.reset(Detail::Matches);
        table.search(&needles, &whole(&text), &mut scratch, &watch, &mut got).unwrap();
        want.begin(0, &needles[0]);
        paper::search(&needles[0], &whole(&text), &mut paper::WorstCaseEngine::default(), &watch, &mut want).unwrap();
        assert_eq!(got.groups(), want.groups());
        mixed += usize::from(!scratch.seeds.scan.hits.is_empty() && !scratch.seeds.scan.accounts.floods.is_empty());
    });
    assert!(mixed > 10, "{mixed}");
}

#[test]
fn every_cpu_path_finds_the_same_hits() {
    for_each_seed(60, |rng| {
        let (pattern, check) = (noise(rng, 300, ACGT), pick(rng, &[Check::Before, Check::Either]));
        let needles = [needle(&pattern, rng.usize(10..50), any_metric(rng), Alphabet::Dna, false)];
        let Some(mut table) = forced(rng, &needles[0], check) else { return };
        let text = [noise(rng, 500, ACGT), mutated(rng, &pattern, 10, true, ACGT)].concat();
        let hits = |table: &SeedTable| {
            let (pass, _) = scanned(table, &needles, &text);
            let hits: Vec<_> = pass.hits.iter().map(|hit| (hit.at, hit.position)).collect();
            pass.accounts.floods.is_empty().then_some(hits)
        };
        let flanks = table.flanks.take();
        let Some(without_flanks) = hits(&table) else { return };
        table.flanks = Some(flanks.unwrap());
        crate::simd::for_each_level(|| assert_eq!(hits(&table).as_ref(), Some(&without_flanks)));
    });
}

#[test]
fn floods_are_handed_over() {
    let (mut flooded, mut mixed) = (0, 0);
    for_each_seed(200, |rng| {
        let (m, k, metric) = (rng.usize(24..48), rng.usize(..3), any_metric(rng));
        let (pattern, repeat) = nearly_periodic(rng, m, k, metric == Metric::Edit, ACGT);
        let (gap, copies) = (pick(rng, &[0, 1200]), planted(rng, &pattern, k, metric == Metric::Edit, ACGT));
        let text = [repeat.repeat(2), noise(rng, gap, ACGT), copies].concat();
        let needle = needle(&pattern, k, metric, Alphabet::Dna, rng.usize(..4) == 0);
        let check = pick(rng, &CHECKS);
        let Some(mut table) = forced(rng, &needle, check) else { return };
        table.members[0].allowance.prefers_windows = rng.bool();
        let (has_hits, has_floods) = assert_lossless(&table, &needle, &whole(&text));
        flooded += usize::from(has_floods);
        mixed += usize::from(has_floods && has_hits);
    });
    assert!(flooded > 40 && mixed > 5, "{flooded}, {mixed}");
}

#[test]
fn a_flood_costs_little_and_spares_the_other_needles() {
    let rng = &mut Rng::with_seed(1);
    let patterns = [b"AC".repeat(500), noise(rng, 1000, ACGT)];
    let needles = patterns.each_ref().map(|pattern| needle(pattern, 10, Metric::Edit, Alphabet::Dna, false));
    let text = [b"AC".repeat(50_000), patterns[1].clone(), b"AC".repeat(50_000)].concat();
    let (pass, work) = scanned(&plan_of(&needles).tables[0], &needles, &text);
    assert!(!pass.accounts.floods.is_empty() && pass.accounts.floods.iter().all(|flood| flood.member == 0));
    assert!(pass.hits.iter().any(|hit| hit.member == 1));
    assert!(work < text.len() as u64, "{work}");
}

#[test]
fn long_runs_of_one_letter_are_skipped_up_to_their_ends() {
    for_each_seed(8, |rng| {
        let pattern = [&b"A".repeat(30)[..], &noise(rng, 10, b"CGT")].concat();
        let needle = needle(&pattern, 1, Metric::Hamming, Alphabet::Dna, false);
        let (needles, run) = (std::slice::from_ref(&needle), b"A".repeat(rng.usize(40_000..50_000)));
        let table = &plan_of(needles).tables[0];
        assert_lossless(table, &needle, &whole(&[&pattern[30..], &run, &pattern[30..]].concat()));
        assert_eq!(scanned(table, needles, &run).1, 0);
    });
    let needle = needle(b"AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAANC", 1, Metric::Hamming, Alphabet::Iupac, false);
    assert_lossless(&plan_of(std::slice::from_ref(&needle)).tables[0], &needle, &whole(&[b'a'; 3000]));
}

#[test]
fn a_set_finds_what_each_of_its_needles_finds() {
    let (mut shared, mut several) = (0, 0);
    for_each_seed(30, |rng| {
        let (metric, linear, mut text) = (any_metric(rng), rng.usize(..3) == 0, Vec::new());
        let needles: Vec<Needle> = (0..12)
            .map(|_| {
                let m = rng.usize(4..60);
                let (k, mut pattern) = (rng.usize(..=m / 8), noise(rng, m, ACGT));
                text.extend(mutated(
                    rng,
                    &rotated(&pattern, if linear { 0 } else { m / 3 }),
                    k,
                    metric == Metric::Edit,
                    ACGT,
                ));
                pattern[0] = pick(rng, &[pattern[0], pattern[0], b'N']);
                needle(&pattern, k, metric, Alphabet::Iupac, linear)
            })
            .collect();
        let (plan, block, watch) = (plan_of(&needles), whole(&text), Watch::unwatched());
        shared += usize::from(plan.tables.iter().any(|table| table.members.len() > 3));
        several += usize::from(plan.tables.len() + usize::from(!plan.dense.is_empty()) > 1);
        let [mut got, mut want] = [(); 2].map(|()| Findings::default());
        got.reset(Detail::Matches);
        want.reset(Detail::Matches);
        plan.search(&needles, &block, &mut FilterBuffers::default(), &watch, &mut got).unwrap();
        for (index, needle) in needles.iter().enumerate() {
            want.begin(index, needle);
            paper::search(needle, &block, &mut paper::WorstCaseEngine::default(), &watch, &mut want).unwrap();
        }
        let mut got = got.groups().to_vec();
        got.sort_by_key(|group| group.needle);
        assert_eq!(got, want.groups(), "{plan:?}");
    });
    assert!(shared > 10 && several > 10, "{shared}, {several}");
}

#[test]
fn any_occurrence_is_found_early_or_late() {
    let rng = &mut Rng::with_seed(3);
    let pattern = noise(rng, 40, ACGT);
    let needles = [needle(&pattern, 1, Metric::Hamming, Alphabet::Dna, false)];
    let (plan, background) = (plan_of(&needles), noise(rng, 6400, ACGT));
    let work_for = |text: &[u8], detail| {
        let (mut findings, watch) = (Findings::default(), Watch::unwatched());
        findings.reset(detail);
        plan.search(&needles, &whole(text), &mut FilterBuffers::default(), &watch, &mut findings).unwrap();
        assert!(!findings.groups().is_empty());
        watch.spent()
    };
    for at in (150..210).chain([6360]) {
        let mut text = background.clone();
        text[at..at + 40].copy_from_slice(&mutated(rng, &pattern, 1, false, ACGT));
        work_for(&text, Detail::Any);
    }
    assert!(10 * work_for(&pattern.repeat(160), Detail::Any) < work_for(&pattern.repeat(160), Detail::Starts));
}

#[test]
fn long_blocks_go_to_the_dense_filter_where_that_is_faster() {
    for_each_seed(20, |rng| {
        let pattern = noise(rng, 24, ACGT);
        let needle = needle(&pattern, 2, any_metric(rng), Alphabet::Dna, false);
        let text = [planted(rng, &pattern, 2, false, ACGT), pattern].concat();
        let mut table = forced(rng, &needle, Check::Run).unwrap();
        table.longest_block = text.len() - 1;
        assert_eq!(assert_lossless(&table, &needle, &whole(&text)), (false, false));
        table.longest_block = text.len();
        assert_ne!(assert_lossless(&table, &needle, &whole(&text)), (false, false));
    });
}

#[test]
fn the_plan_suits_the_needles() {
    let rng = &mut Rng::with_seed(2);
    let edit = |pattern: &[u8], k| needle(pattern, k, Metric::Edit, Alphabet::Iupac, false);
    let step = |needle: Needle| {
        let scheme = plan_of(&[needle]).tables[0].scheme;
        scheme.step * scheme.stride
    };
    let mut long = noise(rng, 16_000, ACGT);
    let plain_steps = [0, 160].map(|k| step(edit(&long, k)));
    long[5000] = b'N';
    assert!(plain_steps[0] > 7000 && plain_steps[1] > 64, "{plain_steps:?}");
    assert!(step(edit(&long, 0)) == plain_steps[0] && step(edit(&long, 160)) + 2 >= plain_steps[1]);

    let mut needles: Vec<Needle> = (0..200).map(|_| edit(&noise(rng, 300, ACGT), 6)).collect();
    needles.push(edit(&noise(rng, 20, ACGT), 6));
    let plan = plan_of(&needles);
    assert!(format!("{plan:?}").starts_with("200 by seeds") && plan.dense.len() == 1, "{plan:?}");
    assert!(plan.tables[0].scheme.step > 30, "{plan:?}");
}
