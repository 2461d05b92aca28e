//! Runs a model case through the public API, and compares. The fuzz targets use this too.

#![allow(dead_code, reason = "each test file uses its own part")]

use std::ops::ControlFlow;

use circpm::{Alphabet, Engine, Match, Matcher, Metric, Operation, Options, Pattern, Strand, Strands, Stream, Text};
use circpm_testkit::inputs::rotated;
use circpm_testkit::model::{Case, Expected, Letters, Row, reverse_complement};
use circpm_testkit::oracle::{edit_distance, hamming_distance};

pub(crate) fn matcher(case: &Case, options: Options) -> Matcher {
    try_matcher(case, options).unwrap()
}

pub(crate) fn try_matcher(case: &Case, options: Options) -> circpm::Result<Matcher> {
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
    let options = options.alphabet(alphabet).strands(strands).linear_pattern(case.linear_pattern);
    let patterns: Vec<Pattern> = case.patterns.iter().map(|(letters, k)| Pattern::new(letters, *k)).collect();
    Matcher::new_many(&patterns, if case.edit { Metric::Edit } else { Metric::Hamming }, &options)
}

pub(crate) fn text(case: &Case) -> Text<'_> {
    if case.circular_text { Text::circular(&case.text) } else { Text::linear(&case.text) }
}

/// One pattern of plain bases, forward, in a linear text.
pub(crate) fn plain_case(pattern: &[u8], k: usize, edit: bool, text: &[u8]) -> Case {
    let (patterns, text) = (vec![(pattern.to_vec(), k)], text.to_vec());
    Case { patterns, edit, letters: Letters::Dna, strands: &[false], linear_pattern: false, text, circular_text: false }
}

fn as_match(row: &Row) -> Match {
    let (best, strand) = (row.best, if row.reverse { Strand::Reverse } else { Strand::Forward });
    Match::new(best.start as u64..best.end as u64, best.rotation as u64, best.distance as u64, row.pattern, strand)
}

fn describe(case: &Case) -> String {
    let shown = |letters: &[u8]| letters[..letters.len().min(3000)].escape_ascii().to_string();
    let patterns: Vec<_> = case.patterns.iter().map(|(letters, k)| (shown(letters), k)).collect();
    format!("{patterns:?} in {:?}, {:?}", shown(&case.text), Case { patterns: vec![], text: vec![], ..case.clone() })
}

fn assert_rows<T: PartialEq + std::fmt::Debug>(what: &str, got: &[T], want: &[T], case: &Case) {
    let at = got.iter().zip(want).take_while(|(got, want)| got == want).count();
    assert_eq!(got.get(at), want.get(at), "{what}, row {at}: {}", describe(case));
}

/// Every report of `matcher` is the expected one.
pub(crate) fn assert_reports(case: &Case, expected: &Expected, matcher: &Matcher) {
    let matches: Vec<Match> = expected.matches.iter().map(as_match).collect();
    assert_rows("matches", &matcher.matches(text(case)).unwrap(), &matches, case);

    let got: Vec<_> =
        matcher.starts(text(case)).unwrap().iter().map(|r| (r.first, r.last, r.pattern, r.strand)).collect();
    let want: Vec<_> =
        expected.ranges.iter().map(|r| (r.first as u64, r.last as u64, r.pattern, as_match(r).strand)).collect();
    assert_rows("starts", &got, &want, case);

    let got: Vec<_> =
        matcher.loci(text(case)).unwrap().iter().map(|locus| (locus.first, locus.last, locus.best)).collect();
    let want: Vec<_> = expected.loci.iter().map(|row| (row.first as u64, row.last as u64, as_match(row))).collect();
    assert_rows("loci", &got, &want, case);

    let best = matches.iter().copied().min_by_key(|found| found.distance);
    assert_eq!(matcher.best(text(case)).unwrap(), best, "best: {}", describe(case));
    let any = matcher.any(text(case)).unwrap();
    assert_eq!(any.is_some(), best.is_some(), "any: {}", describe(case));
    for found in any.iter().chain(matches.first()).chain(matches.last()) {
        assert_occurrence(case, found);
        assert_alignment(case, matcher, found);
    }
}

/// Both engines give the expected reports.
pub(crate) fn assert_case(case: &Case) {
    let expected = case.expected();
    for engine in [Engine::Auto, Engine::WorstCase] {
        assert_reports(case, &expected, &matcher(case, Options::new().engine(engine)));
    }
}

fn sides(case: &Case, found: &Match) -> (Vec<u8>, Vec<u8>) {
    let turned = rotated(&case.patterns[found.pattern].0, found.rotation as usize);
    let turned = if found.strand == Strand::Reverse { reverse_complement(&turned) } else { turned };
    (turned, case.span(found.start as usize, found.end as usize))
}

/// `found` names a span and a rotation at its distance, within k.
pub(crate) fn assert_occurrence(case: &Case, found: &Match) {
    let (turned, span) = sides(case, found);
    let measure = if case.edit { edit_distance } else { hamming_distance };
    let distance = measure(&turned, &span, &|p, t| case.letters.same(p, t));
    let is_allowed = distance <= case.patterns[found.pattern].1 && (found.rotation == 0 || !case.linear_pattern);
    let is_inside = found.start < case.text.len() as u64;
    assert!(is_allowed && is_inside && distance as u64 == found.distance, "{found:?}: {}", describe(case));
}

fn assert_alignment(case: &Case, matcher: &Matcher, found: &Match) {
    let (turned, span) = sides(case, found);
    let (mut pattern, mut read, mut cost) = (turned.iter(), span.iter(), 0);
    let cigar = matcher.align(text(case), found).unwrap();
    for operation in cigar.runs().iter().flat_map(|&(operation, count)| vec![operation; count]) {
        let p = (operation != Operation::Deletion).then(|| *pattern.next().unwrap());
        let t = (operation != Operation::Insertion).then(|| *read.next().unwrap());
        assert_eq!(p.zip(t).is_some_and(|(p, t)| case.letters.same(p, t)), operation == Operation::Equal);
        cost += u64::from(operation != Operation::Equal);
    }
    assert_eq!((pattern.next(), read.next(), cost), (None, None, found.distance));
}

/// The copies are occurrences, come in order, do not overlap, and are there whenever a match is.
pub(crate) fn assert_copies(case: &Case, matcher: &Matcher) {
    let mut copies = matcher.copies(text(case)).unwrap();
    assert_eq!(copies.is_empty(), matcher.best(text(case)).unwrap().is_none(), "copies: {}", describe(case));
    assert!(copies.is_sorted_by_key(|copy| (copy.start, copy.pattern, copy.strand)));
    copies.iter().for_each(|copy| assert_occurrence(case, copy));
    copies.sort_by_key(|copy| (copy.pattern, copy.strand));
    for own in copies.chunk_by(|a, b| (a.pattern, a.strand) == (b.pattern, b.strand)) {
        let is_apart = own.windows(2).all(|pair| pair[0].end <= pair[1].start);
        let laps = own.len() > 1 && own[own.len() - 1].end > own[0].start + case.text.len() as u64;
        assert!(is_apart && !laps, "{own:?}: {}", describe(case));
    }
}

/// What `stream` reports for `text` in chunks whose lengths come from `next_len`.
pub(crate) fn streamed<T>(stream: &mut Stream<T>, mut text: &[u8], mut next_len: impl FnMut() -> usize) -> Vec<T> {
    let mut rows = Vec::new();
    let mut report = |row| {
        rows.push(row);
        ControlFlow::Continue(())
    };
    while !text.is_empty() {
        let chunk = text.split_off(..next_len().min(text.len())).unwrap();
        assert!(stream.feed(chunk, &mut report).unwrap().is_continue());
    }
    assert!(stream.finish(&mut report).unwrap().is_continue());
    rows
}
