use super::*;
use crate::input::location::Extent;

pub(super) const TABLE: &str = r#"LOCUS       p 20 bp ds-DNA circular SYN 01-JAN-2020
DEFINITION  A map.
VERSION     AB000001.2  GI:7
FEATURES             Location/Qualifiers
     CDS             complement(join(<1..3,
                     7..>9))
                     /note="a ""quoted"" word, and
                     /a slash"
                     /gene="bla"
                     /codon_start=2
                     /pseudo
                     /translation="MK
                     VL"
     rep_origin      18..2
                     /label=ori
	misc_feature	4^5
BASE COUNT        5 a
ORIGIN
        1 acgtacgtac gtacgtacgt
//
"#;

#[test]
fn a_feature_table_is_kept_whole() {
    assert_eq!(
        features(TABLE),
        ["CDS complement(join(<1..3,7..>9)) bla", "rep_origin join(18..20,1..2) ori", "misc_feature 4^5 misc_feature"]
    );
    let batch = read_all(TABLE.as_bytes(), keeping_all()).unwrap();
    let annotations = batch.records().next().unwrap().annotations.unwrap();
    assert_eq!(annotations.header_lines, "DEFINITION  A map.\nVERSION     AB000001.2  GI:7\n");
    let locus = [&annotations.molecule, &annotations.division, &annotations.date].map(Option::as_deref);
    assert_eq!(locus, ["ds-DNA", "SYN", "01-JAN-2020"].map(Some));
    let Feature { location, qualifiers, .. } = &annotations.features[0];
    let parts: Vec<_> = location.parts.iter().map(|part| (part.start, part.end, part.is_reverse)).collect();
    assert_eq!(parts, [(6, 9, true), (0, 3, true)]);
    let qualifiers: Vec<_> = qualifiers.iter().map(|one| (&*one.key, one.value.as_deref(), one.is_quoted)).collect();
    let expected = [
        ("note", Some("a \"quoted\" word, and /a slash"), true),
        ("gene", Some("bla"), true),
        ("codon_start", Some("2"), false),
        ("pseudo", None, false),
        ("translation", Some("MKVL"), true),
    ];
    assert_eq!(qualifiers, expected);
}

#[test]
fn a_feature_that_does_not_fit_costs_only_itself() {
    let nested = format!("{}1..2", "join(".repeat(100_000));
    for (old, new) in
        [("18..2", "18..22"), ("18..2", "0..2"), ("18..2", "1..2x"), ("18..2", &nested), ("circular", "linear")]
    {
        let text = TABLE.replace(old, new);
        assert_eq!(features(&text).len(), 2);
        assert_warns(&text, "record 'p': left out the feature 'rep_origin ");
        assert_eq!(warnings(&text, Letters::Residues), [""; 0]);
    }
}

#[test]
fn locations_are_read_as_they_are_written() {
    for_each_seed(300, |rng| {
        let part = |rng: &mut Rng| {
            let (start, len) = (rng.usize(..50), pick(rng, &[0, 1, 9]));
            let [is_start_partial, is_end_partial] = [(); 2].map(|()| len > 0 && rng.bool());
            let remote = (rng.u8(..8) == 0).then(|| "J00194.1".into());
            Part { start, end: start + len, is_reverse: rng.bool(), is_start_partial, is_end_partial, remote }
        };
        let parts: Vec<Part> = (0..rng.usize(1..4)).map(|_| part(rng)).collect();
        let location = Location { is_order: parts.len() > 1 && rng.bool(), parts };
        assert_eq!(Location::parse(&location.to_string(), Extent { len: 60, may_wrap: false }), Some(location));
    });
}

#[test]
fn the_version_names_a_record_on_request() {
    let name = |text: &str| {
        let batch = read_all(text.as_bytes(), ReadOptions { names_from_version: true, ..keeping_all() }).unwrap();
        batch.records().map(|record| record.name().to_owned()).collect::<Vec<String>>()
    };
    assert_eq!(read(TABLE)[0].0, "p A map. circular=true");
    assert_eq!(name(TABLE), ["AB000001.2"]);
    assert_eq!(name(&TABLE.replace("AB000001.2  GI:7", ".")), ["p"]);
    assert_eq!(name(native::EMBL), ["X1.3", "U2.1"]);
}
