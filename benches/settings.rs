//! The kinds of collection: adding, searching, and trading index memory for time. Every answer is checked.

use std::time::Duration;

use circpm::CollectionKind::{Grammar, Indexed, Packed, ReadOnly};
use circpm::Metric::{Edit, Hamming};
use circpm::{Collection, CollectionKind, Engine, Matcher, Metric, Options, Rule};
use circpm_testkit::Rng;
use circpm_testkit::inputs::{ACGT, noise, rotated};
use criterion::{Criterion, SamplingMode, criterion_group, criterion_main};

const KINDS: [CollectionKind; 4] = [Indexed, Packed, ReadOnly, Grammar];
const N: usize = 2_000_000;

fn time(criterion: &mut Criterion, group: &str, name: String, mut work: impl FnMut()) {
    criterion.benchmark_group(group).sampling_mode(SamplingMode::Flat).bench_function(name, |b| b.iter(&mut work));
}

/// Times counting the starts, which must be as many as a matcher finds.
fn time_count(
    criterion: &mut Criterion,
    (group, name): (&str, String),
    strings: &mut Collection,
    [pattern, text]: [&[u8]; 2],
    (metric, k): (Metric, usize),
) {
    let ranges = Matcher::new(pattern, metric, k, &Options::new()).unwrap().starts(text).unwrap();
    let expected: u64 = ranges.iter().map(|range| range.last - range.first + 1).sum();
    let [pattern, text] = [pattern, text].map(|letters| strings.add(letters).unwrap());
    time(criterion, group, name, || assert_eq!(strings.count(pattern, text, metric, k), Ok(expected)));
}

/// Copies of a unit of 171 bases, with `flaws` of them changed.
fn satellite(len: usize, flaws: usize) -> Vec<u8> {
    let rng = &mut Rng::with_seed(1);
    let mut letters: Vec<u8> = noise(rng, 171, ACGT).into_iter().cycle().take(len).collect();
    (0..flaws).for_each(|_| letters[rng.usize(..len)] = b'A');
    letters
}

fn random_bases(criterion: &mut Criterion) {
    let text = noise(&mut Rng::with_seed(2), N, ACGT);
    for kind in KINDS {
        let new = || Collection::new(kind, &Options::new()).unwrap();
        time(criterion, "add", format!("{kind:?}"), || assert_eq!(new().add(&text).unwrap().len(), N as u64));
        for (metric, m, k) in [(Edit, 1000, 10), (Hamming, 1000, 10), (Hamming, 200_000, 4)] {
            let (pattern, name) = (rotated(&text[N / 4..][..m], m / 3), format!("{kind:?}/{metric:?}/{m}"));
            time_count(criterion, ("random", name), &mut new(), [&pattern, &text], (metric, k));
        }
    }
}

/// The lengths grow, and n/m and k stay.
fn repeats(criterion: &mut Criterion) {
    for kind in KINDS {
        for m in [10_000, 100_000, 1_000_000] {
            let mut strings = Collection::new(kind, &Options::new()).unwrap();
            let (pattern, text) = (satellite(m, 2), satellite(10 * m, 20));
            time_count(criterion, ("repeats", format!("{kind:?}/{m}")), &mut strings, [&pattern, &text], (Hamming, 4));
        }
    }
}

/// Edit distance on a repeat with a few flaws asks for many long common prefixes.
fn index_memory(criterion: &mut Criterion) {
    let (mut pattern, text) = (b"AC".repeat(50_000), b"AC".repeat(100_000));
    [0, 30_000, 70_000].into_iter().for_each(|at| pattern[at] = b'G');
    for bytes in [0, 1 << 17, 1 << 19, 1 << 21] {
        let mut strings =
            Collection::new(ReadOnly, &Options::new().engine(Engine::WorstCase).index_memory(bytes)).unwrap();
        time_count(criterion, ("index_memory", bytes.to_string()), &mut strings, [&pattern, &text], (Edit, 1));
    }
}

fn programs(criterion: &mut Criterion) {
    let letters = noise(&mut Rng::with_seed(3), 1_000_000, ACGT);
    let chain =
        letters.iter().enumerate().map(|(index, &letter)| Rule { left: 255 + index as u64, right: letter.into() });
    let new = || Collection::new(Grammar, &Options::new()).unwrap();
    time(criterion, "programs", "chain".into(), || {
        assert_eq!(new().add_program(chain.clone()).unwrap().len(), 1_000_001)
    });

    // The Fibonacci word of 1,548,008,755,920 letters, in which the number of b's is a Fibonacci number too.
    let symbol =
        |index: u64| [b'b'.into(), b'a'.into()].get(index as usize).copied().unwrap_or(Rule::FIRST + index - 2);
    let rules = (0..58u32).map(u64::from).map(|index| Rule { left: symbol(index + 1), right: symbol(index) });
    time(criterion, "programs", "fibonacci".into(), || {
        let mut strings = new();
        let text = strings.add_program(rules.clone()).unwrap();
        assert_eq!(strings.count(text.part(1..2).unwrap(), text, Hamming, 0), Ok(591_286_729_879));
    });
}

criterion_group! {
    name = settings;
    config = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(100)).measurement_time(Duration::from_millis(500));
    targets = random_bases, repeats, index_memory, programs
}
criterion_main!(settings);
