//! `circpm cluster`.

use crate::sandbox::{Sandbox, dna, flipped, piped, rotated, substituted};

#[test]
fn records_join_the_nearest_centre_and_keep_their_order() {
    let (circle, other) = (dna(1, 100), dna(2, 80));
    let near = flipped(&rotated(&substituted(&circle, &[5, 30, 60]), 20));
    let first = format!(">other its own\n{other}\n>x first\n{circle}\n>empty\n");
    let sandbox = Sandbox::with(&[("a", &first), ("b", &format!(">near\n{near}\n>same\n{}\n", rotated(&circle, 93)))]);
    let expected =
        ["record centre distance strand rotation", "other other 0 + 0", "x x 0 + 0", "near x 3 - 20", "same x 0 + 7"];
    for threads in [1, 3] {
        let found = sandbox.run(&format!("cluster --max 3% -t {threads} --centres centres.fa a b"));
        assert_eq!(found.says("'empty' is empty").says("put 4 records in 2 clusters").lines(), expected);
    }
    let centres = sandbox.run("cluster --max 3 --centres - -o table a b");
    assert_eq!(centres.ok().replace('\n', ""), format!(">other its own{other}>x first{circle}"));
    for max in ["0", "2.9%"] {
        assert_eq!(sandbox.run(&format!("cluster --max {max} a b")).rows()[2..], ["near near 0 + 0", "same x 0 + 7"]);
    }
    assert_eq!(piped("cluster --max 1", "").lines(), expected[..1]);
}

#[test]
fn namesakes_are_told_and_outputs_do_not_collide() {
    let sandbox = Sandbox::with(&[("a", ">x\nACGT\n")]);
    sandbox.run("cluster --max 0 a a").says("more than one record is named 'x'").ok();
    sandbox.run("cluster --max 0 --centres out -o out a").fails(2, "same place");
    sandbox.run("cluster --max 0 --centres a a").fails(2, "overwrite");
}
