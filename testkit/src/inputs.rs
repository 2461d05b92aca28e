//! Random inputs near the threshold, where searches go wrong.

use crate::Rng;

/// The four bases.
pub const ACGT: &[u8] = b"ACGT";

/// One of `choices`.
pub fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

/// Independent, uniform letters.
pub fn noise(rng: &mut Rng, len: usize, letters: &[u8]) -> Vec<u8> {
    (0..len).map(|_| pick(rng, letters)).collect()
}

/// `letters[x..]` followed by `letters[..x]`.
pub fn rotated(letters: &[u8], x: usize) -> Vec<u8> {
    [&letters[x..], &letters[..x]].concat()
}

/// `source` with up to `errors` changes: scattered, evenly spaced, or crowded at one end.
pub fn mutated(rng: &mut Rng, source: &[u8], errors: usize, indels: bool, letters: &[u8]) -> Vec<u8> {
    let len = source.len();
    let (layout, only_kind) = (rng.usize(..6), rng.usize(..7));
    let mut places: Vec<usize> = (0..errors.min(len))
        .map(|error| match layout {
            0 => error,
            1 => len - 1 - error,
            2 => (error + 1) * len / (errors + 1),
            _ => rng.usize(..len),
        })
        .collect();
    places.sort_unstable();
    places.dedup();
    let mut out = source.to_vec();
    for &place in places.iter().rev() {
        let other = (0..8).map(|_| pick(rng, letters)).find(|&letter| letter != source[place]).unwrap_or(letters[0]);
        match if only_kind < 3 { only_kind } else { rng.usize(..3) } {
            1 if indels => out.insert(place, other),
            2 if indels => drop(out.remove(place)),
            _ => out[place] = other,
        }
    }
    out
}

/// A text with rotated copies of `pattern` at about `k` errors: alone, in tandem, and at both ends.
pub fn planted(rng: &mut Rng, pattern: &[u8], k: usize, indels: bool, letters: &[u8]) -> Vec<u8> {
    let m = pattern.len();
    let gap = |rng: &mut Rng| {
        let longest = pick(rng, &[0, k + 2, 2 * m + 70]);
        let len = rng.usize(..=longest);
        noise(rng, len, letters)
    };
    let mut text = gap(rng);
    for _ in 0..rng.usize(..=4) {
        let anywhere = rng.usize(..m);
        let copy = rotated(pattern, pick(rng, &[0, m - 1, anywhere, anywhere]));
        for _ in 0..pick(rng, &[1, 1, 1, 3]) {
            let errors = pick(rng, &[0, k / 2, k, k, k + 1]);
            text.extend(mutated(rng, &copy, errors, indels, letters));
        }
        text.extend(gap(rng));
    }
    text
}

/// A pattern of `m` letters and a text that both repeat one short unit, with shared and private flaws.
pub fn nearly_periodic(rng: &mut Rng, m: usize, k: usize, indels: bool, letters: &[u8]) -> (Vec<u8>, Vec<u8>) {
    let period = pick(rng, &[1, 2, 2, 3, 5, 7, 1 + m / 40]);
    let plain: Vec<u8> = noise(rng, period, letters).into_iter().cycle().take(m).collect();
    let flaws = pick(rng, &[0, 1, k, k + 1, 2 * k, 5 * k, 12 * k]);
    let mut pattern = mutated(rng, &plain, flaws, false, letters);
    if rng.usize(..4) == 0 {
        let island = rng.usize(..=m / 2);
        pattern[..island].copy_from_slice(&noise(rng, island, letters));
    }
    pattern.rotate_left(rng.usize(..m));
    let mut text = Vec::new();
    for _ in 0..3 {
        let source = if rng.bool() { plain.clone() } else { rotated(&pattern, rng.usize(..m)) };
        let errors = rng.usize(..=k + 1);
        let part = mutated(rng, &source, errors, indels, letters);
        let kept = if rng.usize(..3) == 0 { rng.usize(..=part.len()) } else { part.len() };
        text.extend(&part[..kept]);
    }
    (pattern, text)
}

/// A pattern of at most `longest` letters, a k far above what its copies need, and a text made mostly of them: alone
/// or back to back, with long gaps and duplications, and between flanks of any length.
pub fn generous(rng: &mut Rng, longest: usize, letters: &[u8]) -> (Vec<u8>, usize, Vec<u8>) {
    let m = rng.usize(longest.div_ceil(4)..=longest);
    let (pattern, k) = (noise(rng, m, letters), m * rng.usize(5..=42) / 100);
    let (turned, errors) = (rotated(&pattern, rng.usize(..m)), pick(rng, &[0, 2, k / 2, k]));
    let flank = |rng: &mut Rng| {
        let len = pick(rng, &[0, 0, 9, m]);
        noise(rng, len, letters)
    };
    let mut text = flank(rng);
    for _ in 0..pick(rng, &[1, 1, 2, 3, 5]) {
        let errors = rng.usize(..=errors.min(m - 1));
        text.extend(mutated(rng, &turned, errors, true, letters));
        let (len, at) = (rng.usize(..=k).min(text.len() / 2), rng.usize(text.len().saturating_sub(m)..=text.len()));
        match rng.usize(..9) {
            0 => drop(text.drain(at.saturating_sub(len)..at)),
            1 => drop(text.splice(at..at, noise(rng, len, letters))),
            2 => drop(text.splice(at..at, text[at.saturating_sub(len)..at].to_vec())),
            _ => {}
        }
    }
    text.extend(flank(rng));
    (pattern, k, text)
}
