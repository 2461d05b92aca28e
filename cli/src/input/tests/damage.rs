use super::*;

/// One block. That of no text is the end marker.
fn bgzf(text: &str) -> Vec<u8> {
    let mut block = flate2::GzBuilder::new().extra(*b"BC\x02\0\0\0").write(Vec::new(), flate2::Compression::fast());
    block.write_all(text.as_bytes()).unwrap();
    block.finish().unwrap()
}

#[test]
fn bgzip_needs_its_end_marker() {
    let (cut, gzip) = ([bgzf(">a\nAC"), bgzf("GT\n")].concat(), &compressed(b">b\nA\n")[0]);
    let whole = [&cut[..], &bgzf("")].concat();
    assert_eq!(read([&whole[..], &whole, gzip].concat()), records(&[("a", "ACGT"), ("a", "ACGT"), ("b", "A")]));
    for file in [cut.clone(), [&whole[..], &cut].concat(), [&cut[..], gzip].concat(), [&cut[..], &[0; 9]].concat()] {
        assert!(error(file).contains("bgzip's end marker is missing"));
    }
}

#[test]
fn gzip_may_be_padded_with_zeros_alone() {
    let gzip = &compressed(FASTA.as_bytes())[0];
    for zeros in [1, 100_000] {
        assert_eq!(read([&gzip[..], &vec![0; zeros]].concat()), read(FASTA));
        assert!(error([&gzip[..], &vec![0; zeros], b">lost\nACGTACGT"].concat()).contains("cut short or corrupt"));
    }
}

#[test]
fn a_stale_length_is_a_warning_in_a_record_that_ends() {
    for stated in [3, 9] {
        let text = format!("LOCUS x {stated} bp\nORIGIN\n1 acgta\n//\n");
        assert_eq!(read(&text), records(&[("x", "acgta")]));
        assert_warns(&text, &format!("record 'x': 5 letters, but the LOCUS line says {stated}"));
        assert_eq!(warnings(text.repeat(50), Letters::Residues).len(), 11);
    }
}
