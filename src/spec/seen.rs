//! The values of a run that must be distinct.

use foldhash::HashSet;

/// A stated length is not yet known to be true, so only so much is set aside for it.
const MAX_EXPECTED: usize = 1 << 22;

#[derive(Default)]
pub(super) struct Seen {
    /// One bit for each small value: a permutation never needs the set.
    small: Vec<u64>,
    others: HashSet<i128>,
    /// Half the size of `others`, so twice as much of it stays in the processor's cache.
    short_pairs: HashSet<u64>,
}

impl Seen {
    pub(super) fn expecting(length: usize) -> Self {
        Self {
            small: vec![0; length.min(MAX_EXPECTED) / 8],
            ..Self::default()
        }
    }

    fn bit(&self, value: i128) -> Option<(usize, u64)> {
        let value = usize::try_from(value).ok()?;
        (value / 64 < self.small.len()).then_some((value / 64, 1 << (value % 64)))
    }

    pub(super) fn contains(&self, value: i128) -> bool {
        match self.bit(value) {
            Some((word, mask)) => self.small[word] & mask != 0,
            None => self.others.contains(&value),
        }
    }

    /// Whether the value is new.
    #[inline]
    pub(super) fn insert(&mut self, value: i128) -> bool {
        let Some((word, mask)) = self.bit(value) else {
            if self.others.is_empty() {
                self.others.reserve(self.small.len() * 8);
            }
            return self.others.insert(value);
        };
        let is_new = self.small[word] & mask == 0;
        self.small[word] |= mask;
        is_new
    }

    /// Whether the pair is new.
    #[inline]
    pub(super) fn insert_pair(&mut self, high: i64, low: i64) -> bool {
        let (Ok(high), Ok(low)) = (i32::try_from(high), i32::try_from(low)) else {
            return self.insert(i128::from(high) << 64 | i128::from(low.cast_unsigned()));
        };
        if self.short_pairs.is_empty() {
            self.short_pairs.reserve(self.small.len() * 8);
        }
        let bits = |half: i32| u64::from(half.cast_unsigned());
        self.short_pairs.insert(bits(high) << 32 | bits(low))
    }

    /// Whether the bytes are new. They stand as 128 bits of BLAKE3, which do not collide.
    pub(super) fn insert_bytes(&mut self, bytes: &[u8]) -> bool {
        let hash = blake3::hash(bytes);
        self.insert(i128::from_le_bytes(std::array::from_fn(|at| {
            hash.as_bytes()[at]
        })))
    }
}
