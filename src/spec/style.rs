//! The patterns that a run of values may follow. Patterns expose more bugs than uniform random
//! values.

use fastrand::Rng;

/// Both ends are included, and the range is not empty.
pub(super) type Interval = (i128, i128);

pub(super) fn below(rng: &mut Rng, limit: usize) -> usize {
    rng.u64(0..limit as u64) as usize
}

pub(super) fn pick<'a, T>(rng: &mut Rng, items: &'a [T]) -> Option<&'a T> {
    items.get(below(rng, items.len().max(1)))
}

pub(super) fn shuffle<T>(rng: &mut Rng, items: &mut [T]) {
    for last in 1..items.len() {
        items.swap(last, below(rng, last + 1));
    }
}

pub(super) fn uniform(rng: &mut Rng, (low, high): Interval) -> i128 {
    rng.i128(low..=high)
}

pub(super) fn bits(width: i128) -> u32 {
    i128::BITS - width.leading_zeros()
}

/// Draws a value so that each order of magnitude above `low` is equally likely.
pub(super) fn logarithmic(rng: &mut Rng, (low, high): Interval) -> i128 {
    let reach = 1 << rng.u32(0..=bits(high - low));
    uniform(rng, (low, high.min(low + reach)))
}

/// Draws a value so that each number of bits in its distance from zero is equally likely. A range
/// without zero counts from its nearer end.
pub(super) fn geometric(rng: &mut Rng, (low, high): Interval) -> i128 {
    let centre = 0.clamp(low, high);
    let is_below = centre == high || centre > low && rng.bool();
    let width = if is_below {
        centre - low
    } else {
        high - centre
    };
    let most = (1 << rng.u32(0..=bits(width))) - 1;
    let distance = uniform(rng, ((most + 1) / 2, most.min(width)));
    centre + if is_below { -distance } else { distance }
}

/// Draws a power of two or ten that is not much above `high`, or a neighbour of one.
fn near_power(rng: &mut Rng, high: i128) -> i128 {
    let base: i128 = if rng.u32(0..3) == 0 { 10 } else { 2 };
    base.pow(rng.u32(0..=high.max(1).ilog(base))) + rng.i128(-1..=1)
}

/// Draws a value that is often a bound, next to a bound, the middle of the range, or zero.
pub(super) fn edgy(rng: &mut Rng, (low, high): Interval) -> i128 {
    let value = match rng.u32(0..14) {
        0 | 1 => low,
        2..=4 => high,
        5 => low + 1,
        6 => high - 1,
        7 => rng.i128(-1..=1),
        8 => low.midpoint(high) + rng.i128(0..=1),
        9 => logarithmic(rng, (low, high)),
        10 => near_power(rng, high),
        _ => uniform(rng, (low, high)),
    };
    value.clamp(low, high)
}

#[derive(Clone, Copy)]
pub(super) enum Style {
    Uniform,
    Edgy,
    Logarithmic,
    /// Values are within this distance of the lower bound.
    Low(i128),
    High(i128),
    /// Values are around a centre, within a distance of it.
    Around(i128, i128),
    Ends,
    Alternating(i128, i128),
    Rising,
    Falling,
    /// The values rise to the middle of the run, and then fall.
    Peak,
    /// The values rise, and start again after so many.
    Saw(usize),
    /// There are at most so many different values, which the seed decides.
    Few(u64, u64),
    /// Each value comes so many times in a row. The seed decides the values.
    Repeated(u64, usize),
    /// Values come in runs of random lengths, of about so many on average.
    Runs(u64, usize),
    /// All values are this one, except about one in so many.
    Mostly(i128, usize),
    /// The values go up from the lower bound in steps of this size, and then start again.
    Steps(i128),
}

impl Style {
    pub(super) fn choose(rng: &mut Rng, range: Interval) -> Self {
        let slack = rng.i128(0..=3);
        match rng.u32(0..28) {
            0..=4 => Self::Uniform,
            6 | 7 => Self::Edgy,
            8 => Self::Logarithmic,
            9 => Self::Low(slack),
            10 => Self::Low(logarithmic(rng, (0, range.1 - range.0))),
            11 => Self::High(0),
            12 => Self::High(slack),
            13 => Self::Around(edgy(rng, range), 0),
            14 | 15 => Self::Around(uniform(rng, range), slack),
            16 => Self::Ends,
            17 => Self::Alternating(edgy(rng, range), edgy(rng, range)),
            18 => Self::Rising,
            19 => Self::Falling,
            20 => Self::Peak,
            21 => Self::Saw(2 + below(rng, 5)),
            5 => Self::Runs(rng.u64(..), 2 + below(rng, 3)),
            24 => Self::Runs(rng.u64(..), 2 << below(rng, 5)),
            22 | 23 => Self::Few(rng.u64(..), rng.u64(2..=5)),
            25 => Self::Repeated(rng.u64(..), 2 + below(rng, 3)),
            26 => Self::Mostly([range.0, range.1][below(rng, 2)], 2 + below(rng, 6)),
            _ => Self::Mostly(edgy(rng, range), 2 + below(rng, 6)),
        }
    }

    pub(super) fn draw(
        self,
        rng: &mut Rng,
        range: Interval,
        position: usize,
        length: usize,
    ) -> i128 {
        let (low, high) = range;
        let numbered = |seed: u64, number| uniform(&mut Rng::with_seed(seed ^ number), range);
        let value = match self {
            Self::Uniform => uniform(rng, range),
            Self::Edgy => edgy(rng, range),
            Self::Logarithmic => logarithmic(rng, range),
            Self::Low(slack) => low + rng.i128(0..=slack),
            Self::High(slack) => high - rng.i128(0..=slack),
            Self::Around(centre, slack) => centre + rng.i128(-slack..=slack),
            Self::Ends => [low, high][below(rng, 2)],
            Self::Alternating(even, odd) => [even, odd][position % 2],
            Self::Rising => within_slice(rng, range, position, length),
            Self::Falling => within_slice(rng, range, length - 1 - position, length),
            Self::Peak => {
                let height = position.min(length - 1 - position);
                within_slice(rng, range, height, length.div_ceil(2))
            }
            Self::Saw(period) => within_slice(rng, range, position % period, period),
            Self::Few(seed, count) => numbered(seed, rng.u64(0..count)),
            Self::Repeated(seed, times) => numbered(seed, (position / times) as u64),
            Self::Runs(seed, mean) => {
                // A short array still has a few runs.
                let mean = mean.min(length / 3).max(2);
                let is_start =
                    |at: &usize| below(&mut Rng::with_seed(!seed ^ *at as u64), mean) == 0;
                numbered(seed, (0..=position).rfind(is_start).unwrap_or(0) as u64)
            }
            Self::Mostly(_, rarity) if below(rng, rarity) == 0 => uniform(rng, range),
            Self::Mostly(usual, _) => usual,
            Self::Steps(step) => low + position as i128 % ((high - low) / step + 1) * step,
        };
        value.clamp(low, high)
    }
}

/// Draws a value from one of `slices` equal parts of the range. The parts do not overlap if the
/// range has enough values.
fn within_slice(rng: &mut Rng, (low, high): Interval, slice: usize, slices: usize) -> i128 {
    let (width, slices) = (high - low + 1, slices as i128);
    let start = |slice: i128| low + width / slices * slice + width % slices * slice / slices;
    let (from, next) = (start(slice as i128), start(slice as i128 + 1));
    uniform(rng, (from, from.max(next - 1)))
}

/// Draws `length` increasing values, either spread over the range or close together.
pub(super) fn distinct(rng: &mut Rng, (low, high): Interval, length: usize) -> Vec<i128> {
    let packed = (length as i128 - 1).min(high - low);
    let range = match rng.u32(0..6) {
        0 => (low, low + packed),
        1 => (high - packed, high),
        _ => (low, high),
    };
    spread(rng, range, length)
}

/// Draws `length` increasing values from all over the range.
pub(super) fn spread(rng: &mut Rng, range: Interval, length: usize) -> Vec<i128> {
    let slices = 0..length;
    slices
        .map(|at| within_slice(rng, range, at, length))
        .collect()
}

/// Leaves sorted items as they are, reverses them, disturbs them slightly, or shuffles them.
pub(super) fn arrange<T>(rng: &mut Rng, items: &mut [T]) {
    match rng.u32(0..8) {
        0 => {}
        1 => items.reverse(),
        2 if !items.is_empty() => items.swap(below(rng, items.len()), below(rng, items.len())),
        _ => shuffle(rng, items),
    }
}
