//! Has an output checked, in process or by the pack's own program.

use std::fs::{self, File};
use std::sync::Arc;
use std::time::Duration;

use super::data::{self, Form, Opened};
use super::runner::{Runner, Stage, TOOL_LIMITS, ending, with_stderr};
use super::{Case, Task};
use crate::check::{self, Decision, Protocol, Said};
use crate::error::{IoContext, Result};
use crate::files;
use crate::language::Build;
use crate::pack::{Checker, JudgeProgram};
use crate::sandbox::{Exit, Measurement, RunLimits};
use crate::units::MIB;
use crate::verdict::Verdict;

const BASE_TIME: Duration = Duration::from_secs(10);
const BYTES_PER_EXTRA_SECOND: u64 = MIB;
const FEEDBACK: &str = "feedback";
pub(super) const NEXT_PASS: &str = "nextpass.in";
const MAX_FEEDBACK_FILES: usize = 64;
const MAX_FEEDBACK_BYTES: u64 = 64 * MIB;

/// A checker or an interactor, built.
#[derive(Debug, Clone)]
pub(crate) struct Referee {
    pub role: &'static str,
    pub declared: JudgeProgram,
    pub build: Arc<Build>,
}

/// The files of a Kattis feedback folder, which last from one pass to the next.
pub(super) type Feedback = Vec<(String, Vec<u8>)>;

/// The files that a referee is given. An interactor has no `output`: it talks to the solution.
pub(super) struct Papers<'a> {
    pub input: &'a File,
    pub answer: &'a File,
    pub output: Option<&'a File>,
    pub args: &'a [String],
}

impl Runner<'_> {
    /// Judges a finished output. Credit comes with AC, whatever its size.
    pub(crate) fn check(
        &mut self,
        task: &Task,
        case: &Case<'_>,
        output: &File,
    ) -> Result<Decision> {
        self.check_in_form(
            task,
            case,
            task.form(case.test),
            output,
            &mut Feedback::new(),
        )
    }

    /// An output in CP1251 that fails is judged once more as UTF-8, which is how the answer is read.
    pub(super) fn check_in_form(
        &mut self,
        task: &Task,
        case: &Case<'_>,
        form: Form,
        output: &File,
        feedback: &mut Feedback,
    ) -> Result<Decision> {
        let form = if task.checker.is_some() {
            form
        } else {
            task.form(case.test)
        };
        let mut second_feedback = feedback.clone();
        let decision = self.check_once(task, case, form, output, feedback)?;
        if decision.verdict == Verdict::Ac || form != Form::Clean {
            return Ok(decision);
        }
        let Some(converted) = data::from_code_page(output)? else {
            return Ok(decision);
        };
        let second = self.check_once(task, case, form, &converted, &mut second_feedback)?;
        if second.verdict != Verdict::Ac {
            return Ok(decision);
        }
        *feedback = second_feedback;
        Ok(second)
    }

    fn check_once(
        &mut self,
        task: &Task,
        case: &Case<'_>,
        form: Form,
        output: &File,
        feedback: &mut Feedback,
    ) -> Result<Decision> {
        let cache = &self.judge.cache;
        let referee = match (&task.problem.checker, &task.checker) {
            (Checker::Builtin(comparison), _) => {
                let comparison = case.test.comparison.as_ref().unwrap_or(comparison);
                let answer = case.answer.open(form, cache)?;
                return check::compare(comparison, &answer.file, output)
                    .doing("compare the output");
            }
            (_, Some(referee)) => referee,
            (_, None) => return Ok(Decision::new(Verdict::Ac, "")),
        };
        let (input, answer) = (
            case.input.open(form, cache)?,
            case.answer.open(form, cache)?,
        );
        let papers = Papers {
            input: &input.file,
            answer: &answer.file,
            output: Some(output),
            args: &case.test.checker_args,
        };
        let mut stage = self.stage_referee(task, referee, &papers, feedback)?;
        let stdin = if referee.declared.protocol == Protocol::Kattis {
            Opened::copy_of(output)?
        } else {
            Opened::from_bytes(b"")?
        };
        let ran = self.run(&mut stage, &stdin, false)?;
        let stdout = files::head(&ran.stdout, MIB).doing("read the checker's output")?;
        let decision = referee.decide(&mut stage, &ran.measurement, &stdout, feedback);
        self.finish(stage);
        decision
    }

    pub(super) fn stage_referee(
        &mut self,
        task: &Task,
        referee: &Referee,
        papers: &Papers<'_>,
        feedback: &Feedback,
    ) -> Result<Stage> {
        let protocol = referee.declared.protocol;
        let mut files = vec![("input", papers.input), ("answer", papers.answer)];
        let total_bytes: u64 = [papers.input, papers.answer]
            .into_iter()
            .chain(papers.output)
            .map(files::size_bytes)
            .sum();
        files.extend(
            papers
                .output
                .filter(|_| protocol != Protocol::Kattis)
                .map(|output| ("output", output)),
        );
        let usual_time = BASE_TIME
            + task.budget.time.min(BASE_TIME) * 2
            + Duration::from_secs(total_bytes / BYTES_PER_EXTRA_SECOND);
        let time = task.problem.limits.checker_time.unwrap_or(usual_time);
        let mut stage = self.stage(
            &referee.build,
            RunLimits {
                cpu: time,
                wall: time,
                ..TOOL_LIMITS
            },
            &files,
        )?;
        let names = match protocol {
            Protocol::Testlib | Protocol::Ejudge => ["input", "output", "answer"],
            Protocol::Cms => ["input", "answer", "output"],
            Protocol::Kattis => {
                let mut restore = || {
                    let folder = stage.sandbox.scratch()?.join(FEEDBACK);
                    fs::create_dir(&folder)?;
                    feedback
                        .iter()
                        .try_for_each(|(name, bytes)| fs::write(folder.join(name), bytes))
                };
                restore().doing("make the feedback folder")?;
                ["input", "answer", "feedback/"]
            }
        };
        let paths = names.map(|name| stage.inside(name));
        stage
            .command
            .argv
            .extend(paths.into_iter().chain(papers.args.iter().cloned()));
        Ok(stage)
    }
}

impl Referee {
    /// Whatever the protocol does not allow is JE.
    pub(super) fn decide(
        &self,
        stage: &mut Stage,
        run: &Measurement,
        stdout: &[u8],
        feedback: &mut Feedback,
    ) -> Result<Decision> {
        if self.declared.protocol == Protocol::Kattis {
            *feedback = read_feedback(stage)?;
        }
        let decided = match (run.stop, run.exit) {
            (None, Exit::Code(exit_code)) => check::decide(
                &self.declared,
                &Said {
                    exit_code,
                    stdout,
                    stderr: &run.stderr,
                    feedback,
                },
            ),
            _ => Err(ending(run)),
        };
        Ok(decided.unwrap_or_else(|fault| {
            let logs = feedback
                .iter()
                .filter(|(name, _)| name.starts_with("judge"))
                .map(|(_, bytes)| bytes.as_slice());
            let said: Vec<&[u8]> = [run.stderr.as_slice()].into_iter().chain(logs).collect();
            Decision::new(
                Verdict::Je,
                with_stderr(format!("the {} {fault}", self.role), &said.join(&b' ')),
            )
        }))
    }
}

fn read_feedback(stage: &mut Stage) -> Result<Feedback> {
    let folder = stage
        .sandbox
        .scratch()
        .doing("read the feedback folder")?
        .join(FEEDBACK);
    let names = fs::read_dir(folder)
        .into_iter()
        .flatten()
        .flatten()
        .filter_map(|entry| entry.file_name().into_string().ok());
    let mut feedback = Feedback::new();
    let mut room_bytes = MAX_FEEDBACK_BYTES;
    let mut names: Vec<String> = names.collect();
    // What decides a verdict is read before any log can use up the room.
    names.sort_by_key(|name| (!name.starts_with("score"), name != NEXT_PASS));
    for name in names.into_iter().take(MAX_FEEDBACK_FILES) {
        if let Some(file) = stage.left_file(&format!("{FEEDBACK}/{name}"))? {
            let bytes = files::head(
                &file,
                if name == NEXT_PASS {
                    u64::MAX
                } else {
                    room_bytes
                },
            )
            .doing("read the feedback folder")?;
            room_bytes = room_bytes.saturating_sub(bytes.len() as u64).max(MIB);
            feedback.push((name, bytes));
        }
    }
    Ok(feedback)
}
