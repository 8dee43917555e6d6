//! Finds the values in an output whose answer is numbers alone.
//!
//! Every number counts, unless it is a part of a prompt or repeats the input.

use foldhash::{HashMap, HashSet};

use super::evidence::{Evidence, plain_number};
use super::speech::{Atom, Kind, Phrase, Speech};
use super::words;

/// Next to one of these, a number is no longer the value.
const OPERATORS: &str = "-+*/^<~‐‑‒–—−－±×÷√≠≤≥≈";

/// A number of the output.
#[derive(Clone, Copy)]
struct Place<'a> {
    phrase: Phrase<'a>,
    at: usize,
    /// Its index among all atoms.
    index: usize,
}

impl<'a> Place<'a> {
    fn atom(self) -> &'a Atom<'a> {
        &self.phrase.0[self.at]
    }

    /// The word right before it, and the words up to the next number. The turns of a loop share these.
    fn neighbours(self) -> impl Iterator<Item = (bool, String)> {
        let before = self.phrase.0[..self.at].last().filter(|it| it.is_word());
        let after = &self.phrase.0[self.at + 1..];
        let after = Phrase(
            &after[..after
                .iter()
                .position(|it| it.kind == Kind::Number)
                .unwrap_or(after.len())],
        );
        let after = after.words().next().map(|_| (false, after.text()));
        before
            .map(|it| (true, it.lower.to_string()))
            .into_iter()
            .chain(after)
    }
}

pub(super) fn values(
    output: &Speech,
    wanted_count: usize,
    evidence: &Evidence<'_>,
) -> Option<String> {
    let mut shape_counts: HashMap<String, usize> = HashMap::default();
    for phrase in output.phrases() {
        *shape_counts.entry(phrase.shape()).or_default() += 1;
    }
    let (mut kept, mut dropped) = (Vec::new(), Vec::new());
    for (phrase, range) in output.phrases().zip(&output.ranges) {
        let is_talk = in_talk(phrase, shape_counts[&phrase.shape()], evidence)?;
        let kept_before = kept.len();
        for (at, is_talk) in is_talk {
            let place = Place {
                phrase,
                at,
                index: range.start + at,
            };
            if is_talk { &mut dropped } else { &mut kept }.push(place);
        }
        if !has_harmless_words(phrase, kept.len() > kept_before, evidence) {
            return None;
        }
    }
    // A loop that starts one turn early must not pass for a prompt.
    let of_values: HashSet<_> = kept.iter().flat_map(|it| it.neighbours()).collect();
    if dropped
        .iter()
        .flat_map(|it| it.neighbours())
        .any(|it| of_values.contains(&it))
    {
        return None;
    }
    let (repeated, values) = kept.split_at(kept.len().saturating_sub(wanted_count));
    let values = if is_repeat(repeated, values, output, evidence) {
        values
    } else {
        &kept
    };
    if values.is_empty()
        || !values
            .iter()
            .all(|it| stands_alone(&output.atoms, it.index))
    {
        return None;
    }
    let (mut text, mut last) = (String::new(), values[0].index);
    for value in values {
        let is_new_line = output.atoms[last + 1..=value.index.max(last)]
            .iter()
            .any(|it| it.starts_line);
        text.extend((value.index > last).then_some(if is_new_line { '\n' } else { ' ' }));
        text += value.atom().text;
        last = value.index;
    }
    Some(text + "\n")
}

/// The place of each number in the phrase, and whether it is talk. `None` if that cannot be told.
fn in_talk(
    phrase: Phrase<'_>,
    shape_count: usize,
    evidence: &Evidence<'_>,
) -> Option<Vec<(usize, bool)>> {
    let atoms = phrase.0;
    let places = Vec::from_iter((0..atoms.len()).filter(|at| atoms[*at].kind == Kind::Number));
    let all = |is_talk: bool| Some(places.iter().map(|at| (*at, is_talk)).collect());
    let (Some(first_word), Some(last_word), false) = (
        atoms.iter().position(Atom::is_word),
        atoms.iter().rposition(Atom::is_word),
        places.is_empty(),
    ) else {
        return all(false);
    };
    let is_counter = |at: usize| {
        atoms[at]
            .text
            .parse()
            .is_ok_and(|it: usize| it <= shape_count)
    };
    let is_ordinal = |at: usize| {
        shape_count > 1
            && is_counter(at)
            && atoms
                .get(at + 1)
                .is_some_and(|it| [".", ")"].contains(&it.text))
    };
    let is_stated = |at: usize| {
        at < first_word && !(phrase.is_closed() && is_ordinal(at))
            || at > 0 && words::is_link(&atoms[at - 1].lower)
    };
    let is_constant = std::cell::LazyCell::new(|| evidence.is_constant(phrase));
    let is_explained =
        |at: usize| is_counter(at) || evidence.input.has(atoms[at].text) || *is_constant;
    if phrase.is_closed() {
        let is_prompt = places.iter().all(|at| !is_stated(*at) && is_explained(*at));
        // The number in `Enter 2 numbers:` must never be taken for the answer.
        let is_in_doubt = !is_prompt && phrase.is_request() && !is_stated(places[0]);
        return all(is_prompt).filter(|_| !is_in_doubt);
    }
    if !phrase.is_request() {
        let is_inside = |at: &usize| !is_stated(*at) && *at < last_word;
        return all(places.iter().all(is_inside) && *is_constant);
    }
    // Without a closing mark, the answer follows a request on the same line.
    let words_end = Phrase(&atoms[..=last_word]);
    let is_known = std::cell::LazyCell::new(|| evidence.is_constant_start(words_end));
    let is_talk = |at: usize| match at < last_word {
        _ if is_stated(at) => Some(false),
        true => (is_explained(at) || *is_known).then_some(true),
        false => Some(
            at == last_word + 1
                && (shape_count > 1 && is_counter(at) || at > places[0] && *is_constant),
        ),
    };
    places.iter().map(|at| Some((*at, is_talk(*at)?))).collect()
}

fn has_harmless_words(phrase: Phrase<'_>, has_values: bool, evidence: &Evidence<'_>) -> bool {
    if phrase.words().next().is_none() {
        return has_values || !evidence.has_rival(phrase);
    }
    let is_prompt = phrase.is_closed() || phrase.is_request();
    let casts_doubt = match has_values || phrase.is_closed() {
        true => phrase.casts_doubt(),
        false => !is_prompt && phrase.words().next_back().is_some_and(words::is_doubt),
    };
    // `6cm` may be a value, while the `1st` of a prompt is none.
    let hides_number = !is_prompt && phrase.words().any(|it| it.contains(char::is_numeric));
    let may_be_data =
        evidence.has_words_in_answers() || !phrase.words().all(|it| evidence.is_own_word(it));
    !casts_doubt
        && !hides_number
        && !evidence.has_rival(phrase)
        && (!may_be_data || evidence.is_usual(phrase, true))
}

/// Whether `repeated` is the input, said again in a sentence of another form than that of the values.
fn is_repeat(
    repeated: &[Place<'_>],
    values: &[Place<'_>],
    output: &Speech,
    evidence: &Evidence<'_>,
) -> bool {
    let (Some(last), Some(first)) = (repeated.last(), values.first()) else {
        return false;
    };
    let is_it = |numbers: &[String]| {
        numbers
            .iter()
            .eq(repeated.iter().map(|it| plain_number(it.atom().text)))
    };
    let said_before = |index: usize| {
        let earlier = &output.atoms[..index];
        let start = earlier.iter().rposition(|it| it.kind == Kind::Number);
        Phrase(&earlier[start.map_or(0, |at| at + 1)..])
    };
    let between = said_before(first.index);
    let is_set_apart = between.words().next().is_some() || between.0.iter().any(Atom::is_closing);
    let is_same_phrase = std::ptr::eq(last.phrase.0, first.phrase.0);
    let has_words = first.phrase.words().next().is_some();
    let is_loop = said_before(last.index).shape().ends_with(&between.shape())
        || last
            .neighbours()
            .any(|it| first.neighbours().any(|other| it == other))
        || values
            .get(1)
            .is_some_and(|it| said_before(it.index).shape() == between.shape())
        || !is_same_phrase && has_words && last.phrase.shape().ends_with(&first.phrase.shape());
    evidence.input.repeats().into_iter().any(is_it)
        && is_set_apart
        && !is_loop
        && evidence.repeats_input()
}

fn stands_alone(atoms: &[Atom], index: usize) -> bool {
    let is_operator = |it: &Atom| it.kind == Kind::Mark && OPERATORS.contains(it.text);
    let before = if atoms[index].starts_line {
        &[]
    } else {
        &atoms[..index]
    };
    let is_changed = match before {
        [.., first, last]
            if last.text == "=" && last.is_glued && (first.text == "!" || is_operator(first)) =>
        {
            true
        }
        // A lone letter makes a name such as `x5`.
        [.., last] if last.is_word() => {
            words::is_sign(&last.lower) || atoms[index].is_glued && last.text.len() == 1
        }
        [.., last] => is_operator(last) || last.kind == Kind::Number && atoms[index].is_glued,
        [] => false,
    };
    !is_changed
        && !atoms.get(index + 1).is_some_and(|it| {
            !it.starts_line
                && it.text.starts_with(|first| OPERATORS.contains(first))
                && (it.is_glued || it.kind != Kind::Number)
        })
}
