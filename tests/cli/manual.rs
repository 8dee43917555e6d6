//! `--help`, `jury completions` and `jury man`.

use std::fs::File;
use std::process::Stdio;

use crate::support::Desk;

fn subcommands(desk: &Desk) -> Vec<String> {
    let help = desk.jury("--help").exits(0).stdout;
    let listed = help
        .split_once("Commands:\n")
        .unwrap()
        .1
        .split_once("\n\n")
        .unwrap()
        .0;
    let names = listed
        .lines()
        .filter_map(|line| line[2..].split(' ').next());
    let names: Vec<String> = names
        .filter(|name| !["", "help"].contains(name))
        .map(String::from)
        .collect();
    assert!(names.len() >= 7, "{help}");
    names
}

#[test]
fn every_help_ends_with_examples_and_fits_80_columns() {
    let desk = Desk::new();
    for name in subcommands(&desk).into_iter().chain([String::new()]) {
        for flag in ["-h", "--help"] {
            let help = desk.jury(&format!("{name} {flag}")).exits(0).stdout;
            let wide = help.lines().find(|line| line.chars().count() > 80);
            assert_eq!(wide, None, "{name} {flag}");
            let last = help.rsplit("\n\n").next().unwrap();
            let is_examples =
                last.starts_with("Examples:\n") && last.contains(&format!("jury {name}"));
            assert!(name.is_empty() || is_examples, "{name} ends with {last}");
        }
    }
}

#[test]
fn the_man_pages_cover_every_command() {
    let desk = Desk::new();
    let page = desk.jury("man").exits(0).says("\\-\\-time\\-limit").stdout;
    desk.jury("man pages/man1").exits(0);
    assert_eq!(desk.read("pages/man1/jury.1"), page);
    for name in subcommands(&desk) {
        assert!(
            page.contains(&format!(".SH \"JURY {}\"", name.to_uppercase())),
            "{name}"
        );
        assert!(
            desk.read(&format!("pages/man1/jury-{name}.1"))
                .contains(".SH \"EXAMPLES\"")
        );
    }
}

#[test]
fn bash_completes_an_option() {
    let desk = Desk::new();
    let script = desk.jury("completions bash").exits(0).stdout;
    desk.write("try.sh", script + "COMP_WORDS=(jury grade --wat); COMP_CWORD=2; _jury jury --wat grade; echo $COMPREPLY");
    let ran = std::process::Command::new("bash")
        .arg(desk.path("try.sh"))
        .output()
        .unwrap();
    assert_eq!(ran.stdout, b"--watch\n");
    assert!(
        desk.jury("completions zsh --json").json()["text"]
            .as_str()
            .unwrap()
            .starts_with("#compdef jury")
    );
}

#[test]
fn a_closed_pipe_is_no_fault_but_a_full_disk_is() {
    let desk = Desk::new();
    for args in [&["man"][..], &["completions", "fish"]] {
        let code = |stdout: Stdio| {
            desk.command(args)
                .stdout(stdout)
                .output()
                .unwrap()
                .status
                .code()
        };
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        assert_eq!(code(writer.into()), Some(0));
        assert_eq!(code(File::create("/dev/full").unwrap().into()), Some(3));
    }
}
