//! A second look at a failed run: the lenient rule, and advice for its author.
//!
//! Under a strict comparison the rule changes no verdict. It only tells whether it would.

use std::fs::File;
use std::sync::{Arc, OnceLock};

use super::advice::Ending;
use super::building::BuiltProgram;
use super::data::{Data, Opened, text_of};
use super::pack_answers::{CHOSEN_TEST_COUNT, PackAnswers, tokens};
use super::pass::{Attempt, Setting};
use super::runner::Runner;
use super::task::{Case, Task};
use crate::infer::talk::{self, Exchange, OtherRun, OtherRuns};
use crate::model::units::{KIB, MIB};
use crate::model::{CheckResult, Comparison, ProblemKind, Result, Verdict};

/// A longer output, answer or input is compared strictly.
const MAX_TEXT_BYTES: u64 = MIB;
/// The same where the rule is only tried, and for the other runs.
const MAX_SHORT_BYTES: u64 = 64 * KIB;

impl Task {
    pub(super) fn pack_answers(&self) -> &PackAnswers {
        self.pack_answers.get_or_init(|| {
            let small = Vec::from_iter(self.small_tests(MAX_SHORT_BYTES));
            PackAnswers::read(&self.inputs, &self.answers, &small)
        })
    }
}

/// An output without its talk.
enum Values {
    /// It has the very tokens of the answer, which needs no comparison.
    Same,
    Other(File),
}

impl Runner<'_> {
    pub(super) fn review(
        &mut self,
        setting: Setting<'_>,
        built: &BuiltProgram,
        case: &Case<'_>,
        mut attempt: Attempt,
    ) -> Result<Attempt> {
        let (task, verdict) = (setting.task, attempt.decision.verdict);
        if matches!(verdict, Verdict::Ac | Verdict::Je)
            || !setting.is_checked
            || !matches!(task.problem.kind, ProblemKind::Batch { .. })
        {
            return Ok(attempt);
        }
        let is_compared = matches!(verdict, Verdict::Wa | Verdict::Pe);
        let output = attempt
            .output
            .as_ref()
            .filter(|_| !attempt.lacks_output_file);
        let comparison = task
            .problem
            .comparison()
            .map(|it| case.test.comparison.unwrap_or(it));
        let (mut whole, mut values) = (None, None);
        if let (Some(output), Some(comparison)) = (output, comparison) {
            if matches!(verdict, Verdict::Rte | Verdict::Tle) {
                whole = Some(self.compare(setting, case, &comparison, output)?);
            }
            if is_compared
                || verdict == Verdict::Rte
                    && whole.as_ref().is_some_and(|it| it.verdict != Verdict::Ac)
            {
                values = self.values(setting, built, case, output, is_compared)?;
            }
        }
        let (checked, values) = match values.zip(comparison) {
            Some((Values::Same, _)) => (Some(CheckResult::new(Verdict::Ac, "")), None),
            Some((Values::Other(file), it)) => (
                Some(self.compare(setting, case, &it.by_tokens(), &file)?),
                Some(file),
            ),
            None => (whole, None),
        };
        let is_right = checked.as_ref().is_some_and(|it| it.verdict == Verdict::Ac);
        let mut is_excused = is_compared;
        if !is_compared {
            let input_bytes = case
                .input
                .path()
                .and_then(|it| it.metadata().ok())
                .map_or(0, |it| it.len());
            let ending = Ending {
                verdict,
                run: &attempt.run,
                slips: &built.slips,
                input_bytes,
            };
            is_excused = ending.has_left_void_main() || is_right && ending.has_read_past_end();
            attempt.advice = ending.advice(is_right);
        }
        attempt.passes_leniently = is_right && is_excused;
        if let Some(checked) = checked.filter(|_| is_excused && task.problem.rules.is_lenient) {
            (attempt.decision, attempt.values, attempt.advice) = (checked, values, None);
        }
        Ok(attempt)
    }

    fn compare(
        &self,
        setting: Setting<'_>,
        case: &Case<'_>,
        comparison: &Comparison,
        output: &File,
    ) -> Result<CheckResult> {
        case.answer
            .compare(comparison, output, setting.conversion, &self.judge.cache)
    }

    /// The output without its talk, if that can be told.
    fn values(
        &mut self,
        setting: Setting<'_>,
        built: &BuiltProgram,
        case: &Case<'_>,
        output: &File,
        has_ended_well: bool,
    ) -> Result<Option<Values>> {
        let task = setting.task;
        let max_bytes = if task.problem.rules.is_lenient {
            MAX_TEXT_BYTES
        } else {
            MAX_SHORT_BYTES
        };
        let Some(output) =
            text_of(output, max_bytes)?.filter(|it| talk::may_have_talk(it.as_bytes()))
        else {
            return Ok(None);
        };
        let read = |data: &Data| data.text(max_bytes, &self.judge.cache);
        let Some((input, answer)) = read(case.input)?.zip(read(case.answer)?) else {
            return Ok(None);
        };
        // If this test is one that other outputs are held against, it need not be run again.
        let mut chosen = task.pack_answers().chosen.iter().zip(&built.known_runs);
        if let Some((_, known)) =
            chosen.find(|(it, _)| std::ptr::eq(&task.inputs[it.0], case.input))
            && has_ended_well
            && output.len() as u64 <= MAX_SHORT_BYTES
        {
            known.get_or_init(|| Some(Arc::new(OtherRun::new(&input, &output))));
        }
        let mut fault = None;
        let mut other_runs = || {
            self.other_runs(setting, built, case, &answer)
                .unwrap_or_else(|error| {
                    fault = Some(error);
                    OtherRuns::BeforeReading(Arc::new(OtherRun::new("", "")))
                })
        };
        let exchange = Exchange {
            input: &input,
            answer: &answer,
            output: &output,
        };
        let values = talk::without_talk(exchange, &task.pack_answers().vocabulary, &mut other_runs);
        fault.map_or(Ok(()), Err)?;
        Ok(match values {
            Some(it)
                if it
                    .split_ascii_whitespace()
                    .eq(answer.split_ascii_whitespace()) =>
            {
                Some(Values::Same)
            }
            Some(it) => Some(Values::Other(Opened::from_bytes(it.as_bytes())?.file)),
            None => None,
        })
    }

    fn other_runs(
        &mut self,
        setting: Setting<'_>,
        built: &BuiltProgram,
        case: &Case<'_>,
        answer: &str,
    ) -> Result<OtherRuns> {
        let (task, answer) = (setting.task, tokens(answer));
        let mut runs = Vec::new();
        for ((index, other), known) in task.pack_answers().chosen.iter().zip(&built.known_runs) {
            if *other != answer && runs.len() < CHOSEN_TEST_COUNT - 1 {
                runs.extend(self.other_run(setting, built, &task.case(*index), known)?);
            }
        }
        if !runs.is_empty() {
            return Ok(OtherRuns::OnTests(runs));
        }
        let empty = Case {
            input: &Data::from_bytes(b"")?,
            ..*case
        };
        let run = self.other_run(setting, built, &empty, &built.known_runs[CHOSEN_TEST_COUNT])?;
        Ok(OtherRuns::BeforeReading(
            run.unwrap_or_else(|| Arc::new(OtherRun::new("", ""))),
        ))
    }

    /// `None` if the run broke off, since it then does not show all that the program says.
    fn other_run(
        &mut self,
        setting: Setting<'_>,
        built: &BuiltProgram,
        case: &Case<'_>,
        known: &OnceLock<Option<Arc<OtherRun>>>,
    ) -> Result<Option<Arc<OtherRun>>> {
        if let Some(run) = known.get() {
            return Ok(run.clone());
        }
        let attempt = self.run_test(
            Setting::new(setting.task, built, case, setting.budget, false),
            case,
        )?;
        let ending = Ending {
            verdict: attempt.decision.verdict,
            run: &attempt.run,
            slips: &built.slips,
            input_bytes: 0,
        };
        let is_whole = ending.verdict == Verdict::Ac
            || ending.has_read_past_end()
            || ending.has_left_void_main();
        let input = case.input.text(MAX_SHORT_BYTES, &self.judge.cache)?;
        let output = attempt
            .output
            .filter(|_| is_whole)
            .map(|it| text_of(&it, MAX_SHORT_BYTES))
            .transpose()?;
        let run = input
            .zip(output.flatten())
            .map(|(input, output)| Arc::new(OtherRun::new(&input, &output)));
        Ok(known.get_or_init(|| run).clone())
    }
}
