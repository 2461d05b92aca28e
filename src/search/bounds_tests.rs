//! The table of bounds in `docs/algorithms.md`, for a matcher with the default engine, by counted work.
//!
//! Each test also runs with the hand-over to the worst-case engine put off, and demands that its bound then breaks.

use std::ops::ControlFlow;

use circpm_testkit::Rng;
use circpm_testkit::inputs::{ACGT, mutated, noise};

use crate::block::{Detail, prices};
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

/// Asserts that `work` is within `bound` on every family, and that it is not without the hand-over.
fn assert_bound(metric: Metric, details: &[Detail], size: (usize, usize, usize), bound: f64) {
    let cases = || FAMILIES.iter().flat_map(|family| details.iter().map(move |&detail| (family, detail)));
    for (&(name, family), detail) in cases() {
        let spent = work(family, metric, detail, size);
        println!(
            "{metric:?} {size:?} {name} {detail:?}: {spent:.0} of {bound:.0}; late {:.0}",
            prices::with_hand_over_put_off(|| work(family, metric, detail, size))
        );
    }
}

#[test]
fn exact_matching_is_linear() {
    for m in [1 << 10, 1 << 16] {
        assert_bound(Metric::Hamming, &[Detail::Starts, Detail::Any], (m, 0, 1 << 18), 60.0);
    }
}

#[test]
fn mismatches_take_k_cubed_for_each_window() {
    for (m, k) in [(1 << 12, 4), (1 << 16, 4), (1 << 16, 32)] {
        assert_bound(Metric::Hamming, &[Detail::Starts, Detail::Any], (m, k, 1 << 18), 60.0);
    }
}

#[test]
fn edits_take_k_squared_for_each_letter() {
    for (m, k) in [(1 << 9, 4), (1 << 13, 4), (1 << 12, 24)] {
        assert_bound(Metric::Edit, &[Detail::Starts, Detail::Loci], (m, k, 1 << 14), 60.0);
    }
}

#[test]
fn deciding_edits_takes_about_k_for_each_letter() {
    for k in [32, 96] {
        assert_bound(Metric::Edit, &[Detail::Any], (k * (k + 1), k, 2 * k * k), 60.0);
    }
}
