use circpm_testkit::inputs::pick;
use circpm_testkit::oracle::{edit_distance, longest_prefixes};
use circpm_testkit::{Rng, for_each_seed};

use super::*;
use crate::paper::edit::letters::{Letters, PackedWords, Packing};
use crate::paper::edit::tests::{flawed, hard_case, needle, same, with_slide, with_strings};
use crate::paper::edit::{Direction, Fragments};
use crate::paper::pillar::counting::Counting;

#[test]
fn every_version_of_the_papers_monge_matrix_answers_sub_row_minima() {
    let example = [
        [10, 17, 13, 28, 23],
        [17, 22, 16, 29, 23],
        [24, 28, 22, 34, 24],
        [11, 13, 6, 17, 7],
        [45, 44, 32, 37, 23],
        [36, 33, 19, 21, 6],
        [75, 66, 51, 53, 34],
    ];
    let is_monge =
        |a: &[[i32; 5]; 7]| (0..6).all(|i| (0..4).all(|j| a[i][j] + a[i + 1][j + 1] <= a[i][j + 1] + a[i + 1][j]));
    assert!(is_monge(&example));
    for_each_seed(20, |rng| {
        let mut monge = Monge::default();
        monge.reset(7, 5);
        let columns: Vec<_> = (0..5).map(|column| monge.column(|row| example[row][column]).unwrap()).collect();
        let mut versions = vec![(monge.matrix(&columns).unwrap(), example)];
        while versions.len() < 40 {
            let ((matrix, mut entries), first) = (pick(rng, &versions), rng.usize(..7));
            let (column, rows, amount) = (rng.usize(..5), first..rng.usize(first + 1..=7), rng.i32(-9..=9));
            rows.clone().for_each(|row| entries[row][column] += amount);
            if is_monge(&entries) {
                versions.push((monge.plus(matrix, column, rows, amount).unwrap(), entries));
            }
        }
        for (matrix, entries) in versions {
            for (row, entries) in entries.iter().enumerate() {
                for columns in (0..5).flat_map(|first| (first + 1..=5).map(move |end| first..end)) {
                    assert_eq!(Some(&monge.minimum(matrix, row, columns.clone())), entries[columns].iter().min());
                }
            }
        }
    });
}

/// Shortest paths in the paper's alignment graph, from column `from` of row 0 to each of the `width + 1` columns of
/// row `rows`. Columns are diagonals, and only the inner ones lack the edges that `is_missing(row, column)` names.
fn graph_distances(rows: usize, width: usize, from: usize, is_missing: impl Fn(usize, usize) -> bool) -> Vec<usize> {
    let mut costs: Vec<_> = (0..=width).map(|column| column.abs_diff(from)).collect();
    for row in 0..rows {
        for column in (1..width).filter(|&column| is_missing(row, column)) {
            costs[column] = costs[column - 1].min(costs[column + 1]) + 1;
        }
    }
    costs
}

/// Whether the `$`-padded strings differ in a padded row and on a padded diagonal.
fn padded_mismatch(pattern: &[u8], text: &[u8], row: usize, diagonal: i64) -> bool {
    let at = usize::try_from(row as i64 + diagonal).ok();
    diagonal % 2 != 0 || (row.is_multiple_of(2) && at.and_then(|at| text.get(at / 2)) != Some(&pattern[row / 2]))
}

/// 2·Π^Σ[a, b] + a − b.
fn seaweed_distance(seaweeds: &Seaweeds, a: usize, b: usize) -> usize {
    2 * seaweeds.sources()[..b].iter().filter(|&&source| source as usize >= a).count() + a - b
}

#[test]
fn the_papers_alignment_graph_example() {
    let (u, v) = (b"abac", b"abcab");
    // The diagonals −2..=3 are the columns 1..=6.
    let is_missing =
        |x: usize, column: usize| (x + column).checked_sub(3).and_then(|y| v.get(y)).is_some_and(|&y| y != u[x]);
    let cells = (0..4).flat_map(|x| (1..=6).map(move |column| (x, column)));
    let missing: Vec<_> = cells.filter(|&(x, c)| is_missing(x, c)).map(|(x, c)| (x, x + c - 3)).collect();
    assert_eq!(missing, [(0, 1), (0, 2), (1, 0), (1, 2), (1, 3), (2, 1), (2, 2), (2, 4), (3, 1), (3, 3), (3, 4)]);
    assert_eq!(graph_distances(4, 7, 3, is_missing)[4], 3);

    // With `$`, the same path's deletion distance is twice the edit distance.
    let mut seaweeds = Seaweeds::default();
    seaweeds.reset(Interval::new(-3, 4)).unwrap();
    with_slide(u, v, |strings| while seaweeds.advance(strings, &Watch::unwatched()).unwrap() {});
    assert_eq!(seaweed_distance(&seaweeds, 6, 8), 2 * edit_distance(u, v, &same));
}

#[test]
fn seaweeds_give_the_distance_matrix_of_every_row_in_few_swaps() {
    let mut queued_rows = 0;
    for_each_seed(30, |rng| {
        let (pattern, text) =
            if rng.bool() { hard_case(rng, 40, 4) } else { (flawed(rng, 150, 1, b'b'), flawed(rng, 300, 3, b'c')) };
        let (first, width, watch) = (rng.i64(-8..8), pick(rng, &[2, 12, 200, 200]), Watch::unwatched());
        let mut seaweeds = Seaweeds::default();
        seaweeds.reset(Interval::new(first, first + width as i64 / 2)).unwrap();
        with_slide(&pattern, &text, |strings| {
            loop {
                let is_done = !seaweeds.advance(strings, &watch).unwrap();
                let (rows, a) = (if is_done { pattern.len() } else { seaweeds.row() as usize }, rng.usize(..=width));
                let is_missing = |row, column| padded_mismatch(&pattern, &text, row, 2 * first + column as i64);
                let got: Vec<_> = (0..=width).map(|b| seaweed_distance(&seaweeds, a, b)).collect();
                assert_eq!(got, graph_distances(2 * rows, width, a, is_missing));
                queued_rows += usize::from(seaweeds.latest().is_some_and(|swaps| !swaps.is_empty()));
                if is_done {
                    break;
                }
            }
        });
        // Each swap is the one crossing of a pair.
        let sources = seaweeds.sources();
        let inversions = (0..width).map(|at| sources[..at].iter().filter(|&&left| left > sources[at]).count()).sum();
        assert_eq!(seaweeds.swaps(), inversions);
    });
    assert!(queued_rows > 100, "{queued_rows}");
}

#[test]
fn combing_gives_lpref_with_and_without_the_monge_matrix() {
    let mut prefixes = Prefixes::<i64>::default();
    for_each_seed(60, |rng| {
        let (k, m) = (rng.usize(1..12), rng.usize(12..200));
        let (pattern, text) =
            if rng.bool() { hard_case(rng, m, k) } else { (flawed(rng, m, 2, b'b'), flawed(rng, 250, 4, b'c')) };
        let first = rng.usize(..=text.len() / 2);
        let last = text.len().min(first + rng.usize(..60));
        let want: Vec<_> = (first..=last).map(|at| longest_prefixes(&pattern, &text[at..], k, &same)).collect();
        for recomputations in [0, 5, usize::MAX] {
            let mut got = vec![vec![usize::MAX; k + 1]; want.len()];
            let store = |edits: usize, anchor, len| got[anchor as usize - first][edits] = len as usize;
            let anchors = Interval::new(first as i64, last as i64);
            prefixes.tuning = Tuning { patience: u64::MAX, recomputations, ..Tuning::default() };
            let watch = Watch::unwatched();
            assert!(with_slide(&pattern, &text, |s| prefixes.comb(s, anchors, k, &watch, store).unwrap()));
            assert_eq!(got, want);
        }
    });
    assert!(prefixes.updates.0 > 1000, "{:?}", prefixes.updates);
}

#[test]
fn a_band_takes_k_squared_queries_and_updates_of_log_squared_nodes() {
    for k in [16usize, 32, 64] {
        let (rng, watch) = (&mut Rng::with_seed(1), Watch::unwatched());
        let (pattern, text) = (vec![b'a'; 12 * k * k], flawed(rng, 13 * k * k, k, b'c'));
        let tuning = Tuning { patience: u64::MAX, recomputations: 8, ..Tuning::default() };
        let mut prefixes = Prefixes::<i64> { tuning, ..Prefixes::default() };
        let queries = with_strings(&pattern, &text, |s| {
            let counting = Counting::new(s);
            let strings = Fragments::new(&counting, s.pattern(), s.text(), Direction::Forward);
            assert!(prefixes.comb(&strings, Interval::new(0, k as i64), k, &watch, |_, _, _| ()).unwrap());
            counting.operations() as usize
        });
        let ((updates, nodes), log) = (prefixes.updates, (3 * k).ilog2() as usize + 2);
        assert!(queries <= 20 * k * k, "{queries} queries for k = {k}");
        assert!((k * k..=9 * k * k).contains(&updates), "{updates} updates for k = {k}");
        assert!(nodes <= updates * log * log, "{nodes} nodes in {updates} updates for k = {k}");
    }
}

/// The work of All-k-Edit-PrefMatch at the first `anchors` positions, on plain letters.
fn work(pattern: &[u8], text: &[u8], anchors: i64, k: usize, tuning: Tuning) -> u64 {
    let (packing, mut words, watch) = (Packing::new(&needle(pattern)), PackedWords::default(), Watch::unwatched());
    with_strings(pattern, text, |strings| {
        let letters = Letters::new(&packing, strings, Direction::Forward, &mut words).unwrap();
        let mut prefixes = Prefixes { tuning, ..Prefixes::default() };
        prefixes.find(&letters, Interval::new(0, anchors - 1), k, &watch, |_, _, _| ()).unwrap();
    });
    watch.spent()
}

#[test]
fn combing_costs_little_where_it_loses_and_saves_much_where_it_wins() {
    for (k, bands, most_percent) in [(48, 30, 115), (200, 1, 40)] {
        let (rng, m, anchors) = (&mut Rng::with_seed(1), 8 * k, bands * band(k));
        let (pattern, text) = (flawed(rng, m, k, b'b'), flawed(rng, m + anchors, (m + anchors) / 8, b'c'));
        let [combed, uncombed] = [Tuning::default(), Tuning { work_per_edit: usize::MAX, ..Tuning::default() }]
            .map(|tuning| work(&pattern, &text, anchors as i64, k, tuning));
        assert!(100 * combed <= most_percent * uncombed, "k = {k}: {combed} against {uncombed}");
    }
}
