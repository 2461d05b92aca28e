//! `circpm profile`.

use circpm_testkit::oracle::hamming_distance;

use crate::sandbox::{Sandbox, dna, flipped, piped, rotated};

#[test]
fn runs_of_equal_distance_are_merged() {
    let profile =
        |flags: &str| piped(&format!("profile -p ACGG --strand forward{flags}"), ">t\nGGTTTTAC\n>short\nAC\n");
    assert_eq!(profile("").lines(), ["t 0 1 2", "t 1 2 3", "t 2 3 4", "t 3 4 3", "t 4 5 2"]);
    assert_eq!(profile(" --topology circular").lines()[5..], ["t 5 6 1", "t 6 7 0", "t 7 8 1"]);
    assert_eq!(piped("profile -p AA", "TTTTTC").lines(), ["stdin 0 4 0", "stdin 4 5 1"]);
}

#[test]
fn a_long_circle_agrees_with_the_definition_on_both_strands() {
    let (pattern, text) = ("AACTG", dna(1, 300_000));
    let turns: Vec<String> =
        (0..5).map(|shift| rotated(pattern, shift)).flat_map(|turn| [flipped(&turn), turn]).collect();
    let unrolled = [&text, &text[..4]].concat();
    let least =
        |window| turns.iter().map(|turn| hamming_distance(turn.as_bytes(), window, &|x, y| x == y)).min().unwrap();
    let values: Vec<usize> = unrolled.as_bytes().windows(5).map(least).collect();
    let mut end = 0;
    let line = |run: &[usize]| {
        end += run.len();
        format!("stdin {} {end} {}", end - run.len(), run[0])
    };
    let expected: Vec<String> = values.chunk_by(PartialEq::eq).map(line).collect();
    for threads in [1, 3] {
        assert!(piped(&format!("profile -p {pattern} --topology circular -t {threads}"), &text).lines() == expected);
    }
}

#[test]
fn a_plot_has_a_curve_for_each_text_that_is_long_enough() {
    let sandbox = Sandbox::with(&[("t", &format!(">a\n{}\n>b\nAC\n>c\nGATTACA\n>d\n", dna(2, 5000)))]);
    sandbox.run("profile -p GATTACA t --plot t.svg").ok();
    let svg = sandbox.read("t.svg");
    assert_eq!(svg.matches("<polyline").count(), 2);
    assert!(svg.contains("7 letters, least distance 0") && svg.contains("2 letters, shorter than the pattern"));
}
