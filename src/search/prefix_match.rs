//! The longest prefix of a pattern that matches at each text position, for each number of edits.

use crate::block::Needle;
use crate::limits::MAX_PATTERN_LEN;
use crate::options::Setting;
use crate::paper::edit::letters::{Letters, PackedWords, Packing};
use crate::paper::edit::{Direction, Interval, Prefixes};
use crate::paper::pillar::standard::{FoldedLetters, Standard};
use crate::support::watch::Watch;
use crate::{Error, Metric, Options, Result, Strand};

/// The text is copied in windows with this many positions, or with this many for each letter of the pattern.
const WINDOW_POSITIONS: usize = 1 << 16;
const WINDOW_PATTERNS: usize = 4;

/// For each e ≤ `k` and i ≤ n, the length of the longest prefix of `pattern` that is within e edits of a prefix of
/// `text[i..]`: the paper's All-k-Edit-PrefMatch. It goes to `out[e * (n + 1) + i]`, where n is the text's length.
///
/// Any `k` will do. The options may set the alphabet. The time is O(nk log² k) up to k = 16,384, and O(nk²) above.
///
/// # Errors
///
/// `Argument` for an empty pattern, `Limit` if `out` has fewer than (k + 1)(n + 1) entries or the pattern is past its
/// [limit](crate::limits), `Unsupported` for strands, a linear pattern or threads in `options`.
///
/// ```
/// let mut out = [0; 10];
/// circpm::prefix_match(b"GATT", b"GACT", 1, &circpm::Options::new(), &mut out)?;
/// assert_eq!(out[..5], [2, 0, 0, 0, 0]);
/// assert_eq!(out[5..], [4, 2, 1, 1, 1]);
/// # Ok::<(), circpm::Error>(())
/// ```
pub fn prefix_match(pattern: &[u8], text: &[u8], k: usize, options: &Options, out: &mut [u64]) -> Result<()> {
    options.check("prefix_match", &[Setting::Alphabet])?;
    let (m, n) = (pattern.len(), text.len());
    if m == 0 {
        return Err(Error::argument("the pattern is empty"));
    } else if m > MAX_PATTERN_LEN {
        return Err(Error::limit(format!("the pattern has {m} letters, and the limit is {MAX_PATTERN_LEN}")));
    }
    let (room, needed) = (out.len(), (k as u128 + 1) * (n as u128 + 1));
    let Some(out) = usize::try_from(needed).ok().and_then(|needed| out.get_mut(..needed)) else {
        return Err(Error::limit(format!("the output has {room} entries, and {needed} are needed")));
    };
    let watch = Watch::new(options);
    let needle = Needle::new(pattern, 0, Metric::Edit, Strand::Forward, options, &watch)?;

    // With m edits the whole pattern matches anywhere.
    let k = k.min(m - 1);
    let (out, complete) = out.split_at_mut((k + 1) * (n + 1));
    for part in complete.chunks_mut(WINDOW_POSITIONS) {
        part.fill(m as u64);
        watch.tick(part.len())?;
    }
    let packing = Packing::new(&needle);
    let (mut folded, mut words, mut prefixes) = (FoldedLetters::default(), PackedWords::default(), Prefixes::default());
    for window in Interval::new(0, n as i64).parts(WINDOW_POSITIONS.max(WINDOW_PATTERNS * m)) {
        let (first, last) = (window.first as usize, window.last as usize);
        watch.advance(first as u64, n as u64);
        let strings = Standard::new(&needle, &text[first..n.min(last + m + k)], &mut folded, &watch)?;
        let letters = Letters::new(&packing, &strings, Direction::Forward, &mut words)?;
        let store = |edits, anchor, len| out[edits * (n + 1) + first + anchor as usize] = len as u64;
        prefixes.find(&letters, Interval::new(0, window.last - window.first), k, &watch, store)?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use circpm_testkit::for_each_seed;
    use circpm_testkit::inputs::{nearly_periodic, noise, pick, planted};
    use circpm_testkit::oracle::longest_prefixes;

    use super::*;
    use crate::{Alphabet, ErrorKind};

    fn check(pattern: &[u8], text: &[u8], k: usize, alphabet: Alphabet) {
        let mut out = vec![u64::MAX; (k + 1) * (text.len() + 1) + 1];
        prefix_match(pattern, text, k, &Options::new().alphabet(alphabet), &mut out).unwrap();
        assert_eq!(out.pop(), Some(u64::MAX));
        for at in 0..=text.len() {
            let got: Vec<_> = out[at..].iter().step_by(text.len() + 1).map(|&len| len as usize).collect();
            assert_eq!(got, longest_prefixes(pattern, &text[at..], k, &|p, t| alphabet.matches(p, t)), "at {at}");
        }
    }

    #[test]
    fn equals_the_definition() {
        for_each_seed(100, |rng| {
            let (alphabet, letters) =
                pick(rng, &[(Alphabet::Bytes, &b"ab"[..]), (Alphabet::Dna, b"ACGTau"), (Alphabet::Iupac, b"ACGTRN")]);
            let (m, k) = (rng.usize(1..70), pick(rng, &[0, 1, 4, 17, 50, 70]));
            let pattern = noise(rng, m, letters);
            let text = planted(rng, &pattern, 3, true, letters);
            let (pattern, text) = if rng.bool() { (pattern, text) } else { nearly_periodic(rng, m, 2, true, letters) };
            check(&pattern, &text[..text.len().min(150)], k, alphabet);
        });
    }

    #[test]
    fn windows_leave_no_seam() {
        for_each_seed(1, |rng| check(b"abbab", &noise(rng, WINDOW_POSITIONS + 20, b"ab"), 2, Alphabet::Bytes));
    }

    #[test]
    fn refuses_what_it_cannot_answer() {
        let kind = |pattern, k, options| prefix_match(pattern, b"ab", k, &options, &mut [0; 5]).unwrap_err().kind();
        assert_eq!(kind(b"", 0, Options::new()), ErrorKind::Argument);
        assert_eq!(kind(b"a", 1, Options::new()), ErrorKind::Limit);
        assert_eq!(kind(b"a", usize::MAX, Options::new()), ErrorKind::Limit);
        assert_eq!(kind(b"a", 0, Options::new().linear_pattern(true)), ErrorKind::Unsupported);
    }
}
