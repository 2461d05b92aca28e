//! Differences as VCF, with one haploid sample for each record.
//!
//! VCF knows no circles. So an event across the origin is cut in two there, and each half is moved left again, as
//! `bcftools norm` would move it.

use std::collections::{BTreeMap, HashMap, HashSet};

use circpm::Difference;

use super::Comparison;
use super::features::FeatureIndex;
use crate::console::Console;
use crate::failure::{Failure, Result};
use crate::output::destination::Destination;
use crate::output::put;
use crate::sequence::Sequence;

/// Output is written in pieces of about this size.
const PIECE_BYTES: usize = 64 << 10;

/// The variants of all records. They are written at the end, since VCF lists them by position.
#[derive(Default)]
pub(super) struct Variants {
    /// Each sample's name and the index of its reference.
    samples: Vec<(String, usize)>,
    names: HashSet<String>,
    variants: BTreeMap<Variant, Carriers>,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Variant {
    reference: usize,
    start: usize,
    removed: Vec<u8>,
    inserted: Vec<u8>,
}

struct Carriers {
    /// In order.
    samples: Vec<usize>,
    labels: Vec<String>,
}

/// A difference that stays within the reference's ends.
struct Edit {
    start: usize,
    end: usize,
    inserted: Vec<u8>,
    labels: Vec<String>,
}

impl Variants {
    pub(super) fn add(
        &mut self,
        comparison: &Comparison,
        references: &[Sequence],
        features: &[FeatureIndex],
        console: &Console,
    ) {
        let Comparison { name, len, diff } = comparison;
        if *len == 0 {
            return console.warn(&format!("{name}: left out, because VCF cannot delete a whole reference"));
        }
        let numbered = (2..).map(|count| format!("{name}_{count}"));
        let unique =
            [name.clone()].into_iter().chain(numbered).find(|name| !self.names.contains(name)).unwrap_or_default();
        if unique != *name {
            console.warn(&format!("{name}: its sample is named {unique}, because VCF needs each name only once"));
        }
        let (sample, reference) = (self.samples.len(), diff.placement.reference);
        self.names.insert(unique.clone());
        self.samples.push((unique, reference));

        let letters = as_dna(&references[reference].letters);
        let mut edits: Vec<Edit> = Vec::new();
        for edit in cut_at_origin(&diff.differences, letters.len(), &features[reference]) {
            push_left_aligned(&mut edits, edit, &letters);
        }
        for Edit { mut start, mut end, mut inserted, labels } in edits {
            // No allele may be empty: it takes the letter before it, or at the very start the one after.
            match (start == end || inserted.is_empty(), start) {
                (false, _) => {}
                (true, 0) => {
                    inserted.push(letters[end]);
                    end += 1;
                }
                (true, _) => {
                    start -= 1;
                    inserted.insert(0, letters[start]);
                }
            }
            let variant = Variant { reference, start, removed: letters[start..end].into(), inserted };
            self.variants.entry(variant).or_insert(Carriers { samples: Vec::new(), labels }).samples.push(sample);
        }
    }

    pub(super) fn write(&self, output: &mut Destination, references: &[Sequence], console: &Console) -> Result<()> {
        let mut text = Vec::new();
        let out = &mut text;
        put!(out, "##fileformat=VCFv4.3\n##source=circpm diff\n");
        let mut names = HashSet::new();
        for Sequence { name, letters, .. } in references.iter().filter(|reference| names.insert(&reference.name)) {
            if name.starts_with(['*', '=', '#'])
                || name.contains(|c: char| !c.is_ascii() || "\\,\"'`()[]{}<>".contains(c))
            {
                console.warn(&format!("VCF allows no contig named '{name}', and its readers may refuse the file"));
            }
            put!(out, "##contig=<ID={name},length={}>\n", letters.len());
        }
        put!(
            out,
            "##INFO=<ID=FEATURES,Number=.,Type=String,Description=\"The reference's features that it touches\">\n"
        );
        put!(out, "##FORMAT=<ID=GT,Number=1,Type=String,Description=\"Genotype\">\n");
        put!(
            out,
            "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO{}",
            if self.samples.is_empty() { "" } else { "\tFORMAT" }
        );
        self.samples.iter().for_each(|(name, _)| put!(out, "\t{name}"));
        out.push(b'\n');
        for (Variant { reference, start, removed, inserted }, Carriers { samples, labels }) in &self.variants {
            let [removed, inserted] = [removed, inserted].map(|allele| String::from_utf8_lossy(allele));
            let labels = labels.iter().map(|label| encoded(label)).collect::<Vec<_>>().join(",");
            let info = if labels.is_empty() { "." } else { "FEATURES=" };
            put!(
                out,
                "{}\t{}\t.\t{removed}\t{inserted}\t.\tPASS\t{info}{labels}\tGT",
                references[*reference].name,
                start + 1
            );
            for (sample, (_, own)) in self.samples.iter().enumerate() {
                let genotype =
                    if own != reference { b'.' } else { b'0' + u8::from(samples.binary_search(&sample).is_ok()) };
                out.extend([b'\t', genotype]);
            }
            out.push(b'\n');
            if out.len() > PIECE_BYTES {
                output.write(&std::mem::take(out))?;
            }
        }
        output.write(out)
    }
}

/// A contig is known only by its name, so the variants of one namesake would be read as those of the other.
pub(super) fn check_names(references: &[Sequence]) -> Result<()> {
    let mut first_named = HashMap::new();
    for Sequence { name, letters, .. } in references {
        if !first_named.entry(name).or_insert(letters).eq_ignore_ascii_case(letters) {
            return Err(Failure::Failed(format!(
                "two different references are named '{name}', and VCF cannot tell them apart; rename one"
            )));
        }
    }
    Ok(())
}

/// In upper case, with T for U. What is no letter would break a row, and is N.
fn as_dna(letters: &[u8]) -> Vec<u8> {
    let base = |letter: &u8| match letter.to_ascii_uppercase() {
        b'U' => b'T',
        letter @ b'A'..=b'Z' => letter,
        _ => b'N',
    };
    letters.iter().map(base).collect()
}

/// In order. An insertion at the origin comes at the end, so that the record starts as its reference does.
fn cut_at_origin(differences: &[Difference], len: usize, features: &FeatureIndex) -> Vec<Edit> {
    let mut edits = Vec::new();
    for difference in differences {
        let (start, end) =
            if difference.end == 0 { (len, len) } else { (difference.start as usize, difference.end as usize) };
        let (mut inserted, labels) = (as_dna(&difference.inserted), features.labels(difference));
        if end > len {
            let head = inserted.split_off(inserted.len() * (len - start) / (end - start));
            edits.push(Edit { start: 0, end: end - len, inserted: head, labels: labels.clone() });
        }
        edits.push(Edit { start, end: end.min(len), inserted, labels });
    }
    edits.sort_by_key(|edit| edit.start);
    edits
}

/// Appends `edit` in its shortest and leftmost form. It joins the edit before it if their rows would share a letter.
fn push_left_aligned(edits: &mut Vec<Edit>, mut edit: Edit, reference: &[u8]) {
    loop {
        let Edit { start, end, inserted, .. } = &mut edit;
        while start < end && inserted.last() == Some(&reference[*end - 1]) {
            inserted.pop();
            *end -= 1;
        }
        let shared = reference[*start..*end].iter().zip(&*inserted).take_while(|(old, new)| old == new).count();
        inserted.drain(..shared);
        *start += shared;
        if start == end && inserted.is_empty() {
            return;
        }
        // A gap at the very start takes the letter after it.
        let taken = |before: &Edit| {
            before.end + usize::from(before.start == 0 && (before.end == 0 || before.inserted.is_empty()))
        };
        let (is_gap, limit) = (start == end || inserted.is_empty(), edits.last().map_or(0, taken));
        if is_gap {
            let letters = if inserted.is_empty() { &reference[*start..*end] } else { &inserted[..] };
            let pairs = reference[limit.min(*start)..*start].iter().rev().zip(letters.iter().rev().cycle());
            let moved = pairs.take_while(|(before, last)| before == last).count();
            let turned = moved % letters.len();
            if !inserted.is_empty() {
                inserted.rotate_right(turned);
            }
            (*start, *end) = (*start - moved, *end - moved);
        }
        let Some(mut before) = edits.pop_if(|_| *start < limit + usize::from(is_gap)) else { return edits.push(edit) };
        before.inserted.extend(reference[before.end..edit.start].iter().chain(&edit.inserted));
        edit.labels.retain(|label| !before.labels.contains(label));
        before.labels.append(&mut edit.labels);
        edit = Edit { end: edit.end, ..before };
    }
}

/// With VCF's percent-encoding of what has a meaning in the INFO column.
fn encoded(label: &str) -> String {
    let encode = |c: char| if " :;=%,".contains(c) { format!("%{:02X}", c as u8) } else { c.into() };
    label.chars().map(encode).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Every pair of edits that do not touch, on every short reference of two letters.
    #[test]
    fn edits_keep_their_effect_and_end_up_leftmost_and_apart() {
        let words =
            |len: usize| (0..1 << len).map(move |bits| (0..len).map(|at| b"AC"[bits >> at & 1]).collect::<Vec<u8>>());
        let applied = |reference: &[u8], edits: &[Edit]| {
            let mut letters = reference.to_vec();
            edits.iter().rev().for_each(|edit| drop(letters.splice(edit.start..edit.end, edit.inserted.clone())));
            letters
        };
        let choices = |from: usize| {
            let spans = (from..=5).flat_map(|start| (start..=5.min(start + 2)).map(move |end| (start, end)));
            spans.flat_map(move |(start, end)| (0..3).flat_map(words).map(move |inserted| (start, end, inserted)))
        };
        for (reference, first) in words(5).flat_map(|reference| choices(0).map(move |first| (reference.clone(), first)))
        {
            for second in choices(first.1 + 1) {
                let given =
                    [first.clone(), second].map(|(start, end, inserted)| Edit { start, end, inserted, labels: vec![] });
                let (want, mut edits) = (applied(&reference, &given), Vec::new());
                given.into_iter().for_each(|edit| push_left_aligned(&mut edits, edit, &reference));
                assert_eq!(applied(&reference, &edits), want);
                let mut free = 0;
                for Edit { start, end, inserted, .. } in &edits {
                    let is_gap = start == end || inserted.is_empty();
                    let last = inserted.last().or(reference[*start..*end].last());
                    assert!(!is_gap || *start == 0 || (*start > free && last != Some(&reference[start - 1])));
                    assert!(*start >= free);
                    free = end + usize::from(is_gap && *start == 0);
                }
            }
        }
    }
}
