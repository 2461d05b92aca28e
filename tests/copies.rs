//! The rule by which a locus is split into copies.

mod support;

use circpm::{Match, Options};
use circpm_testkit::inputs::{ACGT, mutated, noise, rotated};
use circpm_testkit::model::Case;
use circpm_testkit::{Rng, for_each_seed};
use support::{matcher, plain_case, text};

fn copies(case: &Case) -> Vec<(u64, u64, u64, u64)> {
    let copies = matcher(case, Options::new()).copies(text(case)).unwrap();
    copies.iter().map(|copy| (copy.start, copy.end, copy.rotation, copy.distance)).collect()
}

fn unit() -> Vec<u8> {
    noise(&mut Rng::with_seed(5), 100, ACGT)
}

#[test]
fn three_and_a_half_copies_give_three_rows() {
    let read = [&[b'N'; 50], &rotated(&unit(), 30).repeat(4)[..350], &[b'N'; 50]].concat();
    for (k, edit) in [(0, false), (8, false), (8, true)] {
        assert_eq!(
            copies(&plain_case(&unit(), k, edit, &read)),
            [(50, 150, 30, 0), (150, 250, 30, 0), (250, 350, 30, 0)]
        );
    }
}

#[test]
fn a_doubled_assembly_gives_two_rows_whatever_its_topology() {
    let mut assembly = rotated(&unit(), 61).repeat(2);
    assembly[2] = b'N';
    for edit in [false, true] {
        assert_eq!(copies(&plain_case(&unit(), 5, edit, &assembly)), [(0, 100, 61, 1), (100, 200, 61, 0)]);
    }
    for_each_seed(150, |rng| {
        let (edit, linear_pattern) = (rng.bool(), rng.bool());
        let mut circle = [(); 2].map(|()| mutated(rng, &unit(), 4, edit, ACGT)).concat();
        circle.rotate_left(rng.usize(..190));
        let case = Case { circular_text: true, linear_pattern, ..plain_case(&unit(), 12, edit, &circle) };
        assert_eq!(copies(&case).len(), 2);
    });
}

#[test]
fn the_origin_of_a_circle_cuts_no_copy() {
    let case = |text: &[u8]| Case { circular_text: true, linear_pattern: true, ..plain_case(&unit(), 4, true, text) };
    assert_eq!(copies(&case(&rotated(&unit(), 2))), [(98, 198, 0, 0)]);
    assert_eq!(copies(&case(&rotated(&unit().repeat(2), 2))), [(98, 198, 0, 0), (198, 298, 0, 0)]);
}

#[test]
fn a_copy_that_is_longer_than_its_circle_is_the_only_one() {
    let case = Case { circular_text: true, ..plain_case(b"TTTuYaAnGaYYRaCA", 15, true, b"AAAAAANRTgn") };
    support::assert_copies(&case, &matcher(&case, Options::new()));
    assert_eq!(copies(&case).len(), 1);
}

#[test]
fn copies_line_up_across_indels_and_on_the_reverse_strand() {
    let mut read = rotated(&unit(), 10).repeat(4);
    read.remove(320);
    read.insert(240, b'N');
    read.drain(101..103);
    let case = Case { strands: &[false, true], ..plain_case(&unit(), 6, true, &read) };
    let mirrored = Case { text: circpm_testkit::model::reverse_complement(&read), ..case.clone() };
    for case in [case, mirrored] {
        let found = copies(&case);
        assert_eq!(found.iter().map(|copy| copy.2).collect::<Vec<_>>(), [found[0].2; 4]);
        assert_eq!(found.iter().map(|copy| copy.3).sum::<u64>(), 4);
    }
}

#[test]
fn a_linear_pattern_gets_the_most_copies_at_the_least_total_distance() {
    fn best(matches: &[Match], from: u64) -> (usize, i64) {
        let with = |(at, found): (usize, &Match)| {
            let (count, gain) = best(&matches[at + 1..], found.end);
            (count + 1, gain - found.distance as i64)
        };
        matches.iter().enumerate().filter(|(_, found)| found.start >= from).map(with).max().unwrap_or_default()
    }
    for_each_seed(300, |rng| {
        let case =
            Case { linear_pattern: true, ..plain_case(&noise(rng, 6, b"AC"), 2, rng.bool(), &noise(rng, 26, b"AC")) };
        let matcher = matcher(&case, Options::new());
        if matcher.loci(&case.text).unwrap().len() == 1 {
            let found = copies(&case);
            let gain = -found.iter().map(|copy| copy.3 as i64).sum::<i64>();
            assert_eq!((found.len(), gain), best(&matcher.matches(&case.text).unwrap(), 0));
        }
    });
}

/// The rule of `docs/definitions.md` for one set of candidates, each with whether it is in the locus's rotation.
fn best_set(mut candidates: Vec<(Match, bool)>) -> Vec<Match> {
    candidates.sort_by_key(|(found, _)| (found.end, found.start, found.rotation, found.distance));
    // The best set among those that end no later than each candidate, with its score.
    let mut best = vec![((0, 0, 0), Vec::new())];
    for &(found, is_lined_up) in &candidates {
        let ((lined_up, copies, distance), set) = &best[candidates.partition_point(|other| other.0.end <= found.start)];
        let score = (lined_up + u32::from(is_lined_up), copies + 1, distance - found.distance as i64);
        let latest = best.last().unwrap();
        best.push(if score > latest.0 { (score, [&set[..], &[found]].concat()) } else { latest.clone() });
    }
    best.pop().unwrap().1
}

#[test]
fn a_long_locus_follows_the_rule() {
    let mut mixed = 0;
    for_each_seed(60, |rng| {
        let (m, edit) = (rng.usize(12..60), rng.usize(..4) != 0);
        let (pattern, k) = (noise(rng, m, ACGT), m * rng.usize(10..30) / 100);
        let mut array = Vec::new();
        for _ in 0..rng.usize(3..40) {
            let errors = rng.usize(..=k + 1);
            array.extend(mutated(rng, &pattern, errors, true, ACGT));
        }
        let circular = matcher(&plain_case(&pattern, k, edit, &array), Options::new());
        let &[locus] = &circular.loci(&array).unwrap()[..] else { return };
        if locus.last - locus.first < m as u64 {
            return;
        }
        let matches = circular.matches(&array).unwrap();
        let mut want = best_set(matches.iter().map(|&found| (found, false)).collect());
        let rotation = want[0].rotation;
        if want.iter().any(|copy| copy.rotation != rotation) {
            let turned = plain_case(&rotated(&pattern, rotation as usize), k, edit, &array);
            let mut fixed = matcher(&Case { linear_pattern: true, ..turned }, Options::new()).matches(&array).unwrap();
            fixed.iter_mut().for_each(|found| found.rotation = rotation);
            want = best_set(matches.iter().chain(&fixed).map(|&found| (found, found.rotation == rotation)).collect());
            mixed += 1;
        }
        assert_eq!(circular.copies(&array).unwrap(), want);
    });
    assert!(mixed > 10);
}
