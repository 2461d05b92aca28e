//! An alignment for people: the text above the pattern, in blocks, with the differences marked.

use circpm::{Match, Operation, Strand};
use clap::builder::styling::{AnsiColor, Style};

use super::{Hit, put, sign};
use crate::sequence::around;

/// With labels and positions, a block fits a terminal of 100 columns.
const BLOCK_COLUMNS: usize = 60;

/// One column of the alignment: the operation, and each side's letter with its position, unless it is a gap.
struct Column {
    operation: Operation,
    sides: [Option<(u8, usize)>; 2],
}

pub fn alignment(out: &mut Vec<u8>, hit: &Hit, runs: &[(Operation, usize)], is_coloured: bool) {
    let Match { start, end, rotation, distance, strand, .. } = hit.found;
    let bold = if is_coloured { Style::new().bold() } else { Style::new() };
    put!(out, "{bold}{}:{start}-{end} ({}){bold:#}  {}", hit.text.name, sign(strand), hit.pattern.name);
    put!(out, ", rotation {rotation}, distance {distance}");
    if let Some([first, last]) = hit.locus.filter(|[first, last]| first != last) {
        put!(out, ", starts {first} to {last}");
    }
    if let Some(file) = hit.text.file {
        put!(out, ", in {file}");
    }
    put!(out, "\n\n");
    let digits = hit.text.letters.len().max(hit.pattern.letters.len()).to_string().len();
    for block in columns(hit, runs).chunks(BLOCK_COLUMNS) {
        row(out, "text", block, 0, digits, is_coloured);
        let bars: String =
            block.iter().map(|column| if column.operation == Operation::Equal { '|' } else { ' ' }).collect();
        put!(out, "{}\n", format!("  {:7} {:digits$} {bars}", "", "").trim_end());
        row(out, "pattern", block, 1, digits, is_coloured);
        out.push(b'\n');
    }
}

/// Positions are those of the text and of the pattern as given, so they wrap at the origin, and the pattern's run
/// backwards on the reverse strand.
fn columns(hit: &Hit, runs: &[(Operation, usize)]) -> Vec<Column> {
    let (m, n) = (hit.pattern.letters.len(), hit.text.letters.len());
    let rotation = hit.found.rotation as usize;
    let mut turned = around(&hit.pattern.letters, rotation..rotation + m).into_owned();
    let is_reverse = hit.found.strand == Strand::Reverse;
    if is_reverse {
        circpm::reverse_complement(&mut turned);
    }
    let position = |index: usize| (rotation + if is_reverse { m - 1 - index } else { index }) % m;
    let mut pattern = turned.iter().enumerate().map(|(index, &letter)| (letter, position(index)));
    let mut text = (hit.found.start as usize..).map(|index| (hit.text.letters[index % n], index % n));
    let operations = runs.iter().flat_map(|&(operation, len)| std::iter::repeat_n(operation, len));
    let column = |operation| {
        let above = if operation == Operation::Insertion { None } else { text.next() };
        let below = if operation == Operation::Deletion { None } else { pattern.next() };
        Column { operation, sides: [above, below] }
    };
    operations.map(column).collect()
}

/// One side of a block, between the positions of its first and last letter.
fn row(out: &mut Vec<u8>, label: &str, block: &[Column], side: usize, digits: usize, is_coloured: bool) {
    let positions = || block.iter().filter_map(|column| column.sides[side]).map(|(_, position)| position.to_string());
    put!(out, "  {label:7} {:>digits$} ", positions().next().unwrap_or_default());
    for run in block.chunk_by(|left, right| left.operation == right.operation) {
        let style = match run[0].operation {
            _ if !is_coloured => Style::new(),
            Operation::Equal => Style::new(),
            Operation::Substitution => AnsiColor::Red.on_default().bold(),
            _ => AnsiColor::Cyan.on_default().bold(),
        };
        put!(out, "{style}");
        out.extend(run.iter().map(|column| match column.sides[side] {
            None => b'-',
            Some((letter, _)) if letter.is_ascii_graphic() => letter,
            Some(_) => b'?',
        }));
        put!(out, "{style:#}");
    }
    put!(out, " {}\n", positions().next_back().unwrap_or_default());
}
