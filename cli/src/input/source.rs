//! Buffered text in which every line ends in `\n`, whether the file has LF, CRLF or CR; or binary data, unchanged.

use std::io;

use super::unpack::Bytes;

/// Small enough to stay in the L2 cache between the system's copy and ours.
const BUFFER_LEN: usize = 128 << 10;

pub(super) struct Source<'a> {
    bytes: Bytes<'a>,
    buffer: Box<[u8]>,
    start: usize,
    end: usize,
    is_text: bool,
    /// The last byte fetched was a CR, so an LF next is the same line end.
    after_return: bool,
    /// Remembered, since a terminal would wait again if asked again.
    is_exhausted: bool,
    fetched: u64,
    line: u64,
}

impl<'a> Source<'a> {
    pub(super) fn new(bytes: Bytes<'a>) -> Self {
        let buffer = vec![0; BUFFER_LEN].into();
        Self {
            bytes,
            buffer,
            start: 0,
            end: 0,
            is_text: true,
            after_return: false,
            is_exhausted: false,
            fetched: 0,
            line: 1,
        }
    }

    pub(super) fn binary(bytes: Bytes<'a>) -> Self {
        Self { is_text: false, ..Self::new(bytes) }
    }

    pub(super) fn is_text(&self) -> bool {
        self.is_text
    }

    /// The number of the line that the next byte is on.
    pub(super) fn line(&self) -> u64 {
        self.line
    }

    pub(super) fn share_consumed(&self) -> f64 {
        1.0 - (self.end - self.start) as f64 / self.fetched.max(1) as f64
    }

    /// The text ahead: at least `len` bytes of it, unless it ends sooner. `len` is at most half the buffer, or what is there.
    #[inline]
    pub(super) fn peek(&mut self, len: usize) -> io::Result<&[u8]> {
        while self.end - self.start < len && !self.is_exhausted {
            self.fetch()?;
        }
        Ok(&self.buffer[self.start..self.end])
    }

    /// The text ahead, up to the first `end` but at most `most` bytes. It waits for no more than that.
    pub(super) fn peek_to(&mut self, end: &[u8], most: usize) -> io::Result<&[u8]> {
        self.peek_until(most, |ahead| memchr::memmem::find(ahead, end))
    }

    /// The rest of the line, but at most `most` bytes.
    #[inline]
    pub(super) fn peek_line(&mut self, most: usize) -> io::Result<&[u8]> {
        self.peek_until(most, |ahead| memchr::memchr(b'\n', ahead))
    }

    #[inline]
    fn peek_until(&mut self, most: usize, find_end: impl Fn(&[u8]) -> Option<usize>) -> io::Result<&[u8]> {
        loop {
            let ahead = self.start..self.end.min(self.start + most);
            let found = find_end(&self.buffer[ahead.clone()]);
            if found.is_some() || ahead.len() == most || self.is_exhausted {
                return Ok(&self.buffer[ahead.start..][..found.unwrap_or(ahead.len())]);
            }
            self.fetch()?;
        }
    }

    /// The next `N` bytes, or `None` if there are fewer.
    pub(super) fn read_array<const N: usize>(&mut self) -> io::Result<Option<[u8; N]>> {
        let array = self.peek(N)?.first_chunk().copied();
        self.consume(if array.is_some() { N } else { 0 }, 0);
        Ok(array)
    }

    /// Passes `len` bytes, and shows them to `look` in pieces, so that a false length allocates nothing. False if
    /// there are fewer.
    pub(super) fn pass_bytes(&mut self, len: u32, mut look: impl FnMut(&[u8])) -> io::Result<bool> {
        let mut left = len as usize;
        while left > 0 {
            let ahead = self.peek(1)?;
            let len = ahead.len().min(left);
            if len == 0 {
                return Ok(false);
            }
            look(&ahead[..len]);
            self.consume(len, 0);
            left -= len;
        }
        Ok(true)
    }

    /// Passes `len` bytes, of which `lines` are line ends.
    #[inline]
    pub(super) fn consume(&mut self, len: usize, lines: usize) {
        self.start += len;
        self.line += lines as u64;
    }

    /// Passes the rest of the line, and shows it to `look` in pieces, without its end. False if the text had ended.
    #[inline]
    pub(super) fn pass_line(&mut self, mut look: impl FnMut(&[u8])) -> io::Result<bool> {
        let mut any = false;
        loop {
            let ahead = self.peek(1)?;
            let len = ahead.len();
            match memchr::memchr(b'\n', ahead) {
                Some(end) => {
                    look(&ahead[..end]);
                    self.consume(end + 1, 1);
                    return Ok(true);
                }
                None if len == 0 => return Ok(any),
                None => look(ahead),
            }
            self.consume(len, 0);
            any = true;
        }
    }

    /// Replaces `line` with the rest of the line. False if the text had ended.
    pub(super) fn read_line(&mut self, line: &mut Vec<u8>) -> io::Result<bool> {
        line.clear();
        self.pass_line(|piece| line.extend_from_slice(piece))
    }

    /// Passes white space, byte-order marks (joined files have several) and comment lines. Gives the byte after them.
    pub(super) fn skip_blanks(&mut self, is_comment: impl Fn(u8) -> bool) -> io::Result<Option<u8>> {
        loop {
            match *self.peek(3)? {
                [] => return Ok(None),
                [0xef, 0xbb, 0xbf, ..] => self.consume(3, 0),
                [byte, ..] if byte.is_ascii_whitespace() => self.consume(1, usize::from(byte == b'\n')),
                [byte, ..] if is_comment(byte) => _ = self.pass_line(|_| {})?,
                [byte, ..] => return Ok(Some(byte)),
            }
        }
    }

    fn fetch(&mut self) -> io::Result<()> {
        self.buffer.copy_within(self.start..self.end, 0);
        (self.start, self.end) = (0, self.end - self.start);
        let free = &mut self.buffer[self.end..];
        let len = match self.bytes.read(free) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => return Ok(()),
            result => result?,
        };
        self.is_exhausted = len == 0;
        let len = if self.is_text { unify_line_ends(&mut free[..len], &mut self.after_return) } else { len };
        self.end += len;
        self.fetched += len as u64;
        Ok(())
    }
}

/// Turns CRLF and CR into LF, in place, and gives the new length.
fn unify_line_ends(text: &mut [u8], after_return: &mut bool) -> usize {
    let (mut from, mut to) = (0, 0);
    while from < text.len() {
        from += usize::from(*after_return && text[from] == b'\n');
        let found = memchr::memchr(b'\r', &text[from..]);
        let len = found.map_or(text.len() - from, |offset| offset + 1);
        if from != to {
            text.copy_within(from..from + len, to);
        }
        (from, to) = (from + len, to + len);
        *after_return = found.is_some();
        if *after_return {
            text[to - 1] = b'\n';
        }
    }
    to
}
