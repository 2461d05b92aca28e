use std::ops::ControlFlow;

use circpm_testkit::inputs::{ACGT, mutated, nearly_periodic, noise, pick, planted, rotated};
use circpm_testkit::oracle::Question;
use circpm_testkit::{Rng, for_each_seed};

use super::*;
use crate::paper::edit::tests::{both_ways, with_strings};
use crate::paper::edit::{AnchorWalk, Demand, EditSearch, Rotations, WalkBuffers};
use crate::paper::mismatch::branches::{Branch, entered_during, without};
use crate::paper::pillar::counting::Counting;

fn repeated(unit: &[u8], len: usize) -> Vec<u8> {
    unit.iter().copied().cycle().take(len).collect()
}

/// A pattern of a few periodic runs, and a text of the same runs, of its copies, or of its period with other flaws.
fn runs(rng: &mut Rng, m: usize, q: usize, k: usize) -> (Vec<u8>, Vec<u8>) {
    let units = [noise(rng, q, ACGT), pick(rng, &[&b"A"[..], b"AC"]).to_vec()];
    let pieces = pick(rng, &[1, 1, 1, 2, 3]);
    let (mut pattern, mut text) = (Vec::new(), Vec::new());
    for _ in 0..pieces {
        let (unit, len) = (&units[rng.usize(..8) / 7], m / pieces / q * q + pick(rng, &[0, 0, 1, q - 1]));
        let (flaws, island) = (pick(rng, &[0, 0, 0, 1, 1, k, 4 * k]), pick(rng, &[0, 0, 0, 0, 0, 1, 2 * k, 40 * q]));
        pattern.extend(mutated(rng, &repeated(unit, len), flaws, true, ACGT));
        pattern.extend(noise(rng, island, ACGT));
    }
    pattern.rotate_left(rng.usize(..m / 2) * rng.usize(..2));
    while text.len() < 2 * m {
        let len = rng.usize(..2 * m);
        let source = if rng.bool() { repeated(&units[0], len) } else { rotated(&pattern, len % pattern.len()) };
        let errors = rng.usize(..=k + 1) * rng.usize(..2);
        text.extend(mutated(rng, &source, errors, true, ACGT));
        text.truncate(text.len().next_multiple_of(q).saturating_sub(q * rng.usize(..2)));
    }
    (pattern, text)
}

fn case(rng: &mut Rng, longest: usize) -> (Vec<u8>, Vec<u8>, usize) {
    let (k, q) = (pick(rng, &[1, 1, 2, 3]), pick(rng, &[1, 2, 2, 3, 5, 7, 12, 40]));
    let m = (q * (k + 1) * rng.usize(17..100)).min(longest);
    let (pattern, text) = match rng.usize(..10) {
        0 => nearly_periodic(rng, m, k, true, ACGT),
        1 => {
            let pattern = noise(rng, m, ACGT);
            let text = planted(rng, &pattern, k, true, ACGT);
            (pattern, text)
        }
        _ => runs(rng, m, q, k),
    };
    (pattern, text, k)
}

fn starts<P: Pillar>(search: &EditSearch<P>) -> Vec<u64> {
    let mut starts = Vec::new();
    let flow = search.starts(&mut |first, last| {
        assert!(starts.last().is_none_or(|&before| before + 1 < first));
        starts.extend(first..=last);
        ControlFlow::Continue(())
    });
    assert!(flow.unwrap().is_continue());
    assert_eq!(search.count(), Ok(starts.len() as u64));
    assert!(search.any().unwrap().map_or(starts.is_empty(), |start| starts.contains(&start)));
    starts
}

#[test]
fn selected_anchors_give_the_starts_of_the_definition() {
    for_each_seed(60, |rng| {
        let (pattern, text, k) = case(rng, 160);
        let want: Vec<_> = Question::new(&pattern, k, true).answers(&text).iter().map(|a| a.start as u64).collect();
        with_strings(&pattern, &text, |s| {
            let strings = &Strings::new(s, s.pattern(), s.text(), s.watch());
            let plan = SeedPlan::new(strings, k as u64).unwrap();
            assert_eq!(starts(&EditSearch { strings, plan: Some(&plan), k: k as u64, end: u64::MAX }), want);
        });
    });
}

#[test]
fn selected_anchors_give_the_starts_and_the_best_witness_of_all_anchors_in_every_branch() {
    use Branch::*;
    let mut counters =
        [Break, ShortenedSeed, FacingFlaws, VotesGivenUp, RepeatedRange, Chain].map(|branch| (branch, 0));
    for_each_seed(400, |rng| {
        let ((pattern, text, k), mut is_found) = (case(rng, 3000), false);
        let Some(last) = (text.len() + k).checked_sub(pattern.len()) else { return };
        let rotations = pick(rng, &[Rotations::Forward, Rotations::Mirrored]);
        let part = Interval::new(rng.i64(0..=last as i64) * rng.i64(0..2), last as i64);
        let entered = entered_during(|| {
            with_strings(&pattern, &text, |s| {
                let strings = &Strings::new(s, s.pattern(), s.text(), s.watch());
                let plan = SeedPlan::new(strings, k as u64).unwrap();
                let ways = both_ways(s, s.pattern(), s.text());
                let walk = AnchorWalk { strings: ways.each_ref(), k, rotations, watch: s.watch(), trial: None };
                let [got, want] = [Some(&plan), None].map(|plan| {
                    let mut buffers = WalkBuffers::default();
                    buffers.selection.select(strings, plan, part).unwrap();
                    let ranges: Vec<_> = walk.ranges(part, 1, &mut buffers).unwrap().collect();
                    (ranges, walk.one(part, k, Demand::Witness, &mut buffers).unwrap())
                });
                assert_eq!(got, want);
                let found = starts(&EditSearch { strings, plan: Some(&plan), k: k as u64, end: u64::MAX });
                let in_part = found.iter().map(|&start| start as i64).filter(|&start| start >= part.first);
                assert!(in_part.eq(want.0.iter().flat_map(|range| range.first..=range.last)));
                is_found = want.1.is_some();
            });
        });
        counters.iter_mut().for_each(|(branch, count)| *count += usize::from(is_found && entered(*branch)));
    });
    assert!(counters.iter().all(|&(_, count)| count >= 3), "{counters:?}");
}

/// The shapes of input that cost most, each with a text of 3m letters.
#[derive(Clone, Copy, Debug)]
enum Shape {
    /// Copies of noise, some too far.
    Aperiodic,
    /// A few flaws on both sides.
    Periodic,
    /// The same, with a period longer than 2k + 1 and a seam that breaks it.
    LongPeriod,
    /// Copies of a long run and an island of noise.
    Island,
}

/// The operations of a count and of a decision. Where flaws lie does not depend on m.
fn operations(shape: Shape, m: usize, k: usize) -> [u64; 2] {
    let (rng, unit) = (&mut Rng::with_seed(1), noise(&mut Rng::with_seed(2), 8, ACGT));
    let mut flawed = |mut letters: Vec<u8>, flaws: usize, flaw: u8| {
        let len = letters.len() as f64;
        (0..flaws).for_each(|_| letters[(rng.f64() * len / 16.0) as usize * 16] = flaw);
        letters
    };
    let (pattern, text) = match shape {
        Shape::Periodic => (flawed(repeated(b"AC", m), k, b'G'), flawed(repeated(b"AC", 3 * m), 3 * k, b'T')),
        Shape::LongPeriod => (flawed(repeated(&unit, m + 1), k, b'N'), flawed(repeated(&unit, 3 * m), 3 * k, b'X')),
        Shape::Aperiodic | Shape::Island => {
            let len = if matches!(shape, Shape::Island) { 30 * k } else { m };
            let pattern = [noise(&mut Rng::with_seed(3), len, ACGT), repeated(b"AC", m - len)].concat();
            let text = flawed(pattern.repeat(3), 3 * k, b'N');
            (pattern, text)
        }
    };
    with_strings(&pattern, &text, |s| {
        [false, true].map(|is_decision| {
            let (counting, k) = (Counting::new(s), k as u64);
            let strings = &Strings::new(&counting, s.pattern(), s.text(), s.watch());
            let plan = SeedPlan::if_cheaper(strings, k).unwrap();
            let search = EditSearch { strings, plan: plan.as_ref(), k, end: u64::MAX };
            if is_decision { search.any().map(drop) } else { search.count().map(drop) }.unwrap();
            counting.operations()
        })
    })
}

const SHAPES: [Shape; 4] = [Shape::Aperiodic, Shape::Periodic, Shape::LongPeriod, Shape::Island];

#[test]
fn operations_stay_flat_as_m_grows_64_fold() {
    let figures = SHAPES.map(|shape| [1 << 14, 1 << 20].map(|m| operations(shape, m, 1)));
    let is_flat = |[short, long]: &[[u64; 2]; 2]| (0..2).all(|task| 0 < long[task] && long[task] <= 2 * short[task]);
    assert!(figures.iter().all(is_flat), "{figures:?}");
    let unselected = without(Branch::Selection, || [1 << 14, 1 << 17].map(|m| operations(Shape::Periodic, m, 1)));
    assert!(!is_flat(&unselected), "the input is too easy: {unselected:?}");
}

#[test]
fn operations_grow_no_faster_than_k_to_the_fifth_on_these_shapes() {
    let figures = SHAPES.map(|shape| [1, 4].map(|k| operations(shape, 1 << 16, k)));
    let is_within = |[small, large]: &[[u64; 2]; 2]| (0..2).all(|task| large[task] <= 4u64.pow(5) * small[task]);
    assert!(figures.iter().all(is_within), "{figures:?}");
}
