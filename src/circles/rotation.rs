//! The least rotation and the primitive root of a circle, in linear time.

use crate::options::Setting;
use crate::simd::{append_folded, common_prefix};
use crate::support::memory;
use crate::support::watch::Watch;
use crate::{Alphabet, Options, Result, Strand, Strands};

/// One way to read a circle: rotate it, and on the reverse strand take the reverse complement of that.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Orientation {
    /// How many letters move from the front to the back.
    pub rotation: u64,
    /// The strand.
    pub strand: Strand,
}

/// The way to read a circle that comes first in byte order, on the strands asked for.
///
/// Two circles are the same exactly when their least rotations are. Letters compare as the alphabet folds them
/// (upper case, T for U). Ties go to the forward strand, then to the smallest rotation. An empty circle gives
/// rotation 0. Of the options, the alphabet and the strands apply.
///
/// ```
/// use circpm::{Alphabet, Options, Strand, Strands, least_rotation};
///
/// assert_eq!(least_rotation(b"banana", &Options::new())?.rotation, 5);
/// let both = Options::new().alphabet(Alphabet::Dna).strands(Strands::Both);
/// assert_eq!(least_rotation(b"GTTTCA", &both)?.strand, Strand::Reverse);
/// # Ok::<(), circpm::Error>(())
/// ```
pub fn least_rotation(letters: &[u8], options: &Options) -> Result<Orientation> {
    options.check("the least rotation", &[Setting::Alphabet, Setting::Strands])?;
    let watch = Watch::new(options);
    let root = &letters[..primitive_root_len(letters, &options.clone().strands(Strands::Forward))?];
    let mut least: Option<(Vec<u8>, Orientation)> = None;
    for &strand in options.strands.each() {
        let start = least_start(&folded(&[root], options.alphabet, strand, &watch)?, &watch)?;
        let rotation = if strand == Strand::Reverse && start > 0 { root.len() - start } else { start };
        let (front, back) = root.split_at(rotation);
        let parts = if strand == Strand::Forward { [back, front] } else { [front, back] };
        let reading = folded(&parts, options.alphabet, strand, &watch)?;
        if least.as_ref().is_none_or(|(other, _)| reading < *other) {
            least = Some((reading, Orientation { rotation: rotation as u64, strand }));
        }
    }
    Ok(least.map_or(Orientation { rotation: 0, strand: Strand::Forward }, |(_, orientation)| orientation))
}

/// The length of the shortest string that gives `letters` when repeated a whole number of times.
///
/// It is less than the length exactly when the circle is a perfect multimer, and 0 for an empty one. Letters compare
/// as the alphabet folds them, which is the only option that applies.
///
/// ```
/// use circpm::{Options, primitive_root_len};
///
/// assert_eq!(primitive_root_len(b"ACGACGACG", &Options::new())?, 3);
/// assert_eq!(primitive_root_len(b"ACGACGAC", &Options::new())?, 8);
/// # Ok::<(), circpm::Error>(())
/// ```
pub fn primitive_root_len(letters: &[u8], options: &Options) -> Result<usize> {
    options.check("the primitive root", &[Setting::Alphabet])?;
    let watch = Watch::new(options);
    root_len(&folded(&[letters], options.alphabet, Strand::Forward, &watch)?, &watch)
}

/// Each of `parts` in turn, as `strand` reads it.
fn folded(parts: &[&[u8]], alphabet: Alphabet, strand: Strand, watch: &Watch) -> Result<Vec<u8>> {
    let mut folded = memory::with_capacity(parts.iter().map(|part| part.len()).sum())?;
    parts.iter().try_for_each(|part| append_folded(&mut folded, part, alphabet, strand, watch))?;
    Ok(folded)
}

/// The root's length divides the whole length, so it is found by dividing out one prime factor at a time.
pub(super) fn root_len(letters: &[u8], watch: &Watch) -> Result<usize> {
    let (mut root, mut unfactored, mut factor) = (letters.len(), letters.len(), 2);
    while unfactored > 1 {
        if factor > unfactored / factor {
            factor = unfactored;
        }
        if !unfactored.is_multiple_of(factor) {
            factor += 1;
            continue;
        }
        unfactored /= factor;
        let shorter = root / factor;
        watch.poll(root / 8)?;
        if letters[shorter..root] == letters[..root - shorter] {
            root = shorter;
        }
    }
    Ok(root)
}

/// Where the least rotation of a primitive string starts.
///
/// Two starts duel. If they agree on `equal` letters, the loser and the `equal` starts after it are all beaten.
fn least_start(letters: &[u8], watch: &Watch) -> Result<usize> {
    let len = letters.len();
    let wrapped = |at: usize| if at < len { at } else { at - len };
    let (mut champion, mut rival, mut equal) = (0, 1, 0);
    while rival < len {
        let (ours, theirs) = (&letters[wrapped(champion + equal)..], &letters[wrapped(rival + equal)..]);
        let common = common_prefix(ours, theirs);
        watch.tick(4 + common / 8)?;
        equal += common;
        match ours.get(common).zip(theirs.get(common)) {
            None => continue,
            Some((ours, theirs)) if ours < theirs => rival += equal + 1,
            Some(_) => {
                champion = rival.max(champion + equal + 1);
                rival = champion + 1;
            }
        }
        equal = 0;
    }
    Ok(champion)
}
