//! Compares an engine with the oracle at every detail.

use circpm_testkit::oracle::{Answer, Question, edit_distance, hamming_distance};

use super::{Block, Detail, Findings, Needle, Witness};
use crate::{Metric, Result, Strand};

/// Asserts that `engine` fills its findings as the definitions demand.
pub(crate) fn assert_exact(needle: &Needle, block: &Block, mut engine: impl FnMut(&mut Findings) -> Result<()>) {
    let same = |pattern, text| needle.alphabet.matches(pattern, text);
    let question = Question {
        linear: needle.linear,
        mirrored: needle.strand == Strand::Reverse,
        same: &same,
        ..Question::new(needle.letters(), needle.k, needle.metric == Metric::Edit)
    };
    let mut answers = question.answers(block.text);
    answers.retain(|answer| block.starts.contains(&answer.start));
    for detail in [Detail::Starts, Detail::Matches, Detail::Loci, Detail::Best, Detail::Any] {
        let [mut got, mut want] = [(); 2].map(|()| {
            let mut findings = Findings::default();
            findings.reset(detail);
            findings.begin(0, needle);
            findings
        });
        engine(&mut got).unwrap();
        for &Answer { start, end, rotation, distance } in &answers {
            want.push_match(Witness { distance, start, rotation, end }).unwrap();
        }
        let rows = |findings: &Findings| -> Vec<_> {
            let span_matters = !matches!(detail, Detail::Best | Detail::Any);
            let witness_matters = !matches!(detail, Detail::Starts | Detail::Any);
            let groups = findings.groups().iter();
            groups.map(|g| (span_matters.then_some((g.first, g.last)), witness_matters.then_some(g.best))).collect()
        };
        let (pattern, text) = (needle.letters().escape_ascii(), block.text.escape_ascii());
        assert_eq!(rows(&got), rows(&want), "{detail:?}, k = {}, {pattern} in {text} at {:?}", needle.k, block.starts);
        if let (Detail::Any, [group]) = (detail, got.groups()) {
            let Witness { distance, start, rotation, end } = group.best;
            let measure = if question.edit { edit_distance } else { hamming_distance };
            let measured = measure(&question.turned(rotation), &block.text[start..end], &same);
            assert_eq!(measured, distance, "{:?}, k = {}, {pattern} in {text}", group.best, needle.k);
            assert!(distance <= needle.k && block.starts.contains(&start) && (rotation == 0 || !needle.linear));
        }
    }
}
