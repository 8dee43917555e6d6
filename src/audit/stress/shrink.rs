//! Makes a failure's input small, keeping it valid and the failure of the same kind.

use std::time::{Duration, Instant};

use serde::Serialize;

use super::lab::{Culprit, Failure, Input, Lab, Subject};
use crate::error::Result;
use crate::judge::Runner;
use crate::spec::shrink_text;
use crate::verdict::Verdict;

/// A slow program is shrunk under this part of its limit, and the result tried under the whole.
const QUICK_SHARE: f64 = 0.1;
const MIN_QUICK_TIME: Duration = Duration::from_millis(100);

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Shrinking {
    /// No step that the shrinker knows leads further.
    Finished,
    /// A smaller input may fail too.
    Partial,
    /// Nothing says which inputs are valid, so a smaller one could blame a right program.
    NoValidator,
}

pub(crate) struct Shrunk {
    pub failure: Failure,
    pub original_bytes: usize,
    pub shrinking: Shrinking,
    /// Whether one more run failed in the same way.
    pub is_confirmed: bool,
}

/// The failing inputs that a shrink went through, to go back to. Only the last is close to another in size.
struct Trail(Vec<Input>);

impl Trail {
    fn push(&mut self, input: Input) {
        if let [.., before, last] = &self.0[..]
            && last.bytes.len() * 10 >= before.bytes.len() * 9
        {
            self.0.pop();
        }
        self.0.push(input);
    }
}

impl Lab<'_> {
    /// Takes about `time`, and a few runs more to confirm the result.
    pub(crate) fn shrink(
        &self,
        runner: &mut Runner<'_>,
        subject: Subject<'_>,
        failure: Failure,
        time: Duration,
    ) -> Result<Shrunk> {
        let (kind, original_bytes) = (failure.kind(), failure.input.bytes.len());
        let is_slow = kind == (Culprit::Submission, Verdict::Tle);
        let limit = subject.budget.time;
        let (quick_time, time) = match is_slow {
            true => (
                limit.mul_f64(QUICK_SHARE).max(MIN_QUICK_TIME).min(limit),
                time / 3,
            ),
            false => (limit, time),
        };
        let quick = Subject {
            budget: subject.budget.with_time(quick_time),
            ..subject
        };
        let deadline = Instant::now() + time;
        let trail = self.descend(runner, quick, &failure, deadline)?;
        let was_in_time = Instant::now() < deadline;

        // The smallest first, since it nearly always holds; then by halving.
        let (mut holding, mut low, mut high) = (None, 0, trail.len());
        let mut next = high - 1;
        while low < high {
            match self
                .trial(runner, subject, &trail[next])?
                .filter(|again| again.kind() == kind)
            {
                Some(again) => (holding, low) = (Some(again), next + 1),
                None => high = next,
            }
            next = low.midpoint(high);
        }
        let shrinking = match was_in_time && low == trail.len() {
            _ if !self.can_validate() => Shrinking::NoValidator,
            true => Shrinking::Finished,
            false => Shrinking::Partial,
        };
        Ok(Shrunk {
            is_confirmed: holding.is_some(),
            failure: holding.unwrap_or(failure),
            original_bytes,
            shrinking,
        })
    }

    /// Ever simpler inputs that fail like `failure`, starting with its own.
    fn descend(
        &self,
        runner: &mut Runner<'_>,
        subject: Subject<'_>,
        failure: &Failure,
        deadline: Instant,
    ) -> Result<Vec<Input>> {
        let Input { like, bytes } = &failure.input;
        let test = self.test(*like);
        let (mut trail, mut error) = (Trail(vec![failure.input.clone()]), None);
        let mut try_input = |bytes: &[u8]| -> Result<bool> {
            let input = Input {
                like: *like,
                bytes: bytes.to_vec(),
            };
            let fails = self.fault(runner, test, bytes)?.is_none()
                && self
                    .trial(runner, subject, &input)?
                    .is_some_and(|it| it.kind() == failure.kind());
            if fails {
                trail.push(input);
            }
            Ok(fails)
        };
        let mut still_fails = |bytes: &[u8]| {
            error.is_none() && try_input(bytes).map_err(|it| error = Some(it)) == Ok(true)
        };
        if let Some(spec) = self.spec() {
            spec.shrink(bytes, &test.groups, deadline, &mut still_fails);
        } else if self.can_validate() {
            shrink_text(bytes, deadline, &mut still_fails);
        }
        error.map_or(Ok(trail.0), Err)
    }
}
