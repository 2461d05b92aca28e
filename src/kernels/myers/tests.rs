use circpm_testkit::for_each_seed;
use circpm_testkit::inputs::{ACGT, mutated, noise, pick};
use fearless_simd::dispatch;

use super::band::{BandedRow, rounding};
use super::cells::each_bit;
use super::table::TextCodes;
use crate::block::Needle;
use crate::support::watch::Watch;
use crate::{Metric, Options, Strand, simd};

/// The last row of the textbook table of `pattern` against `text`, whose first row is free in the column `source`.
fn plain_row(pattern: &[u8], text: &[u8], source: usize) -> Vec<usize> {
    let mut row: Vec<_> = (0..=text.len()).map(|column| column.abs_diff(source)).collect();
    for &letter in pattern {
        let mut corner = row[0];
        row[0] += 1;
        for column in 1..row.len() {
            let cost = (corner + usize::from(letter != text[column - 1])).min(row[column].min(row[column - 1]) + 1);
            corner = std::mem::replace(&mut row[column], cost);
        }
    }
    row
}

/// Long runs of a letter that the needle lacks make the addition's carry pass through whole words.
#[test]
fn a_banded_row_has_the_costs_of_the_textbook_table() {
    for_each_seed(30, |rng| {
        let (rows, limit) = (rng.usize(1..120), pick(rng, &[20, 100, 200, 600]));
        let (pattern, watch) = (noise(rng, rows, ACGT), Watch::unwatched());
        let source = limit + rng.usize(..64);
        let mut text = noise(rng, source, ACGT);
        while text.len() < source + rows + limit {
            let (from, run) = (rng.usize(..rows), pick(rng, &[0, 70, 140, 530]));
            text.extend(mutated(rng, &pattern[from..], (rows - from) / 8, true, ACGT));
            text.extend(vec![b'N'; run]);
        }
        let costs = plain_row(&pattern, &text, source).into_iter().enumerate();
        let want: Vec<_> = costs.filter(|&(_, cost)| cost <= limit).collect();
        let needle = Needle::new(&pattern, 0, Metric::Edit, Strand::Forward, &Options::new(), &watch).unwrap();
        let (rows, source, limit) = (rows as isize, source as isize, limit as isize);
        let band = source - limit..source + limit + 1;
        simd::for_each_level(|| {
            let (mut codes, mut row, mut got) = (TextCodes::default(), BandedRow::default(), Vec::new());
            let columns = 0..band.end + rows + rounding(band.len()) + 128;
            dispatch!(simd::level(), simd => codes.load(simd, &needle, &text, columns)).unwrap();
            row.start(0, &band, &(source..source + 1), limit).unwrap();
            if row.advance(&codes.ahead(&needle), rows, &watch).unwrap() {
                dispatch!(simd::level(), simd => row.visit(simd, band.clone(), limit, |cells| {
                    let cell = |bit: u32| ((rows + cells.low + bit as isize) as usize, cells.cost(bit) as usize);
                    got.extend(each_bit(cells.within(limit)).map(cell));
                    0
                }));
            }
            assert!(got == want);
        });
    });
}
