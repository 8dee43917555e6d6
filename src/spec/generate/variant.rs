//! Makes an input by small edits to an example. It keeps what random values never hit on, such as
//! the words of the statement or a structure that has an answer.

use fastrand::Rng;

use super::size::Size;
use crate::spec::model::{Kind, Spec};
use crate::spec::style::{below, pick};

const MAX_EDITS: usize = 6;
const MAX_PHRASES: usize = 72;
/// Many tries miss, and a bug may need several phrases together.
const PHRASES_PER_LINE: usize = 3;
/// Phrases also go into random inputs of up to this size.
const MAX_DRAWN_PERCENT: u32 = 30;
/// Most edits of a count make the input invalid, so each edit has several tries.
const TRIES_PER_EDIT: usize = 8;

type Word = Vec<u8>;
type Lines = Vec<Vec<Word>>;

/// What variants are made of.
#[derive(Default)]
pub(crate) struct Material {
    examples: Vec<Lines>,
    /// Each is one line of text that means something to a solution.
    phrases: Lines,
}

impl Material {
    pub(crate) fn has_phrases(&self) -> bool {
        !self.phrases.is_empty()
    }
}

impl Spec {
    /// Keeps the phrases only if inputs have free text, where they could stand.
    pub(crate) fn material(&self, examples: &[Vec<u8>], phrases: &[String]) -> Material {
        let is_spellable = |word: &Word| {
            self.fields.iter().any(|field| match &field.kind {
                Kind::Text(alphabet) => word.iter().all(|it| alphabet.contains(*it)),
                _ => false,
            })
        };
        let phrases = phrases.iter().flat_map(|it| split(it.as_bytes()));
        Material {
            examples: examples.iter().map(|it| split(it)).collect(),
            phrases: phrases
                .filter(|words| !words.is_empty() && words.iter().all(is_spellable))
                .collect(),
        }
    }

    /// Returns a valid input that differs a little from an example, if it finds one.
    pub(crate) fn variant(
        &self,
        seed: u64,
        material: &Material,
        groups: &[String],
    ) -> Option<Vec<u8>> {
        let rng = &mut Rng::with_seed(seed);
        let original = match material.has_phrases() && rng.bool() {
            true => {
                let size = Size::percent(rng.u32(..=MAX_DRAWN_PERCENT));
                &split(&self.generate(seed, size, groups).ok()?)
            }
            false => pick(rng, &material.examples)?,
        };
        self.varied(rng, original, &material.examples, &material.phrases, groups)
    }

    /// A phrase may be a part of the layout, which is not to be put anywhere else.
    pub(crate) fn variant_without_phrases(
        &self,
        seed: u64,
        material: &Material,
        groups: &[String],
    ) -> Option<Vec<u8>> {
        let rng = &mut Rng::with_seed(seed);
        let original = pick(rng, &material.examples)?;
        match rng.bool() {
            true => self.neighbour(rng, &join(original), groups),
            false => self.varied(rng, original, &material.examples, &[], groups),
        }
    }

    /// Like [`Self::variant`], but starts from `input`, and puts in at most one phrase.
    pub(crate) fn variant_of(
        &self,
        rng: &mut Rng,
        input: &[u8],
        material: &Material,
        groups: &[String],
    ) -> Option<Vec<u8>> {
        let lines = split(input);
        let is_valid = |bytes: &Vec<u8>| self.allows(bytes, groups);
        if !material.has_phrases() {
            return self.varied(rng, &lines, &material.examples, &[], groups);
        }
        let tries = (0..TRIES_PER_EDIT).filter_map(|_| with_phrase(rng, &lines, &material.phrases));
        tries.map(|it| join(&it)).find(is_valid)
    }

    fn varied(
        &self,
        rng: &mut Rng,
        original: &Lines,
        examples: &[Lines],
        phrases: &[Vec<Word>],
        groups: &[String],
    ) -> Option<Vec<u8>> {
        let mut lines = original.clone();
        let mut apply = |rng: &mut Rng, edit: &dyn Fn(&mut Rng, &Lines) -> Option<Lines>| {
            let is_valid = |lines: &Lines| self.allows(&join(lines), groups);
            let mut tries = (0..TRIES_PER_EDIT).filter_map(|_| edit(rng, &lines));
            if let Some(new) = tries.find(|it| *it != lines && is_valid(it)) {
                lines = new;
            }
        };
        let mut edit_count = 1 + below(rng, MAX_EDITS);
        if !phrases.is_empty() {
            for _ in 0..=below(
                rng,
                (PHRASES_PER_LINE * original.len()).clamp(1, MAX_PHRASES),
            ) {
                apply(rng, &|rng, lines| with_phrase(rng, lines, phrases));
            }
            // More edits would seldom leave anything of a phrase.
            edit_count /= 2;
        }
        let known = examples.iter().flatten().chain(phrases);
        let words = Vec::from_iter(known.flatten());
        for _ in 0..edit_count {
            apply(rng, &|rng, lines| edited(rng, lines, &words));
        }
        (lines != *original).then(|| join(&lines))
    }
}

fn split(text: &[u8]) -> Lines {
    let words = |line: &[u8]| {
        let words = line
            .split(u8::is_ascii_whitespace)
            .filter(|it| !it.is_empty());
        words.map(<[u8]>::to_vec).collect()
    };
    text.split_inclusive(|it| *it == b'\n').map(words).collect()
}

fn join(lines: &Lines) -> Vec<u8> {
    let line = |words: &Vec<Word>| [words.join(&b' '), vec![b'\n']].concat();
    lines.iter().flat_map(line).collect()
}

fn edited(rng: &mut Rng, lines: &Lines, words: &[&Word]) -> Option<Lines> {
    let places = lines
        .iter()
        .enumerate()
        .flat_map(|(row, line)| (0..line.len()).map(move |column| (row, column)));
    let places = Vec::from_iter(places);
    let ((row, column), (other_row, other_column)) = (*pick(rng, &places)?, *pick(rng, &places)?);
    let mut new = lines.clone();
    match rng.u32(0..10) {
        0 => new.swap(row, other_row),
        1 => new[row] = lines[other_row].clone(),
        2 => {
            new[row][column] = lines[other_row][other_column].clone();
            new[other_row][other_column] = lines[row][column].clone();
        }
        3 => new[row][column] = (*pick(rng, words)?).clone(),
        _ => {
            let word = &lines[row][column];
            new[row][column] = nearby_number(rng, word).or_else(|| misspelt(rng, word, words))?;
        }
    }
    Some(new)
}

/// Puts a phrase in place of a line or a word, or into a word.
fn with_phrase(rng: &mut Rng, lines: &Lines, phrases: &[Vec<Word>]) -> Option<Lines> {
    let (mut new, mut phrase) = (lines.clone(), pick(rng, phrases)?.clone());
    if rng.u32(0..4) == 0 {
        let at = below(rng, phrase.len());
        phrase[at] = misspelt(rng, &phrase[at], &Vec::from_iter(&phrase))?;
    }
    let line = new.get_mut(below(rng, lines.len().max(1)))?;
    let column = below(rng, line.len().max(1));
    match (rng.u32(0..4), &phrase[..]) {
        (0, _) if column < line.len() => drop(line.splice(column..=column, phrase)),
        (1, [inner]) => {
            let word = line.get_mut(column)?;
            let start = below(rng, word.len() + 1);
            let end = (start + inner.len() * usize::from(rng.bool())).min(word.len());
            word.splice(start..end, inner.iter().copied());
        }
        _ => *line = phrase,
    }
    Some(new)
}

fn nearby_number(rng: &mut Rng, word: &[u8]) -> Option<Word> {
    let number: i64 = str::from_utf8(word).ok()?.parse().ok()?;
    let number = Some(i128::from(number)).filter(|it| it.to_string().as_bytes() == word)?;
    let near = [
        number + 1,
        number - 1,
        number + 1,
        number - 1,
        number * 2,
        number / 2,
        -number,
        0,
    ];
    Some(pick(rng, &near)?.to_string().into_bytes())
}

/// Adds, drops, replaces or swaps characters, or joins the word to another.
fn misspelt(rng: &mut Rng, word: &[u8], words: &[&Word]) -> Option<Word> {
    let other = *pick(rng, words)?;
    let (at, letter) = (below(rng, word.len()), *pick(rng, other)?);
    let mut new = word.to_vec();
    match rng.u32(0..9) {
        0 | 1 => new.insert(below(rng, word.len() + 1), letter),
        2 | 3 if word.len() > 1 => new = [&word[..at], &word[at + 1..]].concat(),
        4 | 5 if at > 0 => new.swap(at - 1, at),
        6 => new.extend(other),
        _ => new[at] = letter,
    }
    Some(new)
}
