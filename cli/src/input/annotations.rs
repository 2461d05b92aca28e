//! What a file says of a record besides its letters, in the terms of GenBank's feature table.

use super::location::Location;

/// The qualifiers that name a feature, the most telling first.
const LABEL_KEYS: [&str; 8] = ["label", "gene", "Name", "product", "locus_tag", "standard_name", "ID", "note"];

/// A record's features, and the fields that are needed to write it as GenBank.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Annotations {
    /// In the file's order.
    pub features: Vec<Feature>,
    /// Whether the length is given in `aa` instead of `bp`.
    pub is_protein: bool,
    /// Such as `DNA` or `ss-RNA`.
    pub molecule: Option<String>,
    /// Such as `SYN`.
    pub division: Option<String>,
    /// Such as `01-JAN-2020`.
    pub date: Option<String>,
    /// A GenBank record's lines between LOCUS and FEATURES, as they were, each with its `\n`. Other formats have none.
    pub header_lines: String,
}

/// An annotated stretch of a record.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Feature {
    /// Such as `CDS`.
    pub kind: String,
    /// Where it is.
    pub location: Location,
    /// In the file's order. A key may repeat.
    pub qualifiers: Vec<Qualifier>,
}

/// `/key="value"`, `/key=value` or `/key`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Qualifier {
    /// Without its `/`.
    pub key: String,
    /// On one line, without the quotes around it, and with doubled quotes made single.
    pub value: Option<String>,
    /// Whether GenBank puts the value in quotes.
    pub is_quoted: bool,
}

impl Qualifier {
    pub(super) fn quoted(key: &str, value: String) -> Self {
        Self { key: key.replace(char::is_whitespace, "_"), value: Some(value), is_quoted: true }
    }
}

impl Feature {
    /// What to call it: its label, gene or product, and failing those its kind.
    pub fn label(&self) -> &str {
        LABEL_KEYS.iter().find_map(|key| self.value(key).filter(|value| !value.is_empty())).unwrap_or(&self.kind)
    }

    /// The first value of the qualifier `key`.
    pub fn value(&self, key: &str) -> Option<&str> {
        self.qualifiers.iter().find(|qualifier| qualifier.key == key)?.value.as_deref()
    }
}
