use std::ops::ControlFlow;

use circpm_testkit::inputs::{ACGT, mutated, nearly_periodic, noise, pick, planted, rotated};
use circpm_testkit::oracle::Question;
use circpm_testkit::{Rng, for_each_seed};

use super::branches::{Branch, entered_during};
use super::*;
use crate::block::Needle;
use crate::paper::pillar::counting::Counting;
use crate::paper::pillar::standard::{FoldedLetters, Standard};
use crate::support::watch::Watch;
use crate::{Metric, Options, Strand};

fn with_backend<T>(pattern: &[u8], text: &[u8], work: impl FnOnce(&Standard) -> T) -> T {
    let needle =
        Needle::new(pattern, 0, Metric::Hamming, Strand::Forward, &Options::new(), &Watch::unwatched()).unwrap();
    work(&Standard::new(&needle, text, &mut FoldedLetters::default(), &Watch::unwatched()).unwrap())
}

/// Checks all three questions against the oracle, and returns the starts.
fn assert_exact(pattern: &[u8], text: &[u8], k: usize) -> Vec<u64> {
    let want: Vec<u64> =
        Question::new(pattern, k, false).answers(text).iter().map(|found| found.start as u64).collect();
    with_backend(pattern, text, |backend| {
        let strings = &Strings::new(backend, backend.pattern(), backend.text(), backend.watch());
        let plan = &Plan::new(strings, Query::circular(k as u64)).unwrap();
        let mut ranges = Vec::new();
        let flow = starts(strings, plan, &mut |first, last| {
            ranges.push((first, last));
            ControlFlow::Continue(())
        });
        assert!(flow.unwrap().is_continue());
        assert_eq!(
            ranges,
            want.chunk_by(|a, b| a + 1 == *b).map(|run| (run[0], run[run.len() - 1])).collect::<Vec<_>>()
        );
        assert_eq!(count(strings, plan).unwrap(), want.len() as u64);
        assert!(any(strings, plan).unwrap().map_or(want.is_empty(), |start| want.contains(&start)));
        let mut calls = 0;
        let flow = starts(strings, plan, &mut |_, _| {
            calls += 1;
            ControlFlow::Break(())
        });
        assert_eq!((flow.unwrap().is_break(), calls), (!want.is_empty(), want.len().min(1)));
    });
    want
}

fn repeated(unit: &[u8], len: usize) -> Vec<u8> {
    unit.iter().copied().cycle().take(len).collect()
}

/// A pattern made of stretches with short periods of their own, and a text of its copies and of those periods.
fn patchwork(rng: &mut Rng, m: usize, k: usize) -> (Vec<u8>, Vec<u8>) {
    let units = [(); 2].map(|()| pick(rng, &[&b"A"[..], b"C", b"AC", b"AAC"]));
    let mut pattern = Vec::new();
    while pattern.len() < m {
        let longest = pick(rng, &[m / 8, m / 2, m]);
        let stretch = repeated(pick(rng, &units), rng.usize(1..=longest));
        let flaws = pick(rng, &[0, 0, 1, k, 3 * k, 9 * k]);
        pattern.extend(mutated(rng, &stretch, flaws, false, ACGT));
    }
    pattern.truncate(m);
    let mut text = planted(rng, &pattern, k, false, b"AC");
    text.truncate(3 * m);
    text.extend(repeated(units[0], m));
    (pattern, text)
}

/// A pattern, a text and k, with m large enough against k for every structure.
pub(crate) fn structured_case(rng: &mut Rng) -> (Vec<u8>, Vec<u8>, usize) {
    let k = pick(rng, &[0, 1, 1, 2, 3, 5]);
    let m = pick(rng, &[40, 150, 300, 600]) + rng.usize(..30);
    let letters = pick(rng, &[b"AC", ACGT]);
    let (pattern, text) = match rng.usize(..6) {
        0 => {
            let pattern = noise(rng, m, letters);
            let text = planted(rng, &pattern, k, false, letters);
            (pattern, text)
        }
        1 | 2 => patchwork(rng, m, k),
        _ => nearly_periodic(rng, m, k, false, letters),
    };
    (pattern, text, k)
}

#[test]
fn small_inputs_with_any_k() {
    for_each_seed(1500, |rng| {
        let (m, letters) = (rng.usize(1..24), pick(rng, &[&b"A"[..], b"AC", ACGT]));
        let (pattern, k) = (noise(rng, m, letters), rng.usize(..m) / pick(rng, &[1, 4]));
        assert_exact(&pattern, &planted(rng, &pattern, k, false, letters), k);
    });
}

#[test]
fn structured_inputs_enter_every_branch_and_find_something_there() {
    use Branch::*;
    let mut counters = [
        EveryDiagonal,
        Break,
        Region,
        WholeCircle,
        PeriodicSampleWithFewOccurrences,
        PeriodicSampleWithManyOccurrences,
        LeftRegion,
        RightRegion,
        Chain,
        AlignedMisperiods,
        DiagonalSegments,
    ]
    .map(|branch| (branch, 0));
    for_each_seed(1500, |rng| {
        let (pattern, text, k) = structured_case(rng);
        let mut is_found = false;
        let entered = entered_during(|| is_found = !assert_exact(&pattern, &text, k).is_empty());
        counters.iter_mut().for_each(|(branch, count)| *count += usize::from(is_found && entered(*branch)));
    });
    assert!(counters.iter().all(|&(_, count)| count >= 10), "{counters:?}");
}

#[test]
fn pair_match_gives_the_papers_second_figure() {
    // The figure fixes T[8] opposite P[0]. Two more letters leave room for a start at 8.
    with_backend(b"abcabac", b"cabbabbcadcaa##", |backend| {
        let (watch, mut union, mut found) = (Watch::unwatched(), Union::default(), Vec::new());
        let strings = Strings::new(backend, backend.pattern(), backend.text(), &watch);
        PairMatch::default().search(&strings, 2..=8, 0, 2, &mut union.refill(&watch)).unwrap();
        let flow = union.ranges(&watch, |first, last| {
            found.extend(first..=last);
            Ok(ControlFlow::Continue(()))
        });
        assert!(flow.unwrap().is_continue());
        assert_eq!(found, [2, 4, 5]);
    });
}

#[test]
fn an_answer_that_only_an_interval_chain_gives() {
    // The seam breaks the period, so only the rotations near 0 fit, each at one start in a row of 7.
    let (pattern, text) = (repeated(b"AACAGAT", 703), repeated(b"AACAGAT", 2000));
    let entered = entered_during(|| {
        let found = assert_exact(&pattern, &text, 1);
        assert!(found.len() > 100 && found.len() < 1000);
    });
    assert!(entered(Branch::Chain) && !entered(Branch::AlignedMisperiods));
}

#[test]
fn an_answer_that_only_aligned_misperiods_give() {
    let (mut pattern, mut text) = (repeated(b"AC", 400), repeated(b"AC", 1000));
    for at in [10, 150, 290] {
        (pattern[at], text[300 + at]) = (b'G', b'G');
    }
    let entered = entered_during(|| assert!(assert_exact(&pattern, &text, 1).contains(&300)));
    assert!(entered(Branch::AlignedMisperiods) && !entered(Branch::Chain));
}

#[test]
fn halves_with_different_periods() {
    for (one, other) in [(&b"A"[..], &b"AC"[..]), (b"AC", b"AAC")] {
        let pattern = [repeated(one, 300), repeated(other, 300)].concat();
        let text = [repeated(one, 700), rotated(&pattern, 450), repeated(other, 700), repeated(one, 400)].concat();
        assert!(!assert_exact(&pattern, &text, 2).is_empty());
    }
}

#[test]
fn the_decision_finds_a_lone_occurrence_among_many_misperiods() {
    for_each_seed(150, |rng| {
        let (plain, flaws) = (repeated(pick(rng, &[&b"A"[..], b"AC"]), 900), rng.usize(8..30));
        let pattern = mutated(rng, &plain[..300], flaws, false, ACGT);
        let text = mutated(rng, &plain, 3 * flaws, false, ACGT);
        let least =
            Question::new(&pattern, 299, false).answers(&text).iter().map(|found| found.distance).min().unwrap();
        assert!(!assert_exact(&pattern, &text, least).is_empty());
        assert!(least == 0 || assert_exact(&pattern, &text, least - 1).is_empty());
    });
}

/// The shapes of input that cost most, each with a text of 5m letters.
#[derive(Clone, Copy, Debug)]
enum Shape {
    /// Copies of noise, each a little too far.
    Aperiodic,
    /// Misperiods on both sides, on many diagonals.
    Periodic,
    /// The same, with a seam that breaks the period.
    Seamed,
    /// Short stretches of several periods.
    Regions,
}

/// The operations and the work of a count, and of a decision. Where flaws lie does not depend on m.
fn costs(shape: Shape, m: usize, k: usize) -> [(u64, u64); 2] {
    let rng = &mut Rng::with_seed(1);
    let mut flawed = |mut letters: Vec<u8>, flaws: usize, flaw: u8| {
        let len = letters.len() as f64;
        (0..flaws).for_each(|_| letters[(rng.f64() * len) as usize] = flaw);
        letters
    };
    let (pattern, text) = match shape {
        Shape::Periodic => (flawed(repeated(b"AC", m), k * 3 / 4, b'G'), flawed(repeated(b"AC", 5 * m), 5 * k, b'T')),
        Shape::Seamed => (flawed(repeated(b"AC", m + 1), k * 3 / 4, b'G'), flawed(repeated(b"AC", 5 * m), 5 * k, b'T')),
        Shape::Aperiodic | Shape::Regions => {
            let units = [&b"A"[..], b"AC", b"AAG"].into_iter().cycle().take(4 * k);
            let pattern = match shape {
                Shape::Regions => units.flat_map(|unit| repeated(unit, m / (4 * k))).collect(),
                _ => noise(&mut Rng::with_seed(2), m, ACGT),
            };
            let text = flawed(pattern.repeat(5), 10 * k, b'N');
            (pattern, text)
        }
    };
    with_backend(&pattern, &text, |backend| {
        [false, true].map(|is_decision| {
            let (counting, watch) = (Counting::new(backend), Watch::unwatched());
            let strings = Strings::new(&counting, backend.pattern(), backend.text(), &watch);
            // A fresh sink for each window, so that an early find does not hide the cost of the others.
            let plan = Plan::new(&strings, Query::circular(k as u64)).unwrap();
            let flow = for_each_window(&strings, &plan, |search, starts| {
                let (mut first, mut union) = (First::default(), Union::default());
                let mut all = union.refill(&watch);
                search.window(starts, if is_decision { &mut first } else { &mut all })?;
                drop(all);
                union.count(&watch).map(|_| ControlFlow::Continue(()))
            });
            assert!(flow.unwrap().is_continue());
            (counting.operations(), watch.spent())
        })
    })
}

const SHAPES: [Shape; 4] = [Shape::Aperiodic, Shape::Periodic, Shape::Seamed, Shape::Regions];

#[test]
fn operations_stay_flat_as_m_grows_64_fold() {
    for shape in SHAPES {
        for ((short, _), (long, _)) in costs(shape, 1 << 12, 4).into_iter().zip(costs(shape, 1 << 18, 4)) {
            assert!(short > 0 && long <= short + short / 4, "{shape:?}: {short}, then {long}");
        }
    }
}

#[test]
fn costs_grow_no_faster_than_the_bounds_as_k_grows_8_fold() {
    // A quarter is spare, because the mix of breaks and regions varies with k.
    let grows_at_most = |small: u64, large: u64, factor: u64| large <= (small + small / 4) * factor;
    for shape in SHAPES {
        let ([report, decide], [report_8, decide_8]) = (costs(shape, 1 << 14, 4), costs(shape, 1 << 14, 32));
        let figures = format!("{shape:?}: {report:?} and {decide:?}, then {report_8:?} and {decide_8:?}");
        assert!(grows_at_most(report.0, report_8.0, 64) && grows_at_most(decide.0, decide_8.0, 64), "{figures}");
        // The work may grow by k³ and by k² log k.
        assert!(grows_at_most(report.1, report_8.1, 512) && grows_at_most(decide.1, decide_8.1, 160), "{figures}");
    }
}

/// Nothing occurs, yet none of the k² / 4 diagonals with aligned misperiods is ruled out by counting: the text's come
/// again after m letters, so that each diagonal has two pairs, of which a window holds only one.
#[test]
fn the_decision_does_not_walk_the_diagonals_with_aligned_misperiods() {
    let work = |flaws: usize| {
        let (m, k) = (2 * flaws * flaws, 2 * flaws - 2);
        let pattern = [vec![b'G'; flaws], vec![b'A'; m - flaws]].concat();
        let text = [vec![b'A'; 2 * flaws - 1], vec![b'T']].concat().repeat(2 * flaws);
        with_backend(&pattern, &text, |backend| {
            let watch = Watch::unwatched();
            let strings = Strings::new(backend, backend.pattern(), backend.text(), &watch);
            assert_eq!(any(&strings, &Plan::new(&strings, Query::circular(k as u64)).unwrap()), Ok(None));
            watch.spent()
        })
    };
    // k grows 16-fold. Walking would take nearly 16³ times the work.
    let (small, large) = (work(16), work(256));
    assert!(large <= 2 * 16 * 16 * small, "{small}, then {large}");
    let walked = branches::without(Branch::DiagonalSegments, || work(256));
    assert!(walked > 2 * 16 * 16 * small, "the input is too easy: {small}, then {walked}");
}
