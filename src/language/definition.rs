//! One language: how its sources are recognised, built and run.

use std::path::PathBuf;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::library_use::{LibraryUse, StoredLibrary};
use super::template::{self, Template};
use crate::model::units;
use crate::store::files::is_plain_relative;

/// The keys that a language may have in `languages.toml`.
pub(super) const KEYS: [&str; 22] = [
    "like",
    "name",
    "extensions",
    "companions",
    "shebangs",
    "build",
    "run",
    "dialects",
    "sanitize",
    "precompiled_header",
    "locate",
    "needs",
    "env",
    "build_env",
    "overhead",
    "names_file_after_class",
    "install",
    "example",
    "include",
    "libraries",
    "beside",
    "warm_up",
];

/// The serialised form is part of every build's key, and journals store those keys. A new field must
/// therefore stay out of it, at least while it has its default.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Language {
    #[serde(skip_deserializing)]
    pub id: String,
    pub name: String,
    pub extensions: Vec<String>,
    /// Extensions of another language that this one's compiler takes as well.
    pub companions: Vec<String>,
    pub shebangs: Vec<String>,
    pub build: Option<Template>,
    pub run: Template,
    /// The values of `{dialect}`, which are tried in turn until one builds.
    pub dialects: Vec<String>,
    pub sanitize: Option<Template>,
    pub precompiled_header: Option<String>,
    /// Arguments that make the tool, or a shim for it, print where it really is.
    pub locate: Option<Template>,
    pub needs: Vec<String>,
    pub env: Vec<String>,
    pub build_env: Vec<String>,
    /// Memory that the runtime takes beside its heap.
    pub overhead: Option<String>,
    pub names_file_after_class: bool,
    pub install: String,
    /// A program that prints `ok`; it tells a broken toolchain from a broken submission.
    pub example: Option<String>,
    /// Folders of libraries that every program in this language may use, as with `--include`.
    #[serde(skip_serializing)]
    pub include: Vec<PathBuf>,
    /// How the compiler and the runtime are told of libraries. Without it the language gets none.
    #[serde(skip_serializing, rename = "libraries")]
    pub library_use: Option<LibraryUse>,
    /// Patterns for what the tool needs in its own folder, where that is not a `bin` folder.
    #[serde(skip_serializing)]
    pub beside: Vec<String>,
    #[serde(skip_serializing)]
    pub warm_up: Option<WarmUp>,
    /// The libraries of one planned program, which the builder fills in.
    #[serde(skip)]
    pub libraries: Vec<Arc<StoredLibrary>>,
    /// What to add to the message if one planned program cannot be built in this language.
    #[serde(skip)]
    pub advice: Option<String>,
    /// Set for a planned program whose build is shared with no other command, and so may be deleted.
    #[serde(skip)]
    pub owner: Option<u128>,
    /// What one planned program adds to the compiler's command.
    #[serde(skip)]
    pub compiler_options: Vec<String>,
}

/// A program that is built once to fill the compiler's own cache for all later builds.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct WarmUp {
    pub program: String,
    /// Where the compiler keeps its cache, relative to its working folder.
    pub folder: String,
    /// The compiler's first arguments while it fills the cache, and while it uses the filled one.
    #[serde(default)]
    pub fill_flags: Template,
    #[serde(default)]
    pub use_flags: Template,
    /// A cache that saves little is filled only once a command has needed this many builds.
    #[serde(default)]
    pub after_builds: usize,
}

impl Language {
    /// Why a pack that allows only the languages with these ids refuses this one. An empty list allows all.
    pub(super) fn refusal(&self, allowed: &[String]) -> Option<String> {
        let is_this = |id: &String| *id == self.id || id == "python" && self.id == "pypy";
        (!allowed.is_empty() && !allowed.iter().any(is_this)).then(|| {
            let ids = crate::model::text::escape(allowed.join(", "));
            format!(
                "{} is not allowed in this problem; use one of: {ids}",
                self.name
            )
        })
    }

    /// Whether the build makes what is run. For an interpreter it only checks the syntax.
    pub(crate) fn is_compiled(&self) -> bool {
        self.build.is_some() && !self.run.mentions("{entry}")
    }

    /// The tool that `locate` and `beside` describe. It is the compiler, unless the build is a shell
    /// script around the runtime.
    pub(crate) fn main_tool(&self) -> Option<&str> {
        let compiler = self.build.as_ref().and_then(Template::tool);
        compiler
            .filter(|names| *names != "sh" || self.locate.is_some())
            .or(self.run.tool())
    }

    pub(super) fn overhead_bytes(&self) -> u64 {
        self.overhead
            .as_deref()
            .and_then(|size| units::parse_size(size).ok())
            .unwrap_or(0)
    }

    pub(super) fn check(&self) -> std::result::Result<(), String> {
        if self.run.is_empty() {
            return Err("has no `run` command; add one, or `like = \"LANGUAGE\"`".to_owned());
        }
        if self.library_use.is_none() && !self.include.is_empty() {
            return Err("has `include` but no `libraries`; add one such as `libraries = { flags = \"-I{library}\" }`".to_owned());
        }
        if self
            .warm_up
            .as_ref()
            .is_some_and(|it| !is_plain_relative(&it.folder))
        {
            return Err(
                "has a `warm_up` folder outside the working folder; use one such as `.cache`"
                    .to_owned(),
            );
        }
        if let Some(error) = self
            .beside
            .iter()
            .find_map(|it| globset::Glob::new(it).err())
        {
            return Err(format!("has a faulty pattern in `beside`: {error}"));
        }
        self.overhead
            .as_deref()
            .map(units::parse_size)
            .transpose()?;
        self.env
            .iter()
            .chain(&self.build_env)
            .try_for_each(|setting| template::check_placeholders(setting))
    }
}
