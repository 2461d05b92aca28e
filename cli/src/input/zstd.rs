//! Every frame of a zstd file, with its checksum checked. `ruzstd`'s own reader does neither.

use std::hint::black_box;
use std::io::{self, BufRead, Read};

use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

/// The window of `zstd --long=31`, the largest that zstd writes.
const MAX_WINDOW: u64 = 1 << 31;
/// The most that a block decodes to.
const BLOCK_LEN: u64 = 128 << 10;

pub(super) struct ZstdFrames<R> {
    compressed: R,
    frame: Option<Frame>,
}

struct Frame {
    decoder: FrameDecoder,
    window: u64,
    /// The largest buffer for which there proved to be memory.
    granted: u64,
}

impl<R: BufRead> ZstdFrames<R> {
    pub(super) fn new(compressed: R) -> Self {
        Self { compressed, frame: None }
    }

    /// `None` for a frame that holds no data.
    fn begin_frame(&mut self) -> io::Result<Option<Frame>> {
        let mut head = [0; 6];
        self.compressed.read_exact(&mut head)?;
        // A new decoder takes memory as the data comes. One that is used again takes the whole window at once.
        let mut decoder = FrameDecoder::new();
        decoder.set_max_window_size(MAX_WINDOW);
        match decoder.reset(head.chain(&mut self.compressed)) {
            Ok(()) => {
                let [.., flags, descriptor] = head;
                let is_one_segment = flags & 0x20 != 0;
                let described = (8 + u64::from(descriptor & 7)) << (7 + (descriptor >> 3));
                let window = if is_one_segment { decoder.content_size() } else { described };
                Ok(Some(Frame { decoder, window, granted: 0 }))
            }
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame { length, .. })) => {
                let passed = io::copy(&mut self.compressed.by_ref().take(length.into()), &mut io::sink())?;
                if passed < length.into() { Err(io::ErrorKind::UnexpectedEof.into()) } else { Ok(None) }
            }
            Err(error) => Err(io::Error::other(error)),
        }
    }
}

impl Frame {
    /// `ruzstd` doubles its buffer until the window fits, and panics if it cannot. So each doubling is tried first.
    fn try_memory_for_block(&mut self) -> io::Result<()> {
        let held = self.window.min((self.decoder.blocks_decoded() as u64 + 1) * BLOCK_LEN);
        let needed = held.next_power_of_two() + 4 * BLOCK_LEN;
        if needed > self.granted {
            let mut trial: Vec<u8> = Vec::new();
            trial.try_reserve_exact(needed.try_into().unwrap_or(usize::MAX)).map_err(|_| {
                let cause = format!("there is not enough memory for its zstd window of {} MiB", self.window >> 20);
                io::Error::new(io::ErrorKind::OutOfMemory, cause)
            })?;
            black_box(trial);
            self.granted = needed;
        }
        Ok(())
    }
}

impl<R: BufRead> Read for ZstdFrames<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let Some(frame) = &mut self.frame else {
                if self.compressed.fill_buf()?.is_empty() {
                    return Ok(0);
                }
                self.frame = self.begin_frame()?;
                continue;
            };
            if frame.decoder.can_collect() > 0 {
                return frame.decoder.read(buffer);
            } else if !frame.decoder.is_finished() {
                frame.try_memory_for_block()?;
                let one_block = BlockDecodingStrategy::UptoBlocks(1);
                frame.decoder.decode_blocks(&mut self.compressed, one_block).map_err(io::Error::other)?;
            } else {
                let stored = frame.decoder.get_checksum_from_data();
                if stored.is_some() && stored != frame.decoder.get_calculated_checksum() {
                    return Err(io::Error::other("wrong checksum"));
                }
                self.frame = None;
            }
        }
    }
}
