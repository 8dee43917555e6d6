//! How much memory an executable claims before it starts.

use std::fs::File;
use std::os::unix::fs::FileExt;
use std::path::Path;

const ELF_64_LITTLE_ENDIAN: &[u8] = b"\x7fELF\x02\x01";
const HEADER_BYTES: usize = 64;
const SEGMENT_BYTES: usize = 56;

/// The size of the largest segment, static arrays included.
pub(super) fn largest_segment_bytes(path: &Path) -> Option<u64> {
    let file = File::open(path).ok()?;
    let mut header = [0; HEADER_BYTES];
    file.read_exact_at(&mut header, 0).ok()?;
    if !header.starts_with(ELF_64_LITTLE_ENDIAN) {
        return None;
    }
    let table_offset = u64::from_le_bytes(*header[32..].first_chunk()?);
    let segment_count = u16::from_le_bytes(*header[56..].first_chunk()?);
    let mut table = vec![0; usize::from(segment_count) * SEGMENT_BYTES];
    file.read_exact_at(&mut table, table_offset).ok()?;
    table
        .chunks_exact(SEGMENT_BYTES)
        .filter(|segment| segment.starts_with(&libc::PT_LOAD.to_le_bytes()))
        .filter_map(|segment| Some(u64::from_le_bytes(*segment[40..].first_chunk()?)))
        .max()
}
