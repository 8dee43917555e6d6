//! Known cases, a plain model, and the real programs.

mod cases;
mod judges;
mod model;
mod peers;
mod random;

use std::fs::File;
use std::io::Write;

use rustix::fs::{MemfdFlags, memfd_create};

use super::reader::Source;
use super::{BLOCK_BYTES, compare_in_blocks};
use crate::model::{CheckResult, Comparison, StockChecker};

const STOCK_CHECKERS: [&str; 16] = [
    "wcmp", "lcmp", "fcmp", "ncmp", "uncmp", "icmp", "hcmp", "yesno", "nyesno", "rcmp4", "rcmp6",
    "rcmp9", "dcmp", "rcmp", "acmp", "rncmp",
];

/// A file in memory, whose cursor is left at the end.
fn file(bytes: &[u8]) -> File {
    let mut file = File::from(memfd_create("compared", MemfdFlags::CLOEXEC).unwrap());
    file.write_all(bytes).unwrap();
    file
}

/// Also checks that the size of a block changes nothing. Blocks of one byte rule out the fast paths.
fn decide(
    comparison: &Comparison,
    answer: impl AsRef<[u8]>,
    output: impl AsRef<[u8]>,
) -> CheckResult {
    let (answer, output) = (answer.as_ref(), output.as_ref());
    let files = (file(answer), file(output));
    let against = |answer, bytes| {
        compare_in_blocks(comparison, answer, Source::new(&files.1, bytes)).unwrap()
    };
    let in_blocks = |bytes| against(Source::new(&files.0, bytes), bytes);
    let decision = in_blocks(BLOCK_BYTES);
    assert_eq!(against(Source::in_memory(answer, 7), 7), decision);
    for block_bytes in [1, 7, 45] {
        assert_eq!(
            in_blocks(block_bytes),
            decision,
            "blocks of {block_bytes}: {}",
            show(comparison, answer, output)
        );
    }
    decision
}

fn show(comparison: &Comparison, answer: &[u8], output: &[u8]) -> String {
    let (answer, output) = (answer.escape_ascii(), output.escape_ascii());
    format!("{comparison:?}\nanswer \"{answer}\"\noutput \"{output}\"")
}

fn stock(name: &str) -> Comparison {
    Comparison::Testlib(StockChecker::from_name(name).unwrap())
}

fn kattis(flags: &str) -> Comparison {
    let flags: Vec<String> = flags.split_whitespace().map(String::from).collect();
    Comparison::from_kattis_flags(&flags).unwrap()
}
