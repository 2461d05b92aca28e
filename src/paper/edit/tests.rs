use circpm_testkit::inputs::{mutated, nearly_periodic, noise, pick, planted};
use circpm_testkit::oracle::{Question, edit_distance};
use circpm_testkit::{Rng, for_each_seed};

use super::*;
use crate::block::Needle;
use crate::paper::mismatch::branches::{Branch, without};
use crate::paper::pillar::counting::Counting;
use crate::paper::pillar::standard::{FoldedLetters, Standard};
use crate::support::watch::Watch;
use crate::{Metric, Options, Strand};

pub(super) fn same(pattern: u8, text: u8) -> bool {
    pattern == text
}

pub(super) fn needle(pattern: &[u8]) -> Needle {
    Needle::new(pattern, 0, Metric::Edit, Strand::Forward, &Options::new(), &Watch::unwatched()).unwrap()
}

pub(super) fn with_strings<T>(pattern: &[u8], text: &[u8], run: impl FnOnce(&Standard) -> T) -> T {
    run(&Standard::new(&needle(pattern), text, &mut FoldedLetters::default(), &Watch::unwatched()).unwrap())
}

pub(super) fn with_slide<T>(pattern: &[u8], text: &[u8], run: impl FnOnce(&Fragments<Standard>) -> T) -> T {
    with_strings(pattern, text, |s| run(&Fragments::new(s, s.pattern(), s.text(), Direction::Forward)))
}

pub(super) fn both_ways<P: Pillar>(pillar: &P, pattern: P::Fragment, text: P::Fragment) -> [Fragments<'_, P>; 2] {
    [Direction::Forward, Direction::Backward].map(|direction| Fragments::new(pillar, pattern, text, direction))
}

/// A search that tries all anchors.
fn with_search<T>(pattern: &[u8], text: &[u8], k: usize, run: impl FnOnce(&EditSearch<Standard>) -> T) -> T {
    with_strings(pattern, text, |s| {
        let strings = &Strings::new(s, s.pattern(), s.text(), s.watch());
        run(&EditSearch { strings, plan: None, k: k as u64, end: u64::MAX })
    })
}

fn decide(pattern: &[u8], text: &[u8], k: usize) -> Option<u64> {
    with_search(pattern, text, k, |search| search.any().unwrap())
}

pub(super) fn hard_case(rng: &mut Rng, m: usize, k: usize) -> (Vec<u8>, Vec<u8>) {
    if rng.bool() {
        return nearly_periodic(rng, m, k / 4, true, b"abc");
    }
    let pattern = noise(rng, m, b"abcd");
    let text = planted(rng, &pattern, k, true, b"abcd");
    (pattern, text[..text.len().min(200)].to_vec())
}

/// A string of one letter with `flaws` others, so that every diagonal matches for long and no two alike.
pub(super) fn flawed(rng: &mut Rng, len: usize, flaws: usize, flaw: u8) -> Vec<u8> {
    let mut letters = vec![b'a'; len];
    (0..flaws).for_each(|index| letters[index * len / flaws + rng.usize(..len / flaws)] = flaw);
    letters
}

#[test]
fn starts_any_and_count_equal_the_definition() {
    for_each_seed(300, |rng| {
        let m = rng.usize(1..70);
        let k = rng.usize(..m) / pick(rng, &[1, 2, 8]);
        let (pattern, text) = hard_case(rng, m, k);
        let want: Vec<_> = Question::new(&pattern, k, true).answers(&text).iter().map(|a| a.start as u64).collect();
        let mut ranges = Vec::new();
        with_search(&pattern, &text, k, |search| {
            let mut report = |first, last| {
                ranges.push(first..=last);
                ControlFlow::Continue(())
            };
            assert!(search.starts(&mut report).unwrap().is_continue());
            assert_eq!(search.count().unwrap(), want.len() as u64);
        });
        assert!(ranges.windows(2).all(|pair| pair[0].end() + 1 < *pair[1].start()));
        assert_eq!(ranges.into_iter().flatten().collect::<Vec<_>>(), want);
        assert!(decide(&pattern, &text, k).map_or(want.is_empty(), |start| want.contains(&start)));
    });
}

#[test]
fn a_range_runs_on_through_parts_and_a_break_ends_the_search() {
    let len = 2 * FEWEST_STARTS + 9;
    let text = [&vec![b'a'; len as usize][..], b"bbbbbbbbaaaa"].concat();
    with_search(b"aaaa", &text, 1, |search| {
        let mut ranges = Vec::new();
        let mut report = |first, last| {
            ranges.push((first, last));
            ControlFlow::Break(())
        };
        assert!(search.starts(&mut report).unwrap().is_break());
        assert_eq!(ranges, [(0, len - 3)]);
    });
}

#[test]
fn wavefronts_hold_the_papers_table() {
    let (pattern, text, watch) = (b"aabaabaa", b"abaaabaa", Watch::unwatched());
    let (mut wavefront, mut table) = (Wavefront::default(), Vec::new());
    with_slide(pattern, text, |strings| {
        wavefront.begin(strings, Interval::at(0), 3, &watch).unwrap();
        for edits in 0..=2 {
            for (diagonal, rows) in wavefront.cells() {
                table.extend((rows.first..=rows.last).map(|row| (row as usize, (row + diagonal) as usize, edits)));
            }
            wavefront.advance(strings, &watch).unwrap();
        }
    });
    table.sort_unstable();
    let all = (0..=8).flat_map(|b| (0..=8).map(move |a| (b, a, edit_distance(&pattern[..b], &text[..a], &same))));
    assert_eq!(table, all.filter(|&(_, _, edits)| edits <= 2).collect::<Vec<_>>());
}

/// The LCP queries for each text letter that a walk over all anchors takes, to decide or to find every witness.
fn queries_per_letter(pattern: &[u8], text: &[u8], k: usize, is_decision: bool) -> usize {
    with_strings(pattern, text, |s| {
        let (counting, watch, mut buffers) = (Counting::new(s), &Watch::unwatched(), WalkBuffers::default());
        let strings = both_ways(&counting, s.pattern(), s.text());
        let walk = AnchorWalk { strings: strings.each_ref(), k, rotations: Rotations::Forward, watch, trial: None };
        let starts = Interval::new(0, (text.len() + k - pattern.len()) as i64);
        if is_decision {
            assert_eq!(walk.one(starts, k, Demand::Any, &mut buffers).unwrap(), None);
        } else {
            assert!(walk.witnesses(starts, &mut buffers).unwrap().count() > 0);
        }
        counting.operations() as usize / text.len()
    })
}

/// Every anchor misses by one edit, but two different anchors together do not, so no run is ruled out at once.
#[test]
fn queries_grow_like_k_squared_for_all_starts_and_with_combing_like_k_for_the_decision() {
    for k in [16, 64] {
        let (pattern, text) = (b"aaaaaaaa".repeat(k + 1), b"aaaaaaac".repeat(2 * k));
        let deciding = queries_per_letter(&pattern, &text, k, true);
        assert!(deciding <= 45 * k, "{deciding} queries for k = {k}");
        let reporting = queries_per_letter(&pattern, &text, k + 1, false);
        assert!(reporting <= 3 * (k + 2) * (k + 2), "{reporting} queries for k = {k}");
        if k == 64 {
            let uncombed = without(Branch::Combing, || queries_per_letter(&pattern, &text, k, true));
            assert!(uncombed > 60 * k, "the input is too easy: {uncombed} queries without combing");
        }
    }
}

#[test]
fn the_decision_version_computes_edit_distance() {
    for_each_seed(25, |rng| {
        let (n, errors) = (rng.usize(1..60), rng.usize(..30));
        let u = noise(rng, n, b"01");
        let v = if rng.bool() { mutated(rng, &u, errors, true, b"01") } else { vec![b'1'; rng.usize(..=n)] };
        let n = n.max(v.len());
        let [pattern, text] = [&u, &v].map(|middle| [&vec![b'$'; 3 * n], &middle[..], &vec![b'#'; 3 * n]].concat());
        let least = (0..=n).collect::<Vec<_>>().partition_point(|&k| decide(&pattern, &text, k).is_none());
        assert_eq!(least, edit_distance(&u, &v, &same));
    });
}
