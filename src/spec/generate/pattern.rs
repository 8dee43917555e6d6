//! The patterns that an extreme input gives its fields.

use fastrand::Rng;

use crate::spec::style::{self, Interval, Style};

/// The numbers of buckets that GCC's `unordered_map` and `unordered_set` grow through.
const BUCKET_COUNTS: [i128; 8] = [1109, 2357, 5087, 10_273, 20_753, 42_043, 85_229, 172_933];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Pattern {
    Random,
    Lowest,
    Highest,
    /// Unlike a round upper bound, such values lose digits in a `double`.
    NearHighest,
    /// The value nearest to 1.
    One,
    Equal,
    Few,
    Rising,
    Falling,
    Peak,
    Alternating,
    /// The values are low, but for a rare one.
    Outliers,
    /// The values fall into one bucket of a hash table.
    Colliding,
}

impl Pattern {
    pub(super) const ALL: [Self; 13] = [
        Self::Random,
        Self::Lowest,
        Self::Highest,
        Self::NearHighest,
        Self::One,
        Self::Equal,
        Self::Few,
        Self::Rising,
        Self::Falling,
        Self::Peak,
        Self::Alternating,
        Self::Outliers,
        Self::Colliding,
    ];

    pub(super) fn style(self, rng: &mut Rng, range: Interval, length: usize) -> Style {
        match self {
            Self::Random => Style::Uniform,
            Self::Lowest => Style::Low(0),
            Self::Highest => Style::High(0),
            Self::NearHighest => Style::High(((range.1 - range.0) / 64).max(1)),
            Self::One => Style::Around(1, 0),
            Self::Equal => Style::Around(style::uniform(rng, range), 0),
            Self::Few => Style::Few(rng.u64(..), 3),
            Self::Rising => Style::Rising,
            Self::Falling => Style::Falling,
            Self::Peak => Style::Peak,
            Self::Alternating => Style::Alternating(range.0, range.1),
            Self::Outliers => Style::Mostly(range.0, length.isqrt().max(4)),
            Self::Colliding => colliding_step(range, length).map_or(Style::Uniform, Style::Steps),
        }
    }

    /// Returns `length` different values in increasing order, if the range has so many.
    pub(super) fn distinct(self, rng: &mut Rng, range: Interval, length: usize) -> Vec<i128> {
        let (low, high) = range;
        let packed = |step: i128| ((length as i128 - 1) * step).min(high - low);
        let range = match self {
            Self::Lowest | Self::One => (low, low + packed(1)),
            Self::Highest => (high - packed(1), high),
            Self::NearHighest => (high - packed(8), high),
            Self::Colliding
                if let Some(step) = colliding_step(range, length)
                    && packed(step) < high - low =>
            {
                return (0..length as i128).map(|at| low + at * step).collect();
            }
            _ => range,
        };
        style::spread(rng, range, length)
    }

    /// Puts sorted values into the order of this pattern.
    pub(super) fn arrange(self, rng: &mut Rng, values: &mut Vec<i128>) {
        match self {
            Self::Rising => {}
            Self::Falling => values.reverse(),
            Self::Peak => {
                let falling = values.iter().skip(1).step_by(2).rev();
                *values = values.iter().step_by(2).chain(falling).copied().collect();
            }
            Self::Alternating => {
                let pairs = values.iter().zip(values.iter().rev());
                let both_ends = pairs.flat_map(|(low, high)| [*low, *high]);
                *values = both_ends.take(values.len()).collect();
            }
            _ => style::shuffle(rng, values),
        }
    }
}

/// Returns the largest number of buckets that a table reaches when it gets multiples of that number.
fn colliding_step((low, high): Interval, length: usize) -> Option<i128> {
    let is_reached = |step: &i128| ((high - low) / step).min(length as i128) > step / 2;
    BUCKET_COUNTS.into_iter().rfind(is_reached)
}
