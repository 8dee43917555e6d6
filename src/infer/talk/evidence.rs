//! What shows that a phrase is talk: the pack's answers, the test's input, and the program's other runs.

use std::cell::{OnceCell, RefCell};
use std::collections::BTreeSet;
use std::sync::Arc;

use foldhash::HashSet;

use super::speech::{Kind, Phrase, Speech};
use super::words;

/// A longer line of an answer does not turn up inside a phrase as a rival.
const MAX_RIVAL_WORDS: usize = 4;

/// What the answers of a pack are made of. None of it is talk by itself.
#[derive(Debug, Default)]
pub(crate) struct Vocabulary {
    words: HashSet<String>,
    marks: HashSet<String>,
    /// The words of each short line, joined by spaces.
    lines: HashSet<String>,
}

impl Vocabulary {
    pub(crate) fn add(&mut self, answer: &str) {
        let atoms = Speech::of(answer).atoms;
        for line in atoms.chunk_by(|_, next| !next.starts_line) {
            let words = Vec::from_iter(Phrase(line).words());
            self.lines.extend(
                (1..=MAX_RIVAL_WORDS)
                    .contains(&words.len())
                    .then(|| words.join(" ")),
            );
        }
        for atom in atoms {
            match atom.kind {
                Kind::Word => self.words.insert(atom.lower.into_owned()),
                Kind::Mark => self.marks.insert(atom.lower.into_owned()),
                Kind::Number => false,
            };
        }
    }
}

#[derive(Debug)]
pub(super) struct Input {
    /// Its words and numbers.
    parts: HashSet<String>,
    numbers: Vec<String>,
}

impl Input {
    fn of(text: &str) -> Self {
        let atoms = Speech::of(text).atoms;
        let numbers = atoms.iter().filter(|it| it.kind == Kind::Number);
        Self {
            numbers: numbers.map(|it| plain_number(it.text).to_owned()).collect(),
            parts: atoms
                .iter()
                .map(|it| plain_number(&it.lower).to_owned())
                .collect(),
        }
    }

    pub(super) fn has(&self, part: &str) -> bool {
        self.parts.contains(plain_number(part))
    }

    /// The ways to repeat it: whole, or where it starts with a count, that count or the rest.
    pub(super) fn repeats(&self) -> Vec<&[String]> {
        let mut ways = vec![&self.numbers[..]];
        if let [count, rest @ ..] = &self.numbers[..]
            && count.parse() == Ok(rest.len())
        {
            ways.extend([std::slice::from_ref(count), rest]);
        }
        ways.retain(|it| !it.is_empty());
        ways
    }
}

/// A program that reads `2` as a real number repeats it as `2.0`.
pub(super) fn plain_number(text: &str) -> &str {
    match text.contains('.') && !text.contains(['e', 'E']) {
        true => text.trim_end_matches('0').trim_end_matches('.'),
        false => text,
    }
}

/// What the same program printed on another input.
#[derive(Debug)]
pub(crate) struct OtherRun {
    texts: BTreeSet<String>,
    /// Each phrase's shape, with and without the words of the input.
    shapes: BTreeSet<String>,
    repeats_input: bool,
}

impl OtherRun {
    pub(crate) fn new(input: &str, output: &str) -> Self {
        let (input, output) = (Input::of(input), Speech::of(output));
        let shapes =
            |phrase: Phrase<'_>| [phrase.shape(), phrase.shape_without(&|it| input.has(it))];
        let is_printed = |numbers: &[String]| {
            let mut printed = output.atoms.iter().map(|it| plain_number(it.text));
            numbers.iter().all(|number| printed.any(|it| it == number))
        };
        Self {
            texts: output.phrases().map(Phrase::text).collect(),
            shapes: output.phrases().flat_map(shapes).collect(),
            repeats_input: input.repeats().into_iter().any(is_printed),
        }
    }
}

fn has_start(texts: &BTreeSet<String>, start: &str) -> bool {
    let mut later = texts.range(start.to_owned()..);
    later.next().is_some_and(|it| it.starts_with(start))
}

/// The runs to hold an output against.
#[derive(Debug, Clone)]
pub(crate) enum OtherRuns {
    /// On tests that have other answers. There is at least one.
    OnTests(Vec<Arc<OtherRun>>),
    /// Where there is no such test: on an empty input, which shows what it prints before it reads.
    BeforeReading(Arc<OtherRun>),
}

impl OtherRuns {
    fn all(&self) -> &[Arc<OtherRun>] {
        match self {
            Self::OnTests(runs) => runs,
            Self::BeforeReading(run) => std::slice::from_ref(run),
        }
    }
}

pub(super) struct Evidence<'a> {
    pub input: Input,
    vocabulary: &'a Vocabulary,
    make_runs: RefCell<&'a mut dyn FnMut() -> OtherRuns>,
    runs: OnceCell<OtherRuns>,
}

impl<'a> Evidence<'a> {
    pub(super) fn new(
        input: &str,
        vocabulary: &'a Vocabulary,
        make_runs: &'a mut dyn FnMut() -> OtherRuns,
    ) -> Self {
        Self {
            input: Input::of(input),
            vocabulary,
            make_runs: RefCell::new(make_runs),
            runs: OnceCell::new(),
        }
    }

    fn runs(&self) -> &OtherRuns {
        self.runs.get_or_init(|| self.make_runs.borrow_mut()())
    }

    /// Whether the word comes from the program, and not from an answer or the input.
    pub(super) fn is_own_word(&self, word: &str) -> bool {
        !self.vocabulary.words.contains(word) && !self.input.has(word)
    }

    pub(super) fn has_words_in_answers(&self) -> bool {
        !self.vocabulary.words.is_empty()
    }

    /// Whether it holds what is the answer to some test. A question may name the choices.
    pub(super) fn has_rival(&self, phrase: Phrase<'_>) -> bool {
        let words = Vec::from_iter(phrase.words());
        if words.is_empty() {
            return phrase
                .0
                .iter()
                .any(|it| self.vocabulary.marks.contains(&*it.lower));
        }
        let mut parts = (1..=MAX_RIVAL_WORDS).flat_map(|length| words.windows(length));
        let is_question = phrase.is_request() && words.iter().any(|it| self.is_own_word(it));
        self.has_words_in_answers()
            && !is_question
            && parts.any(|part| self.vocabulary.lines.contains(&part.join(" ")))
    }

    /// Whether the other runs print exactly this, numbers included.
    pub(super) fn is_constant(&self, phrase: Phrase<'_>) -> bool {
        let text = phrase.text();
        self.runs()
            .all()
            .iter()
            .all(|run| run.texts.contains(&text))
    }

    /// Whether the other runs print a phrase that starts with exactly this.
    pub(super) fn is_constant_start(&self, phrase: Phrase<'_>) -> bool {
        let text = phrase.text();
        self.runs()
            .all()
            .iter()
            .all(|run| has_start(&run.texts, &text))
    }

    /// Whether the other runs print these words too, or with `is_start` a phrase that starts with them.
    pub(super) fn is_usual(&self, phrase: Phrase<'_>, is_start: bool) -> bool {
        let has_own_word = phrase.words().any(|it| self.is_own_word(it));
        let mut shapes = vec![phrase.shape()];
        shapes.extend(has_own_word.then(|| phrase.shape_without(&|it| self.input.has(it))));
        let has_it = |run: &Arc<OtherRun>| {
            shapes.iter().any(|it| {
                if is_start {
                    has_start(&run.shapes, it)
                } else {
                    run.shapes.contains(it)
                }
            })
        };
        let is_prompt = phrase.is_closed() || phrase.is_request();
        match self.runs() {
            // A loop prints its prompt only on a test that has something to read.
            OtherRuns::OnTests(runs) if is_prompt => runs.iter().any(has_it),
            OtherRuns::OnTests(runs) => runs.iter().all(has_it),
            // That run may never have come as far as a label, so the form must do.
            OtherRuns::BeforeReading(run) => {
                has_it(run)
                    || has_own_word && (is_prompt || is_start && phrase.words().any(words::is_link))
            }
        }
    }

    /// Whether the program repeats its input on other tests too, so that doing it here is no chance.
    pub(super) fn repeats_input(&self) -> bool {
        match self.runs() {
            OtherRuns::OnTests(runs) => runs.iter().all(|run| run.repeats_input),
            OtherRuns::BeforeReading(_) => true,
        }
    }
}
