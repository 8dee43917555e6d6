//! How long a validator may take on a generated input. Some loop for ever on an invalid one, and
//! hundreds of inputs cannot each wait for the usual limit.

use std::collections::HashMap;
use std::sync::Mutex;
use std::time::Duration;

use crate::judge::TOOL_LIMITS;
use crate::model::sync::lock;
use crate::sandbox::RunLimits;

/// Time is counted for each started block of this size.
const BLOCK_BYTES: u64 = 4 << 10;
const SLACK_FACTOR: u32 = 10;
const MIN_TIME: Duration = Duration::from_millis(250);

/// For each validator, the most CPU time that it has taken on a block of a valid input.
#[derive(Default)]
pub(super) struct Pace(Mutex<HashMap<usize, Duration>>);

fn block_count(size_bytes: u64) -> u32 {
    u32::try_from(size_bytes / BLOCK_BYTES + 1).unwrap_or(u32::MAX)
}

impl Pace {
    pub(super) fn add(&self, validator: usize, size_bytes: u64, cpu: Duration) {
        let mut slowest = lock(&self.0);
        let known = slowest.entry(validator).or_default();
        *known = (cpu / block_count(size_bytes)).max(*known);
    }

    pub(super) fn limits(&self, validator: usize, size_bytes: u64) -> RunLimits {
        let slowest = lock(&self.0).get(&validator).copied();
        let allowed = slowest.map(|it| {
            (it * SLACK_FACTOR)
                .saturating_mul(block_count(size_bytes))
                .max(MIN_TIME)
        });
        RunLimits {
            cpu: allowed.map_or(TOOL_LIMITS.cpu, |it| it.min(TOOL_LIMITS.cpu)),
            ..TOOL_LIMITS
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_limit_follows_the_slowest_valid_input_and_the_size() {
        let pace = Pace::default();
        assert_eq!(pace.limits(0, 10).cpu, TOOL_LIMITS.cpu);
        pace.add(0, 10, Duration::from_millis(2));
        assert_eq!(pace.limits(0, 10).cpu, MIN_TIME);
        assert_eq!(pace.limits(0, 400_000).cpu, Duration::from_millis(1960));
        pace.add(0, 5000, Duration::from_millis(800));
        assert_eq!(pace.limits(0, 9000).cpu, Duration::from_secs(12));
        assert_eq!(pace.limits(0, u64::MAX).cpu, TOOL_LIMITS.cpu);
        assert_eq!(pace.limits(1, 10).cpu, TOOL_LIMITS.cpu);
    }
}
