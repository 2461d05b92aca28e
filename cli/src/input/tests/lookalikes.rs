use super::*;

#[test]
fn what_only_looks_like_sequence_is_refused_by_name() {
    for (text, named) in [
        (">P1;CRAB_ANAPL\nALPHA CRYSTALLIN B CHAIN\nMDITIHNPLI RRPLFSWLAP*\n", "PIR"),
        (">DL;x\ntitle\nACGTACGTACGT*\n", "PIR"),
        (">read\n40 40 38 9 12\n", ".qual"),
        ("# from SOLiD\n>1_2_F3\nT0123012301.301230\n", "colour space"),
        ("@1_2_F3\nT0123012301230\n+\n!!!!!!!!!!!!!!\n", "colour space"),
        (">hairpin\nGGGAAACCC\n(((...))) ( -1.20)\n", "dots and brackets"),
        (">pUC19\ncloning vector\nACGTACGTACGTACGT\n", "words below its header"),
        (">Feature gb|X1|\n<1\t300\tgene\n\t\t\tgene\trepA\n", "feature table"),
        (">Feature contig_1\n1\t300\tgene\n", "feature table"),
        ("# STOCKHOLM 1.0\nseqa ACGT\n", "Stockholm"),
        ("#nexus\nbegin data\n", "NEXUS"),
        ("#FormatVersion Mauve1\n> 1:1-4 + a.fa\nACGT\n", "XMFA"),
        (" 2 4\nhuman     ACGT\nchimp     ACGA\n", "PHYLIP"),
        ("M13F GTAAAACGACGGCCAGT\n", "a list of names and sequences"),
        ("ORIGIN\n        1 acgtacgtac\n", "the end of a GenBank record"),
        ("version https://git-lfs.github.com/spec/v1\n", "Git LFS"),
    ] {
        for letters in [Letters::Residues, Letters::Presumed] {
            let error = read_all(text.as_bytes(), letters).unwrap_err().to_string();
            assert!(error.contains(named), "{text:?} gave: {error}");
        }
    }
}

#[test]
fn sequence_that_resembles_them_is_read() {
    for (text, letters) in [
        (">P1;size=5\nACGT\nACGTAC\n", "ACGTACGTAC"),
        (">F1;forward\nACGTAC\nACGT\n", "ACGTACACGT"),
        (">code\n0 1 2 3 7\n", "01237"),
        (">protein\nmkvleqaawl mkvleqaawl\nmkvl\n", "mkvleqaawlmkvleqaawlmkvl"),
        ("1 ACGTACGTACGT ACGTACGTACGT\n", "ACGTACGTACGTACGTACGTACGT"),
    ] {
        assert_eq!(read(text)[0].1, letters);
        assert_eq!(warnings(text, Letters::Presumed), [""; 0]);
    }
}

#[test]
fn fasta_that_is_likely_meant_otherwise_is_said_once() {
    assert_warns(">a\nACGT\n>b\nAC-T\n>c\nA--T\n", "record 'b': each '-' counts as a letter");
    assert_warns(">M13F GTAAAACGACGGCCAGT\n>M13R CAGGAAACAGCTATGAC\n", "its header ends with bases");
    assert_warns(">EDGE_1_length_2:EDGE_2';\nAC\n>EDGE_1_length_2';\nGT\n", "FASTG holds each edge twice");
    assert_eq!(warnings(">b\nAC-T\n", Letters::Printable), [""; 0]);
}

#[test]
fn oligos_in_a_file_are_their_bases() {
    let panel = ">a (5'-3')\n5'-/5Phos/GAT TAC(A/G)-3'\n; 5'-end\n>b\n3′-GGACATTAG-5′\n>c\nGATTACArGrG\n";
    assert_eq!(read(panel), records(&[("a (5'-3')", "GATTACR"), ("b", "GATTACAGG"), ("c", "GATTACAGG")]));
    assert_eq!(warnings(panel, Letters::Presumed), [""; 0]);
    assert_eq!(read(">one\n\nG*A*TTACA\n>two\nG*A*TTACA\nAC"), records(&[("one", "GATTACA"), ("two", "G*A*TTACAAC")]));
    assert_eq!(read("5'-GATTACA-3'"), records(&[("sequence", "GATTACA")]));
    assert!(error(">a\nGATTA/iSp18/CAGGC\n").starts_with("line 2, record 'a': this looks like an oligo"));
    assert!(error(">duplex\n5'-GATTACA-3'\n3'-CTAATGT-5'\n").contains("several oligos"));
    assert_eq!(contents(&read_all(b"5'-AC-3'", Letters::Bytes).unwrap())[0].1, "5'-AC-3'");
}

#[test]
fn biomarts_excuse_is_no_sequence() {
    let text = ">a\nACGT\n>b\nSequence unavailable\n>c\nAC\n";
    assert_eq!(read(text), records(&[("a", "ACGT"), ("b", ""), ("c", "AC")]));
    assert_warns(text, "record 'b': it says 'Sequence unavailable'");
}

#[test]
fn a_number_in_an_oligo_is_dropped_only_if_it_is_a_position() {
    for oligo in ["GCAGAGTACT30VN", "ACACGACGCTN8GATC", "GATC5TGGCTCAG", "R1 GATTACAGGC", "806R GATTACAGGC"] {
        assert!(error(format!(">a\n{oligo}\n")).contains("is no base"), "{oligo}");
    }
    for numbered in ["1 GATTACAGGC TT 12", "61GATTACAGGC TT", "1 GATTACAGGC11 TT", "GATTACAGGCTT12", "5GATTACAGGCTT3"] {
        assert_eq!(read(numbered)[0].1, "GATTACAGGCTT", "{numbered}");
    }
}
