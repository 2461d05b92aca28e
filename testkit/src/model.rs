//! The whole contract of a search: pattern sets, alphabets, strands, circular texts, ranges and loci.

use crate::oracle::{Answer, Question};

/// When letters match.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Letters {
    /// The same byte.
    Bytes,
    /// Without case.
    Caseless,
    /// Without case, and U is T.
    Dna,
    /// As DNA, and by ambiguity codes.
    Iupac,
}

fn bases(code: u8) -> &'static [u8] {
    const SETS: [&str; 15] =
        ["A", "C", "G", "T", "AG", "CT", "CG", "AT", "GT", "AC", "CGT", "AGT", "ACT", "ACG", "ACGT"];
    b"ACGTRYSWKMBDHVN".iter().position(|&known| known == code).map_or(&[], |at| SETS[at].as_bytes())
}

impl Letters {
    /// Whether a pattern letter matches a text letter.
    pub fn same(self, pattern: u8, text: u8) -> bool {
        let [p, t] = [pattern, text].map(|letter| match (self, letter.to_ascii_uppercase()) {
            (Self::Bytes, _) => letter,
            (Self::Dna | Self::Iupac, b'U') => b'T',
            (_, upper) => upper,
        });
        p == t || (self == Self::Iupac && !bases(t).is_empty() && bases(t).iter().all(|base| bases(p).contains(base)))
    }
}

/// The other strand of `letters`.
pub fn reverse_complement(letters: &[u8]) -> Vec<u8> {
    let (from, to) = (b"ACGTURYKMBDHVacgturykmbdhv", b"TGCAAYRMKVHDBtgcaayrmkvhdb");
    letters.iter().rev().map(|&letter| from.iter().position(|&f| f == letter).map_or(letter, |at| to[at])).collect()
}

/// A search and its text.
#[derive(Clone, Debug)]
pub struct Case {
    /// Each pattern with its k.
    pub patterns: Vec<(Vec<u8>, usize)>,
    /// Edit distance instead of Hamming distance.
    pub edit: bool,
    /// The alphabet.
    pub letters: Letters,
    /// For each strand to search, forward first: whether it is the reverse one.
    pub strands: &'static [bool],
    /// Only rotation 0 counts.
    pub linear_pattern: bool,
    /// The text.
    pub text: Vec<u8>,
    /// The text is a circle.
    pub circular_text: bool,
}

/// Starts of one pattern and strand, with the best of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Row {
    /// The first start.
    pub first: usize,
    /// The last start.
    pub last: usize,
    /// The least distance, then the smallest start.
    pub best: Answer,
    /// The pattern's index.
    pub pattern: usize,
    /// The strand is the reverse one.
    pub reverse: bool,
}

/// Every report of one case, in order.
#[derive(Clone, Debug, Default)]
pub struct Expected {
    /// One row for each start.
    pub matches: Vec<Row>,
    /// One row for each range.
    pub ranges: Vec<Row>,
    /// One row for each locus.
    pub loci: Vec<Row>,
}

impl Case {
    /// The letters `start..end` of the text, round and round if it is a circle.
    pub fn span(&self, start: usize, end: usize) -> Vec<u8> {
        assert!(self.circular_text || end <= self.text.len());
        (start..end).map(|at| self.text[at % self.text.len()]).collect()
    }

    /// The answers, by the definitions.
    pub fn expected(&self) -> Expected {
        let (n, same, mut all) = (self.text.len(), |p, t| self.letters.same(p, t), Expected::default());
        for (pattern, &(ref letters, k)) in self.patterns.iter().enumerate() {
            let m = letters.len();
            if n + if self.edit { k } else { 0 } < m {
                continue;
            }
            let text = self.span(0, if self.circular_text { n + m + k } else { n });
            for &reverse in self.strands {
                let letters = if reverse { reverse_complement(letters) } else { letters.clone() };
                let plain = Question::new(&letters, k, self.edit);
                let question = Question { linear: self.linear_pattern, mirrored: reverse, same: &same, ..plain };
                let answers = question.answers(&text).into_iter().filter(|answer| answer.start < n);
                let rows: Vec<Row> =
                    answers.map(|best| Row { first: best.start, last: best.start, best, pattern, reverse }).collect();
                let mut loci = grouped(&rows, m - 1);
                if self.circular_text && loci.len() > 1 && loci[0].first + n - loci[loci.len() - 1].last < m {
                    let (head, tail) = (loci.remove(0), loci.pop().unwrap());
                    loci.push(joined(tail, Row { last: head.last + n, ..head }));
                }
                all.loci.extend(loci);
                all.ranges.extend(grouped(&rows, 1));
                all.matches.extend(rows);
            }
        }
        for rows in [&mut all.matches, &mut all.ranges, &mut all.loci] {
            rows.sort_by_key(|row| (row.last, row.pattern, row.reverse));
        }
        all
    }
}

fn joined(left: Row, right: Row) -> Row {
    let best = std::cmp::min_by_key(left.best, right.best, |answer| (answer.distance, answer.start));
    Row { last: right.last, best, ..left }
}

fn grouped(rows: &[Row], gap: usize) -> Vec<Row> {
    rows.chunk_by(|a, b| b.first - a.last <= gap).filter_map(|run| run.iter().copied().reduce(joined)).collect()
}
