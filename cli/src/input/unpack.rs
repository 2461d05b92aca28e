//! Undoes compression and UTF-16, which their first bytes give away.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;
use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

pub(super) type Bytes<'a> = Box<dyn Read + Send + 'a>;

/// Enough for the longest signature, bzip2's.
const SIGNATURE_LEN: u64 = 10;
/// Browsers and servers sometimes compress a compressed file. More layers than this are no accident.
const MAX_LAYERS: usize = 3;
const COMPRESSED_BUFFER_LEN: usize = 32 << 10;
/// The window of `zstd --long=31`, the largest that zstd writes.
const MAX_ZSTD_WINDOW: u64 = 1 << 31;

/// The text in `bytes`, in an encoding that extends ASCII.
pub(super) fn unpacked(mut bytes: Bytes<'_>) -> io::Result<Bytes<'_>> {
    for _ in 0..=MAX_LAYERS {
        let mut head = Vec::new();
        bytes.by_ref().take(SIGNATURE_LEN).read_to_end(&mut head)?;
        let whole = Cursor::new(head.clone()).chain(bytes);
        let buffered = |whole| BufReader::with_capacity(COMPRESSED_BUFFER_LEN, whole);
        bytes = match head[..] {
            [0x1f, 0x8b, ..] => explained("gzip", flate2::bufread::MultiGzDecoder::new(buffered(whole))),
            [b'B', b'Z', b'h', b'1'..=b'9', b'1', b'A', b'Y', b'&', ..] | [b'B', b'Z', b'h', b'1'..=b'9', 0x17, ..] => {
                explained("bzip2", bzip2::bufread::MultiBzDecoder::new(buffered(whole)))
            }
            [0xfd, b'7', b'z', b'X', b'Z', ..] => explained("xz", lzma_rust2::XzReader::new(buffered(whole), true)),
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
                explained("zstd", ZstdFrames::new(buffered(whole)))
            }
            [0xff, 0xfe, ..] | [1..=0x7f, 0, 1..=0x7f, 0, ..] => return Ok(transcoded(UTF_16LE, whole)),
            [0xfe, 0xff, ..] | [0, 1..=0x7f, 0, 1..=0x7f, ..] => return Ok(transcoded(UTF_16BE, whole)),
            _ => return Ok(Box::new(whole)),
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
            None => io::Error::other(format!("the {} data is cut short or corrupt ({error})", self.format)),
        })
    }
}

/// Every frame of a zstd file, with its checksum checked. `ruzstd`'s own reader does neither.
struct ZstdFrames<R> {
    compressed: R,
    frame: FrameDecoder,
    is_in_frame: bool,
}

impl<R: BufRead> ZstdFrames<R> {
    fn new(compressed: R) -> Self {
        let mut frame = FrameDecoder::new();
        frame.set_max_window_size(MAX_ZSTD_WINDOW);
        Self { compressed, frame, is_in_frame: false }
    }

    fn begin_frame(&mut self) -> io::Result<()> {
        match self.frame.reset(&mut self.compressed) {
            Ok(()) => self.is_in_frame = true,
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame { length, .. })) => {
                if io::copy(&mut self.compressed.by_ref().take(length.into()), &mut io::sink())? < length.into() {
                    return Err(io::ErrorKind::UnexpectedEof.into());
                }
            }
            Err(error) => return Err(io::Error::other(error)),
        }
        Ok(())
    }
}

impl<R: BufRead> Read for ZstdFrames<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            if !self.is_in_frame {
                if self.compressed.fill_buf()?.is_empty() {
                    return Ok(0);
                }
                self.begin_frame()?;
            } else if self.frame.can_collect() > 0 {
                return self.frame.read(buffer);
            } else if !self.frame.is_finished() {
                let one_block = BlockDecodingStrategy::UptoBlocks(1);
                self.frame.decode_blocks(&mut self.compressed, one_block).map_err(io::Error::other)?;
            } else {
                self.is_in_frame = false;
                let stored = self.frame.get_checksum_from_data();
                if stored.is_some() && stored != self.frame.get_calculated_checksum() {
                    return Err(io::Error::other("wrong checksum"));
                }
            }
        }
    }
}
