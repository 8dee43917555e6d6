//! Finds the values in an output whose answer has words or marks.
//!
//! Any word could be a part of such an answer, so here talk needs evidence: the program prints it
//! on other tests too. Talk may stand before a value on its line, or on lines of its own.

use foldhash::HashMap;

use super::evidence::Evidence;
use super::speech::{Atom, Kind, Phrase, Speech};

/// This bounds the work on an output that is made to fit the answer almost everywhere.
const MAX_COMPARISONS: usize = 10_000_000;

struct Line<'a> {
    talk: Vec<Phrase<'a>>,
    values: &'a [Atom<'a>],
    /// The whole of its last phrase, with any values in it.
    last: Phrase<'a>,
}

pub(super) fn values(output: &Speech, answer: &[Atom], evidence: &Evidence<'_>) -> Option<String> {
    let lines = lines(output, answer)?;
    let (valued, spoken): (Vec<&Line>, Vec<&Line>) =
        lines.iter().partition(|it| !it.values.is_empty());
    let mut shape_counts: HashMap<String, usize> = HashMap::default();
    for phrase in lines.iter().flat_map(|line| &line.talk) {
        *shape_counts.entry(phrase.shape()).or_default() += 1;
    }
    let talk = || {
        lines.iter().flat_map(|line| {
            line.talk
                .iter()
                .map(move |it| (*it, !line.values.is_empty()))
        })
    };
    if !talk().all(|(phrase, is_lead)| has_form_of_talk(phrase, is_lead, evidence)) {
        return None;
    }
    // `It is red` is a second guess beside `It is blue`.
    let leads = std::collections::BTreeSet::from_iter(
        valued
            .iter()
            .filter_map(|line| Some(line.talk.last()?.shape())),
    );
    let is_second_guess = |line: &&Line| {
        let before = line.talk.iter().rev().nth(1).map(|it| it.shape());
        let shape = line.last.shape();
        let mut starts = shape.match_indices(' ').map(|(at, _)| &shape[..=at]);
        !line.last.is_closed()
            && !line.last.is_request()
            && (before.is_some_and(|it| leads.contains(&it)) || starts.any(|it| leads.contains(it)))
    };
    if spoken.iter().any(is_second_guess) {
        return None;
    }
    let is_usual = |(phrase, is_lead): (Phrase<'_>, bool)| {
        let is_counter = |it: &Atom| {
            it.text
                .parse()
                .is_ok_and(|it: usize| it <= shape_counts[&phrase.shape()])
        };
        let is_known = |it: &Atom| {
            evidence.input.has(it.text)
                || is_counter(it) && (phrase.is_closed() || phrase.is_request())
        };
        let mut numbers = phrase.0.iter().filter(|it| it.kind == Kind::Number);
        let is_inside = phrase.0[0].is_word()
            && (phrase.is_request() || phrase.0.last().is_some_and(|it| it.kind != Kind::Number));
        evidence.is_usual(phrase, is_lead && !phrase.is_closed())
            && (numbers.all(is_known) || is_inside && evidence.is_constant(phrase))
    };
    if !talk().all(is_usual) {
        return None;
    }
    // Where the values never change either, only the form of a prompt tells them from talk.
    let is_prompt = |(phrase, is_lead): (Phrase<'_>, bool)| {
        phrase.is_closed() || !is_lead && phrase.is_request()
    };
    if !valued.is_empty()
        && !talk().all(is_prompt)
        && valued.iter().all(|line| evidence.is_constant(line.last))
    {
        return None;
    }
    Some(
        valued
            .iter()
            .map(|line| Phrase(line.values).text() + "\n")
            .collect(),
    )
}

fn has_form_of_talk(phrase: Phrase<'_>, is_lead: bool, evidence: &Evidence<'_>) -> bool {
    let Some(last) = phrase.0.last() else {
        return true;
    };
    let is_decoration = phrase.0.iter().all(|it| it.kind == Kind::Mark);
    let ends_well = match is_lead {
        _ if phrase.is_closed() => true,
        true => last.is_word() && evidence.is_own_word(&last.lower),
        false => {
            is_decoration
                || phrase.is_request()
                || phrase.words().count() > 1
                || [".", "!"].contains(&last.text)
        }
    };
    let is_aside = !is_lead && phrase.is_request();
    ends_well
        && (is_decoration || phrase.words().any(|it| evidence.is_own_word(it)))
        && (is_aside || !phrase.casts_doubt())
        && !evidence.has_rival(phrase)
}

/// Splits each line into talk, and the longest end of it that goes on with the answer.
fn lines<'a>(output: &'a Speech, answer: &[Atom]) -> Option<Vec<Line<'a>>> {
    let (mut lines, mut wanted, mut comparison_count) = (Vec::new(), answer, 0);
    for ranges in output
        .ranges
        .chunk_by(|_, next| !output.atoms[next.start].starts_line)
    {
        let last = ranges.last()?.clone();
        let line = ranges[0].start..last.end;
        let has_full_stop = [".", "!", "。"].contains(&output.atoms[line.end - 1].text);
        let mut found = line.end..line.end;
        'search: for start in line
            .clone()
            .filter(|at| can_start(&output.atoms[line.start..=*at]))
        {
            // A full stop is talk only at the end of a sentence.
            let ends = [
                Some(line.end),
                (has_full_stop && start > line.start).then_some(line.end - 1),
            ];
            for end in ends
                .into_iter()
                .flatten()
                .filter(|end| (1..=wanted.len()).contains(&(end - start)))
            {
                let pairs = output.atoms[start..end].iter().zip(wanted);
                let same_count = pairs
                    .take_while(|(got, wanted)| is_alike(got, wanted))
                    .count();
                comparison_count += same_count;
                if same_count == end - start {
                    found = start..end;
                    break 'search;
                } else if comparison_count > MAX_COMPARISONS {
                    return None;
                }
            }
        }
        wanted = &wanted[found.len()..];
        let talk = ranges.iter().filter(|it| it.start < found.start);
        lines.push(Line {
            talk: talk
                .map(|it| Phrase(&output.atoms[it.start..it.end.min(found.start)]))
                .collect(),
            values: &output.atoms[found],
            last: Phrase(&output.atoms[last]),
        });
    }
    wanted.is_empty().then_some(lines)
}

/// Whether a value can start at the last atom of `line`. The `30` of `12:30` cannot.
fn can_start(line: &[Atom]) -> bool {
    match line {
        [.., last] if !last.is_glued => true,
        [.., first, _, last] if first.kind == Kind::Number && last.kind == Kind::Number => false,
        [.., before, _] => before.is_closing(),
        _ => true,
    }
}

/// Letter case and the values of numbers are left to the comparison that follows.
fn is_alike(got: &Atom, wanted: &Atom) -> bool {
    got.kind == wanted.kind && (got.kind == Kind::Number || got.lower == wanted.lower)
}
