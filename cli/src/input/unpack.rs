//! Undoes compression and UTF-16, which their first bytes give away.

use std::io::{self, BufReader, Cursor, Read};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::detect::{Format, binary_format};
use super::gzip::GzipMembers;
use super::zstd::ZstdFrames;

pub(super) type Bytes<'a> = Box<dyn Read + Send + 'a>;

/// Enough for the longest signature, SnapGene's.
const SIGNATURE_LEN: u64 = 13;
/// Browsers and servers sometimes compress a compressed file. More layers than this are no accident.
const MAX_LAYERS: usize = 3;
const COMPRESSED_BUFFER_LEN: usize = 32 << 10;

/// The content of `bytes`, and its format if it is binary. Text is in an encoding that extends ASCII.
pub(super) fn unpacked(mut bytes: Bytes<'_>) -> io::Result<(Bytes<'_>, Option<Format>)> {
    for _ in 0..=MAX_LAYERS {
        let mut head = Vec::new();
        bytes.by_ref().take(SIGNATURE_LEN).read_to_end(&mut head)?;
        let whole = Cursor::new(head.clone()).chain(bytes);
        let buffered = |whole| BufReader::with_capacity(COMPRESSED_BUFFER_LEN, whole);
        bytes = match head[..] {
            [0x1f, 0x8b, ..] => explained("gzip", GzipMembers::new(buffered(whole))),
            [b'B', b'Z', b'h', b'1'..=b'9', b'1', b'A', b'Y', b'&', ..] | [b'B', b'Z', b'h', b'1'..=b'9', 0x17, ..] => {
                explained("bzip2", bzip2::bufread::MultiBzDecoder::new(buffered(whole)))
            }
            [0xfd, b'7', b'z', b'X', b'Z', ..] => explained("xz", lzma_rust2::XzReader::new(buffered(whole), true)),
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
                explained("zstd", ZstdFrames::new(buffered(whole)))
            }
            [0xff, 0xfe, ..] | [1..=0x7f, 0, 1..=0x7f, 0, ..] => return Ok((transcoded(UTF_16LE, whole), None)),
            [0xfe, 0xff, ..] | [0, 1..=0x7f, 0, 1..=0x7f, ..] => return Ok((transcoded(UTF_16BE, whole), None)),
            _ => return Ok((Box::new(whole), binary_format(&head))),
        };
    }
    Err(io::Error::other(format!("it is compressed more than {MAX_LAYERS} times over")))
}

fn transcoded<'a>(encoding: &'static Encoding, bytes: impl Read + Send + 'a) -> Bytes<'a> {
    Box::new(DecodeReaderBytesBuilder::new().encoding(Some(encoding)).build(bytes))
}

fn explained<'a>(format: &'static str, decoder: impl Read + Send + 'a) -> Bytes<'a> {
    Box::new(Explained { format, decoder })
}

/// A decoder whose errors say what they mean for the file.
struct Explained<R> {
    format: &'static str,
    decoder: R,
}

impl<R: Read> Read for Explained<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.decoder.read(buffer).map_err(|error| match error.raw_os_error() {
            Some(_) => error,
            None if error.kind() == io::ErrorKind::OutOfMemory => error,
            None => io::Error::other(format!("the {} data is cut short or corrupt ({error})", self.format)),
        })
    }
}
