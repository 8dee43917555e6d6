//! Tells a program of several files from several programs in one folder.

use std::collections::BTreeMap;
use std::path::Path;

use crate::pack::NamedFile;
use crate::text;
use crate::units::MIB;

pub(super) const MAIN_STEMS: [&str; 3] = ["__main__", "main", "index"];
const IMPORT_WORDS: [&[u8]; 5] = [b"import", b"require", b"mod", b"uses", b"source"];
const SCRIPT_EXTENSIONS: [&str; 8] = ["py", "py2", "py3", "pypy", "js", "mjs", "cjs", "sh"];
const PASCAL_EXTENSIONS: [&str; 4] = ["pas", "dpr", "pp", "lpr"];
/// More files than this are a project, and comparing them in pairs would be slow.
const MAX_COMPARED_FILES: usize = 64;

/// Those of `sources` that could each start a program.
pub(crate) fn standalone<'a>(sources: &[&'a NamedFile]) -> Vec<&'a NamedFile> {
    if !(2..=MAX_COMPARED_FILES).contains(&sources.len()) {
        return Vec::new();
    }
    let read = |file: &&NamedFile| {
        let bytes = text::read_bounded(&file.path, MIB).unwrap_or_default();
        (file.name.clone(), text::decode(&bytes).into_bytes())
    };
    let texts: BTreeMap<String, Vec<u8>> = sources.iter().map(read).collect();
    let starts = |file: &&NamedFile| {
        let text = String::from_utf8_lossy(&texts[&file.name]).to_lowercase();
        let extension = Path::new(&file.name).extension().unwrap_or_default();
        let is_among = |known: &[&str]| known.iter().any(|it| extension.eq_ignore_ascii_case(it));
        if is_among(&SCRIPT_EXTENSIONS) {
            !text.trim().is_empty()
                && !file.name.ends_with("__init__.py")
                && !is_imported(&file.name, &texts)
        } else if is_among(&PASCAL_EXTENSIONS) {
            text.contains("end.") && !text.contains("implementation")
        } else {
            text.lines().any(declares_main)
        }
    };
    sources.iter().copied().filter(starts).collect()
}

fn declares_main(line: &str) -> bool {
    let code = line.split("//").next().unwrap_or(line);
    let mut before_brackets = code.rsplit('(').skip(1).map(str::trim_end);
    before_brackets.any(|words| words == "main" || words.ends_with(" main"))
}

/// Whether a file has one of the names that programs start from.
pub(crate) fn is_named_main(name: &str) -> bool {
    let stem = Path::new(name).file_stem().unwrap_or_default();
    MAIN_STEMS
        .iter()
        .any(|main| stem.eq_ignore_ascii_case(main))
}

/// Whether another file takes this one as a module. Its own unit tests do not make it one.
pub(super) fn is_imported(name: &str, files: &BTreeMap<String, Vec<u8>>) -> bool {
    let stem = Path::new(name).file_stem().unwrap_or_default();
    let names_it = |line: &[u8]| {
        let is_in_word = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_' || *byte > 127;
        let mut words = line.split(|byte| !is_in_word(byte));
        let is_import = words.clone().any(|word| IMPORT_WORDS.contains(&word));
        is_import && words.any(|word| word == stem.as_encoded_bytes())
    };
    let is_user = |other: &String| other != name && !other.to_lowercase().contains("test");
    let mut users = files.iter().filter(|(other, _)| is_user(other));
    files.len() <= MAX_COMPARED_FILES
        && !is_named_main(name)
        && users.any(|(_, text)| text.split(|byte| *byte == b'\n').any(names_it))
}
