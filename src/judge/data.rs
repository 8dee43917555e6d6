//! A test's input or answer, as programs and comparers get it.

use std::fs::File;
use std::io::{self, Write};
use std::os::fd::AsFd;
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use crate::check;
use crate::infer::encoding::sample::HEAD_BYTES;
use crate::infer::encoding::{best_guess, decode, is_utf8_by_chance};
use crate::model::sync::OnceEach;
use crate::model::units::KIB;
use crate::model::{CheckResult, Comparison, IoContext, Result, TextEncoding};
use crate::sandbox::{Stdin, memory_file, seal};
use crate::store::cache::Cache;
use crate::store::digest::Digest;
use crate::store::files;
use crate::store::text_profile::TextProfile;

/// Up to this size a copy in memory is cheaper than lending the file itself safely.
const MAX_COPIED_BYTES: u64 = 128 * KIB;
const MAX_REMEMBERED_BYTES: usize = 4 << 10;

/// How much of what Windows does to a text file is undone.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Conversion {
    AsStored,
    /// UTF-8 with LF line ends. Text that is not Unicode is read in the encoding of the problem's tests.
    Clean,
    /// As `Clean`, but in the encoding that one program's own words point to.
    CleanFrom(TextEncoding),
    /// As `Clean`, except that text that is not Unicode keeps its bytes.
    CodePage,
}

impl Conversion {
    /// Whether programs get UTF-8 whatever the test was saved in.
    pub(crate) fn decodes(self) -> bool {
        matches!(self, Self::Clean | Self::CleanFrom(_))
    }
}

#[derive(Clone, Copy)]
enum Reader {
    Program,
    Judge,
}

#[derive(Debug)]
enum Origin {
    Disk(PathBuf),
    Memory(File),
}

#[derive(Debug)]
pub(crate) struct Data {
    origin: Origin,
    digest: OnceLock<Result<Digest>>,
    /// The encoding of the problem's tests, if any of them was seen not to be Unicode.
    encoding: Option<TextEncoding>,
    /// A short text is read only once, however many outputs are held against it.
    short_text: OnceLock<Arc<str>>,
    /// A short file that needs no cleaning is kept once it is asked for a second time.
    short_bytes: OnceLock<Box<[u8]>>,
    was_opened: AtomicBool,
    /// These two are what the report of a failure shows of it.
    pub(super) preview: OnceLock<Option<Box<str>>>,
    pub(super) stray_character: OnceLock<Option<Box<str>>>,
    /// A large file is profiled only once.
    profile: OnceLock<Result<TextProfile>>,
    /// A large file is converted only once for each encoding, into the cache.
    copies: OnceEach<Option<TextEncoding>, Result<PathBuf>>,
}

/// One run's own handle on some [`Data`].
#[derive(Debug)]
pub(crate) struct Opened {
    pub file: File,
    /// Set unless the file is a sealed copy in memory.
    path: Option<PathBuf>,
    /// The encoding that the file was decoded from, if it was not Unicode.
    pub decoded_from: Option<TextEncoding>,
}

impl Opened {
    pub(crate) fn from_bytes(bytes: &[u8]) -> Result<Self> {
        Self::in_memory(|file| file.write_all(bytes))
    }

    pub(crate) fn copy_of(file: &File) -> Result<Self> {
        Self::in_memory(|copy| files::copy(file, copy))
    }

    fn in_memory(fill: impl FnOnce(&mut File) -> io::Result<()>) -> Result<Self> {
        let make = || {
            let mut file = memory_file()?;
            fill(&mut file)?;
            seal(&mut file).map(|()| file)
        };
        Ok(Self {
            file: make().doing("copy a test into memory")?,
            path: None,
            decoded_from: None,
        })
    }

    pub(super) fn as_stdin(&self) -> Stdin<'_> {
        match &self.path {
            Some(path) => Stdin::Shared(&self.file, path),
            None => Stdin::Private(self.file.as_fd()),
        }
    }
}

impl Data {
    fn new(origin: Origin) -> Self {
        Self {
            origin,
            digest: OnceLock::new(),
            short_text: OnceLock::new(),
            short_bytes: OnceLock::new(),
            was_opened: AtomicBool::new(false),
            preview: OnceLock::new(),
            stray_character: OnceLock::new(),
            profile: OnceLock::new(),
            encoding: None,
            copies: OnceEach::default(),
        }
    }

    pub(crate) fn on_disk(path: PathBuf) -> Self {
        Self::new(Origin::Disk(path))
    }

    pub(super) fn of_test(path: PathBuf, encoding: Option<TextEncoding>) -> Self {
        Self {
            encoding,
            ..Self::on_disk(path)
        }
    }

    pub(crate) fn in_memory(file: File) -> Self {
        Self::new(Origin::Memory(file))
    }

    pub(crate) fn from_bytes(bytes: &[u8]) -> Result<Self> {
        Ok(Self::in_memory(Opened::from_bytes(bytes)?.file))
    }

    pub(crate) fn path(&self) -> Option<&Path> {
        match &self.origin {
            Origin::Disk(path) => Some(path),
            Origin::Memory(_) => None,
        }
    }

    /// A digest of the bytes as they are stored.
    pub(crate) fn digest(&self) -> Result<Digest> {
        let compute = || match &self.origin {
            Origin::Disk(path) => Digest::of_file(path),
            Origin::Memory(file) => {
                Digest::of_reader(files::from_start(file)).doing("read an output")
            }
        };
        self.digest.get_or_init(compute).clone()
    }

    /// A digest of the text that a program would be given.
    pub(super) fn digest_in(&self, conversion: Conversion, cache: &Cache) -> Result<Digest> {
        Digest::of_reader(self.open(conversion, cache)?.file).doing("read a test")
    }

    /// The text that a program would be given, unless it is over `max_bytes`.
    pub(super) fn text(&self, max_bytes: u64, cache: &Cache) -> Result<Option<Arc<str>>> {
        if let Some(text) = self.short_text.get() {
            return Ok(Some(Arc::clone(text)));
        }
        let text =
            text_of(&self.open(Conversion::Clean, cache)?.file, max_bytes)?.map(Arc::<str>::from);
        if let Some(short) = text.as_ref().filter(|it| it.len() <= MAX_REMEMBERED_BYTES) {
            self.short_text.get_or_init(|| Arc::clone(short));
        }
        Ok(text)
    }

    pub(crate) fn open(&self, conversion: Conversion, cache: &Cache) -> Result<Opened> {
        self.open_for(Reader::Program, conversion, cache)
    }

    /// Like [`Self::open`], for jury's own reading: a file that needs no conversion is not copied.
    pub(super) fn open_to_compare(&self, conversion: Conversion, cache: &Cache) -> Result<File> {
        Ok(self.open_for(Reader::Judge, conversion, cache)?.file)
    }

    /// Judges `output` with this as the answer.
    pub(super) fn compare(
        &self,
        comparison: &Comparison,
        output: &File,
        conversion: Conversion,
        cache: &Cache,
    ) -> Result<CheckResult> {
        let compared = match self.remembered(conversion) {
            Some(bytes) => check::compare_to_text(comparison, bytes, output),
            None => check::compare(
                comparison,
                &self.open_to_compare(conversion, cache)?,
                output,
            ),
        };
        compared.doing("compare the output")
    }

    fn remembered(&self, conversion: Conversion) -> Option<&[u8]> {
        let bytes = self.short_bytes.get().map(|it| &**it);
        bytes.filter(|_| conversion == Conversion::Clean)
    }

    fn open_for(&self, reader: Reader, conversion: Conversion, cache: &Cache) -> Result<Opened> {
        let path = match &self.origin {
            Origin::Disk(path) => path,
            Origin::Memory(file) => return Opened::copy_of(file),
        };
        if let Some(bytes) = self.remembered(conversion) {
            return Opened::from_bytes(bytes);
        }
        let file = File::open(path).reading(path)?;
        let size_bytes = files::size_bytes(&file);
        if size_bytes > MAX_COPIED_BYTES {
            return self.open_large(file, path, conversion, cache);
        }
        let bytes = files::head(&file, size_bytes).reading(path)?;
        let unchanged = || match reader {
            Reader::Program => Opened::from_bytes(&bytes),
            Reader::Judge => Ok(Opened {
                file,
                path: Some(path.clone()),
                decoded_from: None,
            }),
        };
        if conversion == Conversion::AsStored {
            return unchanged();
        }
        let profile = TextProfile::of(bytes.as_slice()).reading(path)?;
        let decoded_from = match self.planned_encoding(conversion) {
            _ if !conversion.decodes() || profile.marked.is_some() => None,
            planned if profile.is_code_page => planned.or_else(|| best_guess(&bytes)),
            planned => planned.filter(|encoding| is_utf8_by_chance(&bytes, *encoding)),
        };
        let is_tidy = profile.is_tidy() && decoded_from.is_none();
        if conversion == Conversion::Clean
            && is_tidy
            && bytes.len() <= MAX_REMEMBERED_BYTES
            && self.was_opened.swap(true, Ordering::Relaxed)
        {
            self.short_bytes.get_or_init(|| bytes.as_slice().into());
        }
        let opened = match is_tidy {
            true => unchanged(),
            false => {
                Opened::in_memory(|copy| profile.convert(decoded_from, bytes.as_slice(), copy))
            }
        };
        Ok(Opened {
            decoded_from,
            ..opened?
        })
    }

    fn planned_encoding(&self, conversion: Conversion) -> Option<TextEncoding> {
        match conversion {
            Conversion::CleanFrom(encoding) => Some(encoding),
            _ => self.encoding,
        }
    }

    fn open_large(
        &self,
        file: File,
        path: &Path,
        conversion: Conversion,
        cache: &Cache,
    ) -> Result<Opened> {
        let profile = match conversion {
            Conversion::AsStored => TextProfile::default(),
            _ => self
                .profile
                .get_or_init(|| TextProfile::of(files::from_start(&file)).reading(path))
                .clone()?,
        };
        // The plan has seen only the start of each file, and the first such letter may come later.
        let late_guess = || best_guess(&part_at(&file, profile.code_page_offset));
        let decoded_from = (conversion.decodes() && profile.is_code_page)
            .then(|| self.planned_encoding(conversion).or_else(late_guess))
            .flatten();
        if profile.is_tidy() && decoded_from.is_none() {
            return Ok(Opened {
                file,
                path: Some(path.to_owned()),
                decoded_from,
            });
        }
        let copy = self.copies.get(decoded_from, || {
            let blob = cache
                .store(|copy| profile.convert(decoded_from, files::from_start(&file), copy))?;
            Ok(cache.blob_path(blob))
        })?;
        Ok(Opened {
            file: File::open(&copy).doing("read the cache")?,
            path: Some(copy),
            decoded_from,
        })
    }
}

/// All of a file as text, unless it is over `max_bytes`.
pub(super) fn text_of(file: &File, max_bytes: u64) -> Result<Option<String>> {
    let size_bytes = files::size_bytes(file);
    if size_bytes > max_bytes {
        return Ok(None);
    }
    let mut bytes = vec![0; size_bytes as usize];
    file.read_exact_at(&mut bytes, 0)
        .doing("read an output or a test")?;
    Ok(Some(decode(&bytes)))
}

/// Enough of a file to tell its encoding, from `offset` on.
fn part_at(file: &File, offset: u64) -> Vec<u8> {
    let mut part = vec![0; 2 * HEAD_BYTES as usize];
    let length = file.read_at(&mut part, offset).unwrap_or(0);
    part.truncate(length);
    part
}

/// A program's output in UTF-8, if it printed a code page, and which one that was. `choose` is
/// given a part of the output that is not UTF-8.
pub(super) fn decoded_output(
    output: &File,
    choose: impl FnOnce(&[u8]) -> Result<Option<TextEncoding>>,
) -> Result<Option<(File, TextEncoding)>> {
    let profile = TextProfile::of(files::from_start(output)).doing("read an output")?;
    if !profile.is_code_page {
        return Ok(None);
    }
    let Some(encoding) = choose(&part_at(output, profile.code_page_offset))? else {
        return Ok(None);
    };
    let copy =
        Opened::in_memory(|copy| profile.convert(Some(encoding), files::from_start(output), copy))?;
    Ok(Some((copy.file, encoding)))
}
