//! Planted circles, and plain oracles for what is promised exactly.

use circpm_testkit::inputs::{ACGT, noise, pick, rotated};
use circpm_testkit::model::reverse_complement;
use circpm_testkit::oracle::edit_distance;
use circpm_testkit::{Rng, for_each_seed};

use super::likelihood::{BASES, Model};
use super::wraparound::Wraparound;
use super::*;
use crate::{ErrorKind, Options, Strands, cyclic_distance};

fn dna(rng: &mut Rng, lengths: std::ops::RangeInclusive<usize>) -> Vec<u8> {
    let len = rng.usize(lengths);
    noise(rng, len, ACGT)
}

/// `source` with an error at about `percent` letters in 100, half of them substitutions.
fn noisy(rng: &mut Rng, source: &[u8], percent: usize) -> Vec<u8> {
    let mut out = Vec::new();
    for &letter in source {
        let other = pick(rng, &ACGT.iter().copied().filter(|&base| base != letter).collect::<Vec<_>>());
        match (rng.usize(..100) < percent).then(|| rng.usize(..4)) {
            None => out.push(letter),
            Some(0) => {}
            Some(1) => out.extend([other, letter]),
            Some(_) => out.push(other),
        }
    }
    out
}

fn round(circle: &[u8], len: usize) -> Vec<u8> {
    circle.iter().copied().cycle().take(len).collect()
}

fn edits(a: &[u8], b: &[u8]) -> usize {
    edit_distance(a, b, &|a, b| a == b)
}

fn apart(a: &[u8], b: &[u8]) -> usize {
    cyclic_distance(a, b, Metric::Edit, None, &Options::new()).unwrap().unwrap().distance as usize
}

fn lap(record: &[u8]) -> Option<Lap> {
    trim(record, &TrimOptions::new(), &Options::new()).unwrap()
}

fn cut(record: &[u8]) -> &[u8] {
    let lap = lap(record).unwrap();
    &record[lap.start as usize..lap.end as usize]
}

fn unit(read: &[u8]) -> Option<Consensus> {
    consensus(read, &ConsensusOptions::new(), &Options::new()).unwrap()
}

/// A read of `len` letters round `circle`, between adapters of 60 and 90.
fn rolled(rng: &mut Rng, circle: &[u8], len: usize, percent: usize) -> Vec<u8> {
    let turned = rotated(circle, rng.usize(..circle.len()));
    [dna(rng, 60..=60), noisy(rng, &round(&turned, len), percent), dna(rng, 90..=90)].concat()
}

#[test]
fn an_exact_record_is_cut_at_its_shortest_period() {
    for_each_seed(300, |rng| {
        let circle = dna(rng, 30..=400);
        let longest = pick(rng, &[25, circle.len(), 5 * circle.len()]);
        let record = round(&circle, circle.len() + rng.usize(..=longest));
        let n = record.len();
        let period = (1..=n - 20).find(|&period| record[period..] == record[..n - period]);
        let want = period.map(|period| (0, period as u64, (n - period) as u64, 0));
        assert_eq!(lap(&record).map(|lap| (lap.start, lap.end, lap.overlap, lap.errors)), want);
    });
}

#[test]
fn a_noisy_record_gives_its_circle_and_true_errors() {
    for_each_seed(60, |rng| {
        let (circle, percent) = (dna(rng, 300..=600), rng.usize(1..=2));
        let len = circle.len() + rng.usize(150..=1000);
        let record = noisy(rng, &round(&circle, len), percent);
        assert!(apart(cut(&record), &circle) <= circle.len() * percent / 50 + 4);
        let Lap { overlap, errors, .. } = lap(&record).unwrap();
        let suffix = &record[record.len() - overlap as usize..];
        let costs = circpm_testkit::oracle::prefix_distances(suffix, &record, &|a, b| a == b);
        let least = costs.into_iter().min().unwrap() as u64;
        assert!((least..=least + least / 8 + 3).contains(&errors) && errors <= overlap / 10, "{errors}, {least}");
    });
}

#[test]
fn bad_ends_are_left_out_of_the_lap() {
    for_each_seed(30, |rng| {
        let circle = dna(rng, 4000..=5000);
        let clean = round(&circle, circle.len() + 3000);
        let (head, tail) = (&clean[..300], &clean[clean.len() - 300..]);
        let ends = match rng.bool() {
            true => [noisy(rng, head, 25), noisy(rng, tail, 25)],
            false => [[&dna(rng, 0..=120), head].concat(), [tail, &dna(rng, 0..=120)].concat()],
        };
        let record = [&ends[0], &clean[300..clean.len() - 300], &ends[1]].concat();
        assert_eq!(apart(cut(&record), &circle), 0);
    });
}

#[test]
fn one_lap_of_a_multimer_may_have_a_long_gap() {
    for_each_seed(20, |rng| {
        let circle = dna(rng, 3000..=3000);
        let mut record = circle.repeat(5);
        let at = rng.usize(3500..11_000);
        record.drain(at..at + rng.usize(20..300));
        assert_eq!(apart(cut(&record), &circle), 0);
    });
}

#[test]
fn a_finished_circle_stays_whatever_repeats_it_holds() {
    for_each_seed(400, |rng| {
        let (body, repeat, spacer) = (dna(rng, 2000..=3000), dna(rng, 100..=2000), dna(rng, 300..=900));
        assert_eq!(lap(&[&repeat[..], &body, &repeat, &spacer].concat()), None);
        assert_eq!(lap(&[&spacer[..], &repeat, &body, &repeat].concat()), None);
        assert_eq!(lap(&[&repeat[..], &body, &reverse_complement(&repeat)].concat()), None);
        assert_eq!(lap(&[&[b'N'; 500], &body[..], &[b'N'; 500]].concat()), None);

        let (monomer, percent) = (dna(rng, 1..=150), rng.usize(..=2));
        let array = noisy(rng, &round(&monomer, 5 * monomer.len() + 100), percent);
        assert_eq!(lap(&rotated(&[&array[..], &body].concat(), rng.usize(..array.len()))), None);
        let array = round(&monomer, 6000);
        assert_eq!(lap(&rotated(&[&array[..], &spacer].concat(), rng.usize(..6000))), None);
    });
}

#[test]
fn a_short_overlap_must_be_exact() {
    let circle = dna(&mut Rng::with_seed(1), 3000..=3000);
    for (len, is_cut) in [(32, false), (49, false), (50, true)] {
        let mut record = round(&circle, 3000 + len);
        assert_eq!(cut(&record), circle);
        record[3000 + len / 2] = b'N';
        assert_eq!(lap(&record).is_some(), is_cut, "{len}");
    }
}

#[test]
fn the_thresholds_of_trim_are_met_exactly() {
    let circle = dna(&mut Rng::with_seed(1), 500..=500);
    let mut record = round(&circle, 600);
    [520, 550, 580].into_iter().for_each(|at| record[at] = b'N');
    let is_cut = |trimming: TrimOptions| trim(&record, &trimming, &Options::new()).map(|lap| lap.is_some());
    assert_eq!([100, 101].map(|least| is_cut(TrimOptions::new().min_overlap(least))), [Ok(true), Ok(false)]);
    assert_eq!([0.03, 0.029].map(|rate| is_cut(TrimOptions::new().max_error_rate(rate))), [Ok(true), Ok(false)]);
    for rate in [-0.1, 0.31, f64::NAN] {
        assert_eq!(is_cut(TrimOptions::new().max_error_rate(rate)).unwrap_err().kind(), ErrorKind::Argument);
    }
}

#[test]
fn a_consensus_is_near_the_unit_and_its_figures_are_true() {
    let (mut errors, mut letters) = (0, 0);
    for_each_seed(40, |rng| {
        let circle = dna(rng, 50..=300);
        let read = rolled(rng, &circle, circle.len() * 13 / 2, 10);
        let found = unit(&read).unwrap();
        (errors, letters) = (errors + apart(&found.unit, &circle), letters + circle.len());
        assert!(found.start.abs_diff(60) < 50 && found.end.abs_diff(read.len() as u64 - 90) < 50);
        let laps = round(&found.unit, (found.copies * found.unit.len() as f64).round() as usize);
        let least = edits(&laps, &read[found.start as usize..found.end as usize]) as u64;
        assert!((least..=least + least / 8).contains(&found.errors), "{}, {least}", found.errors);
    });
    assert!(errors * 400 < letters, "{errors} errors in {letters} letters");
}

#[test]
fn units_of_30_and_of_50_000_letters_are_found() {
    for (m, copies) in [(30, 20), (50_000, 4)] {
        let rng = &mut Rng::with_seed(m as u64);
        let circle = dna(rng, m..=m);
        let found = unit(&rolled(rng, &circle, m * copies, 4)).unwrap();
        assert!(apart(&found.unit, &circle) <= m / 500 && (found.copies - copies as f64).abs() < 0.5);
    }
}

#[test]
fn repeats_inside_the_unit_do_not_mislead() {
    for_each_seed(24, |rng| {
        let (unique, monomer) = (dna(rng, 250..=300), dna(rng, 40..=60));
        let halves = noisy(rng, &unique, 12);
        let inside =
            pick(rng, &[&b"A".repeat(60), &b"AC".repeat(150), &b"CAG".repeat(80), &monomer.repeat(8), &halves]).clone();
        let circle = [unique, inside].concat();
        let found = unit(&rolled(rng, &circle, 8 * circle.len(), 6)).unwrap();
        assert!(apart(&found.unit, &circle) <= circle.len() / 50, "{} of {}", found.unit.len(), circle.len());
    });
}

#[test]
fn a_read_without_a_repeat_gives_nothing() {
    for_each_seed(100, |rng| {
        let (longest, motif, circle) = (pick(rng, &[40, 3000]), dna(rng, 1..=5), dna(rng, 500..=500));
        assert_eq!(unit(&dna(rng, 0..=longest)), None);
        assert_eq!(unit(&rolled(rng, &motif, 300, 3)), None);
        assert_eq!(unit(&rolled(rng, &circle, 750, 3)), None);
    });
}

#[test]
fn a_template_gives_origin_strand_and_ties_but_hides_no_variant() {
    let both = Options::new().alphabet(Alphabet::Dna).strands(Strands::Both);
    for_each_seed(20, |rng| {
        let template = dna(rng, 600..=800);
        let with_template = |read: &[u8]| consensus(read, &ConsensusOptions::new().template(&template), &both).unwrap();
        let variant = [&template[..200], &dna(rng, 1..=100), &template[201..400], &template[430..]].concat();
        let read = reverse_complement(&rolled(rng, &variant, 9 * variant.len(), 4));
        let found = with_template(&read).unwrap();
        assert!(found.strand == Strand::Reverse && edits(&found.unit, &variant) <= 2);

        let two_copies = rolled(rng, &template, 2 * template.len(), 8);
        let found = with_template(&two_copies).unwrap();
        assert!(3 * edits(&found.unit, &template) < apart(&unit(&two_copies).unwrap().unit, &template));
        let other = dna(rng, 700..=700);
        assert_eq!(with_template(&other.repeat(4)), None);
    });
}

#[test]
fn a_template_hides_no_large_insert() {
    let both = Options::new().alphabet(Alphabet::Dna).strands(Strands::Both);
    for_each_seed(24, |rng| {
        let (template, laps) = (dna(rng, 600..=800), pick(rng, &[3, 6]));
        let clone = [&template[..200], &dna(rng, 200..=1500), &template[200..]].concat();
        let (read, is_reverse) = (rolled(rng, &clone, laps * clone.len(), 5), rng.bool());
        let read = if is_reverse { reverse_complement(&read) } else { read };
        let found = consensus(&read, &ConsensusOptions::new().template(&template), &both).unwrap().unwrap();
        assert!((found.strand == Strand::Reverse) == is_reverse && edits(&found.unit, &clone) <= clone.len() / 40);
    });
}

/// Any letters, however repetitive, must give a sound answer or none.
#[test]
fn odd_inputs_give_sound_answers() {
    for_each_seed(1500, |rng| {
        let letters = pick(rng, &[&b"A"[..], b"AT", b"ACGT", b"\0\xff", b"ACDEFGHIKLMNPQ"]);
        let mut record = Vec::new();
        let motifs = [12, 40, 150].map(|longest| rng.usize(1..longest)).map(|len| noise(rng, len, letters));
        for _ in 0..rng.usize(..5) {
            let (part, percent) = (round(&motifs[rng.usize(..3)], rng.usize(..250)), pick(rng, &[0, 0, 3, 20]));
            record.extend(noisy(rng, &part, percent));
        }
        let trimming = TrimOptions::new().min_overlap(rng.usize(1..30)).max_error_rate(0.3 * rng.f64());
        if let Some(lap) = trim(&record, &trimming, &Options::new()).unwrap() {
            assert!(lap.start < lap.end && lap.end < record.len() as u64 && lap.errors <= lap.overlap * 3 / 10);
        }
        let mut wanted = ConsensusOptions::new().min_unit(10).min_copies(1.0);
        if motifs[2].len() >= 10 && rng.bool() {
            wanted = wanted.template(&motifs[2]);
        }
        if let Some(found) = consensus(&record, &wanted, &Options::new()).unwrap() {
            let laps = round(&found.unit, (found.copies * found.unit.len() as f64).round() as usize);
            let span = &record[found.start as usize..found.end as usize];
            assert!(found.unit.len() <= record.len() && laps.len().abs_diff(span.len()) <= found.errors as usize);
        }
    });
}

/// The likelihood of `read` under `model`, summed over the whole table.
fn likelihood(model: &Model, unit: &[u8], read: &[u8]) -> f64 {
    let [equal, substituted, inserted, deleted] = model.chances().map(f64::from);
    let mut row: Vec<f64> = (0..=read.len()).map(|at| inserted.powi(at as i32)).collect();
    for &letter in unit {
        let mut corner = row[0];
        row[0] *= deleted;
        for at in 1..=read.len() {
            let paired = corner * if letter == read[at - 1] { equal } else { substituted };
            corner = row[at];
            row[at] = paired + row[at] * deleted + row[at - 1] * inserted;
        }
    }
    row[read.len()]
}

#[test]
fn factors_are_those_of_the_whole_table_on_every_cpu() {
    for_each_seed(6, |rng| {
        let (unit, watch) = (dna(rng, 90..=90), Watch::unwatched());
        let read = [&unit[..15], &noisy(rng, &unit[15..75], 10), &unit[75..]].concat();
        let alignment = Wraparound::new(&unit, &read, &watch).unwrap().unwrap();
        let model = Model::new(&unit, &read, &alignment).unwrap();
        let factors = model.factors(&watch).unwrap();
        simd::for_each_level(|| assert!(model.factors(&watch).unwrap() == factors));
        for (at, factors) in factors.iter().enumerate().take(80).skip(10) {
            let check = |got: f32, removed: usize, inserted: &[u8]| {
                let edited = [&unit[..at], inserted, &unit[at + removed..]].concat();
                let prior = 4f64.powi(removed as i32 - inserted.len() as i32);
                let want = prior * likelihood(&model, &edited, &read) / likelihood(&model, &unit, &read);
                assert!((f64::from(got) / want - 1.0).abs() < 0.02, "{got}, not {want}, at {at}");
            };
            check(factors.without, 1, &[]);
            for (index, &factor) in factors.bases.iter().enumerate() {
                check(factor, usize::from(index < BASES), &[model.bases[index % BASES]]);
            }
        }
    });
}
