//! The search as users see it: known answers, symmetries, and texts of many blocks.

mod support;

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use circpm::{Engine, ErrorKind, Match, Matcher, Metric, Options, Strand, Text};
use circpm_testkit::cases::random_case;
use circpm_testkit::inputs::{ACGT, mutated, noise, pick, planted, rotated};
use circpm_testkit::model::{Case, reverse_complement};
use circpm_testkit::{Rng, for_each_seed};
use support::{matcher, plain_case, streamed, text};

fn match_at(pattern: &[u8], metric: Metric, engine: Engine, text: &[u8], start: u64) -> Option<Match> {
    let matcher = Matcher::new(pattern, metric, 2, &Options::new().engine(engine)).unwrap();
    matcher.matches(text).unwrap().into_iter().find(|found| found.start == start)
}

#[test]
fn the_papers_first_figure() {
    for engine in [Engine::Auto, Engine::WorstCase] {
        assert!(match_at(b"abcbbbb", Metric::Hamming, engine, b"aaccbcbbabbb", 4).is_some());
        assert!(match_at(b"abcbbbb", Metric::Edit, engine, b"aacbbcbacbcb", 3).is_some());
        assert!(match_at(b"abcbbbb", Metric::Hamming, engine, b"aacbbcbacbcb", 3).is_none());
    }
    // The drawn witnesses, both of rotation 3.
    for (metric, text, span) in [(Metric::Hamming, b"aaccbcbbabbb", 4..11), (Metric::Edit, b"aacbbcbacbcb", 3..11)] {
        let matcher = Matcher::new(b"abcbbbb", metric, 2, &Options::new()).unwrap();
        assert!(matcher.align(text, &Match::new(span, 3, 2, 0, Strand::Forward)).is_ok());
    }
}

#[test]
fn the_papers_second_figure() {
    for engine in [Engine::Auto, Engine::WorstCase] {
        for (start, rotation) in [(2, 1), (4, 3), (5, 4)] {
            let found = match_at(b"abcabac", Metric::Hamming, engine, b"cabbabbcadcaa", start).unwrap();
            assert!((found.distance, found.rotation) <= (2, rotation));
        }
    }
}

#[test]
fn rotating_a_circular_text_only_moves_the_starts() {
    for_each_seed(300, |rng| {
        let case = Case { circular_text: true, ..random_case(rng, 60) };
        let (matcher, n) = (matcher(&case, Options::new()), case.text.len() as u64);
        let turn = rng.u64(..=n);
        let mut moved = matcher.matches(Text::circular(&rotated(&case.text, turn as usize))).unwrap();
        for found in &mut moved {
            let start = (found.start + turn) % n;
            (found.start, found.end) = (start, start + found.end - found.start);
        }
        moved.sort_by_key(|found| found.start);
        assert_eq!(moved, matcher.matches(text(&case)).unwrap());
    });
}

#[test]
fn the_other_strand_mirrors_hamming_starts_and_keeps_the_best_edit_distance() {
    for_each_seed(200, |rng| {
        let m = rng.usize(1..120);
        let (pattern, k, edit) = (noise(rng, m, ACGT), rng.usize(..=m / 4), rng.bool());
        let case =
            Case { strands: &[false, true], ..plain_case(&pattern, k, edit, &planted(rng, &pattern, k, edit, ACGT)) };
        let (matcher, other, n) =
            (matcher(&case, Options::new()), reverse_complement(&case.text), case.text.len() as u64);
        let least = |text: &[u8]| matcher.best(text).unwrap().map(|found| found.distance);
        assert_eq!(least(&case.text), least(&other));
        if !edit {
            let here = matcher.matches(&case.text).unwrap().into_iter();
            let there = matcher.matches(&other).unwrap().into_iter();
            let mut mirrored: Vec<_> =
                there.map(|f| (n - f.end, f.strand == Strand::Forward, f.rotation, f.distance)).collect();
            mirrored.sort_unstable();
            assert_eq!(
                mirrored,
                here.map(|f| (f.start, f.strand == Strand::Reverse, f.rotation, f.distance)).collect::<Vec<_>>()
            );
        }
    });
}

/// Two patterns in a text of several blocks, with copies on every seam of a block, a batch, and the circle.
fn long_case(rng: &mut Rng) -> Case {
    let (edit, n) = (rng.bool(), 600_000);
    let patterns = vec![(noise(rng, 9, ACGT), 1), (noise(rng, 14, ACGT), 2)];
    let mut text = noise(rng, n, ACGT);
    for seam in (0..n).step_by(1 << 12) {
        let (pattern, k) = &patterns[rng.usize(..2)];
        let copies = pattern.repeat(pick(rng, &[1, 1, 2, 5]));
        let array = mutated(rng, &copies, *k, edit, ACGT);
        let from = seam + n - rng.usize(..array.len() + 16);
        array.iter().enumerate().for_each(|(at, &letter)| text[(from + at) % n] = letter);
    }
    Case { patterns, strands: &[false, true], circular_text: rng.bool(), ..plain_case(b"", 0, edit, &text) }
}

#[test]
fn blocks_threads_and_chunks_change_nothing() {
    for_each_seed(4, |rng| {
        let case = long_case(rng);
        let expected = case.expected();
        for threads in [1, 3] {
            let matcher = matcher(&case, Options::new().threads(threads));
            support::assert_reports(&case, &expected, &matcher);
            let mut next_len = || pick(rng, &[0, 1, 13, 5000, 40_000, 65_551, 100_000]);
            assert!(
                streamed(&mut matcher.stream_starts(), &case.text, &mut next_len)
                    == matcher.starts(&case.text).unwrap()
            );
            assert!(
                streamed(&mut matcher.stream_matches(), &case.text, &mut next_len)
                    == matcher.matches(&case.text).unwrap()
            );
            assert!(
                streamed(&mut matcher.stream_loci(), &case.text, &mut next_len) == matcher.loci(&case.text).unwrap()
            );
        }
    });
}

#[test]
fn a_text_that_is_all_matches_is_one_range_with_threads_too() {
    let text = b"AC".repeat(300_000);
    let matcher = Matcher::new(&b"AC".repeat(8), Metric::Hamming, 1, &Options::new().threads(2)).unwrap();
    let ranges = matcher.starts(&text).unwrap();
    assert_eq!(ranges.iter().map(|range| (range.first, range.last)).collect::<Vec<_>>(), [(0, 599_984)]);
    assert!(matcher.matches(&text).unwrap().iter().map(|found| found.start).eq(0..=599_984));
}

#[test]
fn callbacks_run_on_the_calling_thread_and_stop_the_workers() {
    let case = long_case(&mut Rng::with_seed(1));
    let (caller, mut calls) = (std::thread::current().id(), 0);
    let flow = matcher(&case, Options::new().threads(4)).find_loci(text(&case), |locus| {
        assert_eq!(std::thread::current().id(), caller);
        calls += usize::from(locus.first > 300_000);
        if calls > 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    assert_eq!((flow, calls), (Ok(ControlFlow::Break(())), 1));
}

#[test]
fn a_stream_counts_past_32_bits() {
    let pattern = noise(&mut Rng::with_seed(2), 4000, ACGT);
    let mut stream = Matcher::new(&pattern, Metric::Edit, 0, &Options::new()).unwrap().stream_matches();
    let filler = vec![b'N'; 1 << 22];
    for _ in 0..1025 {
        assert!(stream.feed(&filler, |found| panic!("{found:?}")).unwrap().is_continue());
    }
    let found = streamed(&mut stream, &rotated(&pattern, 7), || 999);
    assert_eq!(found, [Match::new(1025 << 22..(1025 << 22) + 4000, 7, 0, 0, Strand::Forward)]);
}

#[test]
fn a_stopped_stream_stays_silent_until_it_is_finished() {
    let matcher = Matcher::new(b"ACGT", Metric::Hamming, 0, &Options::new()).unwrap();
    let (mut stream, chunk) = (matcher.stream_matches(), b"ACGTxx".repeat(20_000));
    assert!(stream.feed(&chunk, |_| ControlFlow::Break(())).unwrap().is_break());
    assert!(stream.feed(&chunk, |found| panic!("{found:?}")).unwrap().is_break());
    assert!(stream.finish(|found| panic!("{found:?}")).unwrap().is_break());
    assert_eq!(streamed(&mut stream, b"xGTAC", || 2), matcher.matches(b"xGTAC").unwrap());
}

#[test]
fn the_interrupt_ends_a_search_without_hits() {
    let text = noise(&mut Rng::with_seed(3), 8_000_000, ACGT);
    for threads in [1, 2] {
        let seen = Arc::new(AtomicU64::new(u64::MAX));
        let done = Arc::clone(&seen);
        let options = Options::new().threads(threads).interrupt(move |progress| {
            done.store(progress.done, Ordering::Relaxed);
            ControlFlow::Break(())
        });
        let matcher = Matcher::new(b"qwertyuiopasdfghjklzxcvbnm", Metric::Edit, 6, &options).unwrap();
        assert_eq!(matcher.loci(&text).unwrap_err().kind(), ErrorKind::Interrupted);
        assert!(seen.load(Ordering::Relaxed) < 8_000_000);
    }
}

#[test]
fn a_stream_loses_no_start_at_the_seam_of_a_batch() {
    let text = b"AC".repeat(100_000);
    let mut stream = Matcher::new(&b"AC".repeat(8), Metric::Hamming, 0, &Options::new()).unwrap().stream_starts();
    for chunk in [1000, 70_000] {
        let ranges = streamed(&mut stream, &text, || chunk);
        assert_eq!(ranges.iter().map(|range| (range.first, range.last)).collect::<Vec<_>>(), [(0, 199_984)]);
    }
}
