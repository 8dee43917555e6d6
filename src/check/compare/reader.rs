//! Buffered positional reads.

use std::cell::{Cell, OnceCell};
use std::fs::File;
use std::io;
use std::os::unix::fs::FileExt;

use crate::store::files;

pub(super) const BOM: &[u8] = b"\xef\xbb\xbf";

/// Most outputs fit in this, and never pay for a whole block.
const FIRST_BLOCK_BYTES: usize = 512;

/// A file under comparison. To its readers a failed read looks like the end of the file, which
/// keeps errors out of the inner loops; [`Source::finish`] reports it before any verdict stands.
pub(super) struct Source<'a> {
    /// With none, `first_block` is the whole text.
    file: Option<&'a File>,
    block_bytes: usize,
    error: Cell<Option<io::Error>>,
    /// An explanation starts many readers, which all need the start of the file and its end.
    first_block: OnceCell<Vec<u8>>,
    end: Cell<Option<u64>>,
}

impl<'a> Source<'a> {
    pub(super) fn new(file: &'a File, block_bytes: usize) -> Self {
        Self {
            file: Some(file),
            block_bytes,
            error: Cell::new(None),
            first_block: OnceCell::new(),
            end: Cell::new(None),
        }
    }

    pub(super) fn in_memory(text: &[u8], block_bytes: usize) -> Self {
        Self {
            file: None,
            block_bytes,
            error: Cell::new(None),
            first_block: text.to_vec().into(),
            end: Cell::new(None),
        }
    }

    pub(super) fn whole(&self) -> io::Result<Vec<u8>> {
        match self.file {
            Some(file) => files::head(file, u64::MAX),
            None => Ok(self.first_block.get().cloned().unwrap_or_default()),
        }
    }

    pub(super) fn reader_at(&self, offset: u64) -> Reader<'_> {
        Reader {
            source: self,
            buffer: Vec::new(),
            buffer_offset: offset,
            cursor: 0,
            filled: 0,
            has_ended: false,
        }
    }

    /// Reads up to `max_bytes` from `offset` on.
    pub(super) fn after(&self, offset: u64, max_bytes: usize) -> Vec<u8> {
        self.reader_at(offset).bytes().take(max_bytes).collect()
    }

    /// Reads up to `max_bytes` that end at `offset`.
    pub(super) fn before(&self, offset: u64, max_bytes: usize) -> Vec<u8> {
        let start = offset.saturating_sub(max_bytes as u64);
        self.after(start, (offset - start) as usize)
    }

    pub(super) fn finish(self) -> io::Result<()> {
        self.error.into_inner().map_or(Ok(()), Err)
    }

    fn read(&self, buffer: &mut [u8], offset: u64) -> usize {
        let first_block = self.first_block.get_or_init(|| {
            let mut block = vec![0; FIRST_BLOCK_BYTES.min(self.block_bytes)];
            let length = self.read_file(&mut block, 0);
            block.truncate(length);
            block
        });
        if offset < first_block.len() as u64 {
            let known = &first_block[offset as usize..];
            let length = known.len().min(buffer.len());
            buffer[..length].copy_from_slice(&known[..length]);
            return length;
        } else if self.end.get().is_some_and(|end| offset >= end) {
            return 0;
        }
        let length = self.read_file(buffer, offset);
        if length == 0 {
            self.end.set(Some(offset));
        }
        length
    }

    fn read_file(&self, buffer: &mut [u8], offset: u64) -> usize {
        let Some(file) = self.file else { return 0 };
        loop {
            match file.read_at(buffer, offset) {
                Ok(length) => return length,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => {
                    self.error.set(Some(error));
                    return 0;
                }
            }
        }
    }
}

/// A cursor in a [`Source`].
pub(super) struct Reader<'a> {
    source: &'a Source<'a>,
    buffer: Vec<u8>,
    buffer_offset: u64,
    cursor: usize,
    filled: usize,
    has_ended: bool,
}

impl Reader<'_> {
    pub(super) fn offset(&self) -> u64 {
        self.buffer_offset + self.cursor as u64
    }

    /// The unread part of the current block; empty only at the end of the file.
    #[inline]
    pub(super) fn block(&mut self) -> &[u8] {
        if self.cursor == self.filled && !self.has_ended {
            self.refill();
        }
        &self.buffer[self.cursor..self.filled]
    }

    #[cold]
    fn refill(&mut self) {
        if self.filled == self.buffer.len() {
            let length = (self.filled * 16).max(FIRST_BLOCK_BYTES);
            self.buffer.resize(length.min(self.source.block_bytes), 0);
        }
        let offset = self.offset();
        match self.source.read(&mut self.buffer, offset) {
            0 => self.has_ended = true,
            length => (self.buffer_offset, self.cursor, self.filled) = (offset, 0, length),
        }
    }

    /// Passes over bytes that [`Reader::block`] has shown.
    #[inline]
    pub(super) fn advance(&mut self, length: usize) {
        self.cursor += length;
    }

    pub(super) fn seek(&mut self, offset: u64) {
        match offset.checked_sub(self.buffer_offset) {
            Some(cursor) if cursor <= self.filled as u64 => self.cursor = cursor as usize,
            _ => {
                (self.buffer_offset, self.cursor, self.filled) = (offset, 0, 0);
                self.has_ended = false;
            }
        }
    }

    #[inline]
    pub(super) fn peek(&mut self) -> Option<u8> {
        self.block().first().copied()
    }

    #[inline]
    pub(super) fn next_if(&mut self, is_wanted: impl FnOnce(u8) -> bool) -> Option<u8> {
        let byte = self.peek().filter(|byte| is_wanted(*byte))?;
        self.advance(1);
        Some(byte)
    }

    pub(super) fn bytes(&mut self) -> impl Iterator<Item = u8> {
        self.until(|_| false)
    }

    /// The bytes before the first one that `is_end`, which stays unread.
    pub(super) fn until(&mut self, is_end: impl Fn(u8) -> bool) -> impl Iterator<Item = u8> {
        std::iter::from_fn(move || self.next_if(|byte| !is_end(byte)))
    }

    /// Returns the byte that it stopped at, unless the file ended.
    pub(super) fn skip_while(&mut self, is_skipped: impl Fn(u8) -> bool) -> Option<u8> {
        while self.next_if(&is_skipped).is_some() {}
        self.peek()
    }

    pub(super) fn skip_bom(&mut self) {
        if !BOM
            .iter()
            .all(|mark| self.next_if(|byte| byte == *mark).is_some())
        {
            self.seek(0);
        }
    }
}
