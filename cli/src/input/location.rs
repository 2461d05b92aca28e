//! Where a feature is, and the notation that GenBank and EMBL share for it.

use std::fmt;

/// Real locations nest two or three deep. The bound keeps the parser's stack small.
const MAX_NESTING: usize = 16;

/// The stretches of a feature. It is displayed in GenBank's notation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Location {
    /// At least one, in the order in which the feature reads them: on the reverse strand, the rightmost comes first.
    /// A stretch over the origin is two parts.
    pub parts: Vec<Part>,
    /// `order(…)`, which does not say that the parts are joined, instead of `join(…)`.
    pub is_order: bool,
}

/// The letters `start..end`, counted from 0 on the forward strand, or if that is empty the site before `start`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Part {
    /// At most `end`.
    pub start: usize,
    /// At most the record's length, unless the part is `remote`.
    pub end: usize,
    /// Whether it is read on the reverse strand.
    pub is_reverse: bool,
    /// `<`: the feature goes on below `start`.
    pub is_start_partial: bool,
    /// `>`: the feature goes on above `end`.
    pub is_end_partial: bool,
    /// The accession of another record, if the part lies in that one.
    pub remote: Option<String>,
}

impl Location {
    /// Reads GenBank's notation for a circular record of `len` letters.
    pub fn from_notation(text: &str, len: usize) -> Option<Self> {
        Self::parse(text, Extent { len, may_wrap: true })
    }

    /// Reads GenBank's notation, without white space. `None` if it is malformed, or does not fit the record.
    pub(super) fn parse(mut text: &str, extent: Extent) -> Option<Self> {
        let mut location = Self { parts: Vec::new(), is_order: false };
        location.parse_operator(&mut text, extent, 0)?;
        text.is_empty().then_some(location)
    }

    fn parse_operator(&mut self, text: &mut &str, extent: Extent, depth: usize) -> Option<()> {
        let (word, rest) = text.split_at(text.find(['(', ',', ')']).unwrap_or(text.len()));
        let Some(inner) = rest.strip_prefix('(') else {
            *text = rest;
            return self.parse_span(word, extent);
        };
        if depth == MAX_NESTING || !matches!(word, "complement" | "join" | "order" | "bond") {
            return None;
        }
        let first = self.parts.len();
        *text = inner;
        self.parse_operator(text, extent, depth + 1)?;
        while let Some(rest) = text.strip_prefix(',') {
            *text = rest;
            self.parse_operator(text, extent, depth + 1)?;
        }
        *text = text.strip_prefix(')')?;
        self.is_order |= matches!(word, "order" | "bond");
        if word == "complement" {
            complement(&mut self.parts[first..]);
        }
        Some(())
    }

    fn parse_span(&mut self, text: &str, extent: Extent) -> Option<()> {
        let (remote, text) = text.split_once(':').map_or((None, text), |(remote, text)| (Some(remote.into()), text));
        let extent = if remote.is_some() { Extent { len: usize::MAX, may_wrap: false } } else { extent };
        let number = |text: &str| text.trim_start_matches(['<', '>']).parse().ok();
        if let Some((before, after)) = text.split_once('^') {
            let site = number(after).and(number(before)).filter(|&site| site <= extent.len)?;
            self.parts.push(Part { start: site, end: site, remote, ..Part::default() });
            return Some(());
        }
        let (first, last) = text.split_once("..").unwrap_or((text, text));
        let mut parts = extent.span(number(first)?, number(last)?)?;
        (parts[0].remote, parts[0].is_start_partial) = (remote, first.starts_with('<'));
        parts.last_mut()?.is_end_partial = last.starts_with('>');
        self.parts.append(&mut parts);
        Some(())
    }
}

/// Makes `parts` read the other strand.
pub(super) fn complement(parts: &mut [Part]) {
    parts.reverse();
    parts.iter_mut().for_each(|part| part.is_reverse ^= true);
}

/// The record that locations must fit.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    pub(super) len: usize,
    /// Whether a span may run over the origin.
    pub(super) may_wrap: bool,
}

impl Extent {
    /// The one or two parts from letter `first` to letter `last`, counted from 1. Over the origin, plasmid editors
    /// write a `last` below `first`.
    pub(super) fn span(self, first: usize, last: usize) -> Option<Vec<Part>> {
        let part = |start, end| Part { start, end, ..Part::default() };
        if ![first, last].iter().all(|letter| (1..=self.len).contains(letter)) {
            None
        } else if first <= last {
            Some(vec![part(first - 1, last)])
        } else {
            self.may_wrap.then(|| vec![part(first - 1, self.len), part(0, last)])
        }
    }
}

impl Part {
    fn write(&self, formatter: &mut fmt::Formatter<'_>, is_complemented: bool) -> fmt::Result {
        let (open, close) = if self.is_reverse == is_complemented { ("", "") } else { ("complement(", ")") };
        let below = if self.is_start_partial { "<" } else { "" };
        let above = if self.is_end_partial { ">" } else { "" };
        formatter.write_str(open)?;
        if let Some(remote) = &self.remote {
            write!(formatter, "{remote}:")?;
        }
        match self.end.saturating_sub(self.start) {
            0 => write!(formatter, "{}^{}{close}", self.start, self.start.saturating_add(1)),
            1 if below.is_empty() && above.is_empty() => write!(formatter, "{}{close}", self.end),
            _ => write!(formatter, "{below}{}..{above}{}{close}", self.start + 1, self.end),
        }
    }
}

impl fmt::Display for Location {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let [part] = &self.parts[..] {
            return part.write(formatter, false);
        }
        let is_reverse = self.parts.iter().all(|part| part.is_reverse);
        let (open, close) = if is_reverse { ("complement(", ")") } else { ("", "") };
        write!(formatter, "{open}{}(", if self.is_order { "order" } else { "join" })?;
        for index in 0..self.parts.len() {
            formatter.write_str(if index == 0 { "" } else { "," })?;
            self.parts[if is_reverse { self.parts.len() - 1 - index } else { index }].write(formatter, is_reverse)?;
        }
        write!(formatter, "){close}")
    }
}
