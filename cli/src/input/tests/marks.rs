use std::sync::Arc;

use super::*;
use crate::input::Topology::{Circular, Linear, Unmarked};

fn topologies(text: &str, options: ReadOptions) -> Vec<Topology> {
    read_all(text.as_bytes(), options).unwrap().records().map(|record| record.topology).collect()
}

#[test]
fn headers_are_marked_as_their_assemblers_mark_them() {
    let circular = [
        "1 length=9 depth=1.0x circular=true",
        "a Circular=True;x=1",
        "a [topology=circular]",
        "ctg7 length=9 coverage=3 circular=yes",
        "tig00000003 len=1 suggestRepeat=no suggestCircular=yes trim=0-1",
        "ptg000007c",
        "s3.ctg000004c",
        "strain#1#h2tg000156c_pilon_pilon",
        "u9ctg_len-900_circular-yes_depth-8-8-8_duplicated-no mult=1.00",
        "u9ctg_len-900_circular-possibly_depth-2-2-2",
        "4_7-,9+(circular)",
        "Utg5 LN:i:900 RC:i:9 XO:i:1",
        "Contig_2_41.5_Circ",
        "ctg2_678x_c",
        "ptg000008l circular=true",
    ];
    let linear = [
        "a circular=false",
        "tig00000004 len=900 suggestCircular=no",
        "ptg000008l",
        "utg000001l|arrow",
        "u8ctg_len-900_circular-no_depth-8-8-8",
        "Utg6 LN:i:900 RC:i:9 XO:i:0",
        "ctg1_13x_l",
        "ptg000007c circular=N",
    ];
    let unmarked = [
        "a noncircular=true",
        "a circular=trueish",
        "a circular plasmid x=",
        "ptg000007c:101-200",
        "ptg000007c_12 # a gene",
        "u9ctg_len-900_circular-yes_depth-8-8-8:101-200",
        "u9ctg_len-900_circular-yes_depth-8-8-8_12",
        "read from ptg000007c",
        "read NM:i:1 XM:i:0 XO:i:1",
        "Rv0007c gene",
        "ctg7c",
        "_pilon",
        "Contig_3_41.5",
        "ctg3_14x_rc",
    ];
    for (headers, expected) in [(&circular[..], Circular), (&linear, Linear), (&unmarked, Unmarked)] {
        for header in headers {
            assert_eq!(topologies(&format!(">{header}\nA"), ReadOptions::default()), [expected], "{header}");
        }
    }
}

#[test]
fn a_locus_line_is_read_by_its_words() {
    for (locus, expected) in [
        ("x 1 bp circular", Circular),
        ("circular 1 bp DNA PLN", Unmarked),
        ("x circular", Circular),
        ("x 1 bp DNA linear\nDEFINITION  circular=true", Linear),
        ("x\n            1 bp    DNA     circular SYN 01-JAN-2020", Circular),
        ("x new-in-2020\n 1 bp DNA circular", Circular),
        ("x 1 bp DNA\ncircular SYN 01-JAN-2020", Circular),
        ("x 1 bp DNA\nDEFINITION  a circular thing", Unmarked),
    ] {
        let text = format!("LOCUS {locus}\nORIGIN\n1 a\n//\n");
        assert_eq!(topologies(&text, ReadOptions::default()), [expected], "{locus}");
    }
}

#[test]
fn a_list_of_names_overrules_the_headers() {
    let text = ">a circular=false\nA\n>b circular=true\nA\n>c\nA\n";
    let flye = "#seq_name\tlength\tcov.\tcirc.\trepeat\na\t1\t9\tY\tN\nb\t1\t9\tN\tY\nd\t1\t9\tN\tN\n";
    for (list, expected, warning) in [
        (flye, [Circular, Linear, Unmarked], None),
        ("\"Circ.\";\"#Seq_Name\"\nY;\"c\"\n", [Linear, Circular, Circular], None),
        ("", [Linear, Circular, Unmarked], Some("it lists no name")),
        ("seq_name length cov. circ.\nc 1 9 +\n", [Linear, Circular, Circular], None),
        (
            "\u{feff}# mine\r\nz\r\n>c from grep\r\n",
            [Linear, Circular, Circular],
            Some("no record has the circular name 'z'"),
        ),
    ] {
        let names = Arc::new(CircularNames::read(list.as_bytes()).unwrap());
        let options = ReadOptions { circular_names: Some(names.clone()), ..ReadOptions::default() };
        assert_eq!(topologies(text, options), expected, "{list}");
        assert_eq!(names.warning().as_deref(), warning);
    }
    for (list, cause) in [("a\t1\t9\tN\n", "line 1: expected one name"), (&flye[..40], "line 2: expected Y or N")] {
        assert!(CircularNames::read(list.as_bytes()).unwrap_err().to_string().starts_with(cause), "{list}");
    }
}

#[test]
fn a_mark_is_written_once() {
    let marked = |header, topology| Record { header, ..Record::default() }.header_marked(topology).into_owned();
    assert_eq!(marked("a circular=false b", Circular), "a b circular=true");
    assert_eq!(marked("a circular=true b", Circular), "a circular=true b");
    assert_eq!(marked("ptg000001l", Linear), "ptg000001l circular=false");
    assert_eq!(marked("a", Unmarked), "a");
}

#[test]
fn an_overlap_that_canu_states_is_said() {
    assert_warns(">t len=6 suggestCircular=yes trim=1-5\nACGTAC\n", "its ends overlap (trim=1-5)");
    for whole in [">t len=6 suggestCircular=yes trim=0-6\nACGTAC\n", ">t len=6 suggestCircular=yes trim=1-5\nCGTA\n"] {
        assert_eq!(warnings(whole, Letters::Residues), [""; 0]);
    }
}

#[test]
fn ravens_mark_needs_no_other_tag_behind_its_own_names() {
    let text = ">Utg12 XO:i:1\nA\n>Ctg3 LN:i:1 XO:i:0\nA\n>Utg XO:i:1\nA\n>read12 XO:i:1\nA\n";
    assert_eq!(topologies(text, ReadOptions::default()), [Circular, Linear, Unmarked, Unmarked]);
}

#[test]
fn no_cell_of_flyes_table_shifts_the_others() {
    for table in [
        "#seq_name\tlength\tcov.\tcirc.\trepeat\na\t\t9\tY\tN\nb\t1\t\tN\tY\n",
        "graph_path\t#seq_name\tcirc.\n7\ta\tY\n*,2,*\tb\tN\n",
        "graph_path,seq_name,circ.,repeat\n,a,Y,N\n\"*,2,*\",b,N,Y\n,,,\n",
        "\tseq_name\tlength\tcirc.\n0\ta\t4,361\tY\n1\tb\t4 361\tN\n",
    ] {
        let names = Arc::new(CircularNames::read(table.as_bytes()).unwrap());
        let options = ReadOptions { circular_names: Some(names), ..ReadOptions::default() };
        assert_eq!(topologies(">a\nA\n>b\nA\n", options), [Circular, Linear], "{table}");
    }
}
