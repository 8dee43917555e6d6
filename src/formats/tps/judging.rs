//! The kind of a TPS task, with its checker and its manager.

use crate::formats::common::folder::output_only_limits;
use crate::formats::common::programs::{find_source, with_libraries};
use crate::formats::common::yaml::Yaml;
use crate::infer::pack_files::{Entry, PackFiles};
use crate::infer::program::grader::guess_channel;
use crate::model::{
    Checker, CheckerProtocol, Comparison, JudgeProgram, Problem, ProblemKind, Processes, Program,
    Result,
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum TaskType {
    Batch,
    Communication,
    OutputOnly,
}

impl TaskType {
    pub(super) fn of(value: &Yaml) -> Result<Self> {
        match value.text()?.to_lowercase().as_str() {
            "batch" => Ok(Self::Batch),
            "communication" => Ok(Self::Communication),
            "outputonly" => Ok(Self::OutputOnly),
            "twosteps" => Err(value.error("jury cannot judge the retired TwoSteps type; make it a Communication task with two processes")),
            "batchandoutput" => Err(value.error("jury cannot judge the BatchAndOutput type; write Batch to run a program on all tests")),
            _ => Err(value.error("write one of: Batch, Communication, OutputOnly")),
        }
    }
}

/// One of the jury's tools. TPS changes testlib, so no other copy may stand in for one that is lost.
pub(super) fn tool(files: &PackFiles, source: &Entry) -> Result<Program> {
    let beside = files.list(source.path.parent().unwrap_or(&files.root))?;
    if let Some(link) = beside.iter().find(|it| it.name == "testlib.h") {
        link.readable().map_err(|it| it.within("the task's own testlib.h is needed (in a clone, run `git submodule update --init`)"))?;
    }
    with_libraries(files, source)
}

/// The checker or the manager, if `folder` has a source of that name.
pub(super) fn judge_program(
    files: &PackFiles,
    folder: &str,
    name: &str,
) -> Result<Option<JudgeProgram>> {
    let read = |source: Entry| {
        Ok(JudgeProgram::new(
            tool(files, &source)?,
            CheckerProtocol::Cms,
        ))
    };
    find_source(files, folder, name)?.map(read).transpose()
}

pub(super) fn set_batch_kind(
    problem: &mut Problem,
    task_type: TaskType,
    checker: Option<JudgeProgram>,
) {
    let checker = checker.map_or(Checker::Builtin(Comparison::WhiteDiff), Checker::Program);
    if task_type == TaskType::OutputOnly {
        for test in &mut problem.tests {
            test.output_name = Some(format!("output_{}.txt", test.name));
        }
        problem.limits = output_only_limits();
        problem.kind = ProblemKind::OutputOnly { checker };
    } else {
        problem.kind = ProblemKind::Batch { checker };
    }
}

/// The stubs must have been read, since only they tell how a solution talks.
pub(super) fn set_communication(
    problem: &mut Problem,
    manager: JudgeProgram,
    checker: Option<JudgeProgram>,
    count: u32,
    always_gets_index: bool,
) {
    let (channel, decision) = guess_channel(problem.rules.includes.values().flatten());
    problem.decisions.push(decision);
    let processes = Processes {
        always_gets_index,
        ..Processes::as_in_cms(count, channel)
    };
    problem.kind = ProblemKind::Communication {
        manager,
        checker: checker.map(Checker::Program),
        processes,
    };
}
