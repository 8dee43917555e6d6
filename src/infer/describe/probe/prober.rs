//! Makes inputs from drafts, and shows them to the validator within a budget.

use crate::infer::describe::draft::Draft;
use crate::infer::describe::write;
use crate::model::{Result, SpecSource};
use crate::spec::{Size, Spec};

const MAX_RUNS: usize = 1200;
const MAX_BYTES: usize = 48 << 20;
/// So many runs stay free for the last check of the rules.
const RESERVED_RUNS: usize = 300;
const TRIAL_INPUTS: u64 = 40;
const MAX_TRIAL_PERCENT: u64 = 40;
/// One input in this many may be larger than that.
const GROWING_PERIOD: u64 = 3;
const MAX_TRIAL_BYTES: usize = 1 << 20;
pub(crate) const MAX_REMEMBERED_BYTES: usize = 4 << 10;
const LEAST_INPUTS: u64 = 6;
/// A draft is given up once this many values were drawn in vain for one input.
const PATIENCE_STEPS: usize = 200_000;

/// Runs the pack's validators on an input.
pub(crate) type Accepts<'a> = &'a mut dyn FnMut(&[u8]) -> Result<bool>;

pub(super) struct Prober<'a> {
    accepts: Accepts<'a>,
    runs: usize,
    bytes: usize,
    /// The small inputs that the validator has seen, each with whether it is valid.
    history: Vec<(Vec<u8>, bool)>,
    /// The pack's small tests.
    pub valid_tests: Vec<Vec<u8>>,
    /// Whether the validator rejects most inputs that are made from the draft.
    pub lacks_a_rule: bool,
}

pub(super) fn spec(draft: &Draft<'_>) -> Option<Spec> {
    let source = SpecSource {
        text: write::text(draft),
        ..SpecSource::default()
    };
    Spec::parse(&source).ok()
}

/// Yields small inputs of mixed sizes. It ends early if the draft allows none, or only large ones.
pub(super) fn small_inputs(draft: &Draft<'_>, count: u64) -> impl Iterator<Item = Vec<u8>> + use<> {
    let (spec, mut bytes, mut may_grow) = (spec(draft), 0, true);
    (0..count).map_while(move |seed| {
        let spec = spec
            .as_ref()
            .filter(|_| bytes < MAX_TRIAL_BYTES || seed < LEAST_INPUTS)?;
        let make = |percent: u64| {
            let size = Size::percent(percent as u32);
            spec.generate_within(seed, size.into(), &[], PATIENCE_STEPS)
                .ok()
        };
        // Some rules show only near the bounds, so sizes rise for as long as the inputs stay short.
        let mut input = None;
        if may_grow && seed % GROWING_PERIOD == GROWING_PERIOD - 1 {
            input = make(MAX_TRIAL_PERCENT + 2 * seed);
            may_grow = input
                .as_ref()
                .is_some_and(|it| it.len() <= MAX_REMEMBERED_BYTES);
        }
        let input = input.or_else(|| make(seed * 7 % (MAX_TRIAL_PERCENT + 1)))?;
        bytes += input.len();
        Some(input)
    })
}

pub(crate) fn can_generate(draft: &Draft<'_>) -> bool {
    small_inputs(draft, LEAST_INPUTS).count() as u64 == LEAST_INPUTS
}

impl<'a> Prober<'a> {
    pub(super) fn new(accepts: Accepts<'a>) -> Self {
        Self {
            accepts,
            runs: 0,
            bytes: 0,
            history: Vec::new(),
            valid_tests: Vec::new(),
            lacks_a_rule: false,
        }
    }

    pub(super) fn has_budget(&self) -> bool {
        self.runs < MAX_RUNS - RESERVED_RUNS && self.bytes < MAX_BYTES
    }

    /// Makes an input with about `values` values. A failure is paid for from the budget too.
    pub(super) fn input(
        &mut self,
        spec: &Spec,
        seed: u64,
        size: Size,
        values: usize,
    ) -> Option<Vec<u8>> {
        let input = spec
            .generate_within(seed, size.into(), &[], PATIENCE_STEPS + 4 * values)
            .ok();
        self.bytes += if input.is_none() {
            PATIENCE_STEPS + 4 * values
        } else {
            0
        };
        input
    }

    pub(super) fn accepts(&mut self, input: &[u8]) -> Result<bool> {
        if let Some((_, is_valid)) = self.history.iter().find(|(known, _)| known == input) {
            return Ok(*is_valid);
        }
        (self.runs, self.bytes) = (self.runs + 1, self.bytes + input.len());
        let is_valid = (self.accepts)(input)?;
        self.history
            .extend((input.len() <= MAX_REMEMBERED_BYTES).then(|| (input.to_vec(), is_valid)));
        Ok(is_valid)
    }

    /// Returns the earlier inputs that the draft allows. Many lie on its bounds, where new ones seldom do.
    pub(super) fn earlier_verdicts(&self, draft: &Draft<'_>) -> Vec<(Vec<u8>, bool)> {
        let spec = spec(draft);
        let is_allowed =
            |(input, _): &&(Vec<u8>, bool)| spec.as_ref().is_some_and(|it| it.allows(input, &[]));
        self.history.iter().filter(is_allowed).cloned().collect()
    }

    /// Returns some small inputs, each with whether it is valid.
    pub(super) fn verdicts(&mut self, draft: &Draft<'_>) -> Result<Vec<(Vec<u8>, bool)>> {
        let judged = |input: Vec<u8>| self.accepts(&input).map(|is_valid| (input, is_valid));
        small_inputs(draft, TRIAL_INPUTS).map(judged).collect()
    }

    /// A validator that takes a huge last value checks little, so what it accepts proves nothing.
    pub(super) fn is_strict(&mut self, draft: &Draft<'_>) -> Result<bool> {
        let Some(mut input) = small_inputs(draft, 1).next() else {
            return Ok(false);
        };
        let kept = input
            .trim_ascii_end()
            .iter()
            .rposition(u8::is_ascii_whitespace)
            .map_or(0, |at| at + 1);
        input.truncate(kept);
        input.extend(b"98765432109876543210987\n");
        Ok(!self.accepts(&input)?)
    }
}
