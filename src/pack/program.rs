//! A program as a list of files, before anything is known of its language.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use walkdir::WalkDir;

use crate::error::{Error, IoContext, Result};

const MAX_PROGRAM_FILES: usize = 2000;
const MAX_PROGRAM_DEPTH: usize = 16;

/// A file, and the relative name under which a program sees it.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct NamedFile {
    pub name: String,
    pub path: PathBuf,
}

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Program {
    /// As shown to people: the path that was typed, or one relative to the pack.
    pub name: String,
    /// The program's own files; they decide its language.
    pub files: Vec<NamedFile>,
    /// Headers and modules placed beside `files`; never compiled by themselves.
    pub resources: Vec<NamedFile>,
    /// jury's id of the language, where the pack names one: `cpp`, `python`, `python2`.
    pub language: Option<String>,
    /// The file or class to start from.
    pub entry: Option<String>,
    /// Each `{{key}}` in the sources is replaced by its value.
    pub constants: BTreeMap<String, String>,
}

impl Program {
    /// A file, or a folder of files. Symlinks inside a folder must stay within `boundary`, which
    /// is canonical; by default within the folder itself.
    pub(crate) fn from_path(path: &Path, boundary: Option<&Path>) -> Result<Self> {
        let real = path.canonicalize().reading(path)?;
        let boundary = boundary.unwrap_or(&real);
        let mut files = Vec::new();
        let walk = WalkDir::new(&real)
            .follow_links(true)
            .sort_by_file_name()
            .into_iter();
        for entry in walk.filter_entry(|entry| {
            entry.depth() == 0 || !is_junk(&entry.file_name().to_string_lossy())
        }) {
            let entry = entry.map_err(|error| {
                Error::in_file(path, format!("{error}; mend or remove that entry"))
            })?;
            let target = entry.path().canonicalize().reading(entry.path())?;
            if !target.starts_with(boundary) {
                let message = format!(
                    "links outside {}; copy the file in instead",
                    boundary.display()
                );
                return Err(Error::in_file(entry.path(), message));
            }
            if files.len() >= MAX_PROGRAM_FILES || entry.depth() > MAX_PROGRAM_DEPTH {
                let message = format!(
                    "a program may have {MAX_PROGRAM_FILES} files, {MAX_PROGRAM_DEPTH} folders deep; name the folder that holds only its sources"
                );
                return Err(Error::in_file(path, message));
            }
            if entry.file_type().is_file() {
                let name = match entry.depth() {
                    0 => path.file_name().map_or(entry.path(), Path::new),
                    _ => entry.path().strip_prefix(&real).unwrap_or(entry.path()),
                };
                files.push(NamedFile {
                    name: name.to_string_lossy().into_owned(),
                    path: target,
                });
            }
        }
        Ok(Self {
            name: path.to_string_lossy().into_owned(),
            files,
            ..Self::default()
        })
    }
}

/// Files that operating systems and editors leave behind.
pub(crate) fn is_junk(file_name: &str) -> bool {
    let known = ["__macosx", "thumbs.db", "desktop.ini", "__pycache__"];
    file_name.starts_with('.')
        || file_name.ends_with('~')
        || file_name.ends_with(":Zone.Identifier")
        || known
            .iter()
            .any(|junk| file_name.eq_ignore_ascii_case(junk))
}
