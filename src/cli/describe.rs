//! `jury describe`

use std::path::PathBuf;

use clap::Args;
use serde::Serialize;

use super::output::{Output, report_on};
use crate::commands::describe::DescribeReport;
use crate::model::text::escape;
use crate::model::{MachineOptions, PackOptions, Result};
use crate::report::terminal;

const EXAMPLES: &str = "\
Examples:
  jury describe tests/
  jury describe tests/ > input.spec
  jury describe problems/sum --write";

#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Describe {
    /// A pack or any folder of tests, or a zip of one
    pack: PathBuf,
    /// Store the description in the pack, unless it has one
    #[arg(long)]
    write: bool,
    #[command(flatten)]
    pack_options: PackOptions,
    #[command(flatten)]
    machine: MachineOptions,
}

#[derive(Serialize)]
struct Extra<'a> {
    describe: &'a DescribeReport,
    written: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<String>,
}

impl Describe {
    pub(super) fn run(&self, output: &Output) -> Result<u8> {
        let judge = output.judge(&self.machine)?;
        let report = judge.describe(&self.pack, &self.pack_options)?;
        output.console.end_stage();
        // Standard output holds the description alone, so that it can be sent to a file.
        if let Some(text) = report.description.as_ref().or(report.draft.as_ref()) {
            output.console.print(text.trim_end());
        }
        for line in terminal::described(&report) {
            output.console.notify(line);
        }
        let save = || judge.save_description(&self.pack, &self.pack_options, &report);
        let saved = self.write.then(save).transpose();
        let extra = Extra {
            describe: &report,
            written: saved
                .iter()
                .flatten()
                .map(|it| it.to_string_lossy().into_owned())
                .collect(),
            error: saved.as_ref().err().map(ToString::to_string),
        };
        output.json(&report_on(&judge, report.problem.clone()), &extra)?;
        for path in &extra.written {
            output.console.notify(format!("wrote {}", escape(path)));
        }
        saved.map(|_| report.exit_code())
    }
}
