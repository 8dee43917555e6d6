//! Plans a program, and builds it in the first way of the plan that works.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::machine::Judge;
use super::pack_answers::KnownRuns;
use super::runner::Runner;
use crate::infer::context::{Context, Purpose};
use crate::infer::plan::RunPlan;
use crate::infer::program::slips::Slips;
use crate::infer::toolchain::dialect_decision;
use crate::language::{Build, Source};
use crate::model::{Decision, Error, IoPlan, Problem, Program, Result, TextEncoding, Topic, text};
use crate::store::digest::Digest;

/// A program that is ready to run on tests.
#[derive(Debug)]
pub(crate) struct BuiltProgram {
    pub build: Arc<Build>,
    pub io: IoPlan,
    /// The plan's decisions, as they stand now that it is known which way builds.
    pub decisions: Vec<Decision>,
    /// The source with its text left in its code page, if the build was made from converted text.
    pub(super) unconverted: Option<Source>,

    /// The encoding of the source, if it is not Unicode.
    pub(super) source_encoding: Option<TextEncoding>,
    /// The encoding that this program gets the tests in, where that differs from the problem's.
    pub(super) test_encoding: Option<TextEncoding>,
    /// Set once it has run out of CPU time with the machine to itself.
    pub(super) is_proved_slow: AtomicBool,
    pub(super) slips: Slips,
    pub(super) known_runs: KnownRuns,
}

impl Judge {
    pub(crate) fn plan(
        &self,
        problem: &Problem,
        program: &Program,
        purpose: Purpose,
    ) -> Result<RunPlan> {
        let context = Context {
            problem,
            purpose,
            languages: &self.builder.languages,
            is_installed: &|language| self.builder.toolchain(language).is_ok(),
        };
        let mut plan = RunPlan::new(program, &context)?;
        self.builder.add_libraries(problem, plan.sources_mut())?;
        Ok(plan)
    }

    /// Names a planned program in journals and in the cache, without building it.
    pub(crate) fn plan_key(&self, problem: &Problem, plan: &RunPlan) -> Digest {
        let alternatives: Vec<Digest> = plan
            .alternatives
            .iter()
            .map(|it| it.source.digest())
            .collect();
        let follows_source = problem.io.detect_files
            || problem.rules.optional_input_file.is_some()
            || problem.rules.optional_output_file.is_some();
        let guessed_io = Some(&plan.io).filter(|io| follows_source && **io != IoPlan::default());
        self.builder
            .key(&plan.source)
            .and(&guessed_io)
            .and(&plan.test_encoding)
            .and(&alternatives)
    }
}

impl Runner<'_> {
    /// The inner error is the compiler's message about the plan's first source.
    pub(crate) fn build(
        &mut self,
        plan: &RunPlan,
    ) -> Result<std::result::Result<BuiltProgram, String>> {
        let fallbacks = plan.fallbacks.iter().map(|it| &it.source);
        let ways: Vec<_> = [&plan.source].into_iter().chain(fallbacks).collect();
        let (index, build) = match self.judge.builder.build_first(&ways, &mut self.sandboxes)? {
            Ok(built) => built,
            Err(messages) => return Ok(Err(compile_error(plan, messages))),
        };
        let fallback = index.checked_sub(1).map(|index| &plan.fallbacks[index]);
        let mut decisions = plan.decisions_with(fallback.map_or(&[], |it| &it.decisions));
        decisions.extend(dialect_decision(&build));
        Ok(Ok(BuiltProgram {
            build,
            io: plan.io.clone(),
            decisions,
            unconverted: plan.unconverted_twin(ways[index]).cloned(),
            source_encoding: plan.source_encoding,
            test_encoding: plan.test_encoding,
            is_proved_slow: AtomicBool::new(false),
            slips: Slips::of(ways[index]),
            known_runs: KnownRuns::default(),
        }))
    }

    /// Builds one of a pack's own programs, for which a compile error is the pack's fault.
    pub(crate) fn build_own(
        &mut self,
        role: &str,
        problem: &Problem,
        program: &Program,
        purpose: Purpose,
    ) -> Result<BuiltProgram> {
        let plan = self.judge.plan(problem, program, purpose)?;
        let mut built = self.build(&plan)?.map_err(|message| {
            Error::Judge(format!(
                "the {role} {} does not build; mend it:\n{message}",
                text::escape(&program.name)
            ))
        })?;
        if purpose == Purpose::Tool {
            Arc::make_mut(&mut built.build).shown_entry = Some(plan.source.shown_entry);
        }
        Ok(built)
    }

    pub(crate) fn build_tool(
        &mut self,
        role: &str,
        problem: &Problem,
        program: &Program,
    ) -> Result<Arc<Build>> {
        Ok(self.build_own(role, problem, program, Purpose::Tool)?.build)
    }
}

/// `messages` are the compiler's, about the plan's first source and then about each fallback.
fn compile_error(plan: &RunPlan, messages: Vec<String>) -> String {
    let mut messages = messages.into_iter();
    let mut message = messages.next().unwrap_or_default();
    let mut library = chosen_library(&plan.decisions);
    message.extend(library.map(|it| format!("\nnote: {it}")));
    for (fallback, own) in plan.fallbacks.iter().zip(messages) {
        // With another copy of a library, the compiler has something new to say.
        if let Some(other) = chosen_library(&fallback.decisions).filter(|it| Some(*it) != library) {
            message += &format!("\nnote: {other}; but then:\n{own}");
            library = Some(other);
        }
    }
    message
}

fn chosen_library(decisions: &[Decision]) -> Option<&Decision> {
    decisions
        .iter()
        .find(|it| it.topic == Topic::Library && !it.is_obvious)
}
