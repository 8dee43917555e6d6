//! The one model of a problem. Every path in it is absolute, and a reader has checked that it
//! exposes nothing outside the contest's folder.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use serde::{Deserialize, Serialize};
use tempfile::TempDir;

use super::checker::Checker;
use super::comparison::Comparison;
use super::decision::{Decision, Topic};
use super::encoding::TestText;
use super::expectation::Solution;
use super::finding::Finding;
use super::kind::ProblemKind;
use super::program::{NamedFile, Program};
use super::scoring::Scoring;
use super::units::MIB;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Problem {
    pub name: String,
    pub origin: Origin,
    pub kind: ProblemKind,
    pub limits: Limits,
    pub io: Io,
    pub text: TestText,
    /// The tests are in pack order, and there is at least one.
    pub tests: Vec<Test>,
    /// `None` for a pass-or-fail problem.
    pub scoring: Option<Scoring>,
    pub rules: SubmissionRules,
    /// Folders of headers, units or packages that every program may use. The first one wins.
    pub libraries: Vec<Library>,
    pub authoring: Authoring,
    /// What jury decided because the pack is silent.
    pub decisions: Vec<Decision>,
    /// What the reader noticed, including whatever the pack asks for that jury does not do.
    pub findings: Vec<Finding>,
}

/// Where a problem was read from.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Origin {
    /// The pack's folder, with symlinks resolved.
    pub root: PathBuf,
    /// Set when `root` is an unpacked archive, which is deleted when this is dropped.
    #[serde(skip)]
    pub unpacked: Option<Arc<TempDir>>,
    /// Set when the tests come from an archive inside the pack: where it was unpacked, and its name.
    #[serde(skip)]
    pub unpacked_tests: Option<(Arc<TempDir>, String)>,
    /// The format and layout in words, for people: `folder, NAME.in + NAME.out`.
    pub layout: String,
    /// The patterns of the inputs and of the answers, if they alone give exactly these tests.
    pub test_patterns: Option<[String; 2]>,
}

/// How the pack's own system builds and runs a submission.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct SubmissionRules {
    /// Files laid over a submission before it is built, by jury's language id or `default`.
    pub includes: BTreeMap<String, Vec<NamedFile>>,
    /// Set if the files of `includes` hold the `main` that calls the submission's functions.
    pub grader: Option<Grader>,
    /// Whether what a solution prints is sent at once, without a flush.
    pub is_unbuffered: bool,
    /// The ids of the languages that submissions may use. An empty list allows all.
    pub languages: Vec<String>,
    /// Whether the pack's limits are meant for Python 3 under PyPy, as on Kattis judges.
    pub prefers_pypy: bool,
    /// The symbols that are defined in place of `ONLINE_JUDGE`, by language id or `default`.
    /// With no entry, the table of languages decides.
    pub defines: BTreeMap<String, Vec<String>>,
    /// Whether a solution may exit with any code. Death by a signal is still a run-time error.
    pub ignores_exit_code: bool,
    /// Whether prompts, labels and a wait for Enter do not count, by the rule of `infer::talk`.
    #[serde(default)]
    pub is_lenient: bool,
    /// Whether C and C++ written for Windows is adapted, so that it builds and runs as it does there.
    pub allows_windows_habits: bool,
    /// Whether a submission finds its own data files in its working folder.
    pub sees_own_files: bool,
    /// A file that also holds the input, for a solution that names it. Standard input still works.
    pub optional_input_file: Option<String>,
    /// A file that counts as the output if a solution names it and writes to it.
    pub optional_output_file: Option<String>,
    /// A Java source that breaks one of these is not built.
    #[serde(default)]
    pub java: Vec<JavaRule>,
}

/// What the pack's own system asks of a Java source.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub(crate) enum JavaRule {
    PublicClass,
    NoPackage,
    NoUnsafe,
    NoBigMath,
}

/// How a submission of a function-call task is joined to the pack's grader.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Grader {
    /// The name of the grader's main file, without its extension.
    pub entry_stem: String,
    /// The class, module or unit under which the grader looks for the submission.
    pub module: String,
    /// Lines that are put before a submission in C or C++.
    pub prelude: String,
    /// Whether a submission with a `main` of its own is built without the grader.
    pub is_optional: bool,
}

/// The files of one `--include` folder, named by their paths below it.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Library {
    /// The folder as the user named it.
    pub name: String,
    pub files: Vec<NamedFile>,
}

/// What the setter made the tests with, and what `validate` holds them to.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Authoring {
    pub reference: Option<Program>,
    pub solutions: Vec<Solution>,
    pub validators: Vec<Validator>,
    pub generators: Vec<Program>,
    /// A program that prints the list of tests. While it is set, the problem has no tests yet.
    pub test_lister: Option<Program>,
    /// Makes one random input for `stress`; `{seed}` in an argument is replaced.
    pub random_input: Option<Recipe>,
    pub spec: Option<SpecSource>,
    /// Cases that test the pack's own validators and checker.
    pub self_tests: Vec<SelfTest>,
    pub statements: Vec<NamedFile>,
    /// Whether the configuration names every test, so that other files beside them are not tests.
    pub lists_tests: bool,
    /// Whether the pack says that its answers come from `reference`, so that any others are stale.
    pub answers_follow_reference: bool,
    /// Whether answers are normally left for the judge to compute.
    pub may_omit_answers: bool,
    /// Whether no test has an answer, counting the tests that `--test` leaves out.
    pub lacks_answers: bool,
    /// Whether the checker's source shows that it cannot judge with an empty answer.
    pub checker_reads_answers: bool,
    /// Whether a shipped input must equal what its recipe makes here.
    pub inputs_follow_recipes: bool,
}

impl Problem {
    /// The built-in comparison, unless a program judges the outputs.
    pub(crate) fn comparison(&self) -> Option<Comparison> {
        self.kind.checker().and_then(Checker::comparison)
    }

    /// Drops the decisions on a topic, once something has settled it.
    pub(crate) fn forget_decisions(&mut self, topic: Topic) {
        self.decisions.retain(|decision| decision.topic != topic);
    }

    /// A path as findings show it: relative to the pack where it lies inside.
    pub(crate) fn relative(&self, path: &Path) -> String {
        if let Some((folder, archive)) = &self.origin.unpacked_tests
            && let Ok(inside) = path.strip_prefix(folder.path())
        {
            return format!("{archive}/{}", inside.display());
        }
        path.strip_prefix(&self.origin.root)
            .unwrap_or(path)
            .to_string_lossy()
            .into_owned()
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct Limits {
    /// CPU time. `None` means that it is inferred from the jury solutions.
    pub time: Option<Duration>,
    pub memory_bytes: u64,
    pub output_bytes: u64,
    /// For a checker or interactor on one test; by default it follows the size of the test.
    pub checker_time: Option<Duration>,
    pub margins: Margins,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            time: Some(Duration::from_secs(1)),
            memory_bytes: 256 * MIB,
            output_bytes: 64 * MIB,
            checker_time: None,
            margins: Margins::default(),
        }
    }
}

/// How far the time limit should stand from the jury solutions' times.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct Margins {
    /// The limit is at least the slowest accepted run times this.
    pub accepted_factor: f64,
    /// A too-slow solution takes at least the limit times this.
    pub too_slow_factor: f64,
    /// An inferred or suggested limit is a multiple of this.
    pub resolution: Duration,
}

impl Default for Margins {
    fn default() -> Self {
        Self {
            accepted_factor: 2.0,
            too_slow_factor: 1.5,
            resolution: Duration::from_millis(100),
        }
    }
}

/// Where a solution reads and writes. `None` is the standard stream.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Io {
    pub input_file: Option<String>,
    pub output_file: Option<String>,
    /// The pack is silent, so files that a program names in its source are offered as well.
    pub detect_files: bool,
}

impl Io {
    /// Checks the name of a file in the solution's working folder; `None` is the standard stream.
    pub(crate) fn file_name(name: &str) -> Result<Option<String>, String> {
        match name.trim() {
            "" | "stdin" | "stdout" => Ok(None),
            name if name.contains(['/', '\\', '\0']) || matches!(name, "." | "..") => Err(format!(
                "{name:?} is not a plain file name; write one such as input.txt"
            )),
            name => Ok(Some(name.to_owned())),
        }
    }
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Test {
    /// Unique in the pack: `07`, `secret/big/3`.
    pub name: String,
    /// Where the input is. It may be absent only if there is a `recipe`.
    pub input: PathBuf,
    /// Where the answer is, or where `regen` would write it.
    pub answer: PathBuf,
    pub recipe: Option<Recipe>,
    pub is_sample: bool,
    /// The names of the groups that it belongs to, for the input description's tighter bounds.
    pub groups: Vec<String>,
    /// Replaces the problem's built-in comparison for this test.
    pub comparison: Option<Comparison>,
    /// Follow the paths in a call of the checker or interactor.
    pub checker_args: Vec<String>,
    /// By index into [`Problem::validators`]; a missing entry means no arguments.
    pub validator_args: Vec<Vec<String>>,
    /// The solution's own arguments.
    pub args: Vec<String>,
    /// Placed in the solution's working folder.
    pub files: Vec<NamedFile>,
    /// Makes the answer, where that is neither stored nor the reference's output.
    pub answer_recipe: Option<Recipe>,
    /// Its own limits, which are never above the problem's.
    pub limits: OwnLimits,
    /// The name of the file that is handed in for it, in an output-only problem.
    pub output_name: Option<String>,
    /// The SHA-256 of the input and of the answer, as the pack states them.
    pub hashes: [Option<String>; 2],
}

/// Limits that replace the usual ones for one test or one generator.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct OwnLimits {
    pub time: Option<Duration>,
    pub memory_bytes: Option<u64>,
}

/// How a file of a test is made.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Recipe {
    /// An index into [`Authoring::generators`]. With no generator, `stdin` itself is the result.
    pub generator: Option<usize>,
    pub args: Vec<String>,
    /// The result is the first of these files that the generator writes; with none, its stdout.
    pub from_files: Vec<String>,
    /// Whether the result is the generator's stderr.
    pub from_stderr: bool,
    pub stdin: Option<PathBuf>,
    /// The files that are put before and after the result.
    pub header: Option<PathBuf>,
    pub footer: Option<PathBuf>,
    pub limits: OwnLimits,
}

impl Recipe {
    pub(crate) fn calling(generator: usize, args: Vec<String>) -> Self {
        Self {
            generator: Some(generator),
            args,
            ..Self::default()
        }
    }
}

/// A program that reads a test on stdin and says whether it is well formed.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Validator {
    pub program: Program,
    /// 42 for Kattis, 0 for testlib. `None` takes either.
    pub success_code: Option<i32>,
    /// It checks only the tests of these groups. An empty list stands for all tests.
    pub groups: Vec<String>,
    /// Its arguments on a test that gives none.
    pub args: Vec<String>,
}

impl Validator {
    pub(crate) fn applies_to(&self, test: &Test) -> bool {
        self.groups.is_empty() || self.groups.iter().any(|it| test.groups.contains(it))
    }
}

/// The text of an input description, and where errors in it should point.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct SpecSource {
    pub text: String,
    /// As shown in messages.
    pub file: String,
    /// The line of `file`, from 1, on which `text` starts.
    pub first_line: usize,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) enum SelfTest {
    /// Some validator must reject the input (`valid` is false), or all must accept it.
    Input { test: Test, valid: bool },
    /// The checker must accept or reject `output`.
    Output {
        test: Test,
        output: PathBuf,
        valid: bool,
    },
}
