use std::ops::ControlFlow;

use circpm_testkit::inputs::{ACGT, noise, pick};
use circpm_testkit::{Rng, for_each_seed};

use super::*;
use crate::circles::band::Sweep;
use crate::circles::tests::{any_options, any_pair, oriented, plain_distance};
use crate::simd::for_each_level;
use crate::{Alphabet, Strands};

type Answer = (usize, Strand, usize);

fn answer(a: &[u8], b: &[u8], metric: Metric, bound: Option<usize>, options: &Options) -> Option<Answer> {
    let found = cyclic_distance(a, b, metric, bound.map(|bound| bound as u64), options).unwrap()?;
    assert_eq!((found.start, found.end), (0, b.len() as u64));
    Some((found.distance as usize, found.strand, found.rotation as usize))
}

/// Checks one random pair against the least `distance` over all rotations, with and without a bound.
fn check_any_pair(rng: &mut Rng, m: usize, distance: impl Fn(&[u8], &[u8], Metric, &Options) -> usize) {
    let (options, letters) = any_options(rng);
    let options = options.linear_pattern(rng.usize(..8) == 0);
    let metric = pick(rng, &[Metric::Hamming, Metric::Edit, Metric::Edit]);
    let (a, b) = any_pair(rng, m, metric, letters);
    let b = oriented(&b, pick(rng, options.strands.each()), rng.usize(..=b.len()));
    let rotations = if options.linear_pattern { 1 } else { a.len().max(1) };
    let all = options.strands.each().iter().flat_map(|&strand| (0..rotations).map(move |x| (strand, x)));
    let want =
        all.map(|(strand, x)| (distance(&oriented(&a, strand, x), &b, metric, &options), strand, x)).min().unwrap();
    for_each_level(|| {
        assert_eq!(answer(&a, &b, metric, None, &options), Some(want));
        assert_eq!(answer(&a, &b, metric, Some(want.0), &options), Some(want));
        assert_eq!(want.0.checked_sub(1).and_then(|bound| answer(&a, &b, metric, Some(bound), &options)), None);
    });
}

#[test]
fn short_pairs_agree_with_all_rotations() {
    for_each_seed(1200, |rng| {
        let longest = pick(rng, &[3, 12, 40, 60, 100]);
        let m = rng.usize(..=longest);
        check_any_pair(rng, m, |a, b, metric, options| plain_distance(a, b, metric, options.alphabet));
    });
}

/// Long enough for several stripes. Each rotation gets a sweep of its own, which the tests of `align` vouch for.
#[test]
fn long_pairs_agree_with_all_rotations() {
    for_each_seed(24, |rng| {
        let longest = pick(rng, &[320, 600, 1100]);
        let m = rng.usize(longest / 2..longest);
        check_any_pair(rng, m, |a, b, metric, options| {
            let (coding, watch) = (Coding::new(options.alphabet, a), Watch::unwatched());
            if metric == Metric::Hamming {
                return plain_distance(a, b, metric, options.alphabet);
            }
            let (a, b) =
                (coding.encoded(a, &Watch::unwatched()).unwrap(), coding.encoded(b, &Watch::unwatched()).unwrap());
            let (table, effort) = (Table { pattern: &a, text: &b }, Effort::new(&watch, 1));
            Sweep::new(coding, &effort).unwrap().distance(table, usize::MAX, usize::MAX).unwrap().unwrap()
        });
    });
}

#[test]
fn convolutions_count_the_matches_of_every_rotation() {
    for_each_seed(60, |rng| {
        let (options, letters) = any_options(rng);
        let (m, watch) = (rng.usize(1..150), Watch::unwatched());
        let (a, b) = any_pair(rng, m, Metric::Hamming, letters);
        let (circle, mut texts) = (Circle::new(&a, &options, &watch).unwrap(), Vec::new());
        let pair = Pair::new(&circle, &b, options.strands, &mut texts, &watch).unwrap();
        for (strand, text) in pair.texts() {
            let matches =
                |x| (m - plain_distance(&oriented(&a, strand, x), &b, Metric::Hamming, options.alphabet)) as u32;
            let want: Vec<u32> = (0..pair.rotations).map(matches).collect();
            for_each_level(|| assert_eq!(convolution::matches(&pair, text).unwrap(), want));
        }
    });
}

#[test]
fn more_rotations_than_two_bytes_can_label() {
    let rng = &mut Rng::with_seed(1);
    let mut a = noise(rng, 66_000, ACGT);
    // Only a rotation that begins between z and x has x, y and z in order.
    (a[65_700], a[65_800], a[65_900]) = (b'z', b'x', b'y');
    for_each_level(|| {
        assert_eq!(answer(&a, b"xyz", Metric::Edit, None, &Options::new()), Some((65_997, Strand::Forward, 65_701)));
    });
}

#[test]
fn work_follows_the_distance_on_either_strand() {
    let rng = &mut Rng::with_seed(2);
    let a = noise(rng, 40_000, ACGT);
    let work = |b: &[u8], metric, at_most, strands| {
        let (options, watch) = (Options::new().alphabet(Alphabet::Dna).strands(strands), Watch::unwatched());
        let circle = Circle::new(&a, &options, &watch).unwrap();
        Comparer::new(metric, &options).unwrap().distance(&circle, b, Some(at_most as u64), &watch).unwrap();
        watch.spent()
    };
    let copy = |spacing| {
        let mut b = oriented(&a, Strand::Forward, 9_000);
        b.iter_mut().step_by(spacing).for_each(|letter| *letter = if *letter == b'A' { b'C' } else { b'A' });
        b
    };
    let (near, far) = (copy(2_000), copy(13));
    let flipped = oriented(&near, Strand::Reverse, 0);
    for metric in [Metric::Hamming, Metric::Edit] {
        let (little, much) =
            (work(&near, metric, a.len(), Strands::Forward), work(&far, metric, a.len(), Strands::Forward));
        assert!(2 * little < much && 2 * work(&far, metric, 20, Strands::Forward) < much);
        assert!(work(&flipped, metric, a.len(), Strands::Both) < 3 * little);
    }
}

#[test]
fn long_calls_can_be_interrupted() {
    let rng = &mut Rng::with_seed(3);
    let (a, b) = (noise(rng, 50_000, ACGT), noise(rng, 50_000, ACGT));
    let options = Options::new().interrupt(|_| ControlFlow::Break(()));
    for metric in [Metric::Hamming, Metric::Edit] {
        assert_eq!(cyclic_distance(&a, &b, metric, None, &options), Err(Error::INTERRUPTED));
    }
}
