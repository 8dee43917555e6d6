//! The Buses reference, built with plain `rustc`, against exhaustive search and the bundled tests.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use assert_cmd::assert::Assert;

static REFERENCE: LazyLock<PathBuf> = LazyLock::new(|| {
    let executable = Path::new(env!("CARGO_TARGET_TMPDIR")).join("buses-reference");
    let status = Command::new("rustc")
        .args(["--edition", "2021", "-O", "reference/buses.rs", "-o"])
        .arg(&executable)
        .status()
        .unwrap();
    assert!(status.success());
    executable
});

fn run(input: impl Into<Vec<u8>>) -> Assert {
    assert_cmd::Command::new(&*REFERENCE)
        .write_stdin(input)
        .assert()
}

fn assert_answer(buses: usize, capacity: usize, sizes: &[usize], answer: usize) {
    let queue: Vec<String> = sizes.iter().map(usize::to_string).collect();
    let input = format!(
        "{buses}\n{capacity}\n{}\n{}\n",
        sizes.len(),
        queue.join(" ")
    );
    run(input).success().stdout(format!("{answer}\n"));
}

/// Tries every choice of who stays in the queue, boarding them as the statement says.
fn exhaustive(buses: usize, capacity: usize, sizes: &[usize]) -> usize {
    let all_board = |staying: &u32| {
        let (mut bus, mut fill) = (1, 0);
        for (_, size) in sizes
            .iter()
            .enumerate()
            .filter(|(person, _)| staying >> person & 1 == 1)
        {
            if fill + size > capacity {
                (bus, fill) = (bus + 1, 0);
            }
            fill += size;
        }
        bus <= buses
    };
    (0..1 << sizes.len())
        .filter(all_board)
        .map(u32::count_ones)
        .max()
        .unwrap() as usize
}

#[test]
fn gives_the_known_answers() {
    assert_answer(1, 1, &[1], 1);
    assert_answer(2, 5, &[3, 3, 2, 2, 3], 4);
    assert_answer(1, 4, &[4, 1, 1, 1, 1], 4);
    assert_answer(2, 4, &[3, 3, 1, 1], 3);
    assert_answer(2, 4, &[2, 3, 2], 2);
    assert_answer(3, 6, &[5, 2, 5, 2, 2, 6, 1, 3], 6);
}

#[test]
fn agrees_with_exhaustive_search() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..1000 {
        let (buses, capacity, people) = (rng.usize(1..=4), rng.usize(1..=12), rng.usize(1..=10));
        let sizes: Vec<usize> = (0..people).map(|_| rng.usize(1..=capacity)).collect();
        assert_answer(buses, capacity, &sizes, exhaustive(buses, capacity, &sizes));
    }
}

#[test]
fn gives_the_bundled_answers() {
    let inputs: Vec<PathBuf> = fs::read_dir("problems/buses/tests")
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().is_some_and(|extension| extension == "in"))
        .collect();
    assert!(inputs.len() >= 40);
    for input in inputs {
        let answer = fs::read_to_string(input.with_extension("ans")).unwrap();
        run(fs::read(input).unwrap()).success().stdout(answer);
    }
}

#[test]
fn fails_on_a_malformed_input_instead_of_answering() {
    for input in ["", "1 1 2 1", "1 1 1 1 1", "0 1 1 1", "1 1 1 x"] {
        run(input).code(1).stdout("");
    }
}
