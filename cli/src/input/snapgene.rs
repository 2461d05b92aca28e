//! SnapGene files: packets, each a byte for its kind, a 32-bit length and that many bytes. One packet holds the
//! letters, and two hold the features and the primers as XML.

use quick_xml::XmlVersion;
use quick_xml::events::{BytesStart, Event};

use super::annotations::{Annotations, Feature, Qualifier};
use super::flat_file::extent;
use super::location::{Extent, Location, Part, complement};
use super::text::{decoded, printable};
use super::{Batch, InputError, Reader, Result, Topology};

const DNA: u8 = 0;
const PRIMERS: u8 = 5;
const FEATURES: u8 = 10;
const PROTEIN: u8 = 21;
const RNA: u8 = 32;

impl Reader<'_> {
    /// Reads the file's one record, which is named after the file, as SnapGene names it.
    pub(super) fn snapgene(&mut self, batch: &mut Batch) -> Result<bool> {
        let cut = || InputError::new("the SnapGene file is cut short or corrupt");
        batch.begin_record(self.name.as_bytes(), self.records);
        let (mut molecule, mut documents) = (None, Vec::new());
        while !self.source.peek(1)?.is_empty() {
            let [kind, len @ ..] = self.source.read_array::<5>()?.ok_or_else(cut)?;
            self.line.clear();
            if !self.source.pass_bytes(u32::from_be_bytes(len), |piece| self.line.extend_from_slice(piece))? {
                return Err(cut());
            }
            match (kind, &self.line[..]) {
                (DNA | RNA | PROTEIN, [flags, letters @ ..]) if molecule.is_none() => {
                    molecule = Some(kind);
                    batch.add_letters(letters)?;
                    batch.mark(if kind != PROTEIN && flags & 1 == 1 { Topology::Circular } else { Topology::Linear });
                }
                (DNA | RNA | PROTEIN, _) => {
                    return Err(InputError::new("a second sequence in a SnapGene file; such files cannot be joined"));
                }
                (FEATURES | PRIMERS, xml) if self.options.keeps_annotations => {
                    documents.push(decoded(xml).into_owned())
                }
                _ => {}
            }
        }
        let molecule =
            molecule.ok_or_else(|| InputError::new("the SnapGene file has no sequence; export it as GenBank"))?;
        if self.options.keeps_annotations {
            let mut map = Map::default();
            if documents.iter().any(|xml| map.read(xml, extent(batch)).is_none()) {
                self.warnings.add(batch, "some features are left out, because their XML is corrupt");
            }
            let annotations = Annotations {
                features: map.features,
                is_protein: molecule == PROTEIN,
                molecule: (molecule != PROTEIN).then(|| if molecule == RNA { "RNA" } else { "DNA" }.into()),
                ..Annotations::default()
            };
            self.annotate(batch, annotations, &map.misfits);
        }
        self.end_record(batch);
        Ok(false)
    }
}

/// The features read so far.
#[derive(Default)]
struct Map {
    features: Vec<Feature>,
    misfits: Vec<String>,
}

/// A `<Feature>` that has not ended, or a primer's `<BindingSite>`.
#[derive(Default)]
struct Draft {
    kind: String,
    name: String,
    is_reverse: bool,
    /// Each is `first-last`.
    spans: Vec<String>,
    /// Primers count from 0, and features from 1.
    is_from_zero: bool,
    qualifiers: Vec<Qualifier>,
}

impl Map {
    /// `None` if `xml` is malformed.
    fn read(&mut self, xml: &str, extent: Extent) -> Option<()> {
        let mut reader = quick_xml::Reader::from_str(xml);
        let (mut draft, mut key, mut least_melting) = (Draft::default(), String::new(), None);
        loop {
            let tag = match reader.read_event().ok()? {
                Event::Start(tag) | Event::Empty(tag) => tag,
                Event::End(tag) if tag.name().0 == "Feature" => {
                    self.add(std::mem::take(&mut draft), extent);
                    continue;
                }
                Event::Eof => return Some(()),
                _ => continue,
            };
            let text = |name| attribute(&tag, name).unwrap_or_default();
            let degrees = |name| text(name).parse::<i32>().ok();
            match tag.name().0 {
                "Feature" | "Primer" => {
                    let is_reverse = text("directionality") == "2";
                    draft = Draft { kind: text("type"), name: text("name"), is_reverse, ..Draft::default() };
                }
                "Segment" if text("type") != "gap" => draft.spans.push(text("range")),
                "Q" => key = text("name"),
                "V" => draft.qualifiers.push(qualifier(&key, &tag)),
                "HybridizationParams" => least_melting = degrees("minMeltingTemperature"),
                // SnapGene lists each site twice, and hides the weak ones.
                "BindingSite"
                    if text("simplified") != "1"
                        && degrees("meltingTemperature").or(least_melting) >= least_melting =>
                {
                    let site = Draft {
                        kind: "primer_bind".into(),
                        name: draft.name.clone(),
                        is_reverse: text("boundStrand") == "1",
                        spans: vec![text("location")],
                        is_from_zero: true,
                        qualifiers: Vec::new(),
                    };
                    self.add(site, extent);
                }
                _ => {}
            }
        }
    }

    fn add(&mut self, mut draft: Draft, extent: Extent) {
        let position = |text: &str| text.parse::<usize>().ok()?.checked_add(usize::from(draft.is_from_zero));
        let span = |text: &String| {
            text.split_once('-').and_then(|(first, last)| extent.span(position(first)?, position(last)?))
        };
        let spans: Option<Vec<Vec<Part>>> = draft.spans.iter().map(span).collect();
        let Some(mut parts) = spans.map(|spans| spans.concat()).filter(|parts| !parts.is_empty()) else {
            return self.misfits.push(format!("{} {}", draft.name, draft.spans.join(",")));
        };
        if draft.is_reverse {
            complement(&mut parts);
        }
        let label = Qualifier::quoted("label", draft.name);
        if !draft.qualifiers.contains(&label) {
            draft.qualifiers.insert(0, label);
        }
        let kind =
            if draft.kind.is_empty() { "misc_feature".into() } else { draft.kind.replace(char::is_whitespace, "_") };
        self.features.push(Feature {
            kind,
            location: Location { parts, is_order: false },
            qualifiers: draft.qualifiers,
        });
    }
}

fn qualifier(key: &str, value: &BytesStart) -> Qualifier {
    if let Some(number) = attribute(value, "int") {
        return Qualifier { is_quoted: false, ..Qualifier::quoted(key, number) };
    }
    // A cross-reference has its database in one attribute and its key in the other.
    let parts: Vec<String> = ["predef", "text"].iter().filter_map(|name| attribute(value, name)).collect();
    match parts.join(":") {
        _ if parts.is_empty() => Qualifier { key: key.into(), value: None, is_quoted: false },
        // Commas show where the segments meet.
        text if key == "translation" => Qualifier::quoted(key, text.replace(',', "").trim_end_matches('*').into()),
        text => Qualifier::quoted(key, text),
    }
}

/// The value as plain text on one line. Many are HTML.
fn attribute(tag: &BytesStart, name: &str) -> Option<String> {
    let mut text = tag.try_get_attribute(name).ok()??.normalized_value(XmlVersion::Implicit1_0).ok()?.into_owned();
    if text.starts_with("<html>") {
        let marked = text.replace("<br>", " ").replace("&nbsp;", " ");
        text = marked.split('<').filter_map(|piece| Some(piece.split_once('>')?.1)).collect();
        text = quick_xml::escape::unescape(&text).map_or_else(|_| text.clone(), String::from);
    }
    Some(printable(text.split_whitespace().collect::<Vec<&str>>().join(" ").as_bytes()).into())
}
