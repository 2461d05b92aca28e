//! Plain oracles and seeded inputs for circpm's tests. Nothing here depends on the library.

pub mod cases;
pub mod inputs;
pub mod model;
pub mod oracle;

pub use fastrand::Rng;

/// Runs `case` on the seeds `0..cases`, and names the seed that fails.
pub fn for_each_seed(cases: u64, case: impl FnMut(&mut Rng)) {
    for_seeds(0..cases, case);
}

/// As [`for_each_seed`], for any seeds.
pub fn for_seeds(seeds: std::ops::Range<u64>, mut case: impl FnMut(&mut Rng)) {
    struct Blame(u64);
    impl Drop for Blame {
        fn drop(&mut self) {
            if std::thread::panicking() {
                eprintln!("failed at seed {}", self.0);
            }
        }
    }
    for seed in seeds {
        let _blame = Blame(seed);
        case(&mut Rng::with_seed(seed));
    }
}
