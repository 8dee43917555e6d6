//! The state of one attempt to generate an input.

use fastrand::Rng;

use super::extreme::Extreme;
use super::graph::TreeShape;
use super::pattern::Pattern;
use super::plan::Plan;
use super::size::Size;
use crate::spec::ids::{BlockId, FieldId};
use crate::spec::model::Spec;
use crate::spec::output::Output;
use crate::spec::state::State;
use crate::spec::style::{self, Style};

pub(super) const MAX_BYTES: usize = 32 << 20;
/// One array, one repeat or one attempt may have at most this many values and passes.
pub(super) const MAX_VALUES: usize = 10_000_000;
pub(super) const TRIES_PER_PASS: usize = 20;

/// Why an attempt was given up.
pub(super) enum DrawError {
    Unmet(String),
    TooLarge,
}

impl From<String> for DrawError {
    fn from(message: String) -> Self {
        Self::Unmet(message)
    }
}

pub(super) type Drawn<T = ()> = std::result::Result<T, DrawError>;

/// How the values of one run are made.
pub(super) enum Run {
    Styled(Style),
    /// The values were chosen together, because they must be distinct or in order.
    Planned(Vec<i128>),
}

/// An array or a repeat that is being generated.
#[derive(Clone, Copy)]
pub(super) struct Loop {
    /// The block that holds it.
    pub home: BlockId,
    pub length: usize,
    pub position: usize,
}

pub(super) struct Generator<'a> {
    pub spec: &'a Spec,
    pub state: State<'a>,
    pub output: Output,
    pub rng: Rng,
    pub size: Size,
    /// If set, values stay near zero, where they are often equal, and do not use their whole
    /// ranges.
    pub is_narrow: bool,
    /// If set, each single value is as likely to be tiny as to be of any other order of magnitude.
    pub mixes_magnitudes: bool,
    /// If set, not even a retry leaves the narrow values.
    pub keeps_values_small: bool,
    /// It is drawn at the first real that has many.
    pub has_all_decimals: Option<bool>,
    pub extreme: Option<&'a Extreme>,
    /// The latest values. If it is set, later values often equal one of them or lie next to it.
    pub recent: Option<[i128; 4]>,
    /// If set, a bound on a sum is shared evenly, so that the first values do not use it up.
    pub shares_evenly: bool,
    pub loops: Vec<Loop>,
    pub runs: Vec<Option<Run>>,
    /// The values that fields must take because they are part of a tree or graph that is already
    /// chosen.
    pub forced: Vec<Option<i128>>,
    pub is_retrying: bool,
    /// Each pass that succeeds adds to this, so that an attempt that keeps failing ends early.
    pub retries_left: usize,
    pub steps: usize,
}

impl<'a> Generator<'a> {
    pub(super) fn new(spec: &'a Spec, groups: &[String], mut rng: Rng, plan: &'a Plan) -> Self {
        let (size, is_random) = (plan.size, plan.extreme.is_none());
        let is_narrow = plan.keeps_values_small || is_random && rng.u32(0..130) >= 30 + size.0;
        let habit = is_random.then(|| rng.u32(0..5));
        Self {
            spec,
            state: State::new(spec, groups),
            output: Output::default(),
            is_narrow,
            mixes_magnitudes: habit == Some(1) && !plan.keeps_values_small,
            keeps_values_small: plan.keeps_values_small,
            has_all_decimals: (!is_random).then_some(true),
            extreme: plan.extreme.as_ref(),
            recent: (habit == Some(0)).then_some([0; 4]),
            shares_evenly: !is_random || rng.bool(),
            rng,
            size,
            loops: Vec::new(),
            runs: spec.fields.iter().map(|_| None).collect(),
            forced: vec![None; spec.fields.len()],
            is_retrying: false,
            retries_left: 5 * TRIES_PER_PASS,
            steps: 0,
        }
    }

    /// Returns the pattern that a field must follow. A retry is free, so that it can meet a condition.
    pub(super) fn pattern(&self, id: FieldId) -> Option<Pattern> {
        let extreme = self.extreme.filter(|_| !self.is_retrying)?;
        Some(extreme.patterns[id])
    }

    pub(super) fn tree_shape(&self) -> Option<TreeShape> {
        self.extreme?.tree
    }

    pub(super) fn spend(&mut self, steps: usize) -> Drawn {
        self.steps += steps;
        match self.steps > MAX_VALUES || self.output.bytes.len() > MAX_BYTES {
            true => Err(DrawError::TooLarge),
            false => Ok(()),
        }
    }

    /// This avoids `Rng::usize`, whose results differ between 32-bit and 64-bit machines.
    pub(super) fn below(&mut self, limit: usize) -> usize {
        style::below(&mut self.rng, limit)
    }
}
