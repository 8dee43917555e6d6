//! Splits a text into numbers, words and marks, and those into phrases.

use std::borrow::Cow;
use std::ops::Range;

use unicode_normalization::char::is_combining_mark;

use super::words;

/// A prompt or a label ends with one of these.
const CLOSING_MARKS: [&str; 6] = [":", "?", "=", ">", "：", "？"];
/// From here on, scripts put no space between a number and a word.
const FIRST_EAST_ASIAN: char = '\u{2e80}';

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// It includes its sign, and any `.`, `,` or `/` between its digits.
    Number,
    /// Letters. It may start with digits, as `1st` and `0x1f` do.
    Word,
    Mark,
}

#[derive(Debug)]
pub(super) struct Atom<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub lower: Cow<'a, str>,
    /// Whether it follows the atom before it with no blank between them.
    pub is_glued: bool,
    /// A request such as `Press Enter` also counts as the start of a line.
    pub starts_line: bool,
}

impl Atom<'_> {
    pub(super) fn is_word(&self) -> bool {
        self.kind == Kind::Word
    }

    pub(super) fn is_closing(&self) -> bool {
        CLOSING_MARKS.contains(&self.text)
    }
}

#[derive(Debug)]
pub(super) struct Speech<'a> {
    pub atoms: Vec<Atom<'a>>,
    /// Each ends at the end of a line, or after closing marks. None is empty.
    pub ranges: Vec<Range<usize>>,
}

impl<'a> Speech<'a> {
    pub(super) fn of(text: &'a str) -> Self {
        let mut atoms = atoms(text);
        let (mut ranges, mut start, mut is_request) = (Vec::new(), 0, false);
        for at in 0..atoms.len() {
            let asks = atoms[at].is_word() && words::is_request(&atoms[at].lower);
            if at > start {
                let is_new_sentence = asks && atoms[at].text.starts_with(char::is_uppercase);
                atoms[at].starts_line |= is_new_sentence
                    && !(is_request && atoms[at - 1].is_word())
                    && !atoms[at - 1].is_closing();
                if atoms[at].starts_line
                    || atoms[at - 1].is_closing() && !(atoms[at].is_closing() && atoms[at].is_glued)
                {
                    ranges.push(start..at);
                    (start, is_request) = (at, false);
                }
            }
            is_request |= asks;
        }
        ranges.extend((!atoms.is_empty()).then_some(start..atoms.len()));
        Self { atoms, ranges }
    }

    pub(super) fn phrases(&self) -> impl Iterator<Item = Phrase<'_>> {
        self.ranges
            .iter()
            .map(|range| Phrase(&self.atoms[range.clone()]))
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Phrase<'a>(pub &'a [Atom<'a>]);

impl<'a> Phrase<'a> {
    pub(super) fn words(self) -> impl DoubleEndedIterator<Item = &'a str> + Clone {
        self.0.iter().filter(|it| it.is_word()).map(|it| &*it.lower)
    }

    pub(super) fn is_closed(self) -> bool {
        self.0.last().is_some_and(Atom::is_closing)
    }

    pub(super) fn is_request(self) -> bool {
        self.words().any(words::is_request)
            || self
                .0
                .last()
                .is_some_and(|it| ["?", "？"].contains(&it.text))
    }

    /// Whether it takes back a value in it or after it. A longer label may say `not` of something else.
    pub(super) fn casts_doubt(self) -> bool {
        match (self.is_closed(), self.is_request()) {
            (true, true) => false,
            (true, false) if self.words().count() > 2 => {
                self.words().next_back().is_some_and(words::is_doubt)
            }
            _ => self.words().any(words::is_doubt),
        }
    }

    /// Its words, or its marks if it has none. Each is followed by a space.
    pub(super) fn shape(self) -> String {
        self.shape_without(&|_| false)
    }

    /// The same, with `_` for each word that `is_hidden` picks.
    pub(super) fn shape_without(self, is_hidden: &dyn Fn(&str) -> bool) -> String {
        let kind = if self.words().next().is_some() {
            Kind::Word
        } else {
            Kind::Mark
        };
        let kept = self
            .0
            .iter()
            .filter(|it| it.kind == kind)
            .map(|it| &*it.lower);
        kept.flat_map(|it| {
            [
                if kind == Kind::Word && is_hidden(it) {
                    "_"
                } else {
                    it
                },
                " ",
            ]
        })
        .collect()
    }

    pub(super) fn text(self) -> String {
        let pieces = self
            .0
            .iter()
            .flat_map(|it| [if it.is_glued { "" } else { " " }, it.text]);
        String::from_iter(pieces).trim_start().to_owned()
    }
}

fn lower(text: &str) -> Cow<'_, str> {
    match text
        .bytes()
        .all(|it| it.is_ascii() && !it.is_ascii_uppercase())
    {
        true => text.into(),
        false => text.to_lowercase().into(),
    }
}

fn is_letter(character: char) -> bool {
    character.is_alphanumeric() && !character.is_ascii_digit() || is_combining_mark(character)
}

fn atoms(text: &str) -> Vec<Atom<'_>> {
    let mut atoms: Vec<Atom> = Vec::new();
    for line in text.trim_start_matches('\u{feff}').lines() {
        let mut starts_line = true;
        for token in line.split_ascii_whitespace() {
            let mut rest = token;
            while !rest.is_empty() {
                let is_glued = rest.len() < token.len();
                let follows_dot = is_glued && atoms.last().is_some_and(|it| it.text == ".");
                let (kind, length) = next(rest, follows_dot);
                let (text, after) = rest.split_at(length);
                atoms.push(Atom {
                    kind,
                    text,
                    lower: lower(text),
                    is_glued,
                    starts_line,
                });
                (rest, starts_line) = (after, false);
            }
        }
    }
    atoms
}

/// The kind and the length of the atom that `text` starts with.
fn next(text: &str, follows_dot: bool) -> (Kind, usize) {
    let number = number_length(text).filter(|_| !(follows_dot && text.starts_with('.')));
    let rest = &text[number.unwrap_or(0)..];
    let word = &rest[..word_length(rest)];
    let is_apart = word.is_empty()
        || word.starts_with(|it| it >= FIRST_EAST_ASIAN)
        || number.is_some() && words::is_request(&lower(word));
    match number {
        Some(length) if is_apart => (Kind::Number, length),
        Some(length) => {
            let end = rest.find(|it: char| !it.is_alphanumeric() && !is_letter(it));
            (Kind::Word, length + end.unwrap_or(rest.len()))
        }
        None if !word.is_empty() => (Kind::Word, word.len()),
        None => (Kind::Mark, text.ceil_char_boundary(1)),
    }
}

fn word_length(text: &str) -> usize {
    let is_apostrophe = |at: usize, it: char| {
        at > 0 && "'’".contains(it) && text[at + it.len_utf8()..].starts_with(is_letter)
    };
    let end = text
        .char_indices()
        .find(|(at, it)| !is_letter(*it) && !is_apostrophe(*at, *it));
    end.map_or(text.len(), |(at, _)| at)
}

fn number_length(text: &str) -> Option<usize> {
    let bytes = text.as_bytes();
    let is_digit = |at: usize| bytes.get(at).is_some_and(u8::is_ascii_digit);
    let is_any = |at: usize, set: &[u8]| bytes.get(at).is_some_and(|it| set.contains(it));
    let mut end = usize::from(is_any(0, b"-+"));
    end += usize::from(is_any(end, b"."));
    if !is_digit(end) {
        return None;
    }
    loop {
        end += match () {
            () if is_digit(end) => 1,
            () if is_any(end, b".,/eE") && is_digit(end + 1) => 2,
            () if is_any(end, b"eE") && is_any(end + 1, b"-+") && is_digit(end + 2) => 3,
            () => return Some(end),
        };
    }
}
