//! Every operation on every back end, against plain slices.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::atomic::AtomicBool;

use circpm_testkit::inputs::{mutated, nearly_periodic, noise, pick};
use circpm_testkit::{Rng, for_each_seed};

use super::breaks::Breaks;
use super::grammar::{Parsed, Parser, Span, Symbols};
use super::indexed::{Indexed, SortedBytes, Spelled};
use super::letters::Letters;
use super::sampled::{Packed, Sampled};
use super::standard::{FoldedLetters, Standard};
use super::{Pillar, Progression};
use crate::block::Needle;
use crate::limits::{MAX_FRAGMENT_LEN, MAX_K, MAX_PATTERN_LEN};
use crate::paper::mismatch::Strings;
use crate::paper::mismatch::branches::{Branch, entered_during};
use crate::paper::queries::PatternPlan;
use crate::support::watch::Watch;
use crate::{Error, ErrorKind, Metric, Options, Strand};

fn fibonacci(len: usize) -> Vec<u8> {
    let (mut shorter, mut longer) = (b"b".to_vec(), b"a".to_vec());
    while longer.len() < len {
        (longer, shorter) = ([&longer[..], &shorter].concat(), longer);
    }
    longer[..len].to_vec()
}

/// Two strings, not empty, that share long stretches.
fn two_strings(rng: &mut Rng) -> [Vec<u8>; 2] {
    let every_byte: Vec<u8> = (0..=255).collect();
    let letters = pick(rng, &[&b"ab"[..], b"\0\xff", b"ACGT", b"ACGTNacgtn", &every_byte]);
    let len = pick(rng, &[2, 30, 300, 3000, 12_000]);
    let source: Vec<u8> = match rng.usize(..6) {
        0 => fibonacci(len),
        1 => (0..len).map(|at| b'a' + at.count_ones() as u8 % 2).collect(),
        2 => (0..8).flat_map(|_| vec![pick(rng, letters); rng.usize(1..=len / 2)]).collect(),
        3 => nearly_periodic(rng, len, 1, false, letters).0,
        4 => {
            let unit_len = rng.usize(1..6);
            let unit = noise(rng, unit_len, letters);
            let group = [unit.repeat(rng.usize(1..9)), noise(rng, 1, letters)].concat();
            group.repeat(len / group.len() + 1)
        }
        _ => noise(rng, len, letters),
    };
    [0, 1].map(|_| {
        let (skipped, flaws) = (rng.usize(..source.len().div_ceil(3)), pick(rng, &[0, 0, 1, 4]));
        mutated(rng, &source[skipped..], flaws, false, letters)
    })
}

/// `spell` turns what `access` gives into the letter.
fn assert_plain<P: Pillar>(
    rng: &mut Rng,
    strings: &P,
    wholes: [P::Fragment; 2],
    plain: &[Vec<u8>; 2],
    spell: impl Fn(u32) -> u32,
) {
    // Through two extractions, so that offsets must add up.
    let part = |side: usize, Range { start, end }: Range<usize>| {
        let outer = strings.extract(wholes[side], start as u64 / 2, plain[side].len() as u64);
        (strings.extract(outer, (start - start / 2) as u64, (end - start / 2) as u64), &plain[side][start..end])
    };
    for _ in 0..60 {
        let (side, other, longest) = (rng.usize(..2), rng.usize(..2), pick(rng, &[1, 5, 40, 400, 20_000]));
        let start = rng.usize(..=plain[side].len());
        let (a, p) = part(side, start..plain[side].len().min(start + rng.usize(..=longest)));
        // The other fragment usually lies at or around a place that begins like this one.
        let (room, from) = (plain[other].len(), rng.usize(..=plain[other].len()));
        let alike = (from..room).chain(0..from).find(|&at| plain[other][at..].starts_with(&p[..p.len().min(24)]));
        let (at, margin) = (alike.unwrap_or(from), pick(rng, &[0, 1, p.len() / 2, p.len()]).min(p.len()));
        let before = pick(rng, &[0, margin / 2, margin]).min(at);
        let (b, t) = part(other, at - before..room.min(at + p.len() + margin - before));

        assert_eq!((strings.length(a), strings.length(b)), (p.len() as u64, t.len() as u64));
        assert_eq!(strings.lcp(a, b), p.iter().zip(t).take_while(|(p, t)| p == t).count() as u64);
        assert_eq!(strings.lcp_r(a, b), p.iter().rev().zip(t.iter().rev()).take_while(|(p, t)| p == t).count() as u64);
        if !p.is_empty() {
            let index = rng.usize(..p.len());
            assert_eq!(spell(strings.access(a, index as u64)), u32::from(p[index]));
            let starts: Vec<u64> = (0..t.len() as u64).filter(|&at| t[at as usize..].starts_with(p)).collect();
            assert_eq!(strings.ipm(a, b).iter().collect::<Vec<_>>(), starts);
        }
    }
}

#[test]
fn standard() {
    for_each_seed(100, |rng| {
        let (plain, mut scratch) = (two_strings(rng), FoldedLetters::default());
        let needle =
            Needle::new(&plain[0], 0, Metric::Hamming, Strand::Forward, &Options::new(), &Watch::unwatched()).unwrap();
        let watch = Watch::unwatched();
        let strings = Standard::new(&needle, &plain[1], &mut scratch, &watch).unwrap();
        let strings = if rng.bool() { strings.indexed() } else { strings };
        assert_plain(rng, &strings, [strings.pattern(), strings.text()], &plain, |letter| letter);
    });
}

fn assert_sampled(rng: &mut Rng, sides: [Letters; 2], plain: &[Vec<u8>; 2], spell: impl Fn(u32) -> u32) {
    let watch = Watch::unwatched();
    let strings = Sampled::new(sides, pick(rng, &[0, 1 << 20]), &watch);
    let strings = if rng.usize(..4) > 0 { strings.indexed(rng.usize(1..12)) } else { strings };
    assert_plain(rng, &strings, strings.wholes(), plain, spell);
}

#[test]
fn read_only() {
    for_each_seed(200, |rng| {
        let plain = two_strings(rng);
        assert_sampled(rng, plain.each_ref().map(|bytes| Letters::plain(bytes)), &plain, |letter| letter);
    });
}

#[test]
fn packed() {
    for_each_seed(300, |rng| {
        let (plain, mut packed, mut buffer) = (two_strings(rng), Packed::new(), Vec::new());
        plain.iter().for_each(|letters| packed.add(letters, &Watch::unwatched()).unwrap());
        let (sides, mut spelling) = ([0, 1].map(|side| packed.string(side).numbers), [0; 256]);
        for (side, (letters, plain)) in sides.iter().zip(&plain).enumerate() {
            let start = rng.usize(..=plain.len());
            let end = rng.usize(start..=plain.len());
            assert_eq!(
                packed.string(side).part(start, end).unpack(&mut buffer, &Watch::unwatched()).unwrap(),
                &plain[start..end]
            );
            (0..plain.len()).for_each(|at| spelling[usize::from(letters.get(at))] = plain[at]);
        }
        assert_sampled(rng, sides, &plain, |code| spelling[code as usize].into());
    });
}

fn count_mismatches(sides: [Letters; 2], k: u64, watch: &Watch) -> crate::Result<u64> {
    let backend = Sampled::new(sides, 0, watch);
    let strings = Strings::new(&backend, backend.wholes()[0], backend.wholes()[1], watch);
    PatternPlan::new(&strings, Metric::Hamming, k)?.count(&strings, u64::MAX)
}

fn packed_pair(plain: &[Vec<u8>; 2]) -> Packed<'static> {
    let mut packed = Packed::new();
    plain.iter().for_each(|letters| packed.add(letters, &Watch::unwatched()).unwrap());
    packed
}

#[test]
fn one_pass_finds_every_occurrence_of_every_break() {
    let mut counters = [Branch::ShortGrams, Branch::LongGrams, Branch::SkippedRun].map(|branch| (branch, 0));
    for_each_seed(400, |rng| {
        let (plain, watch) = (two_strings(rng), Watch::unwatched());
        let (packed, [pattern, text]) = (packed_pair(&plain), &plain);
        let is_packed = rng.bool();
        let sides =
            [0, 1].map(|side| if is_packed { packed.string(side).numbers } else { Letters::plain(&plain[side]) });
        let len = pick(rng, &[3, 30, 300, 1000]).min(pattern.len());
        let len = rng.usize(len.div_ceil(2)..=len);
        let is_break = |at: usize| (1..=len / 16).all(|q| pattern[at..at + len - q] != pattern[at + q..at + len]);
        let mut breaks = Breaks::new(len as u64);
        let positions = (0..12).map(|_| rng.usize(..=pattern.len() - len));
        breaks.positions.extend(positions.filter(|&at| is_break(at)).map(|at| at as u64));
        let backend = Sampled::new(sides, 0, &watch);
        let strings = Strings::new(&backend, backend.wholes()[0], backend.wholes()[1], &watch);
        for span in [0..text.len(), rng.usize(..=text.len() / 2)..rng.usize(text.len() / 2..=text.len())] {
            let mut got = BTreeSet::new();
            let entered = entered_during(|| {
                let span = span.start as u64..span.end as u64;
                breaks
                    .find(&strings, span, &mut |at, start| Ok(_ = got.insert((at as usize, start as usize))))
                    .unwrap();
            });
            let pairs = breaks.positions.iter().flat_map(|&at| span.clone().map(move |start| (at as usize, start)));
            let want = pairs.filter(|&(at, start)| text[start..span.end].starts_with(&pattern[at..at + len]));
            assert_eq!(got, want.collect());
            counters.iter_mut().for_each(|(branch, count)| *count += usize::from(!got.is_empty() && entered(*branch)));
        }
    });
    assert!(counters.iter().all(|&(_, count)| count >= 5), "{counters:?}");
}

#[test]
fn the_words_that_are_read_do_not_grow_with_k() {
    let (rng, m, n) = (&mut Rng::with_seed(1), 1 << 18, 1 << 22);
    let sparse = (0..m).map(|_| if rng.usize(..100) == 0 { pick(rng, b"CGT") } else { b'A' }).collect();
    // In the run of one letter, nearly every short q-gram of the second pattern is found.
    for plain in [[noise(rng, m, b"ACGT"), noise(rng, n, b"ACGT")], [sparse, vec![b'A'; n]]] {
        let packed = packed_pair(&plain);
        let packed = [0, 1].map(|side| packed.string(side).numbers);
        for (sides, per_word) in [(packed, 28), (plain.each_ref().map(|bytes| Letters::plain(bytes)), 7)] {
            for k in [2, 32] {
                let watch = Watch::unwatched();
                assert_eq!(count_mismatches(sides, k, &watch), Ok(0));
                // Two passes, one for each half of the pattern. Each costs 8 units a word, and up to 16 more on samples.
                let per_word = watch.spent() * per_word / n as u64;
                assert!(per_word <= 80, "{per_word} for each word at k = {k}");
            }
        }
    }
}

#[test]
fn a_stop_ends_a_long_search_early_and_with_an_error() {
    let letters = noise(&mut Rng::with_seed(1), 1 << 16, b"ACGT").repeat(1 << 7);
    let sides = [&letters[..1 << 9], &letters].map(Letters::plain);
    let search = |is_stopped: bool| {
        let flag = AtomicBool::new(is_stopped);
        let watch = Watch::until(&flag);
        (count_mismatches(sides, 0, &watch), watch.spent())
    };
    let ((count, all), (stopped, part)) = (search(false), search(true));
    assert!(count.unwrap() > 0 && stopped == Err(Error::INTERRUPTED) && part < all / 10, "{part} of {all}");
}

#[test]
fn edit_distance_takes_the_longest_text_and_refuses_what_is_past_a_limit() {
    /// One letter repeated, so that a fragment is its length.
    struct Unary;
    impl Pillar for Unary {
        type Fragment = u64;
        fn length(&self, fragment: u64) -> u64 {
            fragment
        }
        fn extract(&self, fragment: u64, start: u64, end: u64) -> u64 {
            assert!(start <= end && end <= fragment);
            end - start
        }
        fn access(&self, _: u64, _: u64) -> u32 {
            0
        }
        fn lcp(&self, a: u64, b: u64) -> u64 {
            a.min(b)
        }
        fn lcp_r(&self, a: u64, b: u64) -> u64 {
            a.min(b)
        }
        fn ipm(&self, pattern: u64, text: u64) -> Progression {
            Progression { first: 0, step: 1, count: (text + 1).saturating_sub(pattern) }
        }
    }
    let any = |m: usize, n, k| crate::pillar::any(&Unary, m as u64, n, Metric::Edit, k, &Options::new());
    assert!(any(1000, MAX_FRAGMENT_LEN, 20).unwrap().is_some());
    for (m, n, k) in [(9, MAX_FRAGMENT_LEN + 1, 1), (MAX_PATTERN_LEN + 1, 9, 1025), (MAX_PATTERN_LEN, 9, MAX_K + 1)] {
        assert_eq!(any(m, n, k).unwrap_err().kind(), ErrorKind::Limit);
    }
}

fn parsed(symbols: &mut Symbols, letters: &[u8], offset: u32) -> Span {
    let watch = Watch::unwatched();
    let mut parser = Parser::new(symbols, &watch);
    parser.push_letters(letters.iter().map(|&letter| offset + u32::from(letter))).unwrap();
    parser.finish().unwrap()
}

fn with_indexed(plain: &[Vec<u8>; 2], run: impl FnOnce(&Indexed, [Spelled; 2])) {
    let (watch, mut bytes) = (&Watch::unwatched(), SortedBytes::default());
    let mut symbols = Symbols::new(watch).unwrap();
    let wholes = plain.each_ref().map(|letters| {
        let (place, span) = bytes.add(letters, watch, || Ok(parsed(&mut symbols, letters, 0))).unwrap();
        Spelled { start: place.start, span }
    });
    let grammar = Parsed::new(&symbols, wholes.map(|whole| whole.span), watch).unwrap();
    run(&Indexed { bytes: &bytes, grammar, watch }, wholes);
}

#[test]
fn indexed() {
    for_each_seed(100, |rng| {
        let plain = two_strings(rng);
        with_indexed(&plain, |strings, wholes| {
            if rng.bool() {
                strings.bytes.sort();
            }
            assert_plain(rng, strings, wholes, &plain, |letter| letter);
        });
    });
}

#[test]
fn an_indexed_lcp_takes_no_steps_once_the_queries_have_paid_for_it() {
    with_indexed(&[fibonacci(9000), fibonacci(10_000)], |strings, [a, b]| {
        let (a, b) = (strings.extract(a, 100, 4100), strings.extract(b, 4281, 8281));
        let work = |queries| {
            let before = strings.watch.spent();
            (0..queries).for_each(|_| assert_eq!([strings.lcp(a, b), strings.lcp_r(a, b)], [4000; 2]));
            strings.watch.spent() - before
        };
        assert!(work(10) > 0 && work(10) > 0 && work(20_000) > 0);
        assert_eq!(work(10), 0);
    });
}

#[test]
fn grammar() {
    for_each_seed(400, |rng| {
        let (plain, mut symbols) = (two_strings(rng), Symbols::new(&Watch::unwatched()).unwrap());
        let offset = pick(rng, &[0, 0, 158, u32::MAX - 255]);
        let first = parsed(&mut symbols, &plain[0], offset);
        let mut layer = symbols.layer();
        let wholes = [first, parsed(&mut layer, &plain[1], offset)];
        assert_plain(rng, &Parsed::new(&layer, wholes, &Watch::unwatched()).unwrap(), wholes, &plain, |letter| {
            letter - offset
        });
    });
}

#[test]
fn a_string_has_one_symbol_however_it_is_put_together() {
    for_each_seed(300, |rng| {
        let (plain, watch) = (two_strings(rng), Watch::unwatched());
        let mut symbols = Symbols::new(&watch).unwrap();
        let wholes = plain.each_ref().map(|letters| parsed(&mut symbols, letters, 0));
        let (mut parser, mut letters) = (Parser::new(&mut symbols, &watch), Vec::new());
        for _ in 0..rng.usize(..6) {
            let side = rng.usize(..2);
            let start = rng.usize(..=plain[side].len());
            let end = rng.usize(start..=plain[side].len());
            parser.push_span(wholes[side].part(start as u64, end as u64)).unwrap();
            letters.extend(&plain[side][start..end]);
        }
        let (joined, mut expanded) = (parser.finish().unwrap(), Vec::new());
        assert_eq!(joined, parsed(&mut symbols, &letters, 0));
        Parsed::new(&symbols, [joined; 2], &watch).unwrap().expand(joined, &mut expanded).unwrap();
        assert_eq!(expanded, letters);
    });
}

#[test]
fn concatenation_makes_logarithmically_many_symbols() {
    let watch = Watch::unwatched();
    let mut symbols = Symbols::new(&watch).unwrap();
    let (mut shorter, mut longer) = (parsed(&mut symbols, b"b", 0), parsed(&mut symbols, b"a", 0));
    while longer.len() < 1 << 61 {
        let before = symbols.count();
        let mut parser = Parser::new(&mut symbols, &watch);
        [longer, shorter].into_iter().for_each(|span| parser.push_span(span).unwrap());
        (longer, shorter) = (parser.finish().unwrap(), longer);
        assert!(symbols.count() - before <= 4 * longer.len().ilog2() as usize);
    }
    // A Fibonacci word's two halves commute but for the last two letters.
    let strings = Parsed::new(&symbols, [longer, shorter], &watch).unwrap();
    let shift = longer.len() - shorter.len();
    assert_eq!(strings.lcp(longer, longer.part(shift, longer.len())), shorter.len() - 2);
}

#[test]
fn the_grammars_queries_take_logarithmically_many_steps() {
    // The mean work of an LCP, an LCP_R and an IPM that all go a long way.
    let work = |letters: &[u8], shift: u64| {
        let (watch, rng) = (Watch::unwatched(), &mut Rng::with_seed(1));
        let mut symbols = Symbols::new(&watch).unwrap();
        let whole = parsed(&mut symbols, letters, 0);
        let (strings, len) = (Parsed::new(&symbols, [whole; 2], &watch).unwrap(), whole.len() / 8);
        [0, 1, 2].map(|query| {
            let before = watch.spent();
            for start in (0..50).map(|_| rng.u64(..len)) {
                let part = |from: u64, len: u64| whole.part(start + from, start + from + len);
                match query {
                    0 => assert_eq!(strings.lcp(part(0, len), part(shift, len)), len),
                    1 => assert_eq!(strings.lcp_r(part(0, len), part(shift, len)), len),
                    _ => assert!(strings.ipm(part(0, len), part(shift, 2 * len)).count > 0),
                }
            }
            (watch.spent() - before) / 50
        })
    };
    let square = |len: usize| noise(&mut Rng::with_seed(2), len / 2, b"ACGT").repeat(2);
    let families = [
        [(b"abc".repeat(1 << 8), 3), (b"abc".repeat(1 << 16), 3)],
        [(fibonacci(610), 233), (fibonacci(196_418), 75_025)],
        [(square(1 << 9), 1 << 8), (square(1 << 17), 1 << 16)],
    ];
    for [short, long] in families.map(|family| family.map(|(letters, shift)| work(&letters, shift))) {
        // The strings are 256 times as long, which doubles their logarithm.
        assert!((0..3).all(|query| 0 < long[query] && long[query] <= 4 * short[query]), "{short:?}, then {long:?}");
    }
}
