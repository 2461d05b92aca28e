//! Random cases over all options, against the definitions.

mod support;

use circpm::{Engine, Options};
use circpm_testkit::cases::random_case;
use circpm_testkit::inputs::{ACGT, mutated, noise, pick};
use circpm_testkit::{Rng, for_each_seed};

fn check(rng: &mut Rng, longest: usize) {
    let case = random_case(rng, longest);
    support::assert_case(&case);
    let matcher = support::matcher(&case, Options::new().threads(rng.usize(1..=2)));
    support::assert_copies(&case, &matcher);
    let streamed = support::streamed(&mut matcher.stream_loci(), &case.text, || rng.usize(..50));
    assert_eq!(streamed, matcher.loci(&case.text).unwrap());
}

#[test]
fn short_patterns() {
    for_each_seed(1500, |rng| check(rng, 24));
}

#[test]
fn longer_patterns() {
    for_each_seed(120, |rng| check(rng, 140));
}

/// `make soak` runs this on each CPU path, with `CIRCPM_SOAK_SEEDS` as "first..end".
#[test]
#[ignore = "takes minutes"]
fn soak() {
    let seeds = std::env::var("CIRCPM_SOAK_SEEDS").unwrap_or_else(|_| "0..10000".into());
    let (first, end) = seeds.split_once("..").unwrap();
    let (first, end): (u64, u64) = (first.parse().unwrap(), end.parse().unwrap());
    circpm_testkit::for_seeds(first..end, |rng| {
        let longest = if rng.usize(..400) == 0 { 200 } else { pick(rng, &[6, 12, 12, 20, 20, 20, 20, 40]) };
        check(rng, longest);
    });
    println!("{} cases on the {} path", end - first, circpm::cpu_path());
}

/// Too long for the oracle: arrays that skip the filters, flood the seeds and span several windows.
#[test]
fn long_arrays_equal_the_worst_case_engine() {
    for_each_seed(8, |rng| {
        let (m, mut text) = (rng.usize(20..=200), Vec::new());
        let (pattern, k) = (noise(rng, m, ACGT), rng.usize(1..=(m / 4).min(12)));
        while text.len() < 50_000 {
            for _ in 0..rng.usize(..30_000 / m) {
                let errors = rng.usize(..=k + 1);
                text.extend(mutated(rng, &pattern, errors, true, ACGT));
            }
            let len = rng.usize(..5000);
            text.extend(noise(rng, len, ACGT));
        }
        let case = support::plain_case(&pattern, k, rng.usize(..4) != 0, &text);
        let [auto, worst] =
            [Engine::Auto, Engine::WorstCase].map(|engine| support::matcher(&case, Options::new().engine(engine)));
        assert_eq!(auto.loci(&text).unwrap(), worst.loci(&text).unwrap());
        assert_eq!(auto.best(&text).unwrap(), worst.best(&text).unwrap());
        assert_eq!(auto.starts(&text).unwrap(), worst.starts(&text).unwrap());
        assert_eq!(auto.matches(&text[..12_000]).unwrap(), worst.matches(&text[..12_000]).unwrap());
    });
}
