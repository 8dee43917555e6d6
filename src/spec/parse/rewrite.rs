//! Ways to rewrite a line of a description that does not parse, the likeliest first.

use std::sync::LazyLock;

use regex_automata::meta::Regex;

use crate::model::text::nearest;

const NAME: &str = r"[A-Za-z_\x{100}-\x{1fff}][A-Za-z0-9_\x{100}-\x{1fff}]*";

/// A longer unknown word is more likely prose than the name of a value.
const MAX_GUESSED_NAME: usize = 3;

/// Habits from statements and from programming languages. `@` in a pattern stands for a name.
const HABITS: [(&str, &str); 46] = [
    ("[“”„«»‘’`]", "\""),
    (r"\$|\\,", ""),
    (r"\\leq?|=<", "<="),
    (r"\\cdot|\\times", "*"),
    (r"\^\{([0-9]+)\}", "^$1"),
    (r"\*\*", "^"),
    ("([0-9])[, ']([0-9]{3})([^0-9]|$)", "$1$2$3"),
    ("([0-9]) *x *10", "$1*10"),
    (" *//", " #"),
    (" *&&? *", " and "),
    (r" *\|\| *", " or "),
    ("!([^=])", "not $1"),
    ("<>", "!="),
    (r"\.\.\.|\.\.=|…|–| +to +", ".."),
    (
        r"(^|, *)( *)([^ <≤,][^<≤,]*?) *(?:<=|≤) *(@)_\{?[a-z]\}? *(?:<=|≤) *",
        "$1$2$4[N]: $3..",
    ),
    (
        r"(^|, *)( *)([^ <≤,][^<≤,]*?) *(?:<=|≤) *(@(?:, *@)*|@\[@\]) *(?:<=|≤) *",
        "$1$2$4: $3..",
    ),
    (
        r"(^|, *)( *)([^ <≤,][^<≤,]*?) *(?:<=|≤) *(@(?:, *@)*|@\[@\]) *< *([^=,][^,]*)",
        "$1$2$4: $3..$5-1",
    ),
    (
        r"^( *)(@|[0-9]+)( *(?:[<>]=?|[=!]=|[≤≥≠]))",
        "${1}require $2$3",
    ),
    (r"^( *)(@) *(?:<=|≤) *", "$1$2: 1.."),
    (
        r"^( *)(?:repeat|for|loop) +(.+?)(?: +times)? *[:{]? *$",
        "${1}repeat $2 {",
    ),
    (" (?:unique|different)", " distinct"),
    (" ascending", " sorted"),
    (" descending", " nonincreasing"),
    (r"(\{ *@) +-? *(@ *[,}])", "$1 -- $2"),
    (r"^( *)(?:int|long|integer) +(@)", "$1$2"),
    (r"(@|\]) *(?:=| in | from |∈) *", "$1: "),
    (r": *(?:int|integer|long|number|from) +", ": "),
    (r": *(?:float|double|decimal) +", ": real "),
    (r": *(?:str|text|word) +", ": string "),
    (
        r": *(?:range)?[\[(]([^,\[\]()]+?) *(?:[,;]|\.\.) *([^,\[\]()]+)[\])]",
        ": $1..$2",
    ),
    (r": *(-?[0-9]+) *[,: ] *(-?[0-9]+|@)( *$|,)", ": $1..$2$3"),
    (r"^( *)(@(?:\[[^\]]*\])*(?:, *@)*) +([^ :=,{])", "$1$2: $3"),
    (r"^( *)(@) +(@ *[:,]|@ +@)", "$1$2, $3"),
    (r"([0-9]|@) +(@(?:\[[^\]]*\])?:)", "$1, $2"),
    (r"(@)\((@)\) *:", "$1[$2]:"),
    (r"\[1\.\.(@)\]|\[0\.\.(@) *- *1\]", "[$1$2]"),
    (r"\[(@), *(@)\] *:", "[$1][$2]:"),
    (r"(@) *: *(chars|permutation|parents)", "$1[N]: $2"),
    (r"(of|chars) +([^ \x22']+)", "$1 \"$2\""),
    (r"(string +[^ ]+) *$", "$1 of \"a-z\""),
    (r": *string *$", ": string 1..100 of \"a-z\""),
    (r"(real +[^ ,]+)( *$|,)", "$1 with 0..6 decimals$2"),
    (
        r": *([^ ,]*[0-9]\.[0-9][^ ,]*)",
        ": real $1 with 0..6 decimals",
    ),
    (r"(\.\.-?[0-9]+)(@)", "$1*$2"),
    (r"(@|\]): *$", "$1: 1..100"),
    (r" *[,.] *$", ""),
];

static PATTERNS: LazyLock<Vec<(Regex, &str)>> = LazyLock::new(|| {
    let compile = |(pattern, replacement): (&str, _)| {
        let pattern = pattern.replace('@', &format!("(?:{NAME})"));
        Some((Regex::new(&pattern).ok()?, replacement))
    };
    HABITS.into_iter().filter_map(compile).collect()
});

const KEYWORDS: [&str; 32] = [
    "where",
    "unrepeated",
    "balanced",
    "changing",
    "repeat",
    "require",
    "distinct",
    "group",
    "tree",
    "graph",
    "simple",
    "loopless",
    "connected",
    "acyclic",
    "edges",
    "with",
    "until",
    "real",
    "decimals",
    "string",
    "chars",
    "starting",
    "permutation",
    "parents",
    "sorted",
    "increasing",
    "decreasing",
    "nonincreasing",
    "nondecreasing",
    "values",
    "inferred",
    "loose",
];

/// What is most often missing at the place of an error.
const OMISSIONS: [&str; 7] = ["]", ")", ":", ",", "100", " {", " with M edges "];

pub(super) struct Rewriter<'a> {
    /// The names that earlier lines give to values.
    names: Vec<&'a str>,
}

fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// Returns each word of a text with its offset.
fn words(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let starts = text
        .char_indices()
        .filter(|(at, first)| first.is_alphabetic() && !text[..*at].ends_with(is_in_word));
    starts.filter_map(|(at, _)| Some((at, text[at..].split(|it| !is_in_word(it)).next()?)))
}

impl<'a> Rewriter<'a> {
    pub(super) fn new(earlier_lines: &'a str) -> Self {
        let is_declared = |(at, word): &(usize, &str)| {
            let line_start = earlier_lines[..*at].rfind('\n').map_or(0, |it| it + 1);
            earlier_lines[at + word.len()..].starts_with([':', ',', '['])
                && !earlier_lines[line_start..*at].contains('#')
        };
        Self {
            names: words(earlier_lines)
                .filter(is_declared)
                .map(|(_, word)| word)
                .collect(),
        }
    }

    /// `at` is the offset of the error in `line`.
    pub(super) fn rewritten(&self, line: &str, at: usize) -> Vec<String> {
        let habits = PATTERNS
            .iter()
            .filter_map(|(pattern, replacement)| replaced(line, pattern, replacement));
        let omissions = OMISSIONS.map(|it| format!("{}{it}{}", line[..at].trim_end(), &line[at..]));
        let quote = line[at..]
            .chars()
            .next()
            .filter(|it| matches!(it, '"' | '\''));
        (self.misspelt(line, at).into_iter())
            .chain(habits)
            .chain(swapped_ends(line, at))
            .chain(quote.map(|quote| format!("{line}{quote}")))
            .chain(omissions)
            .chain(self.around_word(line, at))
            .collect()
    }

    /// Replaces an unknown word by the nearest keyword, or the word at `at` by the nearest name.
    fn misspelt(&self, line: &str, at: usize) -> Vec<String> {
        let unknown =
            words(line).filter(|(_, word)| !KEYWORDS.contains(word) && !self.names.contains(word));
        let corrected = |(start, word): (usize, &str)| {
            let same = |names: &[&'a str]| {
                names
                    .iter()
                    .copied()
                    .find(|it| it.eq_ignore_ascii_case(word))
            };
            let is_near = |it: &&str| word.len() > 3 && strsim::osa_distance(it, word) <= 2;
            let name = same(&self.names).or_else(|| nearest(word, self.names.iter().copied()));
            let keyword = same(&KEYWORDS).or_else(|| {
                KEYWORDS
                    .into_iter()
                    .filter(is_near)
                    .min_by_key(|it| strsim::osa_distance(it, word))
            });
            let all = keyword.into_iter().chain(name.filter(|_| start == at));
            all.map(|right| format!("{}{right}{}", &line[..start], &line[start + word.len()..]))
                .collect::<Vec<_>>()
        };
        unknown.flat_map(corrected).collect()
    }

    /// Gives the word at `at` another role: a new name, a summary, a value named earlier, or none.
    fn around_word(&self, line: &str, at: usize) -> Vec<String> {
        let Some((_, word)) = words(line).find(|(start, _)| *start == at) else {
            return Vec::new();
        };
        let (before, after) = (&line[..at], &line[at + word.len()..]);
        match (self.names.contains(&word), KEYWORDS.contains(&word)) {
            (true, _) => vec![
                format!("{before}{word}2{after}"),
                format!("{before}max({word}){after}"),
            ],
            (false, true) => vec![format!("{}{after}", before.trim_end())],
            (false, false) if word.chars().count() <= MAX_GUESSED_NAME => {
                vec![format!("{word}: 1..100; {}", line.trim_start())]
            }
            (false, false) => Vec::new(),
        }
    }
}

fn replaced(line: &str, pattern: &Regex, replacement: &str) -> Option<String> {
    let (mut text, mut end) = (String::new(), 0);
    for captures in pattern.captures_iter(line) {
        let found = captures.get_match()?;
        text += &line[end..found.start()];
        captures.interpolate_string_into(line, replacement, &mut text);
        end = found.end();
    }
    text += &line[end..];
    (text != line).then_some(text)
}

/// Turns `9..1` at `at` into `1..9`.
fn swapped_ends(line: &str, at: usize) -> Option<String> {
    let range = line[at..].split([',', ' ', ';']).next()?;
    let (low, high) = range.split_once("..")?;
    Some(format!(
        "{}{high}..{low}{}",
        &line[..at],
        &line[at + range.len()..]
    ))
}

#[cfg(test)]
#[test]
fn every_habit_is_a_valid_pattern() {
    assert_eq!(PATTERNS.len(), HABITS.len());
}
