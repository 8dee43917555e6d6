//! Makes a copy of a solution that counts how often each of its conditions fails and holds. At its
//! end, the copy prints the counts to stderr.

use std::hash::BuildHasher;
use std::ops::Range;

use foldhash::quality::FixedState;

use super::change::Change;
use super::context::Code;
use super::language::Language;
use super::lex;

/// The counts must fit into the end of stderr that the sandbox keeps.
const MAX_CONDITIONS: usize = 300;
const MAX_CONDITION_TOKENS: usize = 200;
const MARK: &str = "jury_branches";

// Each counter keeps a hash of the last eight branches, and ends its list with the number of different hashes.
const C_COUNTER: &str = r#"#include <stdio.h>
static unsigned jury_counts[SIZE + 1], jury_recent;
static unsigned char jury_seen[1 << 14];
static inline int jury_branch(int at, int holds) {
    jury_counts[at + holds]++;
    jury_recent = jury_recent * 16 + (at + holds) * 37;
    jury_counts[SIZE] += !jury_seen[jury_recent * 2654435761u >> 18];
    jury_seen[jury_recent * 2654435761u >> 18] = 1;
    return holds;
}
__attribute__((destructor)) static void jury_report(void) {
    static char line[11 * SIZE + 12];
    int length = 0, at;
    for (at = 0; at <= SIZE; at++) length += sprintf(line + length, " %u", jury_counts[at]);
    fprintf(stderr, "\nMARK%s\n", line);
}
"#;
const PYTHON_COUNTER: &str = r#"import atexit as jury_atexit, os as jury_os
jury_counts, jury_recent, jury_seen = [0] * SIZE, [0], {0}
def jury_branch(at, holds):
    holds = not not holds
    jury_counts[at + holds] += 1
    jury_recent[0] = (jury_recent[0] * 16 + (at + holds) * 37) & 0xffffffff
    jury_seen.add(jury_recent[0] % 16381)
    return holds
@jury_atexit.register
def jury_report():
    numbers = tuple(jury_counts + [jury_seen.__len__()])
    jury_os.write(2, ("\nMARK" + " %d" * (SIZE + 1) % numbers + "\n").encode())
"#;
const RUST_COUNTER: &str = r#"
static JURY_COUNTS: std::sync::Mutex<([u32; SIZE + 1], u32, [bool; 1 << 14])> =
    std::sync::Mutex::new(([0; SIZE + 1], 0, [false; 1 << 14]));
fn jury_branch(at: usize, holds: bool) -> bool {
    let (counts, recent, seen) = &mut *JURY_COUNTS.lock().unwrap();
    let at = at + holds as usize;
    counts[at] = counts[at].saturating_add(1);
    *recent = (*recent << 4).wrapping_add(at as u32 * 37);
    let slot = &mut seen[(recent.wrapping_mul(2654435761) >> 18) as usize];
    counts[SIZE] += !std::mem::replace(slot, true) as u32;
    holds
}
fn main() {
    let _ = jury_main();
    let counts = JURY_COUNTS.lock().unwrap().0;
    eprintln!("\nMARK{}", counts.map(|count| format!(" {}", count)).concat());
}
"#;

/// What a counting source did in one run.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Trace {
    /// For each condition, how often it failed and how often it held.
    pub branch_counts: Vec<u32>,
    /// About how many different sequences of eight branches it took.
    pub sequence_count: u32,
}

/// A source that counts its branches.
pub(crate) struct Counting {
    pub source: String,
    /// There are two for each condition.
    pub branch_count: usize,
}

/// Returns `None` if the source has no condition, or its language is not C, C++, Rust or Python.
/// Java takes too long to start for the many runs that the counts are for.
pub(crate) fn counting(source: &str, language_id: &str) -> Option<Counting> {
    let language = Language::from_id(language_id)?;
    let code = Code::new(source, language);
    let conditions = (0..code.tokens.len()).filter_map(|at| condition(&code, at));
    let operands = conditions.flat_map(|it| operands(&code, it));
    let operands = Vec::from_iter(operands.take(MAX_CONDITIONS));
    let branch_count = Some(2 * operands.len()).filter(|it| *it > 0)?;
    let filled =
        |text: &str| (text.replace("SIZE", &branch_count.to_string())).replace("MARK", MARK);
    let before = |place: usize, text: String| (place..place, text);
    let (mut replacements, call) = match language {
        Language::Java => return None,
        Language::C | Language::Cpp => (
            vec![before(after_first_include(&code), filled(C_COUNTER))],
            "jury_branch(AT, !!(",
        ),
        Language::Python => (
            vec![before(after_future_imports(source), filled(PYTHON_COUNTER))],
            "jury_branch(AT, (",
        ),
        Language::Rust => {
            let is_main = |at: &usize| code.before(*at) == "fn" && code.text(*at) == "main";
            let main = code.tokens[(0..code.tokens.len()).find(is_main)?].start;
            let counter = before(source.len(), filled(RUST_COUNTER));
            let renamed = before(main, "jury_".to_owned());
            (vec![renamed, counter], "crate::jury_branch(AT, (")
        }
    };
    for (index, operand) in operands.into_iter().enumerate() {
        let opening = format!(" {}", call.replace("AT", &(2 * index).to_string()));
        let end = code.tokens[operand.end - 1].bytes().end;
        replacements.push(before(code.tokens[operand.start].start, opening));
        replacements.push(before(end, "))".to_owned()));
    }
    replacements.sort_by_key(|(bytes, _)| bytes.start);
    let change = Change {
        description: String::new(),
        replacements,
    };
    Some(Counting {
        source: change.apply(source).source,
        branch_count,
    })
}

impl Trace {
    /// Returns a hash of the set of branches that were taken.
    pub(crate) fn path(&self) -> u64 {
        let taken = Vec::from_iter(self.branch_counts.iter().map(|count| *count > 0));
        FixedState::default().hash_one(taken)
    }

    pub(crate) fn total(&self) -> u64 {
        self.branch_counts.iter().map(|it| u64::from(*it)).sum()
    }

    /// Adds the counts in the stderr of a counting source. One that ends abruptly prints none.
    pub(crate) fn add(&mut self, stderr: &[u8], branch_count: usize) {
        let stderr = String::from_utf8_lossy(stderr);
        let line = stderr.lines().rev().find_map(|it| it.strip_prefix(MARK));
        let words = line.unwrap_or_default().split_ascii_whitespace();
        let mut numbers = words.map(|it| it.parse().unwrap_or(u32::MAX));
        let mut next = || numbers.next().unwrap_or(0);
        self.branch_counts.extend((0..branch_count).map(|_| next()));
        self.sequence_count = self.sequence_count.saturating_add(next());
    }
}

/// Returns the tokens of the condition after the keyword at `at`, unless it declares or assigns.
fn condition(code: &Code, at: usize) -> Option<Range<usize>> {
    let until =
        |start, stops: &[&str]| Some(start..code.next_outside(start, stops, MAX_CONDITION_TOKENS)?);
    let tokens = match (code.language, code.text(at)) {
        (Language::Python, "if" | "elif" | "while") => {
            until(at + 1, &[":", "else", "for", "if"]).filter(|it| code.text(it.end + 1) != "=")?
        }
        (Language::Rust, "if" | "while") => until(at + 1, &["{", "=>"])?,
        (Language::Python | Language::Rust, _) => return None,
        (_, "if" | "while") if code.text(at + 1) == "(" => until(at + 2, &[])?,
        (_, "for") if code.text(at + 1) == "(" => {
            let first = until(at + 2, &[";"]).filter(|it| code.text(it.end) == ";")?;
            until(first.end + 1, &[";"])?
        }
        _ => return None,
    };
    // In Rust, the first brace after these words is a part of the condition.
    let stops = ["=", ";", "let", "lambda", "match", "unsafe", "if"];
    let is_plain = code
        .next_outside(tokens.start, &stops, tokens.len())
        .is_none();
    Some(tokens).filter(|it| is_plain && !it.is_empty())
}

/// Splits a condition at each `and` and `or`, unless a weaker operator joins its parts.
fn operands(code: &Code, condition: Range<usize>) -> Vec<Range<usize>> {
    let next =
        |start: usize, stops: &[&str]| code.next_outside(start, stops, condition.end - start);
    if next(condition.start, &["?", ","]).is_some() {
        return vec![condition];
    }
    let (mut operands, mut start) = (Vec::new(), condition.start);
    while let Some(end) = next(start, &["&&", "||", "and", "or"]) {
        operands.push(start..end);
        start = end + 1;
    }
    operands.push(start..condition.end);
    match operands.iter().any(Range::is_empty) {
        true => vec![condition],
        false => operands,
    }
}

/// A precompiled header is used only if nothing comes before its `#include`.
fn after_first_include(code: &Code) -> usize {
    let head = &code.source[..code.tokens.first().map_or(0, |it| it.start)];
    let Some(at) = head.find('#') else {
        return 0;
    };
    let is_include = head[at + 1..].trim_start().starts_with("include");
    let is_in_comment = head[..at].matches("/*").count() > head[..at].matches("*/").count();
    match head[at..].find('\n') {
        Some(end) if is_include && !is_in_comment && !head[at..at + end].contains("/*") => {
            at + end + 1
        }
        _ => 0,
    }
}

/// Those imports must come first, and so must a comment that names the encoding.
fn after_future_imports(source: &str) -> usize {
    let tokens = lex::tokens(source, Language::Python);
    let line_start = |at: usize| source[..at].rfind('\n').map_or(0, |it| it + 1);
    match tokens.iter().rfind(|it| it.text == "__future__") {
        Some(last) => (source[last.start..].find('\n')).map_or(0, |it| last.start + it + 1),
        None => tokens.first().map_or(0, |it| line_start(it.start)),
    }
}
