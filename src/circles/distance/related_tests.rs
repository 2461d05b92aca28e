//! The methods for related circles, against the general one, which `tests` checks against all rotations.

use circpm_testkit::inputs::{ACGT, mutated, noise, pick};
use circpm_testkit::{Rng, for_each_seed};

use super::*;
use crate::Alphabet;
use crate::circles::tests::{oriented, rearranged_pair};

type Answer = Option<(usize, Strand, usize)>;

fn by_the_general_method(a: &[u8], b: &[u8], options: &Options) -> Answer {
    let (watch, mut texts, mut best) = (Watch::unwatched(), Vec::new(), Best::new(a.len().max(b.len())));
    let circle = Circle::new(a, options, &watch).unwrap();
    let pair = Pair::new(&circle, b, options.strands, &mut texts, &watch).unwrap();
    general::search(&pair, pair.strands, &mut Default::default(), usize::MAX, &mut best, &Effort::new(&watch, 1))
        .unwrap();
    best.found
}

fn check_rearranged_pair(rng: &mut Rng, len: usize) {
    let strands = pick(rng, &[Strands::Forward, Strands::Reverse, Strands::Both, Strands::Both]);
    let options = Options::new().alphabet(Alphabet::Dna).strands(strands).linear_pattern(rng.usize(..10) == 0);
    let (a, b) = rearranged_pair(rng, len);
    let rotation = if options.linear_pattern { 0 } else { pick(rng, &[0, 1, a.len() / 3, a.len() - 2]) };
    let (a, b) = (oriented(&a, Strand::Forward, rotation), oriented(&b, pick(rng, strands.each()), 0));
    let want = by_the_general_method(&a, &b, &options);
    let (watch, distance) = (Watch::unwatched(), want.unwrap().0 as u64);
    let circle = Circle::new(&a, &options, &watch).unwrap();
    let mut comparer = Comparer::new(Metric::Edit, &options.threads(pick(rng, &[1, 1, 3]))).unwrap();
    let mut answer = |bound| {
        let found = comparer.distance(&circle, &b, bound, &watch).unwrap();
        found.map(|found| (found.distance as usize, found.strand, found.rotation as usize))
    };
    assert_eq!((answer(None), answer(Some(distance))), (want, want));
    assert_eq!(distance.checked_sub(1).and_then(|bound| answer(Some(bound))), None);
}

#[test]
fn short_related_pairs_agree_with_the_general_method() {
    for_each_seed(400, |rng| {
        let len = rng.usize(100..700);
        check_rearranged_pair(rng, len);
    });
}

#[test]
fn long_related_pairs_agree_with_the_general_method() {
    for_each_seed(150, |rng| {
        let len = rng.usize(1500..9000);
        check_rearranged_pair(rng, len);
    });
}

fn work(a: &[u8], b: &[u8], bound: Option<u64>) -> (Option<u64>, u64) {
    let (options, watch) = (Options::new().alphabet(Alphabet::Dna).strands(Strands::Both), Watch::unwatched());
    let circle = Circle::new(a, &options, &watch).unwrap();
    let mut comparer = Comparer::new(Metric::Edit, &options).unwrap();
    // The first call indexes a.
    comparer.distance(&circle, a, Some(0), &watch).unwrap();
    let before = watch.spent();
    let found = comparer.distance(&circle, b, bound, &watch).unwrap();
    (found.map(|found| found.distance), watch.spent() - before)
}

#[test]
fn scattered_edits_and_a_long_gap_add_little_work() {
    let rng = &mut Rng::with_seed(4);
    let a = noise(rng, 150_000, ACGT);
    let (near, mut far) = (mutated(rng, &a, 10, true, ACGT), mutated(rng, &a, 4_000, true, ACGT));
    far.drain(30_000..32_000);
    let [(_, little), (distance, much)] = [near, far].map(|b| work(&a, &oriented(&b, Strand::Reverse, 777), None));
    assert!(distance > Some(4_500) && much < 2 * little, "{distance:?}: {little} and {much}");
}

#[test]
fn the_work_on_unrelated_pairs_follows_the_bound() {
    let rng = &mut Rng::with_seed(5);
    for (len, bound) in [(300, 15), (200_000, 100), (200_000, 10_000)] {
        let (distance, work) = work(&noise(rng, len, ACGT), &noise(rng, len, ACGT), Some(bound));
        assert!(distance.is_none() && work < 100 * (bound + 64), "{len} letters within {bound}: {work}");
    }
}
