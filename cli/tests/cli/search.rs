//! What `search` finds, under each flag.

use crate::sandbox::{Sandbox, dna, flipped, piped, rotated, substituted};

#[test]
fn a_hit_crosses_the_origin_of_a_circular_text() {
    let search = |flags: &str| piped(&format!("search -p ACGG --strand forward{flags}"), ">t\nGGTTTTAC\n");
    let expected = ["text start end strand pattern rotation distance first last", "t 6 10 + pattern 0 0 6 6"];
    assert_eq!(search(" --topology circular").lines(), expected);
    assert_eq!(search("").lines(), expected[..1]);
}

#[test]
fn each_record_has_its_own_topology() {
    let fasta = ">line\nGGTTTTAC\n>ring circular=true\nGGTTTTAC\n";
    let record = |name, shape| format!("LOCUS       {name} 8 bp DNA {shape}\nORIGIN\n        1 ggttttac\n//\n");
    for text in [fasta.into(), record("line", "linear") + &record("ring", "circular")] {
        let search = |topology| piped(&format!("search -p ACGG --strand forward --topology {topology}"), &text).rows();
        assert_eq!(search("auto"), ["ring 6 10 + pattern 0 0 6 6"]);
        assert_eq!(search("circular"), ["line 6 10 + pattern 0 0 6 6", "ring 6 10 + pattern 0 0 6 6"]);
        assert_eq!(search("linear"), [""; 0]);
    }
}

#[test]
fn both_strands_are_searched_unless_told_otherwise() {
    let search = |flags: &str| piped(&format!("search -p AA{flags}"), ">t\nTTTTTT\n").rows();
    assert_eq!(search(""), ["t 0 2 - pattern 0 0 0 4"]);
    assert_eq!(search(" --strand reverse"), search(""));
    assert_eq!(search(" --strand forward"), [""; 0]);
}

#[test]
fn best_is_the_closest_copy_in_each_text() {
    let pattern = dna(1, 40);
    let [exact, one, two] = [&[][..], &[20], &[10, 30]].map(|positions| substituted(&pattern, positions));
    let gap = "N".repeat(60);
    let text = format!(">all\n{two}{gap}{one}{gap}{exact}\n>none\n{gap}\n>worse\n{two}{gap}{one}\n");
    for metric in ["edit", "hamming"] {
        let search = |report| piped(&format!("search -p {pattern} -k 2 --metric {metric} --report {report}"), &text);
        let expected = [
            "text start end strand pattern rotation distance",
            "all 200 240 + pattern 0 0",
            "worse 100 140 + pattern 0 1",
        ];
        assert_eq!(search("best").lines(), expected);
        let distances: Vec<String> =
            search("loci").rows().iter().map(|row| row.split(' ').nth(6).unwrap().into()).collect();
        assert_eq!(distances, ["2", "1", "0", "2", "1"]);
    }
}

#[test]
fn matches_starts_and_copies() {
    let search = |report, text| piped(&format!("search -p AACG --strand forward --report {report}"), text);
    assert_eq!(search("matches", "TACGAAT").rows(), ["stdin 1 5 + pattern 1 0", "stdin 2 6 + pattern 2 0"]);
    assert_eq!(search("starts", "TACGAAT").lines(), ["text first last strand pattern", "stdin 1 2 + pattern"]);
    let copies = ["stdin 0 4 + pattern 0 0", "stdin 4 8 + pattern 0 0", "stdin 8 12 + pattern 0 0"];
    assert_eq!(search("copies", "AACGAACGAACGAA").rows(), copies);
}

#[test]
fn a_reverse_hit_has_a_cigar_that_reads_along_the_text() {
    // The text lacks the pattern's sixth letter, which comes near the end of the text's strand.
    let pattern = "ACCTAGTTCAGGATCCATGCAATC";
    let text = format!("NNN{}NNN", flipped(&[&pattern[..5], &pattern[6..]].concat()));
    let found = piped(&format!("search -p {pattern} -k 1 --report best --cigar"), &text);
    assert_eq!(found.lines()[0], "text start end strand pattern rotation distance cigar");
    assert_eq!(found.rows(), ["stdin 3 26 - pattern 0 1 18=1I5="]);
    // And the other way round: the pattern lacks a letter of the text.
    let found = piped(
        &format!("search -p {} -k 1 --report best --cigar --linear-pattern", flipped(&text[3..26])),
        flipped(pattern),
    );
    assert_eq!(found.rows(), ["stdin 0 24 - pattern 0 1 18=1D5="]);
}

#[test]
fn a_linear_pattern_is_not_rotated() {
    let pattern = dna(2, 30);
    let text = format!(">turned\n{}\n>plain\n{pattern}\n", rotated(&pattern, 12));
    let search = |flags: &str| piped(&format!("search -p {pattern} --report best{flags}"), &text).rows();
    assert_eq!(search(""), ["turned 0 30 + pattern 12 0", "plain 0 30 + pattern 0 0"]);
    assert_eq!(search(" --linear-pattern"), ["plain 0 30 + pattern 0 0"]);
}

#[test]
fn hamming_allows_no_gap() {
    let pattern = dna(3, 40);
    let text = format!("NN{}{}NN", &pattern[..20], &pattern[21..]);
    let count =
        |metric| piped(&format!("search -p {pattern} -k 1 --linear-pattern --metric {metric}"), &text).rows().len();
    assert_eq!((count("edit"), count("hamming")), (1, 0));
}

#[test]
fn a_percentage_is_rounded_down_for_each_pattern() {
    let (short, long) = (dna(4, 19), dna(5, 20));
    let text = format!(">a\n{}\n>b\n{}\n", substituted(&short, &[5, 12]), substituted(&long, &[5, 12]));
    let sandbox = Sandbox::with(&[("p", &format!(">short x\n{short}\n>nothing\n>long\n{long}\n")), ("t", &text)]);
    let found = sandbox.run("search -f p -k 10% --metric hamming t");
    assert_eq!(found.says("warning: p: record 'nothing' is empty").rows(), ["b 0 20 + long 0 2 0 0"]);
}

#[test]
fn the_alphabet_follows_the_patterns() {
    let search = |flags: &str, text| piped(&format!("search --report best -p {flags}"), text);
    let rna = search("aacu", "GTTA");
    assert_eq!(rna.rows(), ["stdin 0 4 - pattern 3 0"]);
    assert!(!rna.stderr.contains("alphabet"));
    assert_eq!(search("AANC", "AAGC").says("using --alphabet iupac").rows(), ["stdin 0 4 + pattern 0 0"]);
    assert_eq!(search("AANC --alphabet dna", "AAGC").rows(), [""; 0]);
    assert_eq!(search("AAGC --alphabet iupac", "NNNN").rows(), [""; 0]);
    assert_eq!(search("MKLE", "klem").says("using --alphabet caseless").rows(), ["stdin 0 4 + pattern 1 0"]);
    assert_eq!(search("MKLE --alphabet bytes", "klem").rows(), [""; 0]);
    assert_eq!(search("AA --alphabet caseless", "TT").rows(), [""; 0]);
    assert_eq!(search("0123", "772301").rows(), ["stdin 2 6 + pattern 2 0"]);
    assert_eq!(search("a1,b --alphabet bytes", "x,ba1").rows(), ["stdin 1 5 + pattern 2 0"]);
}

#[test]
fn threads_keep_the_order_of_the_input() {
    let pattern = dna(6, 50);
    let (mut text, mut expected) = (String::new(), Vec::new());
    for index in 0..1500 {
        // One record is long enough to be searched alone by 64 threads.
        let (copies, gap) = if index == 700 { (6, 100_000) } else { (index % 3, 60) };
        let unit = "N".repeat(gap) + &rotated(&pattern, index % 50);
        text += &format!(">r{index}\n{}\n", unit.repeat(copies));
        let starts = (0..copies).map(|copy| copy * unit.len() + gap);
        expected.extend(starts.map(|start| format!("r{index} {start} {} + pattern {} 0", start + 50, index % 50)));
    }
    for threads in [1, 3, 64] {
        assert_eq!(piped(&format!("search -p {pattern} --report matches -t {threads}"), &text).rows(), expected);
    }
}

#[test]
fn tiling_lets_patterns_compete() {
    let sandbox = Sandbox::with(&[("p", ">a\nGATTACA\n>b\nGATCCCA\n"), ("t", ">t\nGATTACAGATCCCAGATTTACA\n")]);
    let tiles = sandbox.run("search -f p -k 2 --linear-pattern --strand forward --report tiling t");
    assert_eq!(tiles.says("3 tiles").rows(), ["t 0 7 + a 0 0", "t 7 14 + b 0 0", "t 14 22 + a 0 1"]);
}

#[test]
fn a_design_in_a_clone_of_another_length_points_to_diff() {
    let design = dna(7, 300);
    let said = |clone: &str, flags| piped(&format!("search -q -p {design} {flags}"), clone).stderr;
    let clone = format!("{}{}{}", &design[..100], dna(8, 40), &design[100..]);
    assert!(said(&clone, "--topology=circular").contains("circpm diff"));
    assert_eq!(said(&rotated(&design, 9), "--topology=circular"), "");
    assert_eq!(said(&(design.clone() + &dna(9, 400)), "--topology=circular"), "");
    assert_eq!(said(&rotated(&clone, 140), "--topology=linear"), "");
}
