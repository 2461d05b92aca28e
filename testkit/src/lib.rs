//! Plain oracles and seeded inputs for circpm's tests. Nothing here depends on the library.

pub mod cases;
pub mod inputs;
pub mod model;
pub mod oracle;

pub use fastrand::Rng;

/// Runs `case` on `cases` seeds, from 0 or from `CIRCPM_FIRST_SEED` on, and names the seed that fails.
pub fn for_each_seed(cases: u64, case: impl FnMut(&mut Rng)) {
    let first = std::env::var("CIRCPM_FIRST_SEED").map_or(0, |seed| seed.parse().expect("a seed is a number"));
    for_seeds(first..first + cases, case);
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
