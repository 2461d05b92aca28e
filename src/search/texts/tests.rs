use std::fmt::Debug;
use std::ops::ControlFlow;

use circpm_testkit::cases::random_case;
use circpm_testkit::inputs::{ACGT, mutated, noise, pick, rotated};
use circpm_testkit::model::Letters;
use circpm_testkit::{Rng, for_each_seed};

use crate::support::watch::Watch;
use crate::{Alphabet, Matcher, Metric, Options, Pattern, Result, Strands, Text};

type Report<'r, Row> = &'r mut dyn FnMut(usize, Row) -> ControlFlow<()>;

/// Checks one report of the many against that of each text alone, also when it is stopped at a random row.
fn check_report<Row: PartialEq + Debug>(
    rng: &mut Rng,
    texts: &[Text],
    alone: impl Fn(Text) -> Result<Vec<Row>>,
    many: impl Fn(Report<Row>) -> Result<ControlFlow<()>>,
) {
    let rows_of = |(index, &text)| alone(text).unwrap().into_iter().map(move |row| (index, row));
    let expected: Vec<(usize, Row)> = texts.iter().enumerate().flat_map(rows_of).collect();
    let most = if rng.usize(..4) == 0 { rng.usize(1..=expected.len() + 1) } else { usize::MAX };
    let mut rows = Vec::new();
    let flow = many(&mut |index, row| {
        rows.push((index, row));
        if rows.len() < most { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    assert_eq!(rows, expected[..most.min(expected.len())]);
    assert_eq!(flow.unwrap().is_break(), most <= expected.len());
}

fn check(rng: &mut Rng, matcher: &Matcher, letters: &[Vec<u8>]) {
    let circles = pick(rng, &[0, 0, 1, 4]);
    let text = |letters| if rng.usize(..4) < circles { Text::circular(letters) } else { Text::linear(letters) };
    let texts = &letters.iter().map(Vec::as_slice).map(text).collect::<Vec<_>>();
    check_report(rng, texts, |text| matcher.starts(text), |report| matcher.find_starts_many(texts, report));
    check_report(rng, texts, |text| matcher.matches(text), |report| matcher.find_matches_many(texts, report));
    check_report(rng, texts, |text| matcher.loci(text), |report| matcher.find_loci_many(texts, report));
    check_report(rng, texts, |text| matcher.copies(text), |report| matcher.find_copies_many(texts, report));
    let best = |text: Text| matcher.best(text).map(Vec::from_iter);
    check_report(rng, texts, best, |report| matcher.find_best_many(texts, report));
}

/// `letters` in pieces of up to `longest`, so that occurrences lie across the seams.
fn cut(rng: &mut Rng, mut letters: &[u8], longest: usize) -> Vec<Vec<u8>> {
    let mut pieces = Vec::new();
    while !letters.is_empty() {
        pieces.push(letters.split_off(..rng.usize(..=longest).min(letters.len())).unwrap().to_vec());
    }
    pieces
}

#[test]
fn any_case_among_other_texts_gives_the_rows_of_each_alone() {
    for_each_seed(150, |rng| {
        let case = random_case(rng, 40);
        let alphabet = match case.letters {
            Letters::Bytes => Alphabet::Bytes,
            Letters::Caseless => Alphabet::Caseless,
            Letters::Dna => Alphabet::Dna,
            Letters::Iupac => Alphabet::Iupac,
        };
        let strands = match case.strands {
            [false] => Strands::Forward,
            [true] => Strands::Reverse,
            _ => Strands::Both,
        };
        let options = Options::new().alphabet(alphabet).strands(strands).linear_pattern(case.linear_pattern);
        let patterns: Vec<Pattern> = case.patterns.iter().map(|(letters, k)| Pattern::new(letters, *k)).collect();
        let metric = if case.edit { Metric::Edit } else { Metric::Hamming };
        let matcher = Matcher::new_many(&patterns, metric, &options.threads(pick(rng, &[1, 1, 3]))).unwrap();
        let mut texts = Vec::new();
        for piece in cut(rng, &case.text, 120) {
            texts.extend((0..rng.usize(..20)).map(|len| vec![b'#'; len * len % 90]));
            texts.push(piece);
        }
        check(rng, &matcher, &texts);
    });
}

/// A panel of noisy primers, and reads with a copy of one about every `spacing` letters.
fn panel(rng: &mut Rng, options: &Options, spacing: usize) -> (Matcher, Vec<Vec<u8>>) {
    let mut primers: Vec<Vec<u8>> = (0..rng.usize(4..9)).map(|nth| noise(rng, 22 + nth % 3, ACGT)).collect();
    // Two that compete for the same places.
    primers.push(mutated(rng, &primers[0], 1, true, ACGT));
    let (metric, mut letters) = (pick(rng, &[Metric::Edit, Metric::Edit, Metric::Hamming]), Vec::new());
    while letters.len() < 4000 {
        let (primer, errors, gap) = (rng.usize(..primers.len()), rng.usize(..7), rng.usize(..2 * spacing));
        let copy = rotated(&primers[primer], if options.linear_pattern { 0 } else { rng.usize(..20) });
        let mut copy = mutated(rng, &copy, errors, metric == Metric::Edit, ACGT);
        if rng.bool() {
            crate::reverse_complement(&mut copy);
        }
        letters.extend([copy, noise(rng, gap, ACGT)].concat());
    }
    let patterns: Vec<Pattern> = primers.iter().map(|letters| Pattern::new(letters, 5)).collect();
    let mut reads = cut(rng, &letters, 150);
    reads.insert(rng.usize(..reads.len()), letters.repeat(pick(rng, &[0, 0, 0, 0, 0, 0, 0, 5])));
    (Matcher::new_many(&patterns, metric, options).unwrap(), reads)
}

#[test]
fn a_panel_in_reads_gives_the_rows_of_each_alone() {
    for_each_seed(30, |rng| {
        let strands = pick(rng, &[Strands::Forward, Strands::Reverse, Strands::Both]);
        let options = Options::new().alphabet(Alphabet::Dna).strands(strands).threads(pick(rng, &[1, 1, 2]));
        let (options, spacing) = (options.linear_pattern(rng.usize(..3) > 0), pick(rng, &[30, 200]));
        let (matcher, reads) = panel(rng, &options, spacing);
        check(rng, &matcher, &reads);
    });
}

#[test]
fn joining_spares_most_of_the_work() {
    let rng = &mut Rng::with_seed(1);
    let primers: Vec<Vec<u8>> = (0..16).map(|_| noise(rng, 24, ACGT)).collect();
    let patterns: Vec<Pattern> = primers.iter().map(|letters| Pattern::new(letters, 5)).collect();
    let matcher = Matcher::new_many(&patterns, Metric::Edit, &Options::new().linear_pattern(true)).unwrap();
    let letters = noise(rng, 150_000, ACGT);
    let texts: Vec<Text> = letters.chunks(150).map(Text::linear).collect();
    let search =
        super::ManyTexts { compiled: &matcher.0, memory: &matcher.1, texts: &texts, report: super::Report::Loci };
    let (joined, alone, go_on) = (Watch::unwatched(), Watch::unwatched(), &mut |_, _| ControlFlow::Continue(()));
    assert!(search.run(0..texts.len(), &joined, &mut |_| {}, go_on).unwrap().is_continue());
    (0..texts.len()).for_each(|index| assert!(search.alone(index, &alone, go_on).unwrap().is_continue()));
    assert!(3 * joined.spent() < alone.spent(), "{} and {}", joined.spent(), alone.spent());
}
