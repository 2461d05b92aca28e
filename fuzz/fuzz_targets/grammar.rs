//! The loader of straight-line programs, and a search in what it loads. Each rule is two bytes.

#![no_main]

use circpm::{Collection, CollectionKind, ErrorKind, Metric, Options, Rule};
use circpm_testkit::oracle::Question;

/// Longer strings are loaded and searched, but not expanded for the oracle.
const EXPANDED: u128 = 600;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&[from, m, k], rest)) = data.split_first_chunk() else { return };
    // A letter, a recent rule, or now and then a rule that does not exist yet.
    let symbol = |index: usize, byte: u8| match byte {
        255 => Rule::FIRST + index as u64,
        _ if byte < 96 || index == 0 => u64::from(b'a' + byte % 3),
        _ => Rule::FIRST + (index - 1 - usize::from(byte) % index.min(8)) as u64,
    };
    let pairs = rest.as_chunks::<2>().0.iter().take(120).enumerate();
    let rules: Vec<Rule> = pairs.map(|(at, &[l, r])| Rule { left: symbol(at, l), right: symbol(at, r) }).collect();

    let mut strings: Vec<(u128, Vec<u8>)> = (0..=255).map(|letter| (1, vec![letter])).collect();
    for rule in &rules {
        let (Some(left), Some(right)) = (strings.get(rule.left as usize), strings.get(rule.right as usize)) else { break };
        let len = left.0 + right.0;
        strings.push((len, if len <= EXPANDED { [&left.1[..], &right.1].concat() } else { Vec::new() }));
    }
    let is_valid = !rules.is_empty() && strings.len() == 256 + rules.len() && strings.iter().all(|s| s.0 <= 1 << 62);

    let mut collection = Collection::new(CollectionKind::Grammar, &Options::new()).unwrap();
    let text = match collection.add_program(rules) {
        Ok(text) => text,
        Err(error) => return assert!(!is_valid && matches!(error.kind(), ErrorKind::Argument | ErrorKind::Limit)),
    };
    let (len, letters) = strings.pop().unwrap();
    assert!(is_valid && u128::from(text.len()) == len);

    let from = u64::from(from) % text.len();
    let m = 1 + u64::from(m) % (text.len() - from).min(40);
    let (pattern, k) = (text.part(from..from + m).unwrap(), usize::from(k) % (m as usize).min(4));
    assert!(collection.count(pattern, text, Metric::Hamming, k).unwrap() > 0);
    for metric in [Metric::Hamming, Metric::Edit].into_iter().filter(|_| len <= EXPANDED) {
        let question = Question::new(&letters[from as usize..][..m as usize], k, metric == Metric::Edit);
        let ranges = collection.starts(pattern, text, metric, k).unwrap();
        let starts = ranges.iter().flat_map(|range| range.first..=range.last);
        assert!(starts.eq(question.answers(&letters).iter().map(|answer| answer.start as u64)));
    }
});
