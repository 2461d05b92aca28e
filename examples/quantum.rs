//! The paper's quantum setting, by simulation: `cargo run --release --example quantum`.
//!
//! A back end on the public [`Pillar`] trait gets the whole k-mismatch search. This one finds the first mismatch of two
//! strings by Grover search, and counts the queries to its oracle ("do the letters at i differ?"). Each run of Grover's
//! algorithm succeeds with its true probability, so an LCP can come out wrong, and repetition makes that rare.
//!
//! IPM is **not** simulated. It is computed classically, and charged √n log² m queries: the order of Hariharan and
//! Vinay's string matching, with the constant taken as 1.

use std::cell::{Cell, RefCell};
use std::ops::ControlFlow;

use circpm::pillar::{self, Pillar, Progression};
use circpm::{Metric, Options};
use circpm_testkit::Rng;
use circpm_testkit::inputs::{ACGT, noise, rotated};
use memchr::memmem;

/// Runs at full length that must fail before a search gives up. Each finds a marked item about half of the time.
const REPETITIONS: u32 = 32;
/// How the bound on iterations grows while the number of marked items is unknown (Boyer, Brassard, Høyer and Tapp).
const GROWTH: f64 = 1.2;
const K: usize = 2;

struct Quantum<'a> {
    letters: &'a [u8],
    rng: RefCell<Rng>,
    repetitions: u32,
    /// Oracle queries in Grover searches and for single letters.
    simulated: Cell<u64>,
    /// Queries charged for IPM.
    charged: Cell<u64>,
    /// The letters that the same operations read classically, with no index.
    classical: Cell<u64>,
}

fn add(counter: &Cell<u64>, amount: usize) {
    counter.set(counter.get() + amount as u64);
}

impl<'a> Quantum<'a> {
    fn new(letters: &'a [u8], seed: u64) -> Self {
        let [simulated, charged, classical] = Default::default();
        Self {
            letters,
            rng: RefCell::new(Rng::with_seed(seed)),
            repetitions: REPETITIONS,
            simulated,
            charged,
            classical,
        }
    }

    /// One run of Grover's algorithm over `len` items, and one query to check the item that is measured. Only the
    /// simulation knows which are `marked`.
    fn grover(&self, len: usize, marked: &[usize], iterations: usize) -> Option<usize> {
        add(&self.simulated, iterations + 1);
        let angle = (marked.len() as f64 / len as f64).sqrt().asin();
        let success = ((2 * iterations + 1) as f64 * angle).sin().powi(2);
        let mut rng = self.rng.borrow_mut();
        (rng.f64() < success).then(|| marked[rng.usize(..marked.len())])
    }

    /// A random marked item, after O(√(len / marked)) queries, or `None` after O(√len).
    fn search(&self, len: usize, marked: &[usize]) -> Option<usize> {
        let (full, mut bound, mut failures) = ((len as f64).sqrt(), 1_f64, 0);
        while len > 0 && failures < self.repetitions {
            let iterations = self.rng.borrow_mut().usize(..bound.ceil() as usize);
            if let Some(item) = self.grover(len, marked, iterations) {
                return Some(item);
            }
            failures += u32::from(bound >= full);
            bound = full.min(bound * GROWTH);
        }
        None
    }

    /// The number of equal pairs before the first that differs: search again below each find (Dürr and Høyer).
    fn first_mismatch<'p>(&self, pairs: impl ExactSizeIterator<Item = (&'p u8, &'p u8)>) -> u64 {
        let mut len = pairs.len();
        let marked: Vec<usize> = pairs.enumerate().filter(|(_, (a, b))| a != b).map(|(at, _)| at).collect();
        add(&self.classical, marked.first().map_or(len, |first| first + 1));
        while let Some(found) = self.search(len, &marked[..marked.partition_point(|&at| at < len)]) {
            len = found;
        }
        len as u64
    }

    fn read(&self, (start, end): (usize, usize)) -> &'a [u8] {
        &self.letters[start..end]
    }
}

impl Pillar for Quantum<'_> {
    type Fragment = (usize, usize);

    fn length(&self, (start, end): Self::Fragment) -> u64 {
        (end - start) as u64
    }

    fn extract(&self, (offset, _): Self::Fragment, start: u64, end: u64) -> Self::Fragment {
        (offset + start as usize, offset + end as usize)
    }

    fn access(&self, fragment: Self::Fragment, index: u64) -> u32 {
        add(&self.simulated, 1);
        add(&self.classical, 1);
        self.read(fragment)[index as usize].into()
    }

    fn lcp(&self, a: Self::Fragment, b: Self::Fragment) -> u64 {
        self.first_mismatch(self.read(a).iter().zip(self.read(b)))
    }

    fn lcp_r(&self, a: Self::Fragment, b: Self::Fragment) -> u64 {
        self.first_mismatch(self.read(a).iter().rev().zip(self.read(b).iter().rev()))
    }

    fn ipm(&self, pattern: Self::Fragment, text: Self::Fragment) -> Progression {
        let (pattern, text) = (self.read(pattern), self.read(text));
        add(&self.charged, ((text.len() as f64).sqrt() * (pattern.len() as f64 + 1.0).log2().powi(2)).ceil() as usize);
        add(&self.classical, pattern.len() + text.len());
        let Some(first) = memmem::find(text, pattern) else { return Progression::EMPTY };
        let step = memmem::find(&text[first + 1..], pattern).map_or(0, |offset| offset + 1);
        let last = memmem::rfind(text, pattern).unwrap_or(first);
        Progression { first: first as u64, step: step as u64, count: 1 + ((last - first) / step.max(1)) as u64 }
    }
}

/// The starts of the first m letters of the back end in the rest, with at most [`K`] mismatches.
fn starts(quantum: &Quantum, m: usize) -> circpm::Result<Vec<u64>> {
    let (text, mut starts) = ((m, quantum.letters.len()), Vec::new());
    let _ = pillar::find_starts(quantum, (0, m), text, Metric::Hamming, K, &Options::new(), |range| {
        starts.extend(range.first..=range.last);
        ControlFlow::Continue(())
    })?;
    Ok(starts)
}

/// A random pattern, followed by a text of 3m letters with a rotated copy at m that has one mismatch.
fn pattern_and_text(m: usize) -> Vec<u8> {
    let rng = &mut Rng::with_seed(1);
    let pattern = noise(rng, m, ACGT);
    let mut copy = rotated(&pattern, m / 3);
    copy[m / 2] = b'N';
    [pattern, noise(rng, m, ACGT), copy, noise(rng, m, ACGT)].concat()
}

fn main() -> circpm::Result<()> {
    println!("k = {K}, n = 3m. Grover search is simulated; IPM is only charged at its bound.");
    println!(
        "{:>9} {:>7} {:>15} {:>12} {:>12} {:>16}",
        "m", "starts", "Grover queries", "IPM charge", "both", "classical reads"
    );
    for m in (10..=24).step_by(2).map(|exponent| 1 << exponent) {
        let letters = pattern_and_text(m);
        let quantum = Quantum::new(&letters, 0);
        let found = starts(&quantum, m)?.len();
        let (simulated, charged, classical) = (quantum.simulated.get(), quantum.charged.get(), quantum.classical.get());
        println!("{m:>9} {found:>7} {simulated:>15} {charged:>12} {:>12} {classical:>16}", simulated + charged);
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use circpm_testkit::for_each_seed;
    use circpm_testkit::inputs::{nearly_periodic, planted};
    use circpm_testkit::oracle::Question;

    use super::*;

    #[test]
    fn answers_equal_the_oracles() {
        for_each_seed(100, |rng| {
            let (m, k) = (rng.usize(20..400), K);
            let (pattern, mut text) = nearly_periodic(rng, m, k, false, ACGT);
            text.extend(planted(rng, &pattern, k, false, ACGT));
            let want = Question::new(&pattern, k, false).answers(&text).into_iter().map(|found| found.start as u64);
            let letters = [pattern, text].concat();
            assert_eq!(starts(&Quantum::new(&letters, rng.u64(..)), m).unwrap(), want.collect::<Vec<_>>());
        });
    }

    #[test]
    fn queries_grow_like_the_root_of_m() {
        let [short, long] = [1 << 12, 1 << 18].map(|m| {
            let letters = pattern_and_text(m);
            let quantum = Quantum::new(&letters, 0);
            assert!(starts(&quantum, m).unwrap().contains(&(m as u64)));
            (quantum.simulated.get() as f64, quantum.classical.get() as f64)
        });
        let (quantum, classical) = (long.0 / short.0, long.1 / short.1);
        assert!((5.0..12.0).contains(&quantum) && classical > 48.0, "64 times m: {quantum} and {classical}");
    }

    #[test]
    fn without_repetition_a_search_sometimes_fails() {
        let misses = |repetitions| {
            let quantum = Quantum { repetitions, ..Quantum::new(b"", 0) };
            (0..2000).filter(|_| quantum.search(1000, &[7]).is_none()).count()
        };
        assert!(misses(1) > 0);
        assert_eq!(misses(REPETITIONS), 0);
    }
}
