//! What several reports say about a result.

use crate::outcome::{SubmissionResult, TestResult};
use crate::score::Score;

/// The labelled texts behind a verdict. The command that repeats a run is not among them, since
/// it names files of the machine that judged.
pub(super) fn evidence(test: &TestResult) -> impl Iterator<Item = (&'static str, &str)> {
    let texts = test.detail.iter().flat_map(|detail| {
        [
            ("Hint", &detail.hint),
            ("Difference (- expected, + got)", &detail.diff),
            ("Input", &detail.input),
            ("Standard error", &detail.stderr),
            ("Transcript", &detail.transcript),
        ]
    });
    texts.filter_map(|(label, text)| Some((label, text.as_deref()?)))
}

/// One line on what went wrong first; empty if nothing did.
pub(crate) fn first_fault(submission: &SubmissionResult) -> String {
    let mut tests = submission.tests.iter();
    match tests.find(|test| test.verdict.is_failure()) {
        Some(test) if submission.message.is_empty() => {
            format!("test {}: {}", test.name, test.message)
        }
        _ => {
            // Compilers often open with a line of context, such as "In function 'main'".
            let mut lines = submission.message.lines();
            let error = lines.clone().find(|line| {
                line.to_lowercase().contains("error") && !line.starts_with("collect2")
            });
            error.or(lines.next()).unwrap_or_default().trim().to_owned()
        }
    }
}

/// `40 / 100`, or `40` where there is no bound.
pub(super) fn out_of(score: &Score, max_score: Option<&Score>) -> String {
    max_score.map_or_else(|| score.to_string(), |max| format!("{score} / {max}"))
}
