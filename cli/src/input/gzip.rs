//! Every member of a gzip file. As gzip does, it passes the zeros with which tapes and some transfers pad a file.
//!
//! bgzip writes a member for every 64 kB, so its files stay valid gzip if they are cut between two. Only the empty
//! member that it puts last shows that such a file is whole.

use std::io::{self, BufRead, Read};

use flate2::bufread::GzDecoder;

pub(super) struct GzipMembers<R> {
    /// `None` at the end.
    member: Option<GzDecoder<R>>,
    is_member_empty: bool,
    /// The last whole member was bgzip's, and not its end marker.
    awaits_marker: bool,
}

impl<R: BufRead> GzipMembers<R> {
    pub(super) fn new(compressed: R) -> Self {
        Self { member: Some(GzDecoder::new(compressed)), is_member_empty: true, awaits_marker: false }
    }

    fn next_member(&mut self, ended: GzDecoder<R>) -> io::Result<()> {
        let was_awaited = self.awaits_marker;
        let is_bgzip =
            ended.header().and_then(|header| header.extra()).is_some_and(|extra| extra.starts_with(b"BC\x02\0"));
        self.awaits_marker = is_bgzip && !self.is_member_empty;
        let mut compressed = ended.into_inner();
        let has_more = pass_zeros(&mut compressed)?;
        if (was_awaited && !is_bgzip) || (self.awaits_marker && !has_more) {
            return Err(io::Error::other("bgzip's end marker is missing"));
        }
        (self.member, self.is_member_empty) = (has_more.then(|| GzDecoder::new(compressed)), true);
        Ok(())
    }
}

/// Whether anything follows them.
fn pass_zeros(bytes: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let ahead = bytes.fill_buf()?;
        match ahead.iter().take_while(|&&byte| byte == 0).count() {
            0 => return Ok(!ahead.is_empty()),
            zeros => bytes.consume(zeros),
        }
    }
}

impl<R: BufRead> Read for GzipMembers<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = self.member.as_mut().filter(|_| !buffer.is_empty()) {
            let len = member.read(buffer)?;
            if len > 0 {
                self.is_member_empty = false;
                return Ok(len);
            }
            self.member.take().map_or(Ok(()), |ended| self.next_member(ended))?;
        }
        Ok(0)
    }
}
