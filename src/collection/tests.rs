use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use circpm_testkit::inputs::{ACGT, mutated, nearly_periodic, noise, pick, planted};
use circpm_testkit::oracle::Question;
use circpm_testkit::{Rng, for_each_seed};

use super::CollectionKind::{Grammar, Indexed, Packed, ReadOnly};
use super::*;
use crate::Metric::{Edit, Hamming};
use crate::limits::{MAX_FRAGMENT_LEN, MAX_RULES};
use crate::{Alphabet, Engine, ErrorKind};

const KINDS: [CollectionKind; 4] = [Indexed, Packed, ReadOnly, Grammar];
const ENGINES: [Engine; 2] = [Engine::Auto, Engine::WorstCase];

fn collection<'a>(kind: CollectionKind, engine: Engine) -> Collection<'a> {
    Collection::new(kind, &Options::new().engine(engine)).unwrap()
}

fn pairs(strings: &Collection, pattern: Fragment, text: Fragment, metric: Metric, k: usize) -> Vec<(u64, u64)> {
    strings.starts(pattern, text, metric, k).unwrap().iter().map(|range| (range.first, range.last)).collect()
}

fn oracle(pattern: &[u8], text: &[u8], metric: Metric, k: usize) -> Vec<u64> {
    Question::new(pattern, k, metric == Edit).answers(text).iter().map(|answer| answer.start as u64).collect()
}

fn assert_finds(strings: &Collection, [pattern, text]: [Fragment; 2], metric: Metric, k: usize, starts: &[u64]) {
    let ranges: Vec<_> = starts.chunk_by(|a, b| a + 1 == *b).map(|run| (run[0], run[run.len() - 1])).collect();
    assert_eq!(pairs(strings, pattern, text, metric, k), ranges, "{strings:?} {metric:?}");
    assert_eq!(strings.count(pattern, text, metric, k), Ok(starts.len() as u64));
    let any = strings.any(pattern, text, metric, k).unwrap();
    assert!(any.map_or(starts.is_empty(), |start| starts.contains(&start)));
    let (mut calls, stop) = (0, ControlFlow::Break(()));
    let flow = strings.find_starts(pattern, text, metric, k, |_| (calls += 1, stop).1).unwrap();
    assert_eq!((flow.is_break(), calls), (!starts.is_empty(), ranges.len().min(1)));
}

fn case(rng: &mut Rng) -> (Vec<u8>, Vec<u8>, Metric, usize) {
    let (metric, letters) =
        (pick(rng, &[Hamming, Edit]), pick(rng, &[&b"ab"[..], ACGT, b"ACGTN", b"0123456789abcdefg"]));
    let longest = pick(rng, &[4, 30, if metric == Edit { 60 } else { 700 }]);
    let m = rng.usize(1..longest);
    let k = rng.usize(..m.min(5));
    if rng.usize(..3) == 0 {
        let (pattern, text) = nearly_periodic(rng, m, k, metric == Edit, letters);
        return (pattern, text, metric, k);
    }
    let pattern = noise(rng, m, letters);
    let text = planted(rng, &pattern, k, metric == Edit, letters);
    (pattern, text, metric, k)
}

fn power(strings: &mut Collection, unit: &[u8], doublings: u32) -> Fragment {
    let unit = strings.add(unit).unwrap();
    (0..doublings).fold(unit, |half, _| strings.concat(half, half).unwrap())
}

fn kind_of<T: fmt::Debug>(result: Result<T>) -> ErrorKind {
    result.unwrap_err().kind()
}

#[test]
fn every_kind_answers_as_the_oracle_does() {
    for_each_seed(120, |rng| {
        let (pattern, text, metric, k) = case(rng);
        let (starts, padded) = (oracle(&pattern, &text, metric, k), [&pattern[..], &text, &pattern].concat());
        let (m, n) = (pattern.len() as u64, text.len() as u64);
        for (kind, engine) in KINDS.into_iter().flat_map(|kind| ENGINES.map(|engine| (kind, engine))) {
            let mut strings = collection(kind, engine);
            let own = strings.add(&pattern).unwrap();
            let all = if kind == ReadOnly { strings.add_borrowed(&padded) } else { strings.add(&padded) }.unwrap();
            assert_finds(
                &strings,
                [pick(rng, &[own, all.part(0..m).unwrap()]), all.part(m..m + n).unwrap()],
                metric,
                k,
                &starts,
            );
        }
    });
}

#[test]
fn wide_letters_answer_as_bytes_do() {
    for_each_seed(60, |rng| {
        let (pattern, text, metric, k) = case(rng);
        // One letter stays a byte, and all agree in their low bits.
        let widened = |letters: &[u8]| letters.iter().map(|&letter| u32::from(letter ^ b'a') << 24).collect::<Vec<_>>();
        let mut strings = collection(pick(rng, &[Indexed, Grammar]), Engine::Auto);
        let fragments = [&pattern, &text].map(|letters| strings.add_wide(&widened(letters)).unwrap());
        assert_finds(&strings, fragments, metric, k, &oracle(&pattern, &text, metric, k));
    });
}

#[test]
fn borrowed_packed_letters_answer_as_bytes_do() {
    let codes = [&b"CA"[..], b"TCAG", b"ACGT", b"=ACMGRSVTWYHKDBN"];
    for_each_seed(100, |rng| {
        let (m, k, metric) = (rng.usize(4..50), rng.usize(..4), pick(rng, &[Hamming, Edit]));
        let (letters, foreign) = (pick(rng, &[b"AC", ACGT]), pick(rng, &[&b""[..], b"N"]));
        let pattern = [noise(rng, m, letters), foreign.to_vec()].concat();
        let text = planted(rng, &pattern[..m], k, metric == Edit, letters);
        let starts = oracle(&pattern, &text, metric, k);
        let sources = [&pattern, &text].map(|plain| {
            let (code, mut bytes) = (pick(rng, &codes), vec![0; plain.len() / 2 + 1]);
            let bits = code.len().ilog2() as usize;
            for (at, letter) in plain.iter().enumerate() {
                let number = code.iter().position(|other| other == letter)? as u8;
                bytes[at * bits / 8] |= number << (8 - bits - at * bits % 8);
            }
            Some((bytes, code))
        });
        let mut strings = collection(Packed, pick(rng, &ENGINES));
        let fragments = [(&pattern, &sources[0]), (&text, &sources[1])].map(|(plain, source)| match source {
            Some((bytes, code)) => strings.add_borrowed_packed(bytes, plain.len(), code).unwrap(),
            None => strings.add(plain).unwrap(),
        });
        strings.add(pick(rng, &[&b""[..], b"0123456789abcdefgh"])).unwrap();
        assert_finds(&strings, fragments, metric, k, &starts);
    });
}

#[test]
fn long_patterns_are_found_in_every_kind_as_a_matcher_finds_them() {
    for_each_seed(12, |rng| {
        let (m, k, metric) = (rng.usize(2100..6000), rng.usize(1..4), pick(rng, &[Hamming, Edit, Edit]));
        let pattern = noise(rng, m, ACGT);
        let text = planted(rng, &pattern, k, metric == Edit, ACGT);
        let (pattern, text) = if rng.bool() { (pattern, text) } else { nearly_periodic(rng, m, k, true, ACGT) };
        let ranges = crate::Matcher::new(&pattern, metric, k, &Options::new()).unwrap().starts(&text).unwrap();
        let starts: Vec<_> = ranges.iter().flat_map(|range| range.first..=range.last).collect();
        for kind in KINDS {
            let mut strings = collection(kind, Engine::WorstCase);
            let fragments = [&pattern, &text].map(|letters| strings.add(letters).unwrap());
            assert_finds(&strings, fragments, metric, k, &starts);
        }
    });
}

#[test]
fn starts_are_found_across_blocks() {
    let rng = &mut Rng::with_seed(1);
    let (pattern, mut text) = (noise(rng, 12, ACGT), noise(rng, (1 << 18) + 50, ACGT));
    text[(1 << 18) - 18..][..48].copy_from_slice(&pattern.repeat(4));
    for (metric, kind, engine) in
        [(Hamming, Packed, Engine::WorstCase), (Edit, Packed, Engine::Auto), (Hamming, ReadOnly, Engine::Auto)]
    {
        let mut strings = collection(kind, engine);
        let fragments = [&pattern, &text].map(|letters| strings.add(letters).unwrap());
        assert_finds(&strings, fragments, metric, 1, &oracle(&pattern, &text, metric, 1));
    }
}

#[test]
fn a_range_inside_a_window_is_known_to_be_complete() {
    let text = [&b"--GATTACA"[..], &[b'-'; 1 << 20]].concat();
    let mut strings = collection(ReadOnly, Engine::Auto);
    let text = strings.add_borrowed(&text).unwrap();
    let plan = Plan::new(&strings, text.part(2..9).unwrap(), text, Hamming, 0).unwrap();
    let mut calls = Vec::new();
    let mut take = |first, last, decided| (calls.push([first, last, decided]), ControlFlow::Continue(())).1;
    assert!(plan.run(&mut Goal::Starts(&mut take)).unwrap().is_continue());
    assert_eq!(calls, [[2, 2, 4]]);
}

#[test]
fn an_indexed_search_takes_no_more_work_for_a_longer_pattern() {
    let rng = &mut Rng::with_seed(4);
    let unit = noise(rng, 171, ACGT);
    let mut work = |m: usize| {
        let mut strings = collection(Indexed, Engine::WorstCase);
        let flawed = mutated(rng, &unit.repeat(4 * m / unit.len()), 8, false, ACGT);
        let text = strings.add(&flawed).unwrap();
        let (plan, mut count) = (Plan::new(&strings, text.part(0..m as u64).unwrap(), text, Hamming, 4).unwrap(), 0);
        assert!(plan.run(&mut Goal::Count(&mut count)).unwrap().is_continue() && count > 0);
        plan.watch.spent()
    };
    let (short, long) = (work(30_000), work(1_000_000));
    assert!(long < 2 * short, "{long} against {short}");
}

#[test]
fn joined_and_narrowed_strings_answer_as_their_letters_do() {
    for_each_seed(100, |rng| {
        let (m, metric) = (rng.usize(1..14), pick(rng, &[Hamming, Hamming, Edit]));
        let (pattern, k, engine) = (noise(rng, m, b"ab"), rng.usize(..m.min(3)), pick(rng, &ENGINES));
        let longest = if engine == Engine::Auto { 20_000 } else { 3000 };
        let mut strings = collection(Grammar, engine);
        let mut made: Vec<_> =
            [&pattern[..], b"a", b"bb"].map(|seed| (strings.add(seed).unwrap(), seed.to_vec())).into();
        for _ in 0..100 {
            let is_doubling = rng.bool();
            let mut half = || {
                let (fragment, letters) = &made[made.len() - 1 - rng.usize(..3)];
                let cut = if rng.usize(..3) == 0 || letters.len() > longest / 2 { letters.len() / 2 } else { 0 };
                let (start, end) = (rng.usize(..=cut), letters.len() - rng.usize(..=cut));
                (fragment.part(start as u64..end as u64).unwrap(), letters[start..end].to_vec())
            };
            let left = half();
            let right = if is_doubling { left.clone() } else { half() };
            made.push((strings.concat(left.0, right.0).unwrap(), [left.1, right.1].concat()));
        }
        let (text, letters) =
            made.iter().filter(|made| made.1.len() <= longest).max_by_key(|made| made.1.len()).unwrap();
        assert_finds(&strings, [made[0].0, *text], metric, k, &oracle(&pattern, letters, metric, k));
    });
}

#[test]
fn a_program_spells_its_last_rule() {
    for_each_seed(50, |rng| {
        let mut spelled: Vec<Vec<u8>> = (0..=255).map(|byte| vec![byte]).collect();
        let mut rules = Vec::new();
        while rules.len() < 300 && spelled[spelled.len() - 1].len() < 5000 {
            let recent = spelled.len() - 1 - rng.usize(..3);
            let other = if rng.usize(..8) == 0 { rng.usize(250..spelled.len()) } else { rng.usize(..2) };
            let (left, right) = pick(rng, &[(recent, other), (other, recent)]);
            rules.push(Rule { left: left as u64, right: right as u64 });
            spelled.push([&spelled[left][..], &spelled[right]].concat());
        }
        let mut strings = collection(Grammar, Engine::Auto);
        let (loaded, plain) = (strings.add_program(rules).unwrap(), strings.add(&spelled[spelled.len() - 1]).unwrap());
        let Store::Grammar(grammar) = &strings.store else { unreachable!() };
        assert_eq!((loaded.string, grammar.ropes.span(loaded)), (0, grammar.ropes.span(plain)));
    });
}

#[test]
fn a_deep_chain_takes_a_few_symbols_for_each_rule() {
    let (rng, count) = (&mut Rng::with_seed(2), 100_000);
    let letters = noise(rng, count + 1, ACGT);
    let rules = (0..count).map(|index| Rule {
        left: if index == 0 { letters[0].into() } else { Rule::FIRST + index as u64 - 1 },
        right: letters[index + 1].into(),
    });
    let mut strings = collection(Grammar, Engine::Auto);
    let text = strings.add_program(rules).unwrap();
    let Store::Grammar(grammar) = &strings.store else { unreachable!() };
    assert!(grammar.symbols.count() < count);
    assert_finds(
        &strings,
        [text.part(500..520).unwrap(), text],
        Hamming,
        2,
        &oracle(&letters[500..520], &letters, Hamming, 2),
    );
}

#[test]
fn giant_strings_are_searched_without_expanding_them() {
    for engine in ENGINES {
        let mut strings = collection(Grammar, engine);
        let (run, flank) = (power(&mut strings, b"abc", 50), power(&mut strings, b"x", 61));
        let (short, long) = (run.part(1..7).unwrap(), run.part(0..3 << 30).unwrap());
        let text = strings.concat(flank, run).unwrap();
        let at = flank.len();
        assert_eq!(pairs(&strings, short, text, Hamming, 1), [(at - 1, text.len() - 6)]);
        assert_eq!(pairs(&strings, short, text, Edit, 1), [(at - 1, text.len() - 5)]);
        assert_eq!(pairs(&strings, long, text, Hamming, 2), [(at - 2, text.len() - long.len())]);
        assert_eq!(strings.count(long, text, Hamming, 0), Ok(run.len() - long.len() + 1));
        assert_eq!(strings.any(long, flank, Hamming, 3), Ok(None));
        assert_eq!(pairs(&strings, text, text, Hamming, 1), [(0, 0)]);
        assert_eq!(pairs(&strings, long, text, Edit, 2), [(at - 2, text.len() - long.len() + 2)]);
        assert_eq!(strings.any(long, flank, Edit, 3), Ok(None));
        assert_eq!(pairs(&strings, text, text, Edit, 1), [(0, 1)]);
        assert_eq!(kind_of(strings.any(long, text, Edit, 1025)), ErrorKind::Limit);

        let [mut shorter, mut longer] = [b"b", b"a"].map(|letter| strings.add(letter).unwrap());
        while longer.len() < 1 << 60 {
            (longer, shorter) = (strings.concat(longer, shorter).unwrap(), longer);
        }
        let prefix = longer.part(0..1 << 27).unwrap();
        assert_eq!(kind_of(strings.count(prefix, longer, Edit, 1 << 20)), ErrorKind::Limit);
        let text = longer.part(0..1 << 29).unwrap();
        assert!(strings.count(prefix, text, Edit, 1).unwrap() > strings.count(prefix, text, Hamming, 1).unwrap());
    }
}

#[test]
fn bad_programs_and_overlong_strings_are_refused() {
    let mut strings = collection(Grammar, Engine::Auto);
    let doubling =
        |count: usize| (0..count).map(|index| 255 + index as u64).map(|half| Rule { left: half, right: half });
    for symbol in [Rule::FIRST, Rule::FIRST + 1, u64::MAX] {
        assert_eq!(kind_of(strings.add_program([Rule { left: 0, right: symbol }])), ErrorKind::Argument);
    }
    assert_eq!(kind_of(strings.add_program([])), ErrorKind::Argument);
    assert!(strings.add_program(doubling(63)).unwrap_err().to_string().starts_with("rule 62 has"));
    assert!(strings.add_program(doubling(MAX_RULES + 1)).unwrap_err().to_string().contains("rules are more"));
    let longest = strings.add_program(doubling(62)).unwrap();
    assert_eq!(longest, Fragment { string: 0, start: 0, end: MAX_FRAGMENT_LEN });
    assert_eq!(kind_of(strings.concat(longest, longest.part(0..1).unwrap())), ErrorKind::Limit);
    assert_eq!(strings.count(longest.part(0..1).unwrap(), longest, Hamming, 0), Ok(MAX_FRAGMENT_LEN));
    assert_eq!(strings.count(longest, longest, Hamming, 1), Ok(1));
    assert_eq!(strings.count(longest, longest, Edit, 50), Ok(51));
    let other = strings.add(b"x").unwrap();
    let flawed = strings.concat(longest.part(1..MAX_FRAGMENT_LEN).unwrap(), other).unwrap();
    assert_eq!(strings.count(flawed, flawed, Edit, 2), Ok(3));
    assert_eq!(strings.count(flawed.part(9..MAX_FRAGMENT_LEN).unwrap(), longest, Edit, 2), Ok(12));
}

#[test]
fn forged_fragments_and_other_kinds_calls_are_refused() {
    for kind in KINDS {
        let mut strings = collection(kind, Engine::Auto);
        let good = strings.add(b"ACGT").unwrap();
        let reversed = Fragment { start: 3, end: 2, ..good };
        for bad in [
            Fragment { string: 1, ..good },
            Fragment { string: u64::MAX, ..good },
            Fragment { end: 5, ..good },
            reversed,
        ] {
            assert_eq!(kind_of(strings.count(bad, good, Hamming, 0)), ErrorKind::Argument);
            assert_eq!(kind_of(strings.any(good, bad, Edit, 0)), ErrorKind::Argument);
            assert_eq!(kind_of(strings.concat(good, bad)), ErrorKind::Argument);
        }
        assert_eq!(kind_of(strings.count(good.part(1..1).unwrap(), good, Hamming, 0)), ErrorKind::Argument);
        assert_eq!(kind_of(strings.count(good, good, Edit, 4)), ErrorKind::Argument);
        let outcomes = [
            (strings.concat(good, good), kind == Grammar),
            (strings.add_program([Rule { left: 0, right: 0 }]), kind == Grammar),
            (strings.add_wide(&[1]), kind == Grammar || kind == Indexed),
            (strings.add_borrowed(b"A"), kind == ReadOnly),
            (strings.add_borrowed_packed(b"A", 4, b"TCAG"), kind == Packed),
        ];
        for (outcome, is_supported) in outcomes {
            assert_eq!(outcome.err().map(|error| error.kind()), (!is_supported).then_some(ErrorKind::Unsupported));
        }
        assert_eq!(kind_of(Collection::new(kind, &Options::new().alphabet(Alphabet::Dna))), ErrorKind::Unsupported);
        assert_eq!(Collection::new(kind, &Options::new().index_memory(0)).is_ok(), kind == Packed || kind == ReadOnly);
    }
}

#[test]
fn an_interrupted_call_adds_nothing_and_searches_go_on_side_by_side() {
    let letters = noise(&mut Rng::with_seed(3), 300_000, ACGT);
    for kind in KINDS {
        let stops = Arc::new(AtomicBool::new(false));
        let asked = Arc::clone(&stops);
        let options = Options::new().interrupt(move |_| {
            if asked.load(Ordering::Relaxed) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        let mut strings = Collection::new(kind, &options).unwrap();
        let text = strings.add(&letters).unwrap();
        let pattern = text.part(1000..1100).unwrap();
        stops.store(true, Ordering::Relaxed);
        assert_eq!(kind_of(strings.add(&letters.to_ascii_lowercase())), ErrorKind::Interrupted);
        assert_eq!(kind_of(strings.count(pattern, text, Hamming, 0)), ErrorKind::Interrupted);
        stops.store(false, Ordering::Relaxed);
        assert_eq!(strings.add(b"").unwrap().string, 1);
        std::thread::scope(|scope| {
            for _ in 0..3 {
                scope.spawn(|| assert_eq!(pairs(&strings, pattern, text.part(1000..1100).unwrap(), Edit, 0), [(0, 0)]));
            }
        });
    }
}
