use circpm_testkit::inputs::{ACGT, mutated, noise, pick, rotated};
use circpm_testkit::{Rng, for_each_seed};

use super::*;
use crate::circles::turn::tests::{both_strands, scrambled};
use crate::{Metric, Operation, Options, References, cyclic_distance, least_rotation, turn};

fn diff(reference: &[u8], circle: &[u8], options: &Options) -> Diff {
    References::new(&[reference], options).unwrap().diff(circle, None).unwrap().unwrap()
}

fn applied(reference: &[u8], differences: &[Difference]) -> Vec<u8> {
    let m = reference.len();
    let mut cells: Vec<Vec<u8>> = reference.iter().map(|&letter| vec![letter]).collect();
    for Difference { start, end, removed, inserted } in differences {
        let span = *start as usize..*end as usize;
        assert_eq!(*removed, span.clone().map(|at| reference[at % m]).collect::<Vec<u8>>());
        span.clone().for_each(|at| cells[at % m].clear());
        cells[span.start].splice(..0, inserted.iter().copied());
    }
    cells.concat()
}

fn canonical(circle: &[u8]) -> Vec<u8> {
    rotated(circle, least_rotation(circle, &Options::new()).unwrap().rotation as usize)
}

/// `circle` with a stretch inserted, deleted, replaced, doubled or inverted, anywhere.
fn with_event(rng: &mut Rng, circle: &[u8], letters: &[u8]) -> Vec<u8> {
    let circle = rotated(circle, rng.usize(..circle.len().max(1)));
    let (len, other) = (pick(rng, &[1, 2, 5, 40, 300]), pick(rng, &[1, 3, 30, 200]));
    let (stretch, rest) = circle.split_at(len.min(circle.len()));
    let mut inverted = stretch.to_vec();
    turn(&mut inverted, 0, Strand::Reverse);
    let new = noise(rng, other, letters);
    pick::<&[&[u8]]>(rng, &[&[&new, stretch], &[], &[&new], &[stretch, stretch], &[&inverted]])
        .iter()
        .chain([&rest])
        .flat_map(|part| part.iter().copied())
        .collect()
}

#[test]
fn rows_rebuild_any_edited_circle_and_no_gap_can_move_left() {
    for_each_seed(1500, |rng| {
        let letters = pick(rng, &[ACGT, ACGT, b"AT", b"AAAAAC", b"A"]);
        let (m, period) = (pick(rng, &[1, 2, 7, 30, 150, 600]), pick(rng, &[1, 3, 20, 1000, 1000, 1000]));
        let unit: Vec<u8> = noise(rng, period, letters).into_iter().cycle().take(m).collect();
        let flaws = rng.usize(..4);
        let reference = mutated(rng, &unit, flaws, false, letters);
        let mut circle = reference.clone();
        for _ in 0..rng.usize(..4) {
            circle = with_event(rng, &circle, letters);
        }
        let errors = pick(rng, &[0, 1, 3, m / 20, m / 4]);
        let noisy = mutated(rng, &circle, errors, true, letters);
        let mut circle = scrambled(rng, &noisy);

        let Diff { placement, differences } = diff(&reference, &circle, &both_strands());
        turn(&mut circle, placement.rotation, placement.strand);
        assert_eq!(canonical(&applied(&reference, &differences)), canonical(&circle));
        assert_eq!(differences.is_empty(), placement.distance == 0);
        for (index, row) in differences.iter().enumerate() {
            let next = differences.get(index + 1).map_or(differences[0].start + m as u64, |next| next.start);
            assert!(row.start < m as u64 && (row.end < next || differences.len() == 1), "rows touch");
            let before = reference[(row.start as usize + m - 1) % m];
            let is_endless = differences.len() == 1 && row.start == 0;
            match (&row.removed[..], &row.inserted[..]) {
                ([.., last], []) | ([], [.., last]) => assert!(*last != before || is_endless, "{row:?} can move"),
                (removed, inserted) => assert!(removed[0] != inserted[0] && removed.last() != inserted.last()),
            }
        }
    });
}

#[test]
fn each_planted_event_is_one_row() {
    for_each_seed(200, |rng| {
        let reference = noise(rng, 3000, ACGT);
        let mut circle = rotated(&reference, pick(rng, &[0, 1, 20, 1500, 2980]));
        let mut want = Vec::new();
        for at in [2000, 1000, 0].into_iter().skip(rng.usize(..3)) {
            let (removed, inserted) = pick(rng, &[(1, 0), (40, 0), (800, 0), (0, 2), (0, 800), (700, 600), (90, 150)]);
            circle.splice(at..at + removed, noise(rng, inserted, ACGT));
            want.push(inserted as i64 - removed as i64);
        }
        let rows = diff(&reference, &scrambled(rng, &circle), &both_strands()).differences;
        let mut got: Vec<i64> = rows.iter().map(|row| row.inserted.len() as i64 - row.removed.len() as i64).collect();
        got.sort_unstable();
        want.sort_unstable();
        assert_eq!(got, want);
    });
}

#[test]
fn substitutions_stay_apart_and_codes_match_only_in_the_reference() {
    let rng = &mut Rng::with_seed(1);
    let (left, right) = (noise(rng, 200, ACGT), noise(rng, 200, ACGT));
    let circle = |middle: &[u8]| [&left, middle, &right].concat();
    let starts = |reference: &[u8], clone: &[u8], alphabet: Alphabet| -> Vec<u64> {
        let rows = diff(&circle(reference), &circle(clone), &both_strands().alphabet(alphabet)).differences;
        rows.iter().map(|row| row.start).collect()
    };
    assert_eq!(starts(b"ACGTACG", b"CCCTATG", Alphabet::Dna), [200, 202, 205]);
    assert_eq!(starts(b"NNNNNNNNRY", b"GATTACAGac", Alphabet::Iupac), [0; 0]);
    assert_eq!(starts(b"NNNNNNNNRY", b"GATTACAGAG", Alphabet::Iupac), [209]);
    assert_eq!(starts(b"NNNNNNNNRY", b"GATTACAGAC", Alphabet::Dna), [200]);
    assert_eq!(starts(b"GATTACA", b"GATNACA", Alphabet::Iupac), [203]);
}

#[test]
fn a_barcode_of_another_length_differs_at_its_own_start() {
    for_each_seed(60, |rng| {
        let (left, right, len) = (noise(rng, 200, ACGT), noise(rng, 200, ACGT), pick(rng, &[0, 11, 18, 19, 22]));
        // No insertion of bases can move past an X.
        let circle = |barcode: &[u8]| [&left[..], if len > 20 { b"X" } else { b"A" }, barcode, &right].concat();
        let options = both_strands().alphabet(Alphabet::Iupac);
        let rows = diff(&circle(&[b'N'; 20]), &circle(&noise(rng, len, ACGT)), &options).differences;
        assert!(matches!(&rows[..], [row] if row.start == 201 && 20 + row.inserted.len() == len + row.removed.len()));
    });
}

#[test]
fn the_alignment_is_true_and_optimal() {
    for_each_seed(400, |rng| {
        let (letters, m) = (pick(rng, &[ACGT, b"AT"]), pick(rng, &[0, 1, 9, 100, 700]));
        let (a, metric) = (noise(rng, m, letters), pick(rng, &[Metric::Edit, Metric::Edit, Metric::Hamming]));
        let b = if metric == Metric::Edit { with_event(rng, &a, letters) } else { a.clone() };
        let errors = rng.usize(..=m / 10);
        let b = mutated(rng, &b, errors, metric == Metric::Edit, letters);
        let b = scrambled(rng, &b);
        let mut found = cyclic_distance(&a, &b, metric, None, &both_strands()).unwrap().unwrap();
        let cigar = cyclic_align(&a, &b, metric, &found, &both_strands()).unwrap();

        let mut turned = a.clone();
        turn(&mut turned, found.rotation, found.strand);
        let (mut pattern, mut text, mut edits) = (turned.iter(), b.iter(), 0);
        for operation in cigar.runs().iter().flat_map(|&(operation, len)| std::iter::repeat_n(operation, len)) {
            let above = (operation != Operation::Deletion).then(|| pattern.next().unwrap());
            let below = (operation != Operation::Insertion).then(|| text.next().unwrap());
            assert_eq!(above == below, operation == Operation::Equal);
            edits += u64::from(above != below);
        }
        assert_eq!((pattern.len(), text.len(), edits), (0, 0, found.distance));
        found.distance += 1;
        assert!(cyclic_align(&a, &b, metric, &found, &both_strands()).is_err());
    });
}

#[test]
fn the_alignment_keeps_a_long_gap_whole() {
    for_each_seed(40, |rng| {
        let unit = noise(rng, 30, ACGT);
        let a = [noise(rng, 900, ACGT), unit.repeat(8), noise(rng, 900, ACGT)].concat();
        let (at, len) = pick(rng, &[(500, 40), (500, 300), (900, 90)]);
        let b = [&a[..at], &a[at + len..]].concat();
        let found = cyclic_distance(&a, &b, Metric::Edit, None, &Options::new()).unwrap().unwrap();
        let cigar = cyclic_align(&a, &b, Metric::Edit, &found, &Options::new()).unwrap();
        assert!(matches!(cigar.runs(), [_, (Operation::Insertion, gap), _] if *gap == len), "{cigar}");
    });
}
