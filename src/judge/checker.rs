//! Checks an output, with a built-in comparison or with the pack's own program.

use std::fs::File;

use super::call::{CheckerFiles, Feedback};
use super::data;
use super::data::Conversion;
use super::runner::Runner;
use super::task::{BuiltJudgeProgram, Case, Task};
use crate::infer::encoding::sample::HEAD_BYTES;
use crate::infer::encoding::settle;
use crate::model::{CheckResult, IoContext, Result, Role, TextEncoding, Verdict};
use crate::store::files;

/// How the text on both sides of a check is read.
#[derive(Debug, Clone, Copy)]
pub(super) struct Reading {
    pub conversion: Conversion,
    /// The code page that the program's source was left in, and so the one that it prints.
    pub printed_in: Option<TextEncoding>,
}

impl Runner<'_> {
    /// Judges a finished output. Credit comes with AC, whatever its size.
    pub(crate) fn check(
        &mut self,
        task: &Task,
        case: &Case<'_>,
        output: &File,
    ) -> Result<CheckResult> {
        let reading = Reading {
            conversion: task.conversion(case.test),
            printed_in: None,
        };
        let checked = self.check_decoded(task, case, reading, output, &mut Feedback::new())?;
        Ok(checked.0)
    }

    /// An output that fails and is not UTF-8 is decoded and judged once more, since the answer has
    /// been decoded too. If it passes only then, its encoding is returned.
    pub(super) fn check_decoded(
        &mut self,
        task: &Task,
        case: &Case<'_>,
        reading: Reading,
        output: &File,
        feedback: &mut Feedback,
    ) -> Result<(CheckResult, Option<TextEncoding>)> {
        // A checker program needs the same bytes as the solution; a comparison can always decode.
        let conversion = match reading.conversion {
            Conversion::CodePage if task.checker().is_none() => task.conversion(case.test),
            conversion => conversion,
        };
        let mut second_feedback = feedback.clone();
        let first = self.check_once(task, case, conversion, output, feedback)?;
        if first.verdict == Verdict::Ac || !conversion.decodes() {
            return Ok((first, None));
        }
        let choose = |printed: &[u8]| match task.problem.text.declared.or(reading.printed_in) {
            Some(known) => Ok(Some(known)),
            None => {
                let answer = case.answer.open(conversion, &self.judge.cache)?;
                let answer = files::head(&answer.file, HEAD_BYTES).doing("read an answer")?;
                Ok(settle::of_output(
                    printed,
                    &answer,
                    task.problem.text.encoding,
                ))
            }
        };
        let Some((decoded, encoding)) = data::decoded_output(output, choose)? else {
            return Ok((first, None));
        };
        let second = self.check_once(task, case, conversion, &decoded, &mut second_feedback)?;
        if second.verdict != Verdict::Ac {
            return Ok((first, None));
        }
        *feedback = second_feedback;
        Ok((second, Some(encoding)))
    }

    fn check_once(
        &mut self,
        task: &Task,
        case: &Case<'_>,
        conversion: Conversion,
        output: &File,
        feedback: &mut Feedback,
    ) -> Result<CheckResult> {
        let cache = &self.judge.cache;
        let judge_program = match (task.problem.comparison(), task.checker()) {
            (Some(comparison), _) => {
                let comparison = &case.test.comparison.unwrap_or(comparison);
                return case.answer.compare(comparison, output, conversion, cache);
            }
            (_, Some(judge_program)) => judge_program,
            (_, None) => return Ok(CheckResult::new(Verdict::Ac, "")),
        };
        let (input, answer) = (
            case.input.open(conversion, cache)?,
            case.answer.open(conversion, cache)?,
        );
        let checker_files = CheckerFiles {
            input: &input.file,
            answer: &answer.file,
            output: Some(output),
            test: case.test,
        };
        let mut reply = self.call_checker(task, judge_program, &checker_files, feedback, None)?;
        let result = reply.decide(task, case.test, Role::Checker, &judge_program.declared);
        *feedback = std::mem::take(&mut reply.feedback);
        self.confirm(task, judge_program, &checker_files, result)
    }

    /// A verdict that depends on which of the protocols that fit is meant is no verdict.
    fn confirm(
        &mut self,
        task: &Task,
        checker: &BuiltJudgeProgram,
        files: &CheckerFiles<'_>,
        result: CheckResult,
    ) -> Result<CheckResult> {
        let declared = &checker.declared;
        let is_accepted = result.verdict == Verdict::Ac;
        let rivals = if is_accepted {
            &declared.rivals.of_acceptance
        } else {
            &declared.rivals.of_rejection
        };
        for &protocol in rivals {
            let rival = checker.under(protocol, declared.full_score);
            let reply = self.call_checker(task, &rival, files, &Feedback::new(), None)?;
            let verdict = reply
                .decide(task, files.test, Role::Checker, &rival.declared)
                .verdict;
            if verdict != Verdict::Je && (verdict == Verdict::Ac) != is_accepted {
                let message = format!(
                    "the checker gives this output {} under the {} protocol, and {verdict} under {protocol}; say which it follows with --protocol",
                    result.verdict, declared.protocol
                );
                return Ok(CheckResult::new(Verdict::Je, message));
            }
        }
        Ok(result)
    }
}
