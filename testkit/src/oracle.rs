//! The definitions, written down with no thought for speed.

use crate::inputs::rotated;

/// Whether a pattern letter matches a text letter.
pub type Same<'a> = &'a dyn Fn(u8, u8) -> bool;

/// One pattern on one strand.
#[derive(Clone, Copy)]
pub struct Question<'a> {
    /// The letters as they read along the text.
    pub pattern: &'a [u8],
    /// The threshold.
    pub k: usize,
    /// Edit distance instead of Hamming distance.
    pub edit: bool,
    /// Only rotation 0 counts.
    pub linear: bool,
    /// `pattern` is a reverse complement, and rotations are numbered on its original.
    pub mirrored: bool,
    /// The matching relation.
    pub same: Same<'a>,
}

/// A start with its witness.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Answer {
    /// Where the occurrence begins.
    pub start: usize,
    /// Where it ends.
    pub end: usize,
    /// The smallest rotation that reaches `distance`.
    pub rotation: usize,
    /// The least distance at this start.
    pub distance: usize,
}

impl<'a> Question<'a> {
    /// A circular pattern of plain bytes on the forward strand.
    pub fn new(pattern: &'a [u8], k: usize, edit: bool) -> Self {
        Self { pattern, k, edit, linear: false, mirrored: false, same: &|p, t| p == t }
    }

    /// Every start in order. O(nm) for Hamming distance and O(nm²) for edit distance.
    pub fn answers(&self, text: &[u8]) -> Vec<Answer> {
        let m = self.pattern.len();
        let mut table = vec![false; 1 << 16];
        for &p in self.pattern {
            (0..=255).for_each(|t| table[usize::from(p) << 8 | usize::from(t)] = (self.same)(p, t));
        }
        let differs = |p: u8, t: u8| usize::from(!table[usize::from(p) << 8 | usize::from(t)]);
        let mut least = vec![(usize::MAX, 0); text.len()];
        let mut offer = |start: usize, distance: usize, shift: usize| {
            if shift == 0 || !self.linear {
                least[start] = least[start].min((distance, self.renumbered(shift)));
            }
        };
        for shift in 0..m {
            if !self.edit && m <= text.len() {
                let cost = |at: usize| differs(self.pattern[(shift + at) % m], text[at]);
                let mut distance: usize = (0..m - 1).map(cost).sum();
                for start in 0..=text.len() - m {
                    distance += cost(start + m - 1);
                    offer(start, distance, (shift + start) % m);
                    distance -= cost(start);
                }
            } else if self.edit && (shift == 0 || !self.linear) {
                // After each row: the cost of the rest of the rotation from each start, with any end.
                let mut row = vec![0; text.len() + 1];
                for &letter in rotated(self.pattern, shift).iter().rev() {
                    let mut corner = row[text.len()];
                    row[text.len()] += 1;
                    for at in (0..text.len()).rev() {
                        let cost = (corner + differs(letter, text[at])).min(row[at].min(row[at + 1]) + 1);
                        corner = std::mem::replace(&mut row[at], cost);
                    }
                }
                (0..text.len()).for_each(|start| offer(start, row[start], shift));
            }
        }
        let within = least.into_iter().enumerate().filter(|&(_, (distance, _))| distance <= self.k);
        within
            .map(|(start, (distance, rotation))| Answer {
                start,
                end: start + self.length(&text[start..], rotation, distance),
                rotation,
                distance,
            })
            .collect()
    }

    /// The rotation's letters as they read along the text.
    pub fn turned(&self, rotation: usize) -> Vec<u8> {
        rotated(self.pattern, self.renumbered(rotation))
    }

    fn renumbered(&self, x: usize) -> usize {
        if self.mirrored { (self.pattern.len() - x) % self.pattern.len() } else { x }
    }

    fn length(&self, rest: &[u8], rotation: usize, distance: usize) -> usize {
        let m = self.pattern.len();
        if !self.edit {
            return m;
        }
        let costs = prefix_distances(&self.turned(rotation), &rest[..rest.len().min(m + distance)], self.same);
        (0..costs.len()).filter(|&len| costs[len] == distance).min_by_key(|&len| (len.abs_diff(m), len)).unwrap()
    }
}

/// The edit distance of all of `a` to each prefix of `b`.
pub fn prefix_distances(a: &[u8], b: &[u8], same: Same) -> Vec<usize> {
    let mut row: Vec<usize> = (0..=b.len()).collect();
    a.iter().for_each(|&letter| next_row(&mut row, letter, b, same));
    row
}

fn next_row(row: &mut [usize], letter: u8, b: &[u8], same: Same) {
    let mut corner = row[0];
    row[0] += 1;
    for at in 1..=b.len() {
        let cost = (corner + usize::from(!same(letter, b[at - 1]))).min(row[at].min(row[at - 1]) + 1);
        corner = std::mem::replace(&mut row[at], cost);
    }
}

/// The edit distance of `a` and `b`.
pub fn edit_distance(a: &[u8], b: &[u8], same: Same) -> usize {
    prefix_distances(a, b, same)[b.len()]
}

/// The Hamming distance of two strings of one length.
pub fn hamming_distance(a: &[u8], b: &[u8], same: Same) -> usize {
    assert_eq!(a.len(), b.len());
    a.iter().zip(b).filter(|&(&p, &t)| !same(p, t)).count()
}

/// For each e ≤ k, the length of the longest prefix of `pattern` within e edits of a prefix of `text`.
pub fn longest_prefixes(pattern: &[u8], text: &[u8], k: usize, same: Same) -> Vec<usize> {
    let text = &text[..text.len().min(pattern.len() + k)];
    let (mut longest, mut row) = (vec![0; k + 1], (0..=text.len()).collect::<Vec<_>>());
    for (index, &letter) in pattern.iter().enumerate() {
        next_row(&mut row, letter, text, same);
        longest.iter_mut().skip(*row.iter().min().unwrap()).for_each(|len| *len = index + 1);
    }
    longest
}
