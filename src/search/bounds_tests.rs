//! The table of bounds in `docs/algorithms.md`, for a matcher with the default engine, by counted work.
//!
//! Each test also runs with the hand-over to the worst-case engine put off, or with one of that engine's structures
//! turned off, and demands that its bound then breaks.

use std::ops::ControlFlow;

use circpm_testkit::Rng;
use circpm_testkit::inputs::{ACGT, mutated, noise};

use crate::block::{Detail, prices};
use crate::paper::mismatch::branches::{Branch, without};
use crate::support::watch::Watch;
use crate::{Matcher, Metric, Options};

/// Hard input for a pattern of m letters with k errors: the pattern, a text of n letters, and whether the pattern is
/// linear.
type Family = fn(m: usize, k: usize, n: usize) -> (Vec<u8>, Vec<u8>, bool);

fn repeated(unit: &[u8], len: usize) -> Vec<u8> {
    unit.iter().copied().cycle().take(len).collect()
}

/// The text has k flaws in m letters and the pattern half as many, so that starts come and go.
fn flawed_repeat(unit: &[u8], m: usize, k: usize, n: usize) -> (Vec<u8>, Vec<u8>, bool) {
    let rng = &mut Rng::with_seed(7);
    let pattern = mutated(rng, &repeated(unit, m), k / 2, false, ACGT);
    (pattern, mutated(rng, &repeated(unit, n), k.max(1) * n / m, false, ACGT), false)
}

const FAMILIES: [(&str, Family); 5] = [
    ("(AC)*", |m, k, n| flawed_repeat(b"AC", m, k, n)),
    ("period 7", |m, k, n| flawed_repeat(b"GATTACA", m, k, n)),
    ("linear in an array", |m, _, n| {
        let text = repeated(&noise(&mut Rng::with_seed(7), 41, ACGT), n);
        (text[..m].to_vec(), text, true)
    }),
    // Every window has a few more of the letter C than k errors allow, but letter counts do not show it.
    ("near misses", |m, k, n| (vec![b'A'; m], repeated(&[vec![b'A'; m / (k + 1) - 1], vec![b'C']].concat(), n), false)),
    ("one letter", |m, _, n| (vec![b'A'; m], vec![b'A'; n], false)),
];

/// The work for each letter of the text.
fn work(family: Family, metric: Metric, detail: Detail, (m, k, n): (usize, usize, usize)) -> f64 {
    let (pattern, text, is_linear) = family(m, k, n);
    let matcher = Matcher::new(&pattern, metric, k, &Options::new().linear_pattern(is_linear)).unwrap();
    let (text, watch) = ((&text).into(), Watch::unwatched());
    match detail {
        Detail::Any | Detail::Best => drop(matcher.0.find_one(text, detail, &watch).unwrap()),
        _ => drop(matcher.0.find(text, detail, &watch, &mut |_| ControlFlow::Continue(())).unwrap()),
    }
    watch.spent() as f64 / n as f64
}

/// Asserts that the work for a letter is within `bound` of m and k, on every family and for each of `sizes`, and that
/// it is not without the hand-over.
fn assert_bound(metric: Metric, detail: Detail, sizes: &[(usize, usize, usize)], bound: fn(f64, f64) -> f64) {
    let cases = || FAMILIES.iter().flat_map(|family| sizes.iter().map(move |&size| (family, size)));
    let share = |family, size @ (m, k, _)| work(family, metric, detail, size) / bound(m as f64, k as f64);
    for (&(name, family), size) in cases() {
        let share = share(family, size);
        assert!(share < 1.0, "{name} at {size:?}, {detail:?}: {share} of the bound");
    }
    assert!(prices::with_hand_over_put_off(|| cases().any(|(&(_, family), size)| share(family, size) > 2.0)));
}

#[test]
fn exact_matching_is_linear() {
    for detail in [Detail::Starts, Detail::Any] {
        assert_bound(Metric::Hamming, detail, &[(1 << 10, 0, 1 << 18), (1 << 16, 0, 1 << 18)], |_, _| 30.0);
    }
}

const MISMATCH_SIZES: [(usize, usize, usize); 3] =
    [(1 << 12, 4, 1 << 18), (1 << 16, 4, 1 << 18), (1 << 16, 32, 1 << 18)];

#[test]
fn mismatches_take_k_cubed_for_each_window() {
    assert_bound(Metric::Hamming, Detail::Starts, &MISMATCH_SIZES, |m, k| 20.0 + 10.0 * k.powi(3) * k.log2() / m);
}

#[test]
fn deciding_mismatches_takes_k_squared_for_each_window() {
    assert_bound(Metric::Hamming, Detail::Any, &MISMATCH_SIZES, |m, k| 20.0 + 10.0 * k * k * k.log2() / m);
}

#[test]
fn edits_take_k_squared_for_each_letter() {
    let sizes = [(1 << 9, 4, 1 << 14), (1 << 13, 4, 1 << 14), (1 << 12, 24, 1 << 14)];
    for detail in [Detail::Starts, Detail::Loci] {
        assert_bound(Metric::Edit, detail, &sizes, |_, k| 300.0 + 2.0 * k * k);
    }
}

#[test]
fn deciding_edits_takes_about_k_for_each_letter() {
    assert_bound(Metric::Edit, Detail::Any, &[32, 96].map(|k| (k * (k + 1), k, 2 * k * k)), |_, k| 25.0 * k);
}

/// Nothing occurs, but k² / 4 diagonals have aligned misperiods.
#[test]
fn deciding_mismatches_needs_diagonal_segments() {
    let aligned: Family = |m, k, n| {
        let pattern = [vec![b'G'; k / 2 + 1], vec![b'A'; m - k / 2 - 1]].concat();
        (pattern, repeated(&[vec![b'A'; k + 1], vec![b'T']].concat(), n), false)
    };
    // With m about k² / 2, the bound is O(log k) for each letter.
    let at = |flaws: usize| {
        work(aligned, Metric::Hamming, Detail::Any, (2 * flaws * flaws, 2 * flaws - 2, 4 * flaws * flaws))
    };
    let (small, large, walked) = (at(64), at(256), without(Branch::DiagonalSegments, || at(256)));
    assert!(large < 1.5 * small && walked > 3.0 * small, "{small}, then {large}, and {walked} without");
}

#[test]
fn edits_of_a_long_pattern_cost_no_more_than_indexing_the_text_a_few_times() {
    let at = |family: usize, detail| work(FAMILIES[family].1, Metric::Edit, detail, (1 << 17, 32, 1 << 19));
    for (family, detail) in
        [(0, Detail::Starts), (1, Detail::Starts), (3, Detail::Starts), (1, Detail::Any), (3, Detail::Any)]
    {
        let work = at(family, detail);
        assert!(work < 850.0, "{}, {detail:?}: {work}", FAMILIES[family].0);
    }
    let unselected = without(Branch::Selection, || at(1, Detail::Starts));
    assert!(unselected > 850.0, "the input is too easy: {unselected}");
}
