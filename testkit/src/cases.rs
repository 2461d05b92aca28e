//! Random cases over all the options.

use crate::Rng;
use crate::inputs::{ACGT, generous, mutated, nearly_periodic, noise, pick, planted};
use crate::model::{Case, Letters, reverse_complement};

/// A case with patterns of at most `longest` letters.
pub fn random_case(rng: &mut Rng, longest: usize) -> Case {
    let every_byte: Vec<u8> = (0..=255).collect();
    let letters = pick(rng, &[Letters::Bytes, Letters::Caseless, Letters::Dna, Letters::Dna, Letters::Iupac]);
    let used: &[u8] = match letters {
        Letters::Bytes => pick(rng, &[b"ab", b"\0\xff", ACGT, b"ACGTacgt", &every_byte[65..85], &every_byte]),
        Letters::Caseless => pick(rng, &[&b"abAB"[..], b"ACDEFGHIKLMNPQRSTVWYacd", b"tTuU@`[{"]),
        Letters::Dna | Letters::Iupac => pick(rng, &[ACGT, ACGT, b"AT", b"ACGTacgtUuNnRY-"]),
    };
    let has_strands = matches!(letters, Letters::Dna | Letters::Iupac);
    let strands: &[bool] = if has_strands { pick(rng, &[&[false][..], &[true], &[false, true]]) } else { &[false] };
    let (edit, mut patterns, mut text) = (rng.bool(), Vec::new(), Vec::new());
    for _ in 0..pick(rng, &[1, 1, 1, 1, 2, 4]) {
        let m = rng.usize(1..=longest);
        let most = pick(rng, &[2, m / 20, m / 8, m / 3, if m < 30 { m } else { 5 }]);
        let mut k = rng.usize(..=most.min(m - 1));
        let (mut pattern, part) = if rng.usize(..4) == 0 {
            nearly_periodic(rng, m, k, edit, used)
        } else if rng.usize(..4) == 0 {
            let (pattern, part);
            (pattern, k, part) = generous(rng, longest, used);
            (pattern, part)
        } else {
            let pattern = noise(rng, m, used);
            let part = planted(rng, &pattern, k, edit, used);
            (pattern, part)
        };
        if letters == Letters::Iupac {
            let codes = pick(rng, &[0, 1, 3, m / 4]);
            pattern = mutated(rng, &pattern, codes, false, b"NNnRYSWKMBDHV");
        }
        text.extend(if pick(rng, strands) { reverse_complement(&part) } else { part });
        patterns.extend(vec![(pattern, k); pick(rng, &[1, 1, 1, 1, 1, 2])]);
    }
    match rng.usize(..8) {
        0 if letters != Letters::Bytes => text.make_ascii_lowercase(),
        1 => text.truncate(rng.usize(..=patterns[0].0.len() + 2)),
        _ => {}
    }
    let (circular_text, turn) = (rng.usize(..3) == 0, rng.usize(..=text.len()));
    text.rotate_left(if circular_text { turn } else { 0 });
    Case { patterns, edit, letters, strands, linear_pattern: rng.usize(..4) == 0, text, circular_text }
}
