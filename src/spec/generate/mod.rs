//! Makes valid inputs from a seed. Values are drawn in the order of the description, and adjusted
//! to the conditions that follow them. If a condition still fails, the pass of the repeat around it
//! is drawn again, and as a last resort the whole input. Work is counted in steps, not seconds, so
//! a seed gives the same result on any machine.

mod extreme;
mod generator;
mod graph;
mod pattern;
mod plan;
mod size;
mod statement;
mod steer;
mod value;
mod variant;

use fastrand::Rng;

pub(crate) use self::extreme::Extreme;
use self::generator::{DrawError, Generator, MAX_VALUES};
use self::pattern::Pattern;
pub(crate) use self::plan::Plan;
pub(crate) use self::size::Size;
pub(crate) use self::variant::Material;
use super::coverage::Coverage;
use super::model::{ROOT, Spec};
use crate::model::{Error, Result};

const MAX_STEPS: usize = 6 * MAX_VALUES;
const MAX_ATTEMPTS: usize = 1000;
/// An extreme keeps its size, so each attempt is costly.
const MAX_EXTREME_ATTEMPTS: usize = 8;

impl Spec {
    /// Makes a valid input of at most 32 MiB for a test in `groups`. The same arguments give the
    /// same bytes.
    pub(crate) fn generate(
        &self,
        seed: u64,
        plan: impl Into<Plan>,
        groups: &[String],
    ) -> Result<Vec<u8>> {
        self.generate_within(seed, plan.into(), groups, MAX_STEPS)
    }

    /// Makes no further attempt once about `max_steps` values have been drawn in vain.
    pub(crate) fn generate_within(
        &self,
        seed: u64,
        mut plan: Plan,
        groups: &[String],
        max_steps: usize,
    ) -> Result<Vec<u8>> {
        let mut seeds = Rng::with_seed(seed);
        let (mut steps, mut ceiling, mut reason) = (0, plan.size.0, String::new());
        let is_extreme = plan.extreme.is_some();
        for attempt in 0..if is_extreme {
            MAX_EXTREME_ATTEMPTS
        } else {
            MAX_ATTEMPTS
        } {
            // A condition that can be met only by chance is more likely to hold in a small input.
            let percent = match attempt {
                _ if is_extreme => ceiling,
                0..4 => ceiling,
                4..50 => seeds.u32(0..=ceiling),
                _ => seeds.u32(0..=ceiling.min(20)),
            };
            plan.size = Size(percent);
            if let Some(extreme) = plan.extreme.as_mut().filter(|_| attempt >= 2) {
                // The patterns may contradict a condition, so they are given up one by one.
                let fields = extreme.patterns.iter_mut().filter(|_| seeds.u32(0..3) == 0);
                fields.for_each(|pattern| *pattern = Pattern::Random);
            }
            let mut generator = Generator::new(self, groups, seeds.fork(), &plan);
            match generator.block(ROOT).and_then(|()| generator.spend(0)) {
                Ok(()) => return self.confirmed(generator.output.bytes, seed, groups),
                Err(DrawError::Unmet(message)) => reason = message,
                Err(DrawError::TooLarge) => {
                    reason = "the input would pass 32 MiB or 10 million values".to_owned();
                    ceiling = percent * 3 / 4;
                }
            }
            steps += generator.steps;
            if steps > max_steps {
                break;
            }
        }
        Err(Error::Input(format!(
            "{}: found no input that fits the description; in the last attempt {reason}; \
             check that its conditions can hold together, or give the pack a generator",
            self.file
        )))
    }

    /// Every generated input is validated, because an invalid one would blame a correct submission.
    fn confirmed(&self, input: Vec<u8>, seed: u64, groups: &[String]) -> Result<Vec<u8>> {
        match self.validate(&input, groups, &mut Coverage::default()) {
            Ok(()) => Ok(input),
            Err(violation) => Err(Error::Judge(format!(
                "{}: seed {seed} made an invalid input ({violation}); report this as a bug in jury",
                self.file
            ))),
        }
    }
}
