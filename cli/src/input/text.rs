//! Headers and other prose, from bytes in an unknown encoding.

use std::borrow::Cow;

pub(super) fn first_word(header: &str) -> &str {
    // Nearly every name is ASCII and ends at a space, which is found without decoding.
    let len = memchr::memchr(b' ', header.as_bytes()).unwrap_or(header.len());
    let is_word = len > 0 && header.as_bytes()[..len].iter().fold(true, |all, byte| all & byte.is_ascii_graphic());
    if is_word { &header[..len] } else { header.split_whitespace().next().unwrap_or_default() }
}

/// UTF-8, or failing that Latin-1 as Windows extends it.
pub(super) fn decoded(bytes: &[u8]) -> Cow<'_, str> {
    str::from_utf8(bytes).map_or_else(|_| encoding_rs::WINDOWS_1252.decode_without_bom_handling(bytes).0, Cow::from)
}

/// Text that is safe on a terminal and legal in XML.
pub(super) fn printable(bytes: &[u8]) -> Cow<'_, str> {
    let text = decoded(bytes);
    if bytes.iter().fold(true, |plain, byte| plain & (b' '..=b'~').contains(byte)) {
        return text;
    }
    let replaced = |character: char| match character {
        '\t' => '\t',
        // NCBI joins the headers of identical sequences with it.
        '\u{1}' => ' ',
        '\u{fffe}' | '\u{ffff}' => char::REPLACEMENT_CHARACTER,
        _ if character.is_control() => char::REPLACEMENT_CHARACTER,
        _ => character,
    };
    text.chars().map(replaced).collect()
}
