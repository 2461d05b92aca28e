//! The least Hamming distance at every start of a text (the paper's Mismatch-CPM).

use crate::block::Needle;
use crate::kernels::mismatch_profile::{MismatchProfile, Visitor};
use crate::limits::MAX_PATTERN_LEN;
use crate::options::Setting;
use crate::support::watch::Watch;
use crate::{Error, Metric, Options, Result};

/// Sets `out[i]`, for every i ≤ n − m, to the least Hamming distance between `text[i..i + m]` and a rotation of
/// `pattern`, on any of the strands asked for. Later entries are left alone. The time is O(nm), in vector lanes.
///
/// # Errors
/// An empty pattern is an [argument](crate::ErrorKind::Argument) error, and an `out` of fewer than n − m + 1 entries
/// a [limit](crate::ErrorKind::Limit). More than one thread is [unsupported](crate::ErrorKind::Unsupported).
///
/// ```
/// let mut profile = [0; 4];
/// circpm::mismatch_profile(b"abcd", b"xcdabxx", &circpm::Options::new(), &mut profile)?;
/// assert_eq!(profile, [1, 0, 1, 2]);
/// # Ok::<(), circpm::Error>(())
/// ```
pub fn mismatch_profile(pattern: &[u8], text: &[u8], options: &Options, out: &mut [u64]) -> Result<()> {
    let honoured = [Setting::Alphabet, Setting::Strands, Setting::LinearPattern];
    options.check("the mismatch profile", &honoured)?;
    let (m, room) = (pattern.len(), out.len());
    if m == 0 {
        return Err(Error::argument("the pattern is empty"));
    } else if m > MAX_PATTERN_LEN {
        return Err(Error::limit(format!("{m} pattern letters are more than the limit of {MAX_PATTERN_LEN}")));
    }
    let Some(last) = text.len().checked_sub(m) else { return Ok(()) };
    let Some(out) = out.get_mut(..=last) else {
        return Err(Error::limit(format!("out has {room} entries, and the profile needs {}", last + 1)));
    };
    let (mut sweep, watch) = (MismatchProfile::default(), Watch::new(options));
    for (index, &strand) in options.strands.each().iter().enumerate() {
        let needle = Needle::new(pattern, 0, Metric::Hamming, strand, options, &watch)?;
        sweep.run(&needle, text, 0..last + 1, &watch, &mut Least { out, is_first: index == 0 })?;
    }
    Ok(())
}

/// Keeps the least distance over the strands.
struct Least<'a> {
    out: &'a mut [u64],
    is_first: bool,
}

impl Visitor for Least<'_> {
    #[inline]
    fn distance(&mut self, start: usize, distance: usize) -> Result<bool> {
        let so_far = if self.is_first { u64::MAX } else { self.out[start] };
        self.out[start] = so_far.min(distance as u64);
        Ok(false)
    }
}

#[cfg(test)]
mod tests {
    use circpm_testkit::inputs::{ACGT, noise, pick, planted, rotated};
    use circpm_testkit::oracle::hamming_distance;
    use circpm_testkit::{Rng, for_each_seed};

    use super::*;
    use crate::{Alphabet, Strand, Strands, reverse_complement, simd};

    #[test]
    fn the_profile_is_the_least_over_rotations_and_strands() {
        for_each_seed(100, |rng| {
            let (alphabet, letters) = (pick(rng, &[Alphabet::Dna, Alphabet::Iupac]), b"ACGTacguRNx");
            let (strands, linear) = (pick(rng, &[Strands::Forward, Strands::Reverse, Strands::Both]), rng.bool());
            let m = rng.usize(1..70);
            let pattern = noise(rng, m, letters);
            let text = planted(rng, &pattern, m / 4, false, letters);
            let mut forms = Vec::new();
            for &strand in strands.each() {
                for rotation in 0..if linear { 1 } else { m } {
                    let mut form = rotated(&pattern, rotation);
                    if strand == Strand::Reverse {
                        reverse_complement(&mut form);
                    }
                    forms.push(form);
                }
            }
            let least =
                |window| forms.iter().map(|form| hamming_distance(form, window, &|p, t| alphabet.matches(p, t))).min();
            let want: Vec<u64> = text.windows(m).map(|window| least(window).unwrap() as u64).chain([777]).collect();
            let options = Options::new().alphabet(alphabet).strands(strands).linear_pattern(linear);
            simd::for_each_level(|| {
                let mut got = vec![777; want.len()];
                mismatch_profile(&pattern, &text, &options, &mut got).unwrap();
                assert_eq!(got, want);
            });
        });
    }

    #[test]
    fn counts_do_not_wrap_at_sixteen_bits() {
        let pattern = noise(&mut Rng::with_seed(1), 1 << 16, ACGT);
        let (text, mut got) = ([b"--", &rotated(&pattern, 40_000)[..], b"-"].concat(), [0; 4]);
        mismatch_profile(&pattern, &text, &Options::new(), &mut got).unwrap();
        assert_eq!(got, [2, 1, 0, 1]);
    }
}
