//! Which of a reference's features a difference touches.

use circpm::Difference;
use circpm_cli::input::Feature;

use crate::sequence::Sequence;

/// The stretches of a reference's features, in order of their starts.
pub struct FeatureIndex<'a> {
    /// All but those of the kind `source`, which say only where the letters came from.
    pub features: Vec<&'a Feature>,
    stretches: Vec<Stretch>,
    len: usize,
}

/// One over the origin ends past the reference's length.
struct Stretch {
    start: usize,
    end: usize,
    feature: usize,
    /// The furthest end of this stretch and those before it.
    reach: usize,
}

impl<'a> FeatureIndex<'a> {
    pub fn new(reference: &'a Sequence) -> Self {
        let len = reference.letters.len();
        let all = reference.annotations.iter().flat_map(|annotations| &annotations.features);
        let features: Vec<&Feature> = all.filter(|feature| feature.kind != "source").collect();
        let mut stretches = Vec::new();
        for (index, feature) in features.iter().enumerate() {
            let stretch = |[start, end]: [usize; 2]| Stretch { start, end, feature: index, reach: 0 };
            stretches.extend(spans(feature, len).into_iter().map(stretch));
        }
        stretches.sort_by_key(|stretch| stretch.start);
        let mut reach = 0;
        for stretch in &mut stretches {
            reach = stretch.end.max(reach);
            stretch.reach = reach;
        }
        Self { features, stretches, len }
    }

    /// The labels of the features that lose a letter, or that get letters inside them, each once.
    pub fn labels(&self, difference: &Difference) -> Vec<String> {
        let (start, end) = (difference.start as isize, difference.end as isize);
        let mut touched: Vec<usize> = Vec::new();
        for lap in [0, self.len as isize, -(self.len as isize)] {
            let before =
                &self.stretches[..self.stretches.partition_point(|stretch| (stretch.start as isize) < end + lap)];
            let near = before.iter().rev().take_while(|stretch| stretch.reach as isize > start + lap);
            touched.extend(near.filter(|stretch| stretch.end as isize > start + lap).map(|stretch| stretch.feature));
        }
        touched.sort_unstable();
        let mut seen = std::collections::HashSet::new();
        let labels = touched.into_iter().map(|index| self.features[index].label()).filter(|label| seen.insert(*label));
        // Semicolons part the labels.
        labels.map(|label| label.replace(';', ",").replace('\t', " ")).collect()
    }
}

/// The stretches of `feature` in its own record of `len` letters. Two that meet at the origin are one.
pub fn spans(feature: &Feature, len: usize) -> Vec<[usize; 2]> {
    let own = feature.location.parts.iter().filter(|part| part.remote.is_none());
    let mut spans: Vec<[usize; 2]> = own.map(|part| [part.start, part.end]).collect();
    spans.sort_unstable();
    if let [[0, head], .., [_, end]] = &mut spans[..]
        && *end == len
    {
        *end += *head;
        spans.remove(0);
    }
    spans
}
