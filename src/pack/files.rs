//! The readers' only way to a pack's files: in any letter case, without junk, inside the fence.

use std::cell::{Cell, OnceCell, RefCell};
use std::collections::HashMap;
use std::ffi::OsStr;
use std::fs;
use std::path::{Component, Path, PathBuf};
use std::rc::Rc;

use encoding_rs::WINDOWS_1251;

use super::fence::Fence;
use super::{NamedFile, Program, is_junk, natural_order};
use crate::error::{Error, IoContext, Result};
use crate::finding::Finding;
use crate::text::{escape, read_config};

const MAX_ENTRIES: usize = 200_000;
/// Telling the format and reading it may each list a folder a few times.
const VISITS_PER_ENTRY: usize = 8;
pub(super) const MAX_DEPTH: usize = 32;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    File,
    Folder,
    /// A link to nothing, inside the fence.
    Dangling,
    /// A link that leaves the fence.
    Outside,
    /// A pipe, a socket or a device.
    Special,
}

#[derive(Debug, Clone)]
pub(super) struct Entry {
    /// Its own name, or from [`Files::walk`] its path below the folder walked.
    pub name: String,
    pub path: PathBuf,
    pub kind: Kind,
}

impl Entry {
    pub(super) fn is_folder(&self) -> bool {
        self.kind == Kind::Folder
    }

    /// The path of something that may be absent, such as an answer.
    pub(super) fn confined(&self) -> Result<PathBuf> {
        match self.kind {
            Kind::Outside => Err(outside(&self.path)),
            Kind::Special => Err(Error::in_file(
                &self.path,
                "not a regular file; replace it with one",
            )),
            _ => Ok(self.path.clone()),
        }
    }

    /// The path of something that is going to be read.
    pub(super) fn readable(&self) -> Result<PathBuf> {
        if self.kind == Kind::Dangling {
            let message = "links to a file that does not exist; restore it or remove the link";
            return Err(Error::in_file(&self.path, message));
        }
        self.confined()
    }
}

fn outside(path: &Path) -> Error {
    let message = "leads outside the pack and its contest; copy the file into the pack, \
        or mark the contest's folder with an empty contest.yaml";
    Error::in_file(path, message)
}

/// A file name as text. One that is not UTF-8 most likely came from Russian Windows.
pub(super) fn name_text(name: &OsStr) -> String {
    name.to_str().map_or_else(
        || {
            let decoded = WINDOWS_1251.decode_without_bom_handling(name.as_encoded_bytes());
            decoded.0.into_owned()
        },
        str::to_owned,
    )
}

/// `("a.b", "txt")` for `a.b.TXT`; the extension is in lower case and may be empty.
pub(super) fn split_extension(name: &str) -> (&str, String) {
    match name.rsplit_once('.') {
        Some((stem, extension)) if !extension.contains('/') => (stem, extension.to_lowercase()),
        _ => (name, String::new()),
    }
}

struct Listing {
    /// In natural order, junk included.
    entries: Vec<Entry>,
    /// Lower-case name to indices into `entries`; made on the first search.
    by_name: OnceCell<HashMap<String, Vec<usize>>>,
}

impl Listing {
    fn get(&self, name: &str) -> Option<&Entry> {
        let by_name = self.by_name.get_or_init(|| {
            let mut by_name: HashMap<_, Vec<_>> = HashMap::new();
            for (index, entry) in self.entries.iter().enumerate() {
                let alike = by_name.entry(entry.name.to_lowercase()).or_default();
                alike.push(index);
            }
            by_name
        });
        let alike = by_name.get(&name.to_lowercase())?.iter();
        alike
            .map(|index| &self.entries[*index])
            .min_by_key(|entry| entry.name != name)
    }
}

/// A pack being read, and the findings about it so far.
pub(super) struct Files {
    pub root: PathBuf,
    pub fence: Fence,
    listings: RefCell<HashMap<PathBuf, Rc<Listing>>>,
    findings: RefCell<Vec<Finding>>,
    visits: Cell<usize>,
}

impl Files {
    pub(super) fn new(root: PathBuf, fence: Fence) -> Self {
        Self {
            root,
            fence,
            listings: RefCell::default(),
            findings: RefCell::default(),
            visits: Cell::default(),
        }
    }

    pub(super) fn relative(&self, path: &Path) -> String {
        name_text(path.strip_prefix(&self.root).unwrap_or(path).as_os_str())
    }

    pub(super) fn warn(&self, code: &str, path: &Path, message: impl AsRef<str>, help: &str) {
        let finding = Finding::warning(code, self.relative(path), escape(message.as_ref()), help);
        self.findings.borrow_mut().push(finding);
    }

    pub(super) fn fault(&self, code: &str, path: &Path, message: impl AsRef<str>, help: &str) {
        let finding = Finding::error(code, self.relative(path), escape(message.as_ref()), help);
        self.findings.borrow_mut().push(finding);
    }

    pub(super) fn into_findings(self) -> Vec<Finding> {
        self.findings.into_inner()
    }

    fn listing(&self, folder: &Path) -> Result<Rc<Listing>> {
        if let Some(listing) = self.listings.borrow().get(folder) {
            return Ok(Rc::clone(listing));
        }
        let mut entries = Vec::new();
        for entry in fs::read_dir(folder).reading(folder)? {
            let entry = entry.reading(folder)?;
            let path = entry.path();
            let kind = self.kind(&path, entry.file_type().reading(&path)?);
            let name = name_text(&entry.file_name());
            entries.push(Entry { name, path, kind });
            check_count(folder, entries.len())?;
        }
        entries.sort_unstable_by(|a, b| natural_order(&a.name, &b.name));
        let by_name = Default::default();
        let listing = Rc::new(Listing { entries, by_name });
        let mut listings = self.listings.borrow_mut();
        listings.insert(folder.to_owned(), Rc::clone(&listing));
        Ok(listing)
    }

    fn kind(&self, path: &Path, file_type: fs::FileType) -> Kind {
        if file_type.is_file() {
            Kind::File
        } else if file_type.is_dir() {
            Kind::Folder
        } else if !file_type.is_symlink() {
            Kind::Special
        } else if !destination(path).is_some_and(|target| self.fence.admits(&target)) {
            Kind::Outside
        } else {
            path.metadata()
                .map_or(Kind::Dangling, |target| self.kind(path, target.file_type()))
        }
    }

    /// What a folder holds, in natural order.
    pub(super) fn list(&self, folder: &Path) -> Result<Vec<Entry>> {
        let listing = self.listing(folder)?;
        // Counted over the whole pack, since a few links can multiply one folder without end.
        self.visits
            .set(self.visits.get() + listing.entries.len() + 1);
        check_count(folder, self.visits.get() / VISITS_PER_ENTRY)?;
        let useful = listing.entries.iter().filter(|entry| !is_junk(&entry.name));
        Ok(useful.cloned().collect())
    }

    /// What a folder of the pack holds; nothing if there is no such folder.
    pub(super) fn list_in(&self, name: &str) -> Result<Vec<Entry>> {
        self.folder(name)?
            .map_or(Ok(Vec::new()), |folder| self.list(&folder))
    }

    /// Everything but folders beneath `folder`, entering only the folders that `enter` approves.
    pub(super) fn walk(&self, folder: &Path, enter: impl Fn(&Entry) -> bool) -> Result<Vec<Entry>> {
        let mut found = Vec::new();
        let mut pending = self.list(folder)?;
        pending.reverse();
        while let Some(entry) = pending.pop() {
            check_depth(folder, &entry.name)?;
            if !entry.is_folder() {
                found.push(entry);
            } else if enter(&entry) {
                pending.extend(
                    self.list(&entry.path)?
                        .into_iter()
                        .rev()
                        .map(|child| Entry {
                            name: format!("{}/{}", entry.name, child.name),
                            ..child
                        }),
                );
            }
        }
        Ok(found)
    }

    /// Where a path that a pack spells leads, and what is there.
    pub(super) fn locate(&self, base: &Path, spelt: &str) -> Result<(PathBuf, Option<Kind>)> {
        let spelt = spelt.replace('\\', "/");
        let (mut path, mut kind) = (base.to_owned(), Some(Kind::Folder));
        let is_plain = |part: Component| matches!(part, Component::Normal(_) | Component::CurDir);
        if !Path::new(&spelt).components().all(is_plain) {
            path.push(spelt);
            let target = destination(&path).filter(|target| self.fence.admits(target));
            let target = target.ok_or_else(|| outside(&path))?;
            let kind = target.metadata().ok();
            let kind = kind.map(|metadata| self.kind(&target, metadata.file_type()));
            return Ok((target, kind));
        }
        for part in spelt.split('/').filter(|part| !matches!(*part, "" | ".")) {
            let listing = (kind == Some(Kind::Folder)).then(|| self.listing(&path));
            let listing = listing.transpose()?;
            (path, kind) = match listing.as_ref().and_then(|listing| listing.get(part)) {
                Some(entry) => (entry.confined()?, Some(entry.kind)),
                None => (path.join(part), None),
            };
        }
        Ok((path, kind))
    }

    /// A file or folder that exists.
    pub(super) fn find(&self, base: &Path, spelt: &str) -> Result<Option<Entry>> {
        let (path, kind) = self.locate(base, spelt)?;
        let name = name_text(path.file_name().unwrap_or_default());
        let entry = kind.map(|kind| Entry { name, path, kind });
        entry.as_ref().map(Entry::readable).transpose()?;
        Ok(entry)
    }

    pub(super) fn file(&self, spelt: &str) -> Result<Option<PathBuf>> {
        let entry = self.find(&self.root, spelt)?;
        Ok(entry.filter(|it| !it.is_folder()).map(|it| it.path))
    }

    pub(super) fn folder(&self, spelt: &str) -> Result<Option<PathBuf>> {
        let entry = self.find(&self.root, spelt)?;
        Ok(entry.filter(Entry::is_folder).map(|entry| entry.path))
    }

    /// A configuration file's path and text.
    pub(super) fn config(&self, spelt: &str) -> Result<Option<(PathBuf, String)>> {
        let read = |path: PathBuf| read_config(&path).map(|text| (path, text));
        self.file(spelt)?.map(read).transpose()
    }

    /// A file by itself, or all the files of a folder.
    pub(super) fn named_files(&self, entry: &Entry) -> Result<Vec<NamedFile>> {
        let entries = match entry.kind {
            Kind::Folder => self.walk(&entry.path, |_| true)?,
            _ => vec![entry.clone()],
        };
        let named = |entry: Entry| {
            let path = entry.readable()?;
            let name = entry.name;
            Ok(NamedFile { name, path })
        };
        entries.into_iter().map(named).collect()
    }

    pub(super) fn program(&self, entry: &Entry) -> Result<Program> {
        Ok(Program {
            name: self.relative(&entry.path),
            files: self.named_files(entry)?,
            ..Program::default()
        })
    }
}

fn check_count(folder: &Path, entries: usize) -> Result<()> {
    if entries > MAX_ENTRIES {
        let message =
            format!("a pack may have {MAX_ENTRIES} files; name the folder of one problem");
        return Err(Error::in_file(folder, message));
    }
    Ok(())
}

/// `name` is a path below `folder`.
pub(super) fn check_depth(folder: &Path, name: &str) -> Result<()> {
    if name.matches('/').count() > MAX_DEPTH {
        let message = format!("folders are over {MAX_DEPTH} deep; remove any link that loops");
        return Err(Error::in_file(folder, message));
    }
    Ok(())
}

/// The canonical path that a write to `path` would reach, whether or not it exists yet.
pub(super) fn destination(path: &Path) -> Option<PathBuf> {
    let mut path = path.to_owned();
    let mut missing = Vec::new();
    for _ in 0..2 * MAX_DEPTH {
        if let Ok(mut real) = path.canonicalize() {
            real.extend(missing.iter().rev());
            return Some(real);
        }
        path = match path.read_link() {
            Ok(target) => path.parent()?.join(target),
            Err(_) => {
                missing.push(path.file_name()?.to_owned());
                path.parent()?.to_owned()
            }
        };
    }
    None
}
