//! Compiles patterns, each with its own k.

use circpm::{Matcher, Metric, Options, Pattern};

use crate::args::Threshold;
use crate::failure::{Failure, Result};
use crate::sequence::Sequence;

/// As [`compile`], with advice if k is too large.
pub fn checked(patterns: &[Sequence], metric: Metric, threshold: Threshold, options: &Options) -> Result<Matcher> {
    for Sequence { name, letters, .. } in patterns {
        let (m, k) = (letters.len(), threshold.for_length(letters.len()));
        if k >= m {
            return Err(Failure::usage(format!(
                "-k {k} is too large for '{name}', whose length is {m}: it would match everywhere; \
                 use at most -k {}, or a percentage such as -k 10%",
                m - 1
            )));
        }
    }
    Ok(compile(patterns, metric, threshold, options)?)
}

/// Gives the library's own error, which threads can share.
pub fn compile(
    patterns: &[Sequence],
    metric: Metric,
    threshold: Threshold,
    options: &Options,
) -> circpm::Result<Matcher> {
    let letters = patterns.iter().map(|pattern| &pattern.letters);
    let set: Vec<Pattern> = letters.map(|letters| Pattern::new(letters, threshold.for_length(letters.len()))).collect();
    Matcher::new_many(&set, metric, options)
}
