//! How a header marks its record as a circle or a line: by a `key=value` word, or in an assembler's own way.

use std::borrow::Cow;

use super::text::first_word;
use super::topology::Topology::{self, Circular, Linear, Unmarked};

/// Unicycler, metaMDBG and many scripts write `circular`, Canu `suggestCircular`, and NCBI `topology`.
const KEYS: [&str; 3] = ["circular", "suggestCircular", "topology"];
const ANSWERS: [(&str, Topology); 6] =
    [("true", Circular), ("yes", Circular), ("y", Circular), ("false", Linear), ("no", Linear), ("n", Linear)];
/// What polishers add to a name. Any other ending, as in `ptg000001c_12`, may be a gene or a piece of the circle.
const POLISHED: [&str; 4] = ["_pilon", "_polypolish", "|arrow", "|quiver"];

/// A `key=value` word overrules the name, and the last such word counts, so that a mark can be added to any header.
pub(super) fn marked_topology(header: &str) -> Topology {
    // Every mark has one of these, and the names of most reads have none.
    if memchr::memchr3(b'=', b'g', b'i', header.as_bytes()).is_none() {
        return Unmarked;
    }
    let stated = memchr::memrchr_iter(b'=', header.as_bytes()).find_map(|at| stated(&header[..at], &header[at + 1..]));
    stated.or_else(|| in_assemblers_way(header)).unwrap_or(Unmarked)
}

/// What the word `before` an equals sign and the word `after` it say.
fn stated(before: &str, after: &str) -> Option<Topology> {
    // The last letters of the keys, which spare the `length=` of each read the rest.
    before.bytes().next_back().filter(|last| matches!(last | 0x20, b'r' | b'y'))?;
    let is_between_words = |character: char| !character.is_ascii_alphanumeric();
    let key = before.rsplit(is_between_words).next()?;
    let key = KEYS.into_iter().find(|known| key.eq_ignore_ascii_case(known))?;
    let value = after.split(is_between_words).next()?;
    match key {
        "topology" => Some(Topology::among([value].into_iter())).filter(|&topology| topology != Unmarked),
        _ => ANSWERS.iter().find(|(answer, _)| value.eq_ignore_ascii_case(answer)).map(|&(_, topology)| topology),
    }
}

fn in_assemblers_way(header: &str) -> Option<Topology> {
    let mut name = first_word(header);
    let description = &header[name.len()..];
    while name.as_bytes().last()?.is_ascii_lowercase()
        && let Some(unpolished) = POLISHED.iter().find_map(|ending| name.strip_suffix(ending))
    {
        name = unpolished;
    }
    let by_name = match name.as_bytes().last()? {
        b'c' | b'l' => hifiasm(name).or_else(|| skesa(name)).or_else(|| old_metamdbg(name)),
        // GetOrganelle
        b')' => name.ends_with("(circular)").then_some(Circular),
        _ => None,
    };
    by_name.or_else(|| myloasm(name)).or_else(|| raven(name, description))
}

/// `text` without the number at its end, if that has at least `digits` characters.
fn before_number(text: &str, digits: usize) -> Option<&str> {
    let rest = text.trim_end_matches(|character: char| character.is_ascii_digit() || character == '.');
    (text.len() - rest.len() >= digits).then_some(rest)
}

/// `ptg000007c`, `h1tg000002l`, and the like from hifiasm-meta (`s3.ctg000004c`) and miniasm (`utg000001l`).
fn hifiasm(name: &str) -> Option<Topology> {
    let kind = before_number(name.strip_suffix(['c', 'l'])?, 6)?.strip_suffix("tg")?;
    let kind = kind.rsplit(|character: char| !character.is_ascii_alphanumeric()).next()?;
    let is_known = matches!(kind.as_bytes(), [b'p' | b'a' | b'u' | b'c'] | [b'h', b'1'..=b'9']);
    is_known.then_some(if name.ends_with('c') { Circular } else { Linear })
}

/// `Contig_2_41.5_Circ`. Other contigs have no mark.
fn skesa(name: &str) -> Option<Topology> {
    let numbered = before_number(name.strip_suffix("_Circ")?, 1)?.strip_suffix('_')?;
    before_number(numbered, 1)?.ends_with("Contig_").then_some(Circular)
}

/// `ctg2_678x_c`, before version 1.0. Its `rc` is a guess, and so no mark.
fn old_metamdbg(name: &str) -> Option<Topology> {
    let numbered = before_number(name.strip_suffix(['c', 'l'])?.strip_suffix("x_")?, 1)?.strip_suffix('_')?;
    before_number(numbered, 1)?.ends_with("ctg").then_some(if name.ends_with('c') { Circular } else { Linear })
}

/// `u9ctg_len-900_circular-yes_depth-8-8-8`. With `possibly` the contig is a loop in the graph too, at a low depth.
fn myloasm(name: &str) -> Option<Topology> {
    memchr::memchr(b'-', name.as_bytes())?;
    let is_piece = |field: &str| field.contains(':') || !field.contains('-');
    let mut fields = name.split('_').skip_while(|field| !field.starts_with("circular-"));
    let topology = match fields.next()? {
        "circular-yes" | "circular-possibly" => Circular,
        "circular-no" => Linear,
        _ => return None,
    };
    (!fields.any(is_piece)).then_some(topology)
}

/// `Utg5 LN:i:900 RC:i:9 XO:i:1`. Without that name or those tags, `XO` is the number of gaps that Bowtie 2 and BWA
/// opened in a read.
fn raven(name: &str, description: &str) -> Option<Topology> {
    let mut words = description.split_ascii_whitespace();
    if !matches!(before_number(name, 1), Some("Utg" | "Ctg")) {
        words.next()?.strip_prefix("LN:i:")?;
        words.next()?.strip_prefix("RC:i:")?;
    }
    match words.find_map(|word| word.strip_prefix("XO:i:"))? {
        "1" => Some(Circular),
        "0" => Some(Linear),
        _ => None,
    }
}

/// The span of one lap, if Canu says that this circle of `len` letters holds more than one.
pub(super) fn canu_lap(header: &str, len: usize) -> Option<&str> {
    let mut words = header.split_ascii_whitespace();
    let stated_len: usize = words.find_map(|word| word.strip_prefix("len="))?.parse().ok()?;
    let span = words.skip_while(|&word| word != "suggestCircular=yes").find_map(|word| word.strip_prefix("trim="))?;
    (stated_len == len && span != format!("0-{len}")).then_some(span)
}

/// `header` with one mark at its end in place of the `circular=…` words it has, unless they all say `topology` so.
pub(super) fn remarked(header: &str, topology: Topology) -> Cow<'_, str> {
    let Some(mark) = topology.mark() else { return header.into() };
    let is_mark = |word: &str| [Circular.mark(), Linear.mark()].contains(&Some(word));
    let marks = || header.split(' ').skip(1).filter(|word| is_mark(word));
    if marks().eq([mark]) && marked_topology(header) == topology {
        return header.into();
    }
    let kept = header.split(' ').enumerate().filter(|&(index, word)| index == 0 || !is_mark(word));
    kept.map(|(_, word)| word).chain([mark]).collect::<Vec<&str>>().join(" ").into()
}
