//! Turns an attempt into the result that reports show.

use std::fs::File;

use super::pass::Attempt;
use super::runner::Runner;
use super::shown_test::LINE_CHARS;
use super::task::{Case, Task};
use crate::model::units::millis;
use crate::model::{
    CheckResult, CheckerProtocol, Credit, Detail, Score, TestResult, Verdict, text,
};
use crate::store::digest::Digest;
use crate::store::files;

const DIGESTED_BYTES: u64 = 16 << 10;
const STDERR_LINES: usize = 24;
const TRANSCRIPT_LINES: usize = 400;

impl Runner<'_> {
    /// `worth` is what the test can earn, where the pack bounds that.
    pub(crate) fn result(
        &self,
        task: &Task,
        case: &Case<'_>,
        worth: Option<&Score>,
        attempt: &Attempt,
    ) -> TestResult {
        let decision = task.settle(attempt.decision.clone(), worth);
        let shown = |bytes: &[u8], lines| {
            Some(text::preview(bytes, lines, LINE_CHARS)).filter(|text| !text.is_empty())
        };
        let mut detail = Detail {
            transcript: shown(&attempt.transcript, TRANSCRIPT_LINES),
            ..Detail::default()
        };
        if decision.verdict.is_failure() {
            detail.input = case.input.preview(&self.judge.cache).map(str::to_owned);
            detail.stderr = shown(&attempt.run.stderr, STDERR_LINES);
            detail.hint = self
                .lookalike_hint(case, decision.verdict)
                .or(decision.hint)
                .or(attempt.advice.clone());
            detail.diff = decision.diff;
        }
        TestResult {
            cpu_ms: millis(attempt.run.cpu),
            wall_ms: millis(attempt.run.wall),
            memory_kib: attempt.run.memory_bytes / 1024,
            rerun: attempt.was_rerun,
            alternative: attempt.alternative.clone(),
            detail: (detail != Detail::default()).then(|| Box::new(detail)),
            output_digest: attempt
                .values
                .as_ref()
                .or(attempt.output.as_ref())
                .filter(|_| decision.verdict.is_failure())
                .and_then(output_digest),
            lenient: attempt.passes_leniently && decision.verdict == Verdict::Ac,
            passes_leniently: attempt.passes_leniently && decision.verdict != Verdict::Ac,
            advice: attempt.advice.clone(),
            credit: decision.credit,
            ..TestResult::unmeasured(
                &case.test.name,
                case.test.is_sample,
                decision.verdict,
                decision.message,
            )
        }
    }

    fn lookalike_hint(&self, case: &Case<'_>, verdict: Verdict) -> Option<String> {
        let is_compared = matches!(verdict, Verdict::Wa | Verdict::Pe);
        let sides = [("input", case.input), ("answer", case.answer)];
        sides.into_iter().take(1 + usize::from(is_compared)).find_map(|(side, data)| {
            let found = data.stray_character(&self.judge.cache)?;
            Some(format!("the test may be at fault: in its {side}, {found}; `jury validate` lists such tests"))
        })
    }
}

/// Two long outputs that start alike and have the same size count as the same.
fn output_digest(output: &File) -> Option<String> {
    let head = files::head(output, DIGESTED_BYTES).ok()?;
    let tokens = head
        .split(u8::is_ascii_whitespace)
        .filter(|it| !it.is_empty());
    let mut text = Vec::from_iter(tokens).join(&b' ');
    text.extend(
        files::size_bytes(output)
            .saturating_sub(DIGESTED_BYTES)
            .to_le_bytes(),
    );
    Some(format!("{:.16}", Digest::of_bytes(&text).to_string()))
}

impl Task {
    /// Less than full credit is a wrong answer that still scores; only Kattis calls it accepted.
    pub(crate) fn settle(&self, mut decision: CheckResult, worth: Option<&Score>) -> CheckResult {
        let is_kattis = self
            .programs
            .iter()
            .any(|judge_program| judge_program.declared.protocol == CheckerProtocol::Kattis);
        let shortfall = match &decision.credit {
            Some(Credit::Fraction(share)) if *share < Score::from(1) => {
                Some(format!("{share} of the test's points"))
            }
            Some(Credit::Points(points))
                if worth.map_or(*points <= Score::zero(), |worth| points < worth) =>
            {
                Some(format!("{points} points"))
            }
            _ => None,
        };
        if let Some(earned) = shortfall.filter(|_| decision.verdict == Verdict::Ac) {
            decision.verdict = if is_kattis { Verdict::Ac } else { Verdict::Wa };
            decision.message = [format!("scored {earned}"), decision.message]
                .into_iter()
                .filter(|part| !part.is_empty())
                .collect::<Vec<_>>()
                .join(": ");
        }
        decision
    }
}
