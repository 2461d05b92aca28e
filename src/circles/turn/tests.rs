use circpm_testkit::inputs::{ACGT, mutated, noise, pick, rotated};
use circpm_testkit::oracle::edit_distance;
use circpm_testkit::{Rng, for_each_seed};

use super::*;
use crate::{Alphabet, Metric, Options, Strand, Strands, cyclic_distance};

pub(in crate::circles) fn both_strands() -> Options {
    Options::new().alphabet(Alphabet::Dna).strands(Strands::Both)
}

fn turned(circle: &[u8], rotation: u64, strand: Strand) -> Vec<u8> {
    let mut letters = circle.to_vec();
    turn(&mut letters, rotation, strand);
    letters
}

/// The same molecule, cut anywhere and on either strand.
pub(in crate::circles) fn scrambled(rng: &mut Rng, circle: &[u8]) -> Vec<u8> {
    turned(circle, rng.u64(..), pick(rng, &[Strand::Forward, Strand::Reverse]))
}

fn placed(references: &References, circle: &[u8]) -> (Placement, Vec<u8>) {
    let placement = references.place(circle, None).unwrap().unwrap();
    (placement, turned(circle, placement.rotation, placement.strand))
}

fn started(references: &References, circle: &[u8]) -> Option<Vec<u8>> {
    references.start_like(circle).unwrap().map(|start| turned(circle, start.rotation, start.strand))
}

fn anchored(anchor: Anchor, circle: &[u8]) -> (AnchorMatch, Vec<u8>) {
    let found = Anchors::new(&[anchor], &both_strands()).unwrap().find(circle).unwrap().unwrap();
    (found, turned(circle, found.rotation, found.strand))
}

#[test]
fn a_placement_is_the_closest_of_all_and_one_for_each_molecule() {
    for_each_seed(250, |rng| {
        let (letters, m) = (pick(rng, &[ACGT, ACGT, b"AT", b"ACGTN"]), pick(rng, &[1, 5, 40, 200]));
        let ancestor = noise(rng, m, letters);
        let relative = |rng: &mut Rng| {
            let errors = pick(rng, &[0, 1, m / 10, m / 2]);
            let copy = mutated(rng, &ancestor, errors, true, letters).repeat(pick(rng, &[1, 1, 1, 2]));
            if copy.is_empty() || rng.usize(..6) == 0 { noise(rng, m + 3, letters) } else { scrambled(rng, &copy) }
        };
        let set: Vec<Vec<u8>> = (0..rng.usize(1..5)).map(|_| relative(rng)).collect();
        let circle = relative(rng);
        let (alphabet, strands) = (
            pick(rng, &[Alphabet::Dna, Alphabet::Iupac]),
            pick(rng, &[Strands::Both, Strands::Forward, Strands::Reverse]),
        );
        let options = Options::new().alphabet(alphabet).strands(strands);
        let references = References::new(&set, &options).unwrap();

        let (placement, result) = placed(&references, &circle);
        let distances = set.iter().map(|a| cyclic_distance(a, &circle, Metric::Edit, None, &options).unwrap().unwrap());
        let closest = distances.enumerate().map(|(index, found)| (found.distance, index)).min().unwrap();
        assert_eq!((placement.distance, placement.reference), closest);
        assert!(strands.each().contains(&placement.strand));
        let same = |a, b| alphabet.matches(a, b);
        assert_eq!(edit_distance(&set[closest.1], &result, &same) as u64, placement.distance);
        let strand = if strands == Strands::Both { Strand::Reverse } else { Strand::Forward };
        assert_eq!(placed(&references, &turned(&circle, rng.u64(..), strand)).1, result);
        assert_eq!(references.place(&circle, Some(placement.distance)).unwrap(), Some(placement));
        assert!(placement.distance == 0 || references.place(&circle, Some(placement.distance - 1)).unwrap().is_none());
    });
}

#[test]
fn a_fragment_starts_at_the_origin_and_a_stranger_is_unrelated() {
    for_each_seed(30, |rng| {
        let reference = noise(rng, 2686, ACGT);
        let references = References::new(&[&reference], &both_strands()).unwrap();
        let (placement, _) = placed(&references, &rotated(&reference, 2286)[..800]);
        assert_eq!((placement.rotation, placement.strand, placement.is_related), (400, Strand::Forward, true));
        let distant = mutated(rng, &reference[..600], 200, false, ACGT);
        assert!(placed(&References::new(&[distant], &both_strands()).unwrap(), &reference[..600]).0.is_related);
        let len = pick(rng, &[300, 2686, 4000]);
        let stranger = noise(rng, len, ACGT);
        assert!(!placed(&references, &stranger).0.is_related);
        assert_eq!(started(&references, &stranger), None);
    });
}

#[test]
fn a_rearranged_circle_starts_at_the_origin_even_if_that_is_repeated_or_missing() {
    for_each_seed(30, |rng| {
        let [head, first, second, third, foreign] = [1000, 6000, 7000, 6000, 900].map(|len| noise(rng, len, ACGT));
        let copy: &[u8] = pick(rng, &[&head[..], &[]]);
        let reference = [&head, &first, &second[..3000], copy, &second[3000..], &third].concat();
        let references = References::new(&[noise(rng, 15_000, ACGT), reference], &both_strands()).unwrap();
        let rate = pick(rng, &[1000, 100, 12]);
        let mut drifted = |letters: &[u8]| {
            let mut letters = letters.to_vec();
            let len = letters.len();
            (0..len / rate).for_each(|_| letters[rng.usize(30..len - 30)] = pick(rng, ACGT));
            letters
        };
        let (own_head, first, third) = (drifted(&head), drifted(&first), drifted(&third));
        let inverted = turned(&drifted(&second), 0, Strand::Reverse);
        // The copy elsewhere is exact, and so more like the reference's head than the one that belongs there.
        let circle = match rng.usize(..4) {
            0 => [&own_head[..], &first, &inverted, &third].concat(),
            1 => [&own_head[..], &first, &inverted, &head, &third].concat(),
            2 => [&own_head[..], &foreign, &first, &head, &inverted, &third].concat(),
            _ => [&first[..], &inverted, &third].concat(),
        };
        for _ in 0..2 {
            assert!(started(&references, &scrambled(rng, &circle)) == Some(circle.clone()));
        }
    });
}

#[test]
fn chance_matches_in_an_insert_do_not_move_the_start() {
    for_each_seed(400, |rng| {
        let (reference, at) = (noise(rng, 2700, ACGT), rng.usize(100..600));
        let clone = [&reference[..at], &noise(rng, 3000, ACGT), &reference[at + 20..]].concat();
        let references = References::new(&[&reference], &both_strands()).unwrap();
        assert!(started(&references, &scrambled(rng, &clone)) == Some(clone));
    });
}

#[test]
fn an_anchor_in_two_places_gives_one_result() {
    for_each_seed(200, |rng| {
        let (anchor, errors, copies) = (noise(rng, 40, ACGT), rng.usize(..3), pick(rng, &[1, 2, 2, 3, 70]));
        let copy = mutated(rng, &anchor, errors, true, ACGT);
        let mut circle = Vec::new();
        for _ in 0..copies {
            // No base can shorten the distance of one copy.
            circle.extend(
                [b"NNN", &turned(&copy, 0, pick(rng, &[Strand::Forward, Strand::Reverse]))[..], b"NNN"].concat(),
            );
            circle.extend(noise(rng, 30, ACGT));
        }
        let (found, result) = anchored(Anchor::new(&anchor, 4), &circle);
        assert_eq!(found.places, copies);
        let closest = (36..=44).map(|len| edit_distance(&anchor, &result[..len], &|a, b| a == b)).min();
        assert_eq!(closest, Some(found.distance as usize));
        for rotation in [rng.u64(..), found.rotation, found.rotation + 1] {
            let strand = pick(rng, &[Strand::Forward, Strand::Reverse]);
            assert_eq!(anchored(Anchor::new(&anchor, 4), &turned(&circle, rotation, strand)).1, result);
        }
    });
}

#[test]
fn a_protein_starts_the_circle_at_its_start_codon() {
    // One codon for each residue but methionine, in an order of their own.
    let (residues, codons) = (b"ACDEFGHIKLNPQRSTVWY", b"GCTTGCGATGAGTTCGGACATATCAAGCTAAACCCGCAACGTTCAACTGTATGGTAC");
    for_each_seed(150, |rng| {
        let picks: Vec<usize> = (0..120).map(|_| rng.usize(..residues.len())).collect();
        let mut protein = [b"M".to_vec(), picks.iter().map(|&nth| residues[nth]).collect()].concat();
        let mut circle = pick(rng, &[b"ATG", b"GTG", b"TTG"]).to_vec();
        picks.iter().for_each(|&nth| circle.extend(&codons[3 * nth..][..3]));
        let len = rng.usize(..2000);
        circle.extend([&b"TAA"[..], &noise(rng, len, ACGT), b"TAG"].concat());
        (0..25).for_each(|_| protein[rng.usize(8..121)] = pick(rng, residues));
        if rng.bool() {
            let len = rng.usize(25..35);
            protein.splice(1..30, noise(rng, len, residues));
        }
        let protein = protein.to_ascii_lowercase();
        let (found, result) = anchored(Anchor::protein(&protein, 60), &scrambled(rng, &circle));
        assert!(result == circle && found.places == 1, "{found:?}");
    });
}

#[test]
fn an_anchor_is_sought_in_a_circle_longer_than_any_pattern() {
    let (anchor, len) = (b"GATTCCGTGCTTGGCTCGTCCTGTGGTCTTCG", crate::limits::MAX_PATTERN_LEN + 100);
    let mut circle = vec![b'A'; len];
    circle[len - 10..].copy_from_slice(&anchor[..10]);
    circle[..anchor.len() - 10].copy_from_slice(&anchor[10..]);
    let anchors = Anchors::new(&[Anchor::new(anchor, 1)], &Options::new()).unwrap();
    let found = anchors.find(&circle).unwrap().unwrap();
    assert_eq!((found.rotation, found.distance, found.places), (len as u64 - 10, 0, 1));
}
