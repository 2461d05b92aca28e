//! Plain oracles and seeded inputs for circpm's tests. Nothing here depends on the library.

pub mod inputs;
pub mod oracle;

pub use fastrand::Rng;

/// Runs `case` on the seeds `0..cases`, and names the seed that fails.
pub fn for_each_seed(cases: u64, mut case: impl FnMut(&mut Rng)) {
    struct Blame(u64);
    impl Drop for Blame {
        fn drop(&mut self) {
            if std::thread::panicking() {
                eprintln!("failed at seed {}", self.0);
            }
        }
    }
    for seed in 0..cases {
        let _blame = Blame(seed);
        case(&mut Rng::with_seed(seed));
    }
}
