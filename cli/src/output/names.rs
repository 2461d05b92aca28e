//! Names that other programs will misread, and names that two records share.

use std::collections::HashSet;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::sync::Once;

use crate::console::Console;

/// The names of a run that are compared. More are reads, and would cost memory and as much time as a search.
const COMPARED_NAMES: usize = 100_000;
/// Strict PHYLIP reads this many characters as the name, and the rest as a distance.
const PHYLIP_NAME_LEN: usize = 10;

/// Whether a spreadsheet would run `cell`. A sign on its own, such as a strand, is text to it.
pub fn is_formula(cell: &str) -> bool {
    cell.len() > 1 && cell.starts_with(['=', '+', '-', '@'])
}

/// Warns of the first name of a run that the readers of its format will misread.
pub struct NameWarning {
    console: Console,
    said: Once,
}

impl NameWarning {
    pub fn new(console: &Console) -> Self {
        Self { console: console.clone(), said: Once::new() }
    }

    pub fn check_tsv(&self, name: &str) {
        let trouble = match name {
            _ if name.contains('"') => "pandas, R and spreadsheets take its quote as the start of a quoted field",
            _ if is_formula(name) => "a spreadsheet takes it as a formula",
            _ if name.starts_with('#') => "many readers take it as the start of a comment",
            "NA" | "N/A" | "n/a" | "NaN" | "nan" | "NULL" | "null" | "None" => "pandas or R take it as a missing value",
            _ => return,
        };
        self.say(name, &format!("TSV: {trouble}; rename it, or use --format jsonl (or csv, for a spreadsheet)"));
    }

    /// For the first column of BED or bedGraph.
    pub fn check_bed(&self, name: &str) {
        let opens_with = |word: &str| name.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word));
        if ["#", "track", "browser"].into_iter().any(opens_with) {
            self.say(name, "BED: bedtools and genome browsers may skip its lines as headers; rename it");
        }
    }

    fn say(&self, name: &str, trouble: &str) {
        self.said.call_once(|| self.console.warn(&format!("the name '{name}' may be misread in {trouble}")));
    }
}

/// Warns of the first name that the programs that read a PHYLIP matrix will misread.
pub fn warn_for_phylip<'a>(names: impl IntoIterator<Item = &'a str>, console: &Console) {
    let (signs, length) = (NameWarning::new(console), NameWarning::new(console));
    for name in names {
        if name.contains(['(', ')', '[', ']', ':', ';', ',', '\'']) {
            signs.say(name, "PHYLIP: its punctuation has a meaning in the trees that are made from it; rename it");
        }
        if name.len() > PHYLIP_NAME_LEN {
            length.say(name, "PHYLIP: PHYLIP's own programs allow ten bytes, though readers of relaxed PHYLIP take it");
        }
    }
}

/// Warns of the first name that comes a second time.
#[derive(Default)]
pub struct Namesakes {
    /// Of the names so far. With 64 bits, a false alarm is out of reach.
    hashes: HashSet<u64>,
    has_warned: bool,
}

impl Namesakes {
    pub fn check<'a>(&mut self, names: impl IntoIterator<Item = &'a str>, console: &Console) {
        if self.has_warned {
            return;
        }
        let hasher = BuildHasherDefault::<DefaultHasher>::default();
        let mut names = names.into_iter().take(COMPARED_NAMES - self.hashes.len());
        if let Some(name) = names.find(|name| !self.hashes.insert(hasher.hash_one(name))) {
            self.has_warned = true;
            console.warn(&format!(
                "more than one record is named '{name}', so their results look alike; rename them, \
                 or try --with-filename (search) or --name-by-version (GenBank, EMBL)"
            ));
        }
    }
}
