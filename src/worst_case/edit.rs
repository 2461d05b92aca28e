//! The worst-case search for edit distance.

use circpm_testkit::oracle::{Answer, Question};

use crate::block::{Block, Findings, Needle, Witness};
use crate::watch::Watch;
use crate::{Metric, Result, Strand};

#[derive(Default)]
pub(super) struct Scratch {}

pub(super) fn search(
    needle: &Needle,
    block: &Block,
    _: &mut Scratch,
    _: &Watch,
    findings: &mut Findings,
) -> Result<()> {
    let same = |pattern, text| needle.alphabet.matches(pattern, text);
    let question = Question {
        linear: needle.linear,
        mirrored: needle.strand == Strand::Reverse,
        same: &same,
        ..Question::new(needle.letters(), needle.k, needle.metric == Metric::Edit)
    };
    let from = block.starts.start;
    for Answer { start, end, rotation, distance } in question.answers(&block.text[from..]) {
        if from + start < block.starts.end {
            findings.push_match(Witness { distance, start: from + start, rotation, end: from + end })?;
        }
    }
    Ok(())
}

pub(super) fn cost(needle: &Needle, starts: usize) -> u64 {
    ((starts + needle.m) as u64).saturating_mul((needle.m as u64).pow(2))
}
