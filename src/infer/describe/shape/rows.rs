//! What the coming lines of all tests suggest about a repeat: its length, its end and its forms.

use super::counts::{self, Name};
use crate::infer::describe::lines::quotable;
use crate::infer::describe::term::Id;
use crate::infer::describe::walk::Walk;

const MIN_FIXED_ROWS: usize = 5;
const EXAMPLES_PER_SHAPE: u8 = 8;
const MAX_EXAMPLES_PER_TEST: usize = 80;

/// Returns a few of the next `rows` lines for each length and first letter that they have.
pub(super) fn varied_rows<'a>(walk: &Walk<'a>, scope: Id, rows: usize) -> Vec<Walk<'a>> {
    let (mut seen, mut examples) = ([0; 251], Vec::new());
    for row in 0..rows {
        let (at, line) = (walk.at + row, walk.lines.all[walk.at + row]);
        let shape = line.word_count as usize * 61
            + line.text_mask as usize % 8 * 17
            + usize::from(walk.lines.first_byte(at));
        let count = &mut seen[shape % 251];
        let is_wanted = if examples.len() < MAX_EXAMPLES_PER_TEST {
            *count < EXAMPLES_PER_SHAPE
        } else {
            *count == 0
        };
        if is_wanted {
            *count += 1;
            let mut example = walk.clone();
            example.at = at;
            example.enter(scope, row + 1);
            examples.push(example);
        }
    }
    examples
}

/// Returns the numbers of like lines that every test may have here.
pub(super) fn fixed_row_counts(walks: &[&Walk<'_>], spare_tests: usize) -> Vec<usize> {
    const MAX_ROWS: usize = 1000;
    let like_lines = |walk: &Walk<'_>| {
        let rest = &walk.lines.all[walk.at..];
        let is_like = |at: &usize| {
            (rest[*at].word_count, rest[*at].text_mask) == (rest[0].word_count, rest[0].text_mask)
        };
        (0..rest.len().min(MAX_ROWS)).take_while(is_like).count()
    };
    let same = |count: &dyn Fn(&Walk<'_>) -> usize| {
        let first = count(walks.first()?);
        let others = walks.iter().copied().filter(|walk| count(walk) != first);
        (first >= MIN_FIXED_ROWS && others.take(spare_tests + 1).count() <= spare_tests)
            .then_some(first)
    };
    let mut counts = Vec::from_iter(
        [same(&like_lines), same(&|walk| walk.lines_left())]
            .into_iter()
            .flatten(),
    );
    counts.dedup();
    counts
}

/// Returns the last line of the tests, if it is the same in all and looks like an end mark.
pub(super) fn closing_line(walks: &[&Walk<'_>]) -> Option<String> {
    let last = |walk: &Walk<'_>| {
        walk.lines
            .all
            .len()
            .checked_sub(1)
            .filter(|last| *last >= walk.at)
    };
    let first = walks.first()?;
    let words: Option<Vec<&str>> = first.lines.words(last(first)?).map(quotable).collect();
    let is_mark = |word: &&str| {
        let marks = [
            "0", "-1", "0.0", "#", "*", ".", "$", "end", "stop", "quit", "exit",
        ];
        marks.iter().any(|mark| mark.eq_ignore_ascii_case(word))
    };
    let line = words.filter(|words| words.iter().all(is_mark))?.join(" ");
    let ends_so = |walk: &Walk<'_>| last(walk).is_some_and(|last| walk.lines.is_spelt(last, &line));
    walks.iter().copied().all(ends_so).then_some(line)
}

pub(super) fn may_run_to_end(walks: &[&Walk<'_>], names: &[Name]) -> bool {
    let lengths = walks.iter().copied().map(Walk::lines_left);
    let is_tied = |name: &Name| {
        let pairs = walks
            .iter()
            .copied()
            .map(|walk| (walk.lines_left(), walk.value(name.id)));
        counts::is_tied(&pairs.collect::<Vec<_>>())
    };
    // A first line that counts the others is not one of them.
    let after_first = walks.iter().copied().map(|walk| {
        (
            walk.lines_left().saturating_sub(1),
            walk.lines.integer(walk.at, 0),
        )
    });
    lengths.clone().min() != lengths.max()
        && !names.iter().any(is_tied)
        && !counts::is_tied(&after_first.collect::<Vec<_>>())
}
