//! `circpm rotate`.

use crate::diff::genbank;
use crate::sandbox::{Sandbox, dna, flipped, piped, rotated, substituted};

#[test]
fn canonical_gives_one_spelling() {
    let turned = piped("rotate --canonical", ">a\nCGAAACGTTCTT\n>b\nGTTCTTCGAAAC\n>c\nAAGAACGTTTCG\n");
    assert_eq!(turned.ok(), ">a\nAAACGTTCTTCG\n>b\nAAACGTTCTTCG\n>c\nAAACGTTCTTCG\n");
    turned.says("a: strand +, shift 2, distance 0").says("b: strand +, shift 8,").says("c: strand -, shift 10,");
    assert_eq!(piped("rotate --canonical --strand forward", ">c\nAAGAACGTTTCG\n").ok(), ">c\nAACGTTTCGAAG\n");
}

#[test]
fn each_record_keeps_its_kind() {
    let turned = piped("rotate --canonical", ">rna\nCUuuAG\n>protein\nMKLE\n>code\n2301\n");
    assert_eq!(turned.says("alphabet caseless").ok(), ">rna\naaAGCU\n>protein\nEMKL\n>code\n0123\n");
}

#[test]
fn a_reference_sets_origin_and_strand_and_the_rest_survives() {
    let reference = dna(1, 70);
    let sample = substituted(&reference, &[30])[..50].to_owned() + &reference[50..].to_lowercase();
    let text = format!(">f  two\tspaces\n{}\n>r é\n{}\n", rotated(&sample, 10), flipped(&rotated(&sample, 25)));
    let sandbox = Sandbox::with(&[("reference", &reference), ("t", &text)]);
    let turned = sandbox.run("rotate --reference reference t");
    assert_eq!(turned.ok(), format!(">f  two\tspaces\n{sample}\n>r é\n{sample}\n"));
    turned.says("f: strand +, shift 60, distance 1").says("r: strand -, shift 25, distance 1").says("placed 2 of 2");
    let refused = sandbox.run("rotate --reference reference --max 0 t");
    assert_eq!(refused.says("warning: r: written unchanged").says("placed 0 of 2").ok(), text);
}

#[test]
fn an_anchor_is_found_with_edits_across_the_origin_on_either_strand() {
    let anchor = dna(2, 30);
    let circle = format!("{}{}{}", &anchor[..12], &anchor[13..], dna(3, 45));
    let split = rotated(&circle, 20);
    let text = format!(">f\n{split}\n>r\n{}\n", flipped(&split));
    let sandbox = Sandbox::with(&[("anchors", &format!(">other\n{}\n>gene\n{anchor}\n", dna(4, 30))), ("t", &text)]);
    let turned = sandbox.run("rotate --anchor anchors -k 2 t");
    assert_eq!(turned.ok(), format!(">f\n{circle}\n>r\n{circle}\n"));
    turned.says("f: strand +, shift 54, distance 1, anchor gene").says("r: strand -, shift 20, distance 1");
    assert_eq!(
        sandbox.run("rotate --anchor anchors t").says("warning: f: written unchanged, because no anchor").ok(),
        text
    );
    sandbox.run("rotate --anchor anchors -k 2 --strand reverse t").says("warning: f: ").says("r: strand -");
}

#[test]
fn linear_and_empty_records_are_written_unchanged_and_the_batch_goes_on() {
    let text = ">line circular=false\nCA\n>empty\n>ring\nCA\n";
    let turned = piped("rotate --canonical --quiet", text);
    assert_eq!(turned.ok(), ">line circular=false\nCA\n>empty\n>ring\nAC\n");
    turned.says("warning: line: written unchanged, because it is marked linear").says("warning: empty: ");
    assert_eq!(turned.stderr.lines().count(), 2);
    assert!(piped("rotate --canonical --topology circular", text).ok().starts_with(">line circular=false\nAC\n"));
}

#[test]
fn genbank_keeps_its_definition_and_topology() {
    let record = "LOCUS       p 2 bp DNA circular\nDEFINITION  A vector.\nORIGIN\n        1 ca\n//\n";
    assert_eq!(piped("rotate --canonical", record).ok(), ">p A vector. circular=true\nac\n");
}

fn letters_of(fasta: &str) -> Vec<String> {
    fasta.split('>').skip(1).map(|record| record.lines().skip(1).collect()).collect()
}

#[test]
fn each_record_finds_its_reference_and_a_stranger_is_named() {
    let (chromosome, plasmid, stranger) = (dna(5, 3000), dna(6, 700), dna(7, 650));
    let rearranged = format!("{}{}{}", &chromosome[..900], flipped(&chromosome[900..1700]), &chromosome[1700..]);
    let text = format!(">p\n{}\n>c\n{}\n>s\n{stranger}\n", rotated(&plasmid, 9), flipped(&rotated(&rearranged, 1000)));
    let sandbox = Sandbox::with(&[("references", &format!(">chr\n{chromosome}\n>pl\n{plasmid}\n")), ("t", &text)]);
    let want = [plasmid, rearranged, stranger];
    let exact = sandbox.run("rotate --reference references t");
    assert_eq!(letters_of(exact.ok())[..2], want[..2]);
    exact.says("p: strand +, shift 691, distance 0, reference pl").says("warning: s: its distance of");
    assert_eq!(exact.stderr.matches("warning").count(), 1);
    let quick = sandbox.run("rotate --start-like references t");
    assert_eq!(letters_of(quick.says("warning: s: written unchanged, because no reference").ok()), want);
}

#[test]
fn codes_in_the_reference_stand_for_bases_as_in_distance() {
    let sandbox = Sandbox::with(&[("r", "ACGTNNNNACGGTTCAGGATRC"), ("f", "GGTTCAGGATACACGTACGTAC")]);
    assert_eq!(sandbox.run("distance --alphabet iupac r f").rows(), ["r f 0 + 10"]);
    let turned = sandbox.run("rotate --alphabet iupac --reference r f");
    assert_eq!(turned.says("shift 12, distance 0").ok(), ">f\nACGTACGTACGGTTCAGGATAC\n");
}

#[test]
fn a_protein_is_translated_only_for_nucleotides() {
    let text = format!(">dna\n{}\n>protein\nEIWPQMSEK\n", flipped("AAAGAAATTTGGCCCCCCATGTCGGAA"));
    let turned = Sandbox::with(&[("gene", "MSEKEIW"), ("t", &text)]).run("rotate --anchor gene t");
    assert_eq!(letters_of(turned.ok()), ["ATGTCGGAAAAAGAAATTTGGCCCCCC", "MSEKEIWPQ"]);
    turned.says("dna: strand -, shift 9, distance 0 of 7 residues").says("protein: strand +, shift 5, distance 0, ");
}

#[test]
fn an_anchor_in_an_inverted_repeat_gives_a_warning_and_one_output() {
    let repeat = dna(8, 60);
    let circle = format!("{repeat}{}{}{}", dna(9, 100), flipped(&repeat), dna(10, 50));
    let text = format!(">a\n{circle}\n>b\n{}\n>c\n{}\n", flipped(&circle), rotated(&circle, 120));
    let turned = Sandbox::with(&[("gene", &repeat[10..40]), ("t", &text)]).run("rotate -q --anchor gene t");
    let letters = letters_of(turned.says("warning: b: 'gene' matches equally well in 2 places").ok());
    assert!(letters[0].starts_with(&repeat[10..40]) && letters[0] == letters[1] && letters[0] == letters[2]);
}

#[test]
fn an_unmarked_record_is_warned_of_only_beside_marked_circles() {
    let marked = ">contig\nCA\n>ring circular=true\nCA\n>unmoved\nAC\n>other\nCA\n";
    piped("rotate -q --canonical", marked).says("turned 'contig' and 1 more, unmarked");
    assert_eq!(piped("rotate -q --canonical --topology circular", marked).stderr, "");
    assert_eq!(piped("rotate -q --canonical", ">contig\nCA\n").stderr, "");
}

#[test]
fn shifts_count_both_ways_and_qualities_follow() {
    let read = "@r x\nAACGT\n+\n12345\n";
    assert_eq!(piped("rotate --shift -1", read).ok(), ">r x\nTAACG\n");
    assert_eq!(piped("rotate --shift 7 --flip --format fastq", read).ok(), "@r x\nTTACG\n+\n21543\n");
    assert_eq!(piped("rotate --flip", ">line circular=false\nAAC\n").ok(), ">line circular=false\nGTT\n");
    piped("rotate --shift 1 --format fastq", ">a\nAC\n").fails(1, "record 'a': it has no qualities");
    piped("rotate --shift 1 --canonical", "").fails(2, "cannot be used with");
    piped("rotate --shift 1 -o x.gb", read).says("warning: x.gb gets FASTA").says("--format genbank");
    piped("rotate --shift 1 -o x.fa.gz", read).says("warning: x.fa.gz gets plain text");
}

#[test]
fn features_move_flip_and_join_across_the_origin() {
    let features = [
        ("CDS", "<11..40", "/transl_except=(pos:14..16,aa:Sec)"),
        ("rep_origin", "join(91..100,1..5)", "/direction=LEFT"),
        ("misc_feature", "20^21", "/note=\"a \"\"site\"\"\""),
    ];
    let given = genbank("p", &dna(11, 100), &features);
    let turned = piped("rotate --shift 20 --flip --format genbank", &given);
    let table = |text: &str| text.split(['\n', ' ']).filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ");
    let want = "rep_origin complement(16..30) /direction=RIGHT \
                CDS complement(join(81..100,1..>10)) /transl_except=(pos:complement(5..7),aa:Sec) \
                misc_feature complement(100^1) /note=\"a \"\"site\"\"\" ORIGIN";
    assert!(table(turned.ok()).contains(want), "{}", turned.stdout);
    let back = piped("rotate --shift 20 --flip --format genbank", turned.ok());
    assert!(table(back.ok()).contains("CDS <11..40 /transl_except=(pos:14..16,aa:Sec) misc_feature 20^21"));
    assert!(table(back.ok()).contains("rep_origin join(91..100,1..5) /direction=LEFT"));
}

#[test]
fn a_short_protein_finds_its_own_gene_whatever_the_start_codon() {
    let gene =
        |start: &str| format!("{start}ACTAAACAGGAAAAAACCGCCCTTAACATGGCCCGCTTTATCAGAAGCCAGACATTATAA{}", dna(12, 200));
    let genes = ["ATG", "GTG", "TTG"].map(gene);
    let text: String = genes.iter().map(|gene| format!(">{}\n{}\n", &gene[..3], flipped(&rotated(gene, 31)))).collect();
    let turned = Sandbox::with(&[("rop", "MTKQEKTALNMARFIRSQTL"), ("t", &text)]).run("rotate -q --anchor rop t");
    assert_eq!((letters_of(turned.ok()), &*turned.stderr), (genes.to_vec(), ""));
}

#[test]
fn an_anchor_that_matches_by_chance_is_warned_of() {
    let (gene, rest) = (dna(13, 60), dna(14, 20_000));
    let text = format!(">with\n{rest}{}\n>without\n{rest}\n", substituted(&gene, &[5, 12, 20, 29, 33, 41, 50, 55]));
    let protein = "MTKQEKTALNMARFIRSQTLTLLEKLNELDADEQADICESLHDHADELYRSCLARFGDDGENL";
    let sandbox = Sandbox::with(&[("gene", &gene), ("protein", protein), ("t", &text)]);
    let turned = sandbox.run("rotate -q --anchor gene -k 45% t");
    assert!(!turned.says("without: its distance of").says("unrelated letters").stderr.contains("with: "));
    sandbox.run("rotate -q --anchor protein -k 80% t").says("with: its distance of");
}

#[test]
fn a_second_family_is_not_called_unrelated_to_all() {
    let (large, small) = (dna(15, 300), dna(16, 300));
    let text: String =
        (0..6).map(|nth| format!(">r{nth}\n{}\n", rotated(if nth < 4 { &large } else { &small }, 40 * nth))).collect();
    piped("rotate -q --common", &text).says("r5: written unchanged, because it is unrelated to the records that were");
    piped("rotate -q --common", format!(">a\n{large}\n>b\n{small}\n")).says("no closer to the other records");
}
