//! The tiling is the set of matches that its definition names.

mod support;

use circpm::{Engine, Match, Options};
use circpm_testkit::cases::random_case;
use circpm_testkit::for_each_seed;
use circpm_testkit::inputs::{ACGT, mutated, noise, pick};
use circpm_testkit::model::Case;
use support::{matcher, plain_case, text};

/// Start, end, pattern, whether reversed, rotation and distance.
type Tile = (usize, usize, usize, bool, usize, usize);

/// What the definition compares, in its order.
fn rank(tiles: &[Tile], n: usize) -> (usize, usize, usize, usize, Vec<Tile>) {
    let edits: usize = tiles.iter().map(|tile| tile.5).sum();
    let covered: usize = tiles.iter().map(|tile| tile.1 - tile.0).sum();
    let overhang = tiles.last().map_or(0, |last| last.1.saturating_sub(n));
    (edits + n - covered, edits, tiles.len(), overhang, tiles.to_vec())
}

/// Tries every first tile, and from each position on every next one.
fn oracle(case: &Case) -> Vec<Tile> {
    let n = case.text.len();
    let rows = case.expected().matches.into_iter();
    let matches: Vec<Tile> = rows
        .map(|row| (row.best.start, row.best.end, row.pattern, row.reverse, row.best.rotation, row.best.distance))
        .collect();
    let from_origin = |origin: usize| {
        let mut best = vec![Vec::new(); 2 * n + 1];
        for at in (origin..n).rev() {
            let fitting = matches.iter().filter(|tile| tile.0 == at && tile.1 <= origin + n);
            let sets = fitting.map(|&tile| [&[tile], &best[tile.1][..]].concat());
            best[at] = sets.chain([best[at + 1].clone()]).min_by_key(|tiles| rank(tiles, n)).unwrap();
        }
        best.swap_remove(origin)
    };
    let origins = 0..if case.circular_text { n } else { 1 };
    origins.map(from_origin).min_by_key(|tiles| rank(tiles, n)).unwrap_or_default()
}

fn tiling(case: &Case) -> Vec<Tile> {
    let tile = |found: Match| {
        let [start, end, rotation, distance] =
            [found.start, found.end, found.rotation, found.distance].map(|x| x as usize);
        (start, end, found.pattern, found.strand == circpm::Strand::Reverse, rotation, distance)
    };
    matcher(case, Options::new()).tiling(text(case)).unwrap().into_iter().map(tile).collect()
}

#[test]
fn any_case_equals_the_oracle() {
    for_each_seed(600, |rng| {
        let mut case = random_case(rng, 12);
        case.text.truncate(50);
        assert_eq!(tiling(&case), oracle(&case));
    });
}

#[test]
fn arrays_of_similar_monomers_equal_the_oracle() {
    for_each_seed(300, |rng| {
        let (ancestor, edit) = (noise(rng, 12, ACGT), rng.u8(..4) > 0);
        let least_k = pick(rng, &[0, 3, 3]);
        let pattern = |_| (mutated(rng, &ancestor, 3, edit, ACGT), rng.usize(least_k..8));
        let patterns: Vec<_> = (0..4).map(pattern).collect();
        let mut array = Vec::new();
        for _ in 0..rng.usize(1..6) {
            let (monomer, errors) = (&patterns[rng.usize(..4)].0, pick(rng, &[0, 1, 1, 3]));
            array.extend(mutated(rng, monomer, errors, edit, ACGT));
        }
        array.rotate_left(rng.usize(..6));
        let (linear_pattern, circular_text) = (rng.bool(), rng.bool());
        let case = Case { patterns, linear_pattern, circular_text, ..plain_case(&ancestor, 0, edit, &array) };
        assert_eq!(tiling(&case), oracle(&case));
    });
}

#[test]
fn long_linear_monomers_give_the_same_tiles_under_both_engines() {
    for_each_seed(25, |rng| {
        let m = pick(rng, &[30, 64, 65, 130]);
        let ancestor = noise(rng, m, ACGT);
        let monomers: Vec<_> = (0..rng.usize(4..11)).map(|_| mutated(rng, &ancestor, m / 8, true, ACGT)).collect();
        let mut array = Vec::new();
        for _ in 0..6 {
            let (monomer, errors) = (&monomers[rng.usize(..monomers.len())], pick(rng, &[0, 2, m / 4, m]));
            array.extend(mutated(rng, monomer, errors, true, ACGT));
        }
        let patterns = monomers.into_iter().map(|monomer| (monomer, m * 3 / 10)).collect();
        let case = Case { patterns, linear_pattern: true, ..plain_case(&ancestor, 0, true, &array) };
        let tiles = |engine| matcher(&case, Options::new().engine(engine)).tiling(text(&case)).unwrap();
        assert_eq!(tiles(Engine::Auto), tiles(Engine::WorstCase));
    });
}

#[test]
fn two_good_tiles_beat_the_best_one_between_them() {
    let patterns = vec![(b"AAACCC".to_vec(), 1), (b"CCGGGT".to_vec(), 0), (b"GGGTTT".to_vec(), 1)];
    let case = Case { patterns, linear_pattern: true, ..plain_case(b"A", 0, true, b"ATACCCGGGTAT") };
    assert_eq!(tiling(&case), [(0, 6, 0, false, 0, 1), (6, 12, 2, false, 0, 1)]);
}
