use super::*;

pub(super) const EMBL: &str = "\
ID   X1; SV 3; circular; genomic DNA; STD; PRO; 12 BP.
XX
DE   A plasmid
DE   in two lines.
FH   Key             Location/Qualifiers
FT   CDS             join(11..12,1..4)
FT                   /gene=\"rep\"
SQ   Sequence 12 BP; 3 A; 3 C; 3 G; 3 T; 0 other;
     acgtacgtac gt                                                       12
//
ID   U2     standard; DNA; SYN; 4 BP.
SV   U2.1
SQ   Sequence 4 BP;
     ttga         4
//
";

pub(super) const GFA: &str = "\
H\tVN:Z:1.0
L\tring\t+\tring\t+\t3M
S\tring\tACGTTACG\tLN:i:8
S\trepeat\tGGCC
S\thairpin\tGATC
S\talone\tTTT
L\tring\t-\tring\t-\t3M
L\trepeat\t+\trepeat\t+\t0M
L\thairpin\t+\trepeat\t-\t0M
L\thairpin\t+\thairpin\t-\t0M
P\tp\tring+\t*
";

pub(super) const GFF: &str = "\
##gff-version 3
a%3Bb\t.\tregion\t1\t12\t.\t+\t.\tID=r;Is_circular=true
a%3Bb\t.\tgene\t10\t14\t.\t-\t.\tName=over%2C the origin
c\t.\tCDS\t1\t2\t.\t-\t0\tID=x
c\t.\tCDS\t4\t5\t.\t-\t1\tID=x
###
##FASTA
>a;b
ACGTACGTACGT
>c line
TTGACC
";

pub(super) fn snapgene() -> Vec<u8> {
    let features = r#"<?xml version="1.0"?><Features>
        <Feature name="ori &amp; more" type="rep_origin"><Segment range="12-2"/></Feature>
        <Feature name="bla" type="CDS" directionality="2">
            <Segment range="3-4"/><Segment range="5-6" type="gap"/><Segment range="7-7"/>
            <Q name="note"><V text="&lt;html&gt;&lt;body&gt;&lt;i&gt;a&lt;/i&gt; &amp;lt; b&lt;/body&gt;&lt;/html&gt;"/></Q>
        </Feature></Features>"#;
    let primers = r#"<Primers><HybridizationParams minMeltingTemperature="40"/><Primer name="M13">
        <BindingSite location="0-3" boundStrand="1" meltingTemperature="50"/>
        <BindingSite simplified="1" location="0-3" boundStrand="1" meltingTemperature="50"/>
        <BindingSite location="5-7" boundStrand="0" meltingTemperature="20"/></Primer></Primers>"#;
    // The lengths hold a CR and an LF, which must stay as they are.
    let packets: [(u8, &[u8]); 5] = [
        (9, b"SnapGene\0\x01\0\x0f\0\x13"),
        (0, b"\x1fACGTacgtACGT"),
        (3, b"\r\n\r\n"),
        (10, features.as_bytes()),
        (5, primers.as_bytes()),
    ];
    packets.iter().flat_map(|(kind, data)| [&[*kind][..], &(data.len() as u32).to_be_bytes(), data].concat()).collect()
}

pub(super) fn abif() -> Vec<u8> {
    let entry = |name: &[u8], number: u32, count: u32, size: u32, place: [u8; 4]| {
        [name, &number.to_be_bytes(), &[0; 4], &count.to_be_bytes(), &size.to_be_bytes(), &place, &[0; 4]].concat()
    };
    let at = |offset: u32| offset.to_be_bytes();
    [
        &b"ABIF\0\x65"[..],
        &entry(b"tdir", 1, 4, 112, at(44)),
        b"NACGT\x02\x0a\x0d\x28\x64",
        &entry(b"PBAS", 1, 2, 2, *b"TT\0\0"),
        &entry(b"PBAS", 2, 5, 5, at(34)),
        &entry(b"PCON", 2, 5, 5, at(39)),
        &entry(b"SMPL", 1, 3, 3, *b"\x02A1\0"),
    ]
    .concat()
}

#[test]
fn embl_records_are_read_in_both_layouts() {
    assert_eq!(read(EMBL), records(&[("X1 A plasmid in two lines. circular=true", "acgtacgtacgt"), ("U2", "ttga")]));
    assert_eq!(features(EMBL), ["CDS join(11..12,1..4) rep"]);
    assert!(error("ID   X1; 9 BP.\nCO   join(Y1.1:1..9)\n//\n").contains("has no sequence"));
    assert!(error(&EMBL[..EMBL.find(" gt ").unwrap()]).contains("10 letters, but the ID line says 12"));
    assert!(error([FASTA, EMBL].concat()).contains("an EMBL record seems to begin here"));
}

#[test]
fn only_a_segment_that_is_linked_to_itself_alone_is_a_circle() {
    let lines =
        [("repeat circular=false", "GGCC"), ("hairpin circular=false", "GATC"), ("alone circular=false", "TTT")];
    assert_eq!(read(GFA), records(&[&[("ring circular=true", "ACGTT")], &lines[..]].concat()));
    for (graph, expected) in [
        ("S\ta\tACGTTACG\nL\ta\t+\ta\t+\t1M1D1M\n", ("a circular=true", "ACGTT")),
        ("S\ta\tACGTTACG\nL\ta\t-\ta\t-\t1M1D1M\n", ("a circular=true", "ACGTTA")),
        ("S\ta\tACGT\nL\ta\t+\ta\t+\t*\n", ("a circular=true", "ACGT")),
        ("S\ta\tACGT\nL\ta\t+\ta\t-\t0M\n", ("a circular=false", "ACGT")),
        ("S\tptg000001c\tACGT\n", ("ptg000001c", "ACGT")),
        ("H\tVN:Z:2.0\nS\ta\t8\tACGTTACG\nE\t*\ta+\ta+\t5\t8$\t0\t3\t3M\n", ("a circular=true", "ACGTT")),
    ] {
        assert_eq!(read(graph), records(&[expected]), "{graph}");
    }
    for (graph, cause) in [
        ("S\ta\t*\tLN:i:9\n", "line 1, record 'a': the segment has no sequence"),
        ("S\ta\tAC\nL\ta\t+\ta\t+\t2M\n", "line 1, record 'a': the segment's overlap with itself is not shorter"),
        ("S\ta\tAC\nL\ta\t+\ta\t+\t1", "line 2: this is no whole GFA line"),
        ("S\ta\tAC\n>b\nAC\n", "line 2: a FASTA record seems to begin here"),
    ] {
        assert!(error(graph).starts_with(cause), "{}", error(graph));
    }
    assert_warns("S\ta\tAC\nL\ta\t+\tb\t+\t0M\n", "the segment 'b', which is missing");
}

#[test]
fn gff_gives_its_sequences_their_topology_and_features() {
    assert_eq!(read(GFF), records(&[("a;b circular=true", "ACGTACGTACGT"), ("c line", "TTGACC")]));
    let expected =
        ["source 1..12 r", "gene complement(join(10..12,1..2)) over, the origin", "CDS complement(join(1..2,4..5)) x"];
    assert_eq!(features(GFF), expected);
    assert!(error(&GFF[..GFF.find("##FASTA").unwrap()]).contains("no '##FASTA' part"));
    assert_warns(&GFF[..GFF.find(">c").unwrap()], "'c' is listed but has no sequence");
}

#[test]
fn gff_shows_that_it_was_cut_in_its_sequences() {
    let text = "##gff-version 3\n##sequence-region a 1 6\n##sequence-region b 1 2\n##FASTA\n>a\nACGTAC\n>b\nTTG";
    assert_eq!(warnings(text, Letters::Residues), [""; 0]);
    assert_warns(&text[..text.len() - 2], "record 'b': 1 letters, but '##sequence-region' says 2");
    assert_warns(&text[..text.find(">b").unwrap()], "'b' is listed but has no sequence");
}

#[test]
fn gff_needs_no_version_line() {
    let text = "# by hand\na\tmy tool\tregion\t1\t4\t.\t+\t.\tIs_circular=true\n##FASTA\n>a\nACGT\n";
    assert_eq!(read(text), records(&[("a circular=true", "ACGT")]));
}

#[test]
fn snapgene_gives_its_map() {
    let file = snapgene();
    assert_eq!(read(&file), records(&[("sequence circular=true", "ACGTacgtACGT")]));
    let expected =
        ["rep_origin join(12,1..2) ori & more", "CDS complement(join(3..4,7)) bla", "primer_bind complement(1..4) M13"];
    assert_eq!(features(&file), expected);
    let batch = read_all(&file, keeping_all()).unwrap();
    assert_eq!(batch.records().next().unwrap().annotations.unwrap().features[1].value("note"), Some("a < b"));
    assert!(error(&file[..30]).contains("cut short") && error(&file[..19]).contains("no sequence"));
    assert!(error(file.repeat(2)).contains("a second sequence"));
    assert!(error([&file[..19], b"\0\xff\xff\xff\xff\x01ACGT"].concat()).contains("cut short"));
}

#[test]
fn a_trace_gives_its_base_calls() {
    let file = abif();
    assert_eq!(read(&file), records(&[("sequence A1", "NACGT")]));
    assert_eq!(qualities(&file), ["#+.I~"]);
    for len in 5..file.len() {
        assert_eq!(error(&file[..len]), "the ab1 file is cut short or corrupt");
    }
}
