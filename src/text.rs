//! Users' text on its way in (any common encoding) and on its way out (safe to show).

use std::fmt::Write;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1251};

use crate::error::{Error, IoContext, Result};
use crate::units::{MIB, show_size};

/// The largest configuration file. A Polygon problem.xml with 10,000 tests is about 1 MiB.
pub(crate) const MAX_CONFIG_BYTES: u64 = 8 * MIB;

/// The encoding that the start of a file marks or plainly shows, and the length of its mark.
pub(crate) fn marked_encoding(start: &[u8]) -> Option<(&'static Encoding, usize)> {
    Encoding::for_bom(start).or_else(|| {
        let (pairs, _) = start[..start.len().min(64)].as_chunks::<2>();
        let is_text = |byte: u8| matches!(byte, b'\t' | b'\n' | b'\r' | b' '..=b'~');
        let all_ascii = |low: usize| {
            pairs.len() >= 2
                && pairs
                    .iter()
                    .all(|pair| is_text(pair[low]) && pair[1 - low] == 0)
        };
        [(0, UTF_16LE), (1, UTF_16BE)]
            .into_iter()
            .find(|(low, _)| all_ascii(*low))
            .map(|(_, encoding)| (encoding, 0))
    })
}

/// Text as UTF-8 with LF line ends and no byte-order mark. What is not Unicode is read as CP1251.
pub(crate) fn decode(bytes: &[u8]) -> String {
    let (encoding, mark_bytes) = marked_encoding(bytes).unwrap_or_else(|| {
        (
            if str::from_utf8(bytes).is_ok() {
                UTF_8
            } else {
                WINDOWS_1251
            },
            0,
        )
    });
    let text = encoding.decode_without_bom_handling(&bytes[mark_bytes..]).0;
    let lone_cr = if text.contains('\n') { "\r" } else { "\n" };
    text.replace("\r\n", "\n").replace('\r', lone_cr)
}

/// Reads a whole regular file of at most `max_bytes`.
pub(crate) fn read_bounded(path: &Path, max_bytes: u64) -> Result<Vec<u8>> {
    let metadata = path.metadata().reading(path)?;
    if !metadata.is_file() {
        return Err(Error::in_file(path, "not a regular file; name a file here"));
    }
    if metadata.len() > max_bytes {
        let (size, limit) = (show_size(metadata.len()), show_size(max_bytes));
        return Err(Error::in_file(
            path,
            format!("{size} is over the limit of {limit}; check that it is the right file"),
        ));
    }
    let mut bytes = Vec::with_capacity(metadata.len() as usize);
    File::open(path)
        .and_then(|file| file.take(max_bytes).read_to_end(&mut bytes))
        .reading(path)?;
    Ok(bytes)
}

/// Reads and decodes a configuration file.
pub(crate) fn read_config(path: &Path) -> Result<String> {
    Ok(decode(&read_bounded(path, MAX_CONFIG_BYTES)?))
}

fn is_invisible(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{a0}' | '\u{200b}'..='\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{feff}' | '\u{fffe}' | '\u{ffff}')
}

/// One line that is safe in a terminal: control bytes and invalid UTF-8 become escapes.
pub(crate) fn escape(bytes: impl AsRef<[u8]>) -> String {
    let mut shown = String::new();
    for chunk in bytes.as_ref().utf8_chunks() {
        for character in chunk.valid().chars() {
            // Writing to a String cannot fail.
            let _ = match character {
                '\n' | '\r' | '\t' => write!(shown, "{}", character.escape_default()),
                _ if !is_invisible(character) => shown.write_char(character),
                _ if character.is_ascii() => write!(shown, "\\x{:02x}", character as u32),
                _ => write!(shown, "{}", character.escape_unicode()),
            };
        }
        shown.extend(chunk.invalid().iter().map(|byte| format!("\\x{byte:02x}")));
    }
    shown
}

/// Like [`escape`], cut to `max_chars` with an ellipsis.
pub(crate) fn clip(bytes: impl AsRef<[u8]>, max_chars: usize) -> String {
    let bytes = bytes.as_ref();
    let mut shown = escape(
        &bytes[..bytes
            .len()
            .min(max_chars.saturating_add(1).saturating_mul(4))],
    );
    if let Some((end, _)) = shown.char_indices().nth(max_chars) {
        shown.truncate(end);
        shown.push('…');
    }
    shown
}

/// The first `max_lines` lines, each clipped to `max_chars`; safe in a terminal.
pub(crate) fn preview(bytes: impl AsRef<[u8]>, max_lines: usize, max_chars: usize) -> String {
    let untabbed = |line: &[u8]| {
        line.split(|byte| *byte == b'\t')
            .collect::<Vec<_>>()
            .join(&b"    "[..])
    };
    let mut lines = bytes.as_ref().trim_ascii_end().split(|byte| *byte == b'\n');
    let mut shown: Vec<String> = lines
        .by_ref()
        .take(max_lines)
        .map(|line| clip(untabbed(line), max_chars))
        .collect();
    if lines.next().is_some() {
        shown.push("…".to_owned());
    }
    shown.join("\n")
}

/// The candidate that a mistyped `word` most resembles.
pub(crate) fn nearest<'a>(
    word: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let word: String = word
        .chars()
        .take(100)
        .flat_map(char::to_lowercase)
        .collect();
    let likeness = |candidate: &str| strsim::jaro_winkler(&word, &candidate.to_lowercase());
    candidates
        .into_iter()
        .max_by(|a, b| likeness(a).total_cmp(&likeness(b)))
}

/// `1 test`, `2 tests`.
pub(crate) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn windows_files_read_as_clean_ones() {
        let utf16: Vec<u8> = "\u{feff}да\r\n"
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect();
        for bytes in [
            &utf16[..],
            b"\xe4\xe0\r\n",
            "\u{feff}да\n".as_bytes(),
            "да\r".as_bytes(),
        ] {
            assert_eq!(decode(bytes), "да\n");
        }
        assert_eq!(decode(b"1\0 \x002\0"), "1 2");
    }

    #[test]
    fn previews_are_bounded_and_inert() {
        assert_eq!(escape(b"\x1b[2J\xff\r"), "\\x1b[2J\\xff\\r");
        assert_eq!(preview("абвгд\n2\n3\n", 2, 3), "абв…\n2\n…");
    }
}
