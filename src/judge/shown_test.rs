//! What the report of a failure says about the test itself. It is worked out once for each file,
//! since a whole class may fail the same test.

use super::data::{Conversion, Data};
use crate::model::text;
use crate::store::cache::Cache;
use crate::store::files;
use crate::store::lookalike::first_lookalike;

const SMALL_INPUT_BYTES: u64 = 400;
const SMALL_INPUT_LINES: usize = 12;
const MAX_PASTED_BYTES: u64 = 64 << 10;
pub(super) const LINE_CHARS: usize = 200;

impl Data {
    /// The whole text, if it is small enough to read at a glance.
    pub(super) fn preview(&self, cache: &Cache) -> Option<&str> {
        let make = || {
            let file = self.open_to_compare(Conversion::Clean, cache).ok()?;
            let bytes = files::head(&file, SMALL_INPUT_BYTES + 1).ok()?;
            let is_small = bytes.len() as u64 <= SMALL_INPUT_BYTES
                && memchr::memchr_iter(b'\n', &bytes).count() <= SMALL_INPUT_LINES;
            let shown = text::preview(&bytes, SMALL_INPUT_LINES, LINE_CHARS);
            (is_small && !shown.is_empty()).then(|| shown.into())
        };
        self.preview.get_or_init(make).as_deref()
    }

    /// A pasted character in a test fails right programs, and nobody can see it.
    pub(super) fn stray_character(&self, cache: &Cache) -> Option<&str> {
        let find = || {
            // Opening a large file may mean converting it, and nobody pastes one.
            let size_bytes = self.path()?.metadata().ok()?.len();
            (size_bytes <= MAX_PASTED_BYTES).then_some(())?;
            let file = self.open_to_compare(Conversion::Clean, cache).ok()?;
            let found = first_lookalike(files::from_start(&file)).ok()??;
            found.is_stray.then(|| found.to_string().into())
        };
        self.stray_character.get_or_init(find).as_deref()
    }
}
