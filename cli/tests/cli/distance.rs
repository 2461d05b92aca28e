//! `circpm distance`.

use circpm_testkit::oracle::edit_distance;

use crate::sandbox::{Sandbox, dna, flipped, piped, rotated, substituted};

fn three_circles() -> String {
    let circle = dna(1, 60);
    let near = flipped(&rotated(&substituted(&circle, &[5, 30]), 20));
    format!(">x\n{circle}\n>a_very_long_name\n{}\n>empty\n>z\n{near}\n", rotated(&circle, 7))
}

#[test]
fn all_pairs_of_one_file() {
    let expected =
        ["a b distance strand rotation", "x a_very_long_name 0 + 7", "x z 2 - 20", "a_very_long_name z 2 - 13"];
    for metric in ["edit", "hamming"] {
        let found = piped(&format!("distance --metric {metric} -"), three_circles());
        assert_eq!(found.says("'empty' is empty").says("compared 3 pairs").lines(), expected);
    }
    assert_eq!(piped("distance --max 1 -", three_circles()).lines(), expected[..2]);
    assert_eq!(piped("distance --max 10 --strand forward -", three_circles()).lines(), expected[..2]);
    let json = "{\"a\":\"x\",\"b\":\"a_very_long_name\",\"distance\":0,\"strand\":\"+\",\"rotation\":7}\n";
    assert_eq!(piped("distance --max 0 --format jsonl -", three_circles()).ok(), json);
    assert_eq!(piped("distance -", "").lines(), expected[..1]);
}

#[test]
fn a_phylip_matrix() {
    let expected = "3\nx          0 0 2\na_very_long_name 0 0 2\nz          2 2 0\n";
    assert_eq!(piped("distance --format phylip -", three_circles()).ok(), expected);
}

#[test]
fn two_files_give_every_pair_in_order_on_any_threads() {
    let circles = |seeds: std::ops::Range<u64>| seeds.map(|seed| (seed, dna(seed, 8 + seed as usize % 7)));
    let fasta = |seeds| circles(seeds).map(|(seed, letters)| format!(">{seed}\n{letters}\n")).collect::<String>();
    let sandbox = Sandbox::with(&[("a", &fasta(0..12)), ("b", &fasta(20..29))]);
    let mut expected = Vec::new();
    for ((name_a, a), (name_b, b)) in circles(0..12).flat_map(|a| circles(20..29).map(move |b| (a.clone(), b))) {
        let turned = |shift| (edit_distance(rotated(&a, shift).as_bytes(), b.as_bytes(), &|x, y| x == y), shift);
        let (distance, rotation) = (0..a.len()).map(turned).min().unwrap();
        expected.push(format!("{name_a} {name_b} {distance} + {rotation}"));
    }
    for threads in [1, 4] {
        assert_eq!(sandbox.run(&format!("distance --strand forward -t {threads} a b")).rows(), expected);
    }
}

#[test]
fn whole_circles_stay_dna() {
    let found = piped("distance -", ">a\nAANC\n>b\nAAGC\n");
    assert_eq!(found.rows(), ["a b 1 + 0"]);
    assert!(!found.stderr.contains("alphabet"));
    assert_eq!(piped("distance -", ">a\n0012\n>b\n1200\n").says("--alphabet caseless").rows(), ["a b 0 + 2"]);
}

#[test]
fn a_percentage_is_of_the_longer_record() {
    let circle = dna(1, 100);
    let fasta = format!(">short\n{}\n>long\n{circle}\n", &circle[..90]);
    assert_eq!(piped("distance --max 10% -", &fasta).says("found 1 within 10%").rows(), ["short long 10 + 0"]);
    assert!(piped("distance --max 9.9% -", &fasta).rows().is_empty());
}

#[test]
fn the_nearest_come_first_and_no_record_is_its_own() {
    let nearest = ["x a_very_long_name 0 + 7", "a_very_long_name x 0 + 53", "z x 2 - 20"];
    assert_eq!(piped("distance --nearest 1 -", three_circles()).says("3 neighbours").rows(), nearest);
    assert_eq!(piped("distance --nearest 2 --max 1 -", three_circles()).rows(), nearest[..2]);
    piped("distance --nearest 1 --format phylip -", "").fails(2, "leave out --nearest");
}

#[test]
fn alignments_on_any_threads() {
    let expected =
        ["x a_very_long_name 0 + 7 60=", "x z 2 - 20 14=1X34=1X10=", "a_very_long_name z 2 - 13 14=1X34=1X10="];
    for threads in [1, 2] {
        assert_eq!(piped(&format!("distance --cigar -t {threads} -"), three_circles()).rows(), expected);
    }
}

#[test]
fn names_that_would_be_misread() {
    let fasta = ">=1+1\nAACG\n>a:b\nACGA\n>a:b\nACGA\n";
    let csv = piped("distance --format csv -", fasta);
    assert_eq!(csv.says("more than one record is named 'a:b'").lines()[1], "\"'=1+1\",\"a:b\",0,\"+\",1");
    piped("distance --format phylip -", fasta).says("'a:b' may be misread in PHYLIP").ok();
}
