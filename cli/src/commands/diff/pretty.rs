//! Differences for people: each in words, and then between the reference's letters on either side.

use circpm::{Difference, Placement};
use clap::builder::styling::{AnsiColor, Style};

use super::features::FeatureIndex;
use super::{Comparison, described, spelled, verdict};
use crate::args::DiffReport;
use crate::output::{put, sign};
use crate::sequence::{Sequence, around};

/// The reference's letters that are shown on each side.
const FLANK: usize = 10;
/// Of a long stretch, this many letters are shown at each end. A line then fits a terminal of 100 columns.
const SHOWN: usize = 15;

pub(super) fn write(
    out: &mut Vec<u8>,
    report: DiffReport,
    comparison: &Comparison,
    reference: &Sequence,
    features: &FeatureIndex,
    is_coloured: bool,
) {
    let styles = [Style::new().bold(), AnsiColor::Red.on_default().bold(), AnsiColor::Cyan.on_default().bold()];
    let [bold, red, cyan] = if is_coloured { styles } else { [Style::new(); 3] };
    let Placement { distance, strand, rotation, .. } = comparison.diff.placement;
    put!(out, "{bold}{}{bold:#}: {}", comparison.name, verdict(comparison, &reference.name));
    put!(out, " (distance {distance}, strand {}, shift {rotation})\n", sign(strand));
    if report == DiffReport::Summary {
        return;
    }
    let (m, flank) = (reference.letters.len(), FLANK.min(reference.letters.len()));
    let flank_from = |start: usize| spelled(&around(&reference.letters, start..start + flank).to_ascii_lowercase());
    for difference @ Difference { start, end, removed, inserted, .. } in &comparison.diff.differences {
        let labels = features.labels(difference).join("; ");
        put!(out, "  {}{}{labels}\n", described(difference), if labels.is_empty() { "" } else { ", in " });
        let (before, after) = (flank_from(*start as usize + m - flank), flank_from(*end as usize));
        put!(out, "    {before}[{red}{}{red:#}>{cyan}{}{cyan:#}]{after}\n", abridged(removed), abridged(inserted));
    }
    out.push(b'\n');
}

fn abridged(letters: &[u8]) -> String {
    match letters.len() {
        0 => "-".into(),
        len if len <= 2 * SHOWN + 3 => spelled(letters),
        len => format!("{}...{}", spelled(&letters[..SHOWN]), spelled(&letters[len - SHOWN..])),
    }
}
