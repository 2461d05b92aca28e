use super::*;

pub(super) const SAM: &str = "\
@HD\tVN:1.6
@SQ\tSN:c\tLN:99
a\t0\tc\t1\t60\t5M\t*\t0\t0\tAACGN\t!#%')\tXO:i:1
a\t256\tc\t9\t0\t5M\t*\t0\t0\t*\t*
b\t16\tc\t1\t60\t4M\t*\t0\t0\tAACR\t!#%'
#p\t77\t*\t0\t0\t*\t*\t0\t0\tAC\t*
#p\t141\t*\t0\t0\t*\t*\t0\t0\tGG\t*
b\t2048\tc\t9\t60\t2H2M\t*\t0\t0\tCR\t%'
";

/// The reads of [`SAM`], uncompressed and without their alignments.
pub(super) fn bam() -> Vec<u8> {
    let mut bam = b"BAM\x01\x02\0\0\0\r\n\x01\0\0\0\x02\0\0\0c\0\x63\0\0\0".to_vec();
    for line in SAM.lines().skip(2) {
        let fields: Vec<&str> = line.split('\t').collect();
        let (name, flags, letters) = (fields[0], fields[1].parse::<u16>().unwrap(), fields[9].trim_matches('*'));
        let codes: Vec<u8> = letters.chars().map(|letter| "=ACMGRSVTWYHKDBN".find(letter).unwrap() as u8).collect();
        let mut record = [&[0xff; 8][..], &[name.len() as u8 + 1, 0, 0, 0, 0, 0], &flags.to_le_bytes()].concat();
        record.extend([&(codes.len() as u32).to_le_bytes()[..], &[0xff; 8], &[0; 4], name.as_bytes(), &[0]].concat());
        record.extend(codes.chunks(2).map(|pair| pair[0] << 4 | pair.get(1).unwrap_or(&0)));
        record
            .extend((0..codes.len()).map(|at| if fields[10] == "*" { 0xff } else { fields[10].as_bytes()[at] - b'!' }));
        bam.extend([&(record.len() as u32).to_le_bytes()[..], &record].concat());
    }
    bam
}

#[test]
fn each_read_comes_once_and_as_it_was_sequenced() {
    for file in [SAM.into(), SAM[SAM.find("a\t0").unwrap()..].into(), SAM.replace('\n', "\r\n").into(), bam()] {
        assert_eq!(read(&file), records(&[("a", "AACGN"), ("b", "YGTT"), ("#p/1", "AC"), ("#p/2", "GG")]));
        assert_eq!(qualities(&file), ["!#%')", "'%#!", "none", "none"]);
        assert_eq!(warnings(&file, Letters::Residues), [""; 0]);
    }
    assert_eq!(read("@HD\tVN:1.6\n"), []);
    assert_eq!(read(&bam()[..24]), []);
}

#[test]
fn a_read_that_is_not_whole_is_said() {
    assert_warns(SAM.replace("2048", "0"), "record 'b': the read is hard-clipped");
    assert_warns(SAM.replace("256", "0"), "record 'a': the file does not store");
    assert!(error(SAM.replace("AACR", "A=CR")).starts_with("line 5, record 'b': '=' stands for"));
    assert!(error(&SAM[..SAM.find("%')").unwrap()]).starts_with("line 3, record 'a': expected 5 qualities"));
    assert!(error(&SAM[..SAM.find("CGN").unwrap()]).starts_with("line 3: this is no whole SAM line"));
}

#[test]
fn a_bam_length_is_not_believed() {
    let whole = bam();
    // The lengths of the header, of the list of references, of a name, of a record, and of its letters.
    for at in [4, 10, 14, 24, 44] {
        let mut file = whole.clone();
        file[at..at + 4].fill(0xf0);
        assert_eq!(error(file), "the BAM data is cut short or corrupt");
    }
    assert_eq!(error(&whole[..whole.len() - 1]), "the BAM data is cut short or corrupt");
}
