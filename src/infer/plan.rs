//! Turns a problem and a program into a plan, which the judge then carries out without guessing.

use super::build::adapt::adapt;
use super::build::plan::{BuildPlan, Fallback};
use super::context::{Context, Purpose};
use super::encoding::{best_guess, decode_as, settle};
use super::program::named_files::plan_io;
use super::program::{outputs, source};
use super::source_text::{SourceReading, SourceTexts, named_encoding};
use super::toolchain::choose_toolchain;
use crate::language::Source;
use crate::model::{
    Counts, Decision, IoPlan, OutputFile, Problem, Program, Result, TextEncoding, Topic,
};

/// All that is decided about one program before it is built.
#[derive(Debug, Clone)]
pub(crate) struct RunPlan {
    pub source: Source,
    /// These are tried in turn if `source` does not build.
    pub fallbacks: Vec<Fallback>,
    /// `source` and then each fallback, with their text left in its code page. Empty for Unicode text.
    unconverted: Vec<Source>,
    /// Other builds of the program. If it fails, it is judged again as each of these.
    pub alternatives: Vec<Fallback>,
    /// The encoding of the source, if it is not Unicode.
    pub source_encoding: Option<TextEncoding>,
    /// The encoding that this program gets the tests in, where that differs from the problem's.
    pub test_encoding: Option<TextEncoding>,
    pub io: IoPlan,
    pub decisions: Vec<Decision>,
}

impl RunPlan {
    pub(crate) fn new(program: &Program, context: &Context<'_>) -> Result<Self> {
        if program.is_outputs {
            let (source, decisions) = outputs::plan(program, context.problem)?;
            return Ok(Self {
                decisions,
                ..Self::plain(source)
            });
        }
        let rules = &context.problem.rules;
        let program = &Program {
            sees_own_files: program.sees_own_files
                || rules.sees_own_files && context.purpose != Purpose::Tool,
            ..program.clone()
        };
        let read = |reading| {
            let mut texts = SourceTexts::new(program, reading, context.purpose);
            let plan = source::plan(program, &mut texts, context)?;
            let plan = adapt(choose_toolchain(plan, program, context), context);
            Result::Ok((plan, texts))
        };
        let tests = &context.problem.text;
        let (mut build, mut texts) = read(SourceReading::Decoded(tests.declared))?;
        let encodings = settle::of_program(&texts.sample, tests);
        if encodings.source.is_some() && encodings.source != tests.declared {
            (build, texts) = read(SourceReading::Decoded(encodings.source))?;
        }
        let BuildPlan {
            source,
            mut fallbacks,
            alternatives,
            mut decisions,
        } = build;
        decisions.extend(encodings.decisions);
        let mut unconverted = Vec::new();
        if let Some(encoding) = texts.decoded_from {
            // A letter in single quotes is one `char` only in its own code page.
            let (kept, _) = read(SourceReading::Unconverted)?;
            let choice = format!("the source is left in {encoding}");
            let decision = Decision::new(
                Topic::Encoding,
                choice,
                "it does not build as UTF-8",
                "--encoding LABEL",
            );
            let first = Fallback {
                source: kept.source,
                decisions: Vec::new(),
            };
            for mut fallback in [first].into_iter().chain(kept.fallbacks) {
                fallback.decisions.push(decision.clone());
                unconverted.push(fallback.source.clone());
                fallbacks.push(fallback);
            }
        }
        let io = match context.purpose {
            Purpose::Solution { .. } => {
                let io = plan_io(&source, context.problem, &mut decisions);
                with_optional_files(io, &source, context.problem)
            }
            Purpose::Tool | Purpose::Export => IoPlan::default(),
        };
        Ok(Self {
            alternatives,
            source_encoding: texts.decoded_from,
            test_encoding: encodings.tests.filter(|_| context.purpose != Purpose::Tool),
            source,
            fallbacks,
            unconverted,
            io,
            decisions,
        })
    }

    /// Every source that the plan may have built.
    pub(crate) fn sources_mut(&mut self) -> impl Iterator<Item = &mut Source> {
        let others = self.fallbacks.iter_mut().chain(&mut self.alternatives);
        [&mut self.source]
            .into_iter()
            .chain(others.map(|it| &mut it.source))
            .chain(&mut self.unconverted)
    }

    /// The same build as `built`, with its text left in its code page, unless it is left so already.
    pub(crate) fn unconverted_twin(&self, built: &Source) -> Option<&Source> {
        let sources = [&self.source]
            .into_iter()
            .chain(self.fallbacks.iter().map(|it| &it.source));
        let mut pairs = sources.zip(&self.unconverted);
        pairs.find_map(|(source, twin)| {
            (std::ptr::eq(source, built) && twin.files != source.files).then_some(twin)
        })
    }

    /// The decisions, with `changed` in place of those on the same topics.
    pub(crate) fn decisions_with(&self, changed: &[Decision]) -> Vec<Decision> {
        let stands = |decision: &&Decision| changed.iter().all(|new| new.topic != decision.topic);
        self.decisions
            .iter()
            .filter(stands)
            .chain(changed)
            .cloned()
            .collect()
    }

    /// A plan for each alternative, with what sets it apart in words.
    pub(crate) fn alternative_plans(&self) -> Vec<(String, Self)> {
        let plan = |alternative: &Fallback| Self {
            io: self.io.clone(),
            test_encoding: self.test_encoding,
            decisions: self.decisions_with(&alternative.decisions),
            ..Self::plain(alternative.source.clone())
        };
        self.alternatives
            .iter()
            .map(|it| (it.description(), plan(it)))
            .collect()
    }

    /// What is tried when a test fails, in words, since only a run can tell whether it is meant.
    pub(crate) fn describe_alternatives(&self, problem: &Problem) -> Vec<String> {
        let tests = self
            .test_encoding
            .or(problem.text.encoding)
            .filter(|_| !problem.text.sample.legacy.is_empty());
        let unconverted = tests
            .or(self.source_encoding)
            .map(|it| format!("the text left in {it}, not converted to UTF-8"));
        unconverted
            .into_iter()
            .chain(self.alternatives.iter().map(Fallback::description))
            .collect()
    }

    /// The plan for a source about which there is nothing to decide.
    pub(crate) fn plain(source: Source) -> Self {
        Self {
            source,
            fallbacks: Vec::new(),
            unconverted: Vec::new(),
            alternatives: Vec::new(),
            source_encoding: None,
            test_encoding: None,
            io: IoPlan::default(),
            decisions: Vec::new(),
        }
    }

    fn entry_encoding(&self) -> Option<TextEncoding> {
        let bytes = self.source.entry_text();
        str::from_utf8(bytes).err()?;
        named_encoding(bytes)
            .flatten()
            .or_else(|| best_guess(bytes))
    }

    /// The text of the file that the program starts from.
    pub(crate) fn entry_text(&self) -> String {
        decode_as(self.source.entry_text(), self.entry_encoding())
    }

    /// The same program with other text in the file that it starts from.
    pub(crate) fn with_entry_text(&self, text: &str) -> Self {
        // A file that declares its own encoding was not converted, and must stay in it.
        let bytes = match self.entry_encoding() {
            Some(encoding) => encoding.get().encode(text).0.into_owned(),
            None => text.as_bytes().to_vec(),
        };
        let changed = |fallback: &Fallback| Fallback {
            source: fallback.source.with_entry_text(bytes.clone()),
            decisions: fallback.decisions.clone(),
        };
        let keeps_text =
            |fallback: &&Fallback| fallback.source.entry_text() == self.source.entry_text();
        Self {
            fallbacks: self
                .fallbacks
                .iter()
                .filter(keeps_text)
                .map(changed)
                .collect(),
            io: self.io.clone(),
            test_encoding: self.test_encoding,
            ..Self::plain(self.source.with_entry_text(bytes.clone()))
        }
    }
}

/// Adds the files that the pack's own system offers beside the standard streams, if the source names them.
fn with_optional_files(mut io: IoPlan, source: &Source, problem: &Problem) -> IoPlan {
    let is_offered = |name: &&String| {
        let is_named = |text: &Vec<u8>| memchr::memmem::find(text, name.as_bytes()).is_some();
        !problem.kind.has_dialogue() && source.files.values().any(is_named)
    };
    if let Some(name) = problem
        .rules
        .optional_input_file
        .as_ref()
        .filter(is_offered)
        && !io.input_files.contains(name)
    {
        io.input_files.push(name.clone());
    }
    if let Some(name) = problem
        .rules
        .optional_output_file
        .as_ref()
        .filter(is_offered)
    {
        io.output_files.retain(|file| file.name != *name);
        io.output_files.insert(
            0,
            OutputFile {
                name: name.clone(),
                counts: Counts::IfNotEmpty,
            },
        );
    }
    io
}
