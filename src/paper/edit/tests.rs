use circpm_testkit::inputs::{mutated, nearly_periodic, noise, pick, planted};
use circpm_testkit::oracle::{Question, edit_distance, longest_prefixes};
use circpm_testkit::{Rng, for_each_seed};

use super::monge::Monge;
use super::prefixes::Tuning;
use super::seaweeds::Seaweeds;
use super::*;
use crate::block::Needle;
use crate::paper::pillar::counting::Counting;
use crate::paper::pillar::standard::{self, Standard};
use crate::{Metric, Options, Strand};

fn same(pattern: u8, text: u8) -> bool {
    pattern == text
}

fn with_strings<T>(pattern: &[u8], text: &[u8], run: impl FnOnce(&Standard) -> T) -> T {
    let needle = Needle::new(pattern, 0, Metric::Edit, Strand::Forward, &Options::new(), &Watch::unwatched()).unwrap();
    run(&Standard::new(&needle, text, &mut standard::Scratch::default(), &Watch::unwatched()).unwrap())
}

fn with_slide<T>(pattern: &[u8], text: &[u8], run: impl FnOnce(&Fragments<Standard>) -> T) -> T {
    with_strings(pattern, text, |s| run(&Fragments::new(s, s.pattern(), s.text(), Direction::Forward)))
}

fn decide(pattern: &[u8], text: &[u8], k: usize) -> Option<u64> {
    with_strings(pattern, text, |s| any(s, s.pattern(), s.text(), k as u64, &Watch::unwatched()).unwrap())
}

fn hard_case(rng: &mut Rng, m: usize, k: usize) -> (Vec<u8>, Vec<u8>) {
    if rng.bool() {
        return nearly_periodic(rng, m, k / 4, true, b"abc");
    }
    let pattern = noise(rng, m, b"abcd");
    let text = planted(rng, &pattern, k, true, b"abcd");
    (pattern, text[..text.len().min(200)].to_vec())
}

/// A string of one letter with `flaws` others, so that every diagonal matches for long and no two alike.
fn flawed(rng: &mut Rng, len: usize, flaws: usize, flaw: u8) -> Vec<u8> {
    let mut letters = vec![b'a'; len];
    (0..flaws).for_each(|index| letters[index * len / flaws + rng.usize(..len / flaws)] = flaw);
    letters
}

#[test]
fn starts_any_and_count_equal_the_definition() {
    for_each_seed(300, |rng| {
        let m = rng.usize(1..70);
        let k = rng.usize(..m) / pick(rng, &[1, 2, 8]);
        let (pattern, text) = hard_case(rng, m, k);
        let want: Vec<_> = Question::new(&pattern, k, true).answers(&text).iter().map(|a| a.start as u64).collect();
        let (mut ranges, watch) = (Vec::new(), Watch::unwatched());
        with_strings(&pattern, &text, |s| {
            let mut report = |first, last| {
                ranges.push(first..=last);
                ControlFlow::Continue(())
            };
            assert!(starts(s, s.pattern(), s.text(), k as u64, &watch, &mut report).unwrap().is_continue());
            assert_eq!(count(s, s.pattern(), s.text(), k as u64, &watch).unwrap(), want.len() as u64);
        });
        assert!(ranges.windows(2).all(|pair| pair[0].end() + 1 < *pair[1].start()));
        assert_eq!(ranges.into_iter().flatten().collect::<Vec<_>>(), want);
        assert!(decide(&pattern, &text, k).map_or(want.is_empty(), |start| want.contains(&start)));
    });
}

#[test]
fn a_range_runs_on_through_parts_and_a_break_ends_the_search() {
    let len = 2 * FEWEST_STARTS + 9;
    let text = [&vec![b'a'; len as usize][..], b"bbbbbbbbaaaa"].concat();
    with_strings(b"aaaa", &text, |s| {
        let mut ranges = Vec::new();
        let mut report = |first, last| {
            ranges.push((first, last));
            ControlFlow::Break(())
        };
        assert!(starts(s, s.pattern(), s.text(), 1, &Watch::unwatched(), &mut report).unwrap().is_break());
        assert_eq!(ranges, [(0, len - 3)]);
    });
}

#[test]
fn wavefronts_hold_the_papers_table() {
    let (pattern, text, watch) = (b"aabaabaa", b"abaaabaa", Watch::unwatched());
    let (mut wavefront, mut table) = (Wavefront::default(), Vec::new());
    with_slide(pattern, text, |strings| {
        wavefront.begin(strings, Interval::at(0), 3, &watch).unwrap();
        for edits in 0..=2 {
            for (diagonal, rows) in wavefront.cells() {
                table.extend((rows.first..=rows.last).map(|row| (row as usize, (row + diagonal) as usize, edits)));
            }
            wavefront.advance(strings, &watch).unwrap();
        }
    });
    table.sort_unstable();
    let all = (0..=8).flat_map(|b| (0..=8).map(move |a| (b, a, edit_distance(&pattern[..b], &text[..a], &same))));
    assert_eq!(table, all.filter(|&(_, _, edits)| edits <= 2).collect::<Vec<_>>());
}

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
    let mut prefixes = Prefixes::default();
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
        let mut prefixes = Prefixes::default();
        prefixes.tuning = Tuning { patience: u64::MAX, recomputations: 8, ..Tuning::default() };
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

#[test]
fn queries_grow_like_k_squared_for_all_starts_and_like_k_for_the_decision() {
    for k in [4usize, 16, 64, 128] {
        let (rng, watch, m) = (&mut Rng::with_seed(2), Watch::unwatched(), 8 * k);
        let (pattern, text) = (flawed(rng, m, k + 1, b'b'), flawed(rng, 4 * m, 4, b'c'));
        with_strings(&pattern, &text, |s| {
            let (counting, n, k) = (Counting::new(s), text.len() as u64, k as u64);
            assert_eq!(any(&counting, s.pattern(), s.text(), k, &watch).unwrap(), None);
            let deciding = counting.operations();
            assert!(deciding <= 60 * n * k, "{deciding} queries for k = {k}");
            assert!(count(&counting, s.pattern(), s.text(), k + 1, &watch).unwrap() > 0);
            let reporting = counting.operations() - deciding;
            assert!(reporting <= 3 * n * (k + 2) * (k + 2), "{reporting} queries for k = {k}");
        });
    }
}

/// Every anchor misses by one edit, but two different anchors together do not, so no run is ruled out at once.
#[test]
fn the_decision_stays_linear_in_k_where_wavefronts_would_try_every_anchor() {
    for k in [32u64, 64, 128] {
        let (pattern, text) = (b"aaaaaaaa".repeat(k as usize + 1), b"aaaaaaac".repeat(2 * k as usize));
        with_strings(&pattern, &text, |s| {
            let (counting, n) = (Counting::new(s), text.len() as u64);
            assert_eq!(any(&counting, s.pattern(), s.text(), k, &Watch::unwatched()).unwrap(), None);
            let queries = counting.operations();
            assert!((10 * n * k..=45 * n * k).contains(&queries), "{queries} queries for k = {k}");
        });
    }
}

#[test]
fn the_decision_version_computes_edit_distance() {
    for_each_seed(25, |rng| {
        let (n, errors) = (rng.usize(1..60), rng.usize(..30));
        let u = noise(rng, n, b"01");
        let v = if rng.bool() { mutated(rng, &u, errors, true, b"01") } else { vec![b'1'; rng.usize(..=n)] };
        let n = n.max(v.len());
        let [pattern, text] = [&u, &v].map(|middle| [&vec![b'$'; 3 * n], &middle[..], &vec![b'#'; 3 * n]].concat());
        let least = (0..=n).collect::<Vec<_>>().partition_point(|&k| decide(&pattern, &text, k).is_none());
        assert_eq!(least, edit_distance(&u, &v, &same));
    });
}
