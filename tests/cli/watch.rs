//! `jury grade --watch`

use std::fs::{self, File};
use std::os::unix::process::ExitStatusExt;
use std::process::Child;
use std::thread::sleep;
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, kill_process};

use crate::support::Desk;

const WAITING: &str = "waiting for a save";
const RIGHT: &str = "read x; echo $x";
const WRONG_ON_2: &str = "read x; echo 1";

/// The pack is the working folder, so the log and the reports lie inside what is watched.
struct Session {
    desk: Desk,
    child: Child,
    read_bytes: usize,
}

impl Session {
    fn start(script: &str, options: &[&str]) -> Self {
        let desk = Desk::new();
        desk.tests("tests", &[("1\n", "1\n"), ("2\n", "2\n"), ("3\n", "3\n")])
            .write("a.sh", script);
        let log = File::create(desk.path("log")).unwrap();
        let mut command = desk.command(&["grade", ".", "a.sh", "--watch"]);
        let child = command
            .args(options)
            .stdout(log.try_clone().unwrap())
            .stderr(log)
            .spawn()
            .unwrap();
        Self {
            desk,
            child,
            read_bytes: 0,
        }
    }

    /// What is printed from here up to `mark`.
    fn until(&mut self, mark: &str) -> String {
        let backstop = Instant::now() + Duration::from_secs(120);
        loop {
            let log = self.desk.read("log");
            if let Some((text, _)) = log[self.read_bytes..].split_once(mark) {
                self.read_bytes += text.len() + mark.len();
                return text.to_owned();
            }
            assert!(
                Instant::now() < backstop,
                "no {mark:?} at the end of\n{log}"
            );
            sleep(Duration::from_millis(20));
        }
    }

    /// Saves by rename, and returns the round that follows.
    fn save(&mut self, name: &str, text: &str) -> String {
        self.desk.write(".saving", text);
        fs::rename(self.desk.path(".saving"), self.desk.path(name)).unwrap();
        self.until(WAITING)
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

#[track_caller]
fn assert_has(round: &str, text: &str) {
    assert!(round.contains(text), "no {text:?} in\n{round}");
}

#[test]
fn the_last_failure_goes_first_until_it_is_mended() {
    let mut session = Session::start(WRONG_ON_2, &[]);
    assert_has(&session.until(WAITING), "WA on test 2");
    assert_has(&session.save("a.sh", "if"), "CE");
    let round = session.save("a.sh", "echo 7");
    assert_has(&round, "expected 2, got 7");
    assert_has(&round, "still WA on test 2");
    assert!(!round.contains("expected 1"), "{round}");
    assert_has(&session.save("a.sh", RIGHT), "3 of 3 passed");
    assert_has(&session.save("tests/3.ans", "4\n"), "WA on test 3");
    kill_process(Pid::from_child(&session.child), Signal::TERM).unwrap();
    assert_eq!(
        session.child.wait().unwrap().signal(),
        Some(Signal::TERM.as_raw())
    );
}

#[test]
fn errors_do_not_end_the_loop() {
    let mut session = Session::start(RIGHT, &[]);
    session.until(WAITING);
    fs::remove_file(session.desk.path("a.sh")).unwrap();
    assert_has(&session.until(WAITING), "cannot read a.sh");
    assert_has(&session.save("a.sh", RIGHT), "3 of 3 passed");
    assert_has(&session.save("problem.toml", "nmae = 'x'"), "error:");
    assert_has(&session.save("problem.toml", "name = 'Mended'"), "Mended");
}

#[test]
fn a_save_during_a_run_is_not_missed() {
    let mut session = Session::start("sleep 0.5; echo 1", &[]);
    session.until("a.sh (Shell)");
    session.desk.write("a.sh", RIGHT);
    session.until("3 of 3 passed");
}

#[test]
fn a_save_that_keeps_the_size_and_the_time_is_seen() {
    let mut session = Session::start("echo 7", &[]);
    session.until(WAITING);
    let path = session.desk.path("a.sh");
    let time = path.metadata().unwrap().modified().unwrap();
    session.desk.write("a.sh", "echo 8");
    File::open(path).unwrap().set_modified(time).unwrap();
    session.until("got 8");
}

#[test]
fn its_own_files_start_no_round_and_rounds_leave_nothing_behind() {
    let options = [
        "--csv",
        "marks.csv",
        "--feedback",
        "pages",
        "--resume",
        "journal",
    ];
    let mut session = Session::start(WRONG_ON_2, &options);
    session.until(WAITING);
    let mut descriptor_counts = Vec::new();
    for round in 0..4 {
        session.desk.write(".a.sh.swp", format!("{round}"));
        sleep(Duration::from_millis(300));
        let shown = session.save("a.sh", &format!("{WRONG_ON_2} # {round}"));
        assert_has(&shown, "a.sh changed");
        assert_has(&shown, "1 of 3 passed");
        descriptor_counts.push(
            fs::read_dir(format!("/proc/{}/fd", session.child.id()))
                .unwrap()
                .count(),
        );
    }
    // A scan holds a few folders open for a moment.
    assert!(
        descriptor_counts[3] <= descriptor_counts[0] + 3,
        "{descriptor_counts:?}"
    );
    assert_eq!(session.desk.read("log").matches(WAITING).count(), 5);
}
