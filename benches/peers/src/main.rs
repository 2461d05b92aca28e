//! `time-sassy dna|ascii K READ_LEN PATTERNS TEXT` prints the seconds that sassy needs, at best, to search for each
//! line of PATTERNS in each piece of READ_LEN letters of TEXT (forward strand, no traceback), and its fastest mode.

use std::hint::black_box;
use std::time::{Duration, Instant};
use std::{env, fs};

use sassy::Searcher;
use sassy::profiles::{Ascii, Dna, Iupac, Profile};

/// The longest pattern that sassy's batch mode takes.
const LONGEST_BATCHED: usize = 64;
/// The reads that are handed over in one call.
const READS_AT_ONCE: usize = 1024;

struct Task<'a> {
    patterns: Vec<Vec<u8>>,
    reads: Vec<&'a [u8]>,
    k: usize,
}

fn best_time(work: impl Fn()) -> Duration {
    let (began, mut times) = (Instant::now(), Vec::new());
    while times.len() < 2 || (times.len() < 7 && began.elapsed() < Duration::from_millis(500)) {
        let run = Instant::now();
        work();
        times.push(run.elapsed());
    }
    times.into_iter().min().unwrap_or_default()
}

impl Task<'_> {
    /// One pattern and one read in each call.
    fn singly<P: Profile>(&self) {
        let mut searcher = Searcher::<P>::new_fwd().without_trace();
        for pattern in &self.patterns {
            for read in &self.reads {
                black_box(searcher.search_all(pattern, read, self.k));
            }
        }
    }

    /// A read in each lane of a vector.
    fn reads_in_lanes(&self) {
        let mut searcher = Searcher::<Iupac>::new_fwd().without_trace();
        for reads in self.reads.chunks(READS_AT_ONCE) {
            for pattern in &self.patterns {
                black_box(searcher.search_texts(pattern, reads, self.k));
            }
        }
    }

    /// A pattern in each lane.
    fn patterns_in_lanes(&self) {
        let mut searcher = Searcher::<Iupac>::new_fwd().without_trace();
        let batch = searcher.encode_patterns(&self.patterns);
        for read in &self.reads {
            black_box(searcher.search_encoded_patterns(&batch, read, self.k));
        }
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let [profile, k, read_len, patterns, text] = &arguments[..] else { return Err("five arguments".into()) };
    let (is_dna, text) = (profile == "dna", fs::read(text)?);
    let patterns: Vec<_> = fs::read(patterns)?.split(|&letter| letter == b'\n').map(<[u8]>::to_vec).collect();
    let fits_batch = patterns.iter().all(|pattern| pattern.len() == patterns[0].len().min(LONGEST_BATCHED));
    let task = Task { patterns, reads: text.chunks(read_len.parse()?).collect(), k: k.parse()? };
    let mut fastest = (best_time(|| if is_dna { task.singly::<Dna>() } else { task.singly::<Ascii>() }), "single");
    if is_dna && task.reads.len() > 1 {
        fastest = fastest.min((best_time(|| task.reads_in_lanes()), "batched reads"));
    }
    if is_dna && task.patterns.len() > 1 && fits_batch {
        fastest = fastest.min((best_time(|| task.patterns_in_lanes()), "batched patterns"));
    }
    println!("{} {}", fastest.0.as_secs_f64(), fastest.1);
    Ok(())
}
