//! Tells a pack's format from its files, and finds the packs of a contest.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::archive::{ZipLimits, entry_names, unzip};
use super::fence::Fence;
use super::files::{Entry, Files, Kind, name_text, split_extension};
use super::{Problem, bare, native, natural_order};
use crate::error::{Error, IoContext, Result};
use crate::text::{clip, count};

/// A folder with one of these is a pack.
pub(super) const CONFIG_FILES: [&str; 7] = [
    "problem.toml",
    "problem.yaml",
    "problem.xml",
    "problem.cfg",
    "valuer.cfg",
    "task.yaml",
    "domjudge-problem.ini",
];
const MAX_SEARCH_DEPTH: usize = 4;

/// Reads a folder or a zip. A path may go on inside a zip, as those from [`discover`] do.
pub(crate) fn open(path: &Path) -> Result<Problem> {
    let Some(zip) = path.ancestors().find(|up| up.is_file()) else {
        let root = path.canonicalize().reading(path)?;
        return read(Files::new(root.clone(), Fence::around(&root)), &root);
    };
    if names_config(zip) {
        let folder = zip.parent().filter(|up| *up != Path::new(""));
        return open(folder.unwrap_or(Path::new(".")));
    }
    let unpacked = tempfile::Builder::new().prefix("jury-pack-").tempdir();
    let unpacked = unpacked.doing("make a temporary folder")?;
    let top = unpacked.path().canonicalize().reading(unpacked.path())?;
    unzip(zip, &top, ZipLimits::PACK)?;
    // The temporary folder means nothing to the reader of a message.
    let renamed = |error| match error {
        Error::Input(text) => {
            Error::Input(text.replace(&*top.to_string_lossy(), &zip.to_string_lossy()))
        }
        other => other,
    };
    let inside = path.strip_prefix(zip).unwrap_or(Path::new(""));
    let root = root_in_zip(&top, inside).map_err(renamed)?;
    let named_after = if root == top {
        zip.with_extension("")
    } else {
        root.clone()
    };
    let problem = read(Files::new(root, Fence::only(&top)), &named_after).map_err(renamed)?;
    Ok(Problem {
        unpacked: Some(Arc::new(unpacked)),
        ..problem
    })
}

fn root_in_zip(top: &Path, inside: &Path) -> Result<PathBuf> {
    let files = Files::new(top.to_owned(), Fence::only(top));
    let start = files.folder(&inside.to_string_lossy())?;
    let mut root =
        start.ok_or_else(|| Error::in_file(&top.join(inside), "no such folder; check the name"))?;
    let mut packs = Vec::new();
    search(&files, &root, 0, &mut packs)?;
    packs.retain(|pack| pack.is_dir());
    if let [only] = &packs[..] {
        root = only.clone();
    }
    root.canonicalize().reading(&root)
}

fn read(files: Files, named_after: &Path) -> Result<Problem> {
    let mut problem = if let Some((path, text)) = files.config("problem.toml")? {
        native::read(&files, &path, &text)?
    } else {
        refuse_contest(&files)?;
        bare::read(&files)?
    };
    if problem.tests.is_empty() {
        let message = "no tests found; put pairs such as 1.in and 1.out here or under tests/";
        return Err(Error::in_file(&files.root, message));
    }
    if problem.name.trim().is_empty() {
        problem.name = name_text(named_after.file_name().unwrap_or_default());
    }
    problem.root = files.root.clone();
    problem.findings = files.into_findings();
    Ok(problem)
}

/// The tests of several problems must not be taken for sub-folders of one.
fn refuse_contest(files: &Files) -> Result<()> {
    let entries = files.list(&files.root)?;
    if is_plainly_pack(&entries) {
        return Ok(());
    }
    let mut packs = Vec::new();
    for entry in entries.iter().filter(|entry| bare::may_hold_tests(entry)) {
        search(files, &entry.path, 1, &mut packs)?;
    }
    packs.retain(|pack| files.list(pack).is_ok_and(|it| is_plainly_pack(&it)));
    match packs.first() {
        Some(first) if !bare::holds_tests(&entries) || packs.len() > 1 => {
            let message = format!(
                "not a problem, but a folder with {}; name one, such as {}",
                count(packs.len(), "problem"),
                clip(first.as_os_str().as_encoded_bytes(), 300)
            );
            Err(Error::in_file(&files.root, message))
        }
        _ => Ok(()),
    }
}

/// The path itself if it is a pack, else the packs beneath it. With none it is still the path
/// itself, so that [`open`] says what is wrong.
pub(crate) fn discover(path: &Path) -> Result<Vec<PathBuf>> {
    let mut packs = Vec::new();
    if path.is_dir() {
        let root = path.canonicalize().reading(path)?;
        let files = Files::new(root.clone(), Fence::around(&root));
        search(&files, path, 0, &mut packs)?;
    } else if path.is_file() && is_zip(&path.to_string_lossy()) {
        packs = packs_in_zip(path)?;
    }
    if packs.is_empty() {
        packs.push(path.to_owned());
    }
    Ok(packs)
}

fn search(files: &Files, folder: &Path, depth: usize, packs: &mut Vec<PathBuf>) -> Result<()> {
    let entries = files.list(folder)?;
    if is_plainly_pack(&entries) {
        packs.push(folder.to_owned());
        return Ok(());
    }
    let before = packs.len();
    for entry in &entries {
        if entry.kind == Kind::File && is_zip(&entry.name) {
            let is_unpacked = packs.contains(&entry.path.with_extension(""));
            if !is_unpacked && zip_may_be_pack(&entry.path) {
                packs.push(entry.path.clone());
            }
        } else if depth < MAX_SEARCH_DEPTH && bare::may_hold_tests(entry) {
            search(files, &entry.path, depth + 1, packs)?;
        }
    }
    let is_problem = |pack: &PathBuf| files.list(pack).is_ok_and(|it| is_plainly_pack(&it));
    if bare::holds_tests(&entries) && !packs[before..].iter().any(is_problem) {
        packs.truncate(before);
        packs.push(folder.to_owned());
    }
    Ok(())
}

fn is_plainly_pack(entries: &[Entry]) -> bool {
    entries.iter().any(|entry| match entry.kind {
        Kind::Folder => {
            ["tests", "submissions", "problem_statement"]
                .iter()
                .any(|name| entry.name.eq_ignore_ascii_case(name))
                && !entries.iter().any(|it| it.name == "problems")
        }
        _ => is_config(&entry.name),
    })
}

fn is_config(name: &str) -> bool {
    CONFIG_FILES.contains(&name.to_lowercase().as_str())
}

fn names_config(path: &Path) -> bool {
    is_config(&name_text(path.file_name().unwrap_or_default()))
}

fn is_zip(name: &str) -> bool {
    split_extension(name).1 == "zip"
}

/// A damaged zip counts, so that opening it reports the damage.
fn zip_may_be_pack(zip: &Path) -> bool {
    entry_names(zip).map_or(true, |names| {
        names
            .iter()
            .any(|name| names_config(name) || bare::looks_like_test(&name.to_string_lossy()))
    })
}

/// Nothing unless the zip holds several packs.
fn packs_in_zip(zip: &Path) -> Result<Vec<PathBuf>> {
    let mut folders: Vec<PathBuf> = entry_names(zip)?
        .iter()
        .filter(|name| names_config(name))
        .filter_map(|name| Some(zip.join(name.parent()?)))
        .collect();
    folders.sort();
    folders.dedup_by(|inner, outer| inner.starts_with(outer));
    folders.sort_by(|a, b| natural_order(&a.to_string_lossy(), &b.to_string_lossy()));
    if folders.len() < 2 {
        folders.clear();
    }
    Ok(folders)
}
