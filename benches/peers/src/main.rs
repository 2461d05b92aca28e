//! `time-sassy dna|ascii K READ_LEN PATTERNS TEXT` prints the seconds that sassy needs, at best, to search for each
//! line of PATTERNS in each piece of READ_LEN letters of TEXT: forward strand, no traceback.

use std::hint::black_box;
use std::time::{Duration, Instant};
use std::{env, fs};

use sassy::Searcher;
use sassy::profiles::{Ascii, Dna, Profile};

fn best_time<P: Profile>(patterns: &[u8], text: &[u8], read_len: usize, k: usize) -> Duration {
    let (began, mut times) = (Instant::now(), Vec::new());
    while times.len() < 2 || (times.len() < 7 && began.elapsed() < Duration::from_millis(500)) {
        let run = Instant::now();
        let mut searcher = Searcher::<P>::new_fwd().without_trace();
        for pattern in patterns.split(|&letter| letter == b'\n') {
            for read in text.chunks(read_len) {
                black_box(searcher.search_all(pattern, &read, k));
            }
        }
        times.push(run.elapsed());
    }
    times.into_iter().min().unwrap_or_default()
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let [profile, k, read_len, patterns, text] = &arguments[..] else { return Err("five arguments".into()) };
    let time = if profile == "dna" { best_time::<Dna> } else { best_time::<Ascii> };
    println!("{}", time(&fs::read(patterns)?, &fs::read(text)?, read_len.parse()?, k.parse()?).as_secs_f64());
    Ok(())
}
