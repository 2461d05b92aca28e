use circpm_testkit::inputs::pick;
use circpm_testkit::{Rng, for_each_seed};

use super::*;
use crate::compare::tests::{any_options, any_pair, oriented, plain_distance};
use crate::simd::for_each_level;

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
