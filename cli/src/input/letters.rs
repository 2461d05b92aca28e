//! Takes the letters out of sequence lines, and leaves white space, position numbers and comments.
//!
//! Nearly every line of a large file is plain (only A-Z and a-z) and as wide as the one before. Such lines are
//! copied without looking for their ends, and checked afterwards in bulk. Any other line goes byte by byte.

use super::error::{InputError, Result};
use super::looks::{OPENING_LEN, is_locus_line, stray_record};
use super::oligo::bases_of_oligo;
use super::source::Source;
use super::text::decoded;

/// Which characters are letters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Letters {
    /// A-Z, a-z and the signs for gaps and stops. Digits are letters only in a record that holds nothing else.
    Residues,
    /// As `Residues`, and other ASCII punctuation too.
    Printable,
    /// As `Printable`, where nobody asked for it: a file that looks like a table or markup is still refused.
    #[default]
    Presumed,
    /// Every byte but white space and control characters.
    Bytes,
}

impl Letters {
    /// Whether a line that starts with `byte` is a comment.
    pub(super) fn opens_comment(self, byte: u8) -> bool {
        byte == b';' || (self != Self::Bytes && matches!(byte, b'#' | b'!'))
    }

    /// Whether the input is taken for nucleotides or amino acids, as opposed to any text.
    pub(super) fn are_residues(self) -> bool {
        matches!(self, Self::Residues | Self::Presumed)
    }

    fn include(self, byte: u8) -> bool {
        match self {
            Self::Residues => byte.is_ascii_alphabetic() || b"-.*?~".contains(&byte),
            Self::Printable | Self::Presumed => byte.is_ascii_graphic() && !byte.is_ascii_digit() && byte != b'>',
            Self::Bytes => byte != b' ' && !byte.is_ascii_control(),
        }
    }
}

/// Lines copied between two checks: they are still in the L1 cache, and little is redone if one is not plain.
const LINES_PER_CHECK: usize = 64;

/// No vendor makes an oligo that takes more characters to write.
const LONGEST_OLIGO: usize = 1000;

/// The likely cause when FASTQ letters run into something else.
const NO_PLUS: &str = "is this FASTQ record's '+' line missing?";

pub(super) struct LetterReader {
    letters: Letters,
    /// A line that opens with this ends the record's letters.
    marker: Option<u8>,
    /// Bytes outside ASCII that have yet to prove to be white space, such as a no-break space from a web page.
    foreign: Vec<u8>,
    /// Only white space has come on this line.
    is_line_blank: bool,
    /// The record's lines that hold letters or digits.
    line_count: u64,
    has_digits: bool,
    has_gaps: bool,
    /// A line of the record is in a vendor's notation.
    has_oligo: bool,
    /// The record's first line, if it is an oligo when alone, and otherwise has gaps or stops, as `A*C*G` may.
    possible_oligo: Vec<u8>,
    /// Where the record begins in the output, for as long as it holds only digits.
    digits_from: Option<usize>,
}

/// Why `sift` stopped.
enum Stop {
    /// An indented line begins with what may open a record, and is looked at again from there.
    Opening,
    Comment,
}

impl LetterReader {
    pub(super) fn new(letters: Letters) -> Self {
        Self {
            letters,
            marker: None,
            foreign: Vec::new(),
            is_line_blank: true,
            line_count: 0,
            has_digits: false,
            has_gaps: false,
            has_oligo: false,
            possible_oligo: Vec::new(),
            digits_from: None,
        }
    }

    /// How many lines the last record's letters came from.
    pub(super) fn line_count(&self) -> u64 {
        self.line_count
    }

    /// Whether the last record has a `-` that nobody asked to have as a letter.
    pub(super) fn has_gaps(&self) -> bool {
        self.has_gaps && self.letters.are_residues()
    }

    /// Appends one record's letters to `out`. True if they end at a line that opens with `marker`, which is passed.
    pub(super) fn read(&mut self, source: &mut Source, marker: Option<u8>, out: &mut Vec<u8>) -> Result<bool> {
        let start = out.len();
        (self.marker, self.line_count, self.has_digits) = (marker, 0, false);
        (self.has_gaps, self.has_oligo) = (false, false);
        self.possible_oligo.clear();
        let ends_at_marker = self.read_lines(source, out)?;
        if self.line_count == 1
            && !self.possible_oligo.is_empty()
            && let Some(bases) = bases_of_oligo(&self.possible_oligo)
        {
            out.splice(start.., bases.map_err(InputError::new)?);
            self.has_gaps = false;
        }
        if self.has_oligo && self.line_count > 1 {
            return Err(InputError::new(
                "this looks like an oligo on several lines, or like several oligos; put each on one line, below a \
                 '>name' line of its own",
            ));
        }
        let lost_digits = self.has_digits && self.digits_from.is_none();
        if lost_digits && !out[start..].iter().any(u8::is_ascii_alphabetic) {
            return Err(InputError::new("digits among signs, and no letter; to keep the digits, use --alphabet bytes"));
        }
        Ok(ends_at_marker)
    }

    fn read_lines(&mut self, source: &mut Source, out: &mut Vec<u8>) -> Result<bool> {
        self.is_line_blank = true;
        self.digits_from = Some(out.len());
        let may_be_oligo = self.letters.are_residues() && !self.is_in_fastq();
        let oligo_end = out.len() + if may_be_oligo { LONGEST_OLIGO } else { 0 };
        loop {
            let ahead = source.peek(OPENING_LEN)?;
            if ahead.is_empty() {
                return self.settle_foreign().map(|()| false);
            }
            if self.is_line_blank && self.foreign.is_empty() && Some(ahead[0]) == self.marker {
                source.consume(1, 0);
                return Ok(true);
            }
            let line_end = memchr::memchr(b'\n', ahead);
            let (ahead_len, piece) = (ahead.len(), &ahead[..line_end.unwrap_or(ahead.len())]);
            let is_piece_plain = is_plain(piece);
            if out.len() < oligo_end && self.is_line_blank && self.foreign.is_empty() {
                let may_have_sugars = || self.line_count == 0 && memchr::memchr3(b'r', b'm', b'd', piece).is_some();
                if (line_end.is_none() || !is_piece_plain || may_have_sugars()) && self.read_oligo(source, out)? {
                    continue;
                }
            }
            let ahead = &source.peek(ahead_len)?[..ahead_len];
            let piece = &ahead[..line_end.unwrap_or(ahead_len)];
            let ended = usize::from(line_end.is_some());
            let mut len = piece.len() + ended;
            let mut lines = ended;
            if !piece.is_empty() && self.foreign.is_empty() && is_piece_plain {
                self.drop_position_numbers(out);
                out.extend_from_slice(piece);
                let alike = copy_lines_of_width(&ahead[len..], piece.len(), out);
                (len, lines) = (len + alike * len, lines + alike);
                self.line_count += u64::from(self.is_line_blank) + alike as u64;
                self.is_line_blank = line_end.is_some();
            } else if let Some(cause) = self.intruder(ahead) {
                return Err(InputError::new(cause));
            } else if let Some((offset, stop)) = self.sift(&ahead[..len], out)? {
                source.consume(offset, 0);
                match stop {
                    Stop::Comment => _ = source.pass_line(|_| {})?,
                    Stop::Opening => {}
                }
                continue;
            }
            source.consume(len, lines);
        }
    }

    /// Reads the line ahead if it is plainly an oligo in a vendor's notation, and says if it was.
    fn read_oligo(&mut self, source: &mut Source, out: &mut Vec<u8>) -> Result<bool> {
        let line = source.peek_line(LONGEST_OLIGO)?;
        let is_other_line =
            || line.iter().any(|byte| b">@;#!".contains(byte)) || stray_record(line.trim_ascii()).is_some();
        if line.len() == LONGEST_OLIGO || is_other_line() {
            return Ok(false);
        }
        let is_ordinary = |character: char| {
            is_invisible(character)
                || character.is_ascii_digit()
                || u8::try_from(character).is_ok_and(|byte| Letters::Residues.include(byte))
        };
        if decoded(line).chars().all(is_ordinary) {
            if self.line_count == 0 {
                line.clone_into(&mut self.possible_oligo);
            }
            return Ok(false);
        }
        let Some(bases) = bases_of_oligo(line) else { return Ok(false) };
        self.drop_position_numbers(out);
        out.append(&mut bases.map_err(InputError::new)?);
        (self.has_oligo, self.line_count) = (true, self.line_count + 1);
        source.pass_line(|_| {})?;
        Ok(true)
    }

    /// The complaint if a record that does not belong here begins `ahead`. As bytes, a line may begin with any sign.
    fn intruder(&self, ahead: &[u8]) -> Option<String> {
        match ahead[0] {
            _ if !self.is_line_blank || !self.foreign.is_empty() => None,
            _ if self.letters == Letters::Bytes && !is_locus_line(ahead) => None,
            b'>' | b'@' if self.marker.is_none() => Some("a header where letters should be; leave it out".into()),
            b'>' | b'@' if self.is_in_fastq() => Some(format!("a header or qualities among the letters; {NO_PLUS}")),
            _ => stray_record(ahead),
        }
    }

    fn is_in_fastq(&self) -> bool {
        self.marker == Some(b'+')
    }

    /// The slow path, for a piece of one line.
    fn sift(&mut self, piece: &[u8], out: &mut Vec<u8>) -> Result<Option<(usize, Stop)>> {
        for (offset, &byte) in piece.iter().enumerate() {
            if !byte.is_ascii() && self.letters != Letters::Bytes {
                self.foreign.push(byte);
                continue;
            }
            let is_indented = offset > 0 || !self.foreign.is_empty();
            if !self.foreign.is_empty() {
                self.settle_foreign()?;
            }
            match byte {
                b'\n' => self.is_line_blank = true,
                // 0x1a ends a DOS file.
                b' ' | b'\t' | 0x0b | 0x0c | 0x1a => {}
                b'>' | b'@' | b'+' | b'L' | b'I' if self.is_line_blank && is_indented => {
                    return Ok(Some((offset, Stop::Opening)));
                }
                _ if self.is_line_blank && self.letters.opens_comment(byte) => {
                    return Ok(Some((offset, Stop::Comment)));
                }
                _ if self.letters.include(byte) => {
                    self.drop_position_numbers(out);
                    self.mark_line();
                    self.has_gaps |= byte == b'-';
                    out.push(byte);
                }
                b'0'..=b'9' => {
                    self.mark_line();
                    self.has_digits = true;
                    out.extend(self.digits_from.map(|_| byte));
                }
                _ => return Err(self.not_a_letter(char::from(byte))),
            }
        }
        Ok(None)
    }

    /// This line holds a letter or a digit.
    fn mark_line(&mut self) {
        self.line_count += u64::from(self.is_line_blank);
        self.is_line_blank = false;
    }

    /// A letter has come, so the digits before it were position numbers.
    #[inline]
    fn drop_position_numbers(&mut self, out: &mut Vec<u8>) {
        if let Some(start) = self.digits_from.take() {
            out.truncate(start);
        }
    }

    fn settle_foreign(&mut self) -> Result<()> {
        let visible = decoded(&self.foreign).chars().find(|&character| !is_invisible(character));
        self.foreign.clear();
        visible.map_or(Ok(()), |character| Err(self.not_a_letter(character)))
    }

    #[cold]
    fn not_a_letter(&self, character: char) -> InputError {
        InputError::new(match character {
            '>' => "a '>' inside a sequence line; were files joined without a line break between them?".into(),
            '\x1b' => "a terminal's colour codes in a sequence; save the file without them".into(),
            _ if character.is_control() => {
                format!("the control character {:#04x} in a sequence; the file is binary or corrupt", character as u32)
            }
            _ if self.is_in_fastq() => format!("{character:?} is not a sequence letter; {NO_PLUS}"),
            _ => {
                let alphabet = if character.is_ascii() { "caseless" } else { "bytes" };
                format!("{character:?} is not a sequence letter; remove it, or to keep it use --alphabet {alphabet}")
            }
        })
    }
}

fn is_invisible(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{feff}' | '\u{200b}')
}

/// Has no early exit, so that it compiles to vector code.
#[inline]
fn is_plain(letters: &[u8]) -> bool {
    letters.iter().fold(0, |highest: u8, letter| highest.max((letter | 0x20).wrapping_sub(b'a'))) < 26
}

/// Appends leading lines of `text` that are plain and `width` letters wide to `out`, and counts them. It may miss some.
#[inline]
fn copy_lines_of_width(text: &[u8], width: usize, out: &mut Vec<u8>) -> usize {
    let mut copied = 0;
    for group in text.chunks((width + 1) * LINES_PER_CHECK) {
        let checked = out.len();
        let mut count = 0;
        for line in group.chunks_exact(width + 1).take_while(|line| line[width] == b'\n' && line[0] >= b'A') {
            out.extend_from_slice(&line[..width]);
            count += 1;
        }
        if !is_plain(&out[checked..]) {
            out.truncate(checked);
            break;
        }
        copied += count;
        if count < LINES_PER_CHECK {
            break;
        }
    }
    copied
}
