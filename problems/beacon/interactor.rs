//! The Kattis protocol: `interactor INPUT ANSWER FEEDBACK_DIR`, with the solution on the standard
//! streams; 42 accepts and 43 rejects.

use std::cmp::Ordering;
use std::io::{self, Read, Write};
use std::path::Path;
use std::process::ExitCode;
use std::{env, fs};

const MAX_QUESTIONS: usize = 20;
const MAX_WORD_BYTES: usize = 32;

/// Empty at the end of the output.
fn word() -> String {
    let bytes = io::stdin().lock().bytes().map_while(Result::ok);
    let word = bytes
        .skip_while(u8::is_ascii_whitespace)
        .take_while(|byte| !byte.is_ascii_whitespace());
    word.take(MAX_WORD_BYTES).map(char::from).collect()
}

fn post(posts: u32) -> Result<u32, String> {
    let word = word();
    let post = word.parse().ok().filter(|post| (1..=posts).contains(post));
    post.ok_or(format!("expected a post from 1 to {posts}, got {word:?}"))
}

/// A solution that has stopped listening is still judged by what it says.
fn say(line: impl std::fmt::Display) {
    let _ = writeln!(io::stdout(), "{line}");
}

fn converse(posts: u32, beacon: u32) -> Result<(), String> {
    say(posts);
    for asked in 0.. {
        match word().as_str() {
            "!" => break,
            "?" if asked == MAX_QUESTIONS => {
                return Err(format!("more than {MAX_QUESTIONS} questions"));
            }
            "?" => {}
            other => return Err(format!("expected ? or !, got {other:?}")),
        }
        let (left, right) = (post(posts)?, post(posts)?);
        if left >= right {
            return Err(format!("post {left} is not before post {right}"));
        }
        say(match left.abs_diff(beacon).cmp(&right.abs_diff(beacon)) {
            Ordering::Less => "LEFT",
            Ordering::Equal => "SAME",
            Ordering::Greater => "RIGHT",
        });
    }
    match post(posts)? {
        answer if answer != beacon => Err(format!("the beacon is at {beacon}, not {answer}")),
        _ if !word().is_empty() => Err("more output after the answer".to_owned()),
        _ => Ok(()),
    }
}

fn main() -> Result<ExitCode, Box<dyn std::error::Error>> {
    let [_, input, _, feedback, ..] = &env::args().collect::<Vec<_>>()[..] else {
        return Err("usage: interactor INPUT ANSWER FEEDBACK_DIR".into());
    };
    let input = fs::read_to_string(input)?;
    let (posts, beacon) = input.trim().split_once(' ').ok_or("expected N and X")?;
    let Err(fault) = converse(posts.parse()?, beacon.parse()?) else {
        return Ok(ExitCode::from(42));
    };
    fs::write(Path::new(feedback).join("judgemessage.txt"), fault)?;
    Ok(ExitCode::from(43))
}
