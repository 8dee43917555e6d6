//! What `describe` says beside the description.

use super::console::{Paint, paint};
use super::stress::note;
use super::table::wrap;
use crate::commands::describe::DescribeReport;
use crate::model::text::{count, escape};

const SHOWN_MISFITS: usize = 10;

pub(crate) fn described(report: &DescribeReport) -> Vec<String> {
    let label = paint(Paint::Bad, "does not fit:");
    let misfits = report.misfits.iter().take(SHOWN_MISFITS);
    let mut lines: Vec<String> = misfits
        .map(|it| {
            wrap(
                &format!(
                    "{label} test {}, line {}: {}",
                    escape(&it.test),
                    it.line,
                    it.message
                ),
                0,
            )
        })
        .collect();
    let (misfit_count, tests) = (report.misfits.len(), count(report.tests, "test"));
    lines.extend((misfit_count > SHOWN_MISFITS).then(|| {
        format!(
            "and {} more; --json lists them all",
            misfit_count - SHOWN_MISFITS
        )
    }));
    let summary = match (&report.description, misfit_count) {
        _ if report.draft.is_some() => Some(
            "this is only a draft, since the validator rejects most inputs that it allows; add the missing rule, and name the file with --spec FILE".to_owned(),
        ),
        (None, _) => Some(format!(
            "found no description that fits most of the {tests}; write one by hand, and name it with --spec FILE"
        )),
        (Some(_), 1..) => Some(format!(
            "the description fits {} of {tests}; mend the others, or extend it by hand",
            report.tests - misfit_count
        )),
        (Some(_), 0) => None,
    };
    lines.extend(summary.map(|it| wrap(&it, 0)));
    lines.extend(report.notes.iter().map(|text| note(text)));
    lines
}
