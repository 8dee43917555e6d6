//! From the files that people hand in to a program, and the cache of builds.

use std::fs;

use super::rig::{Rig, assert_says, both_levels, every_setting};
use crate::support::{SUM_C, verdicts};

in_every_setting!(
    a_source_cannot_include_an_answer_or_endless_input,
    a_source_that_changes_back_behaves_as_before,
    folders_executables_and_scripts_are_taken,
    sources_may_come_from_windows,
    named_files_are_found_in_the_source,
);

fn sums(rig: &Rig) -> &Rig {
    rig.pack(&[("1 2\n", "3\n")])
}

fn a_source_cannot_include_an_answer_or_endless_input(rig: &Rig) {
    rig.pack(&[("", "canary_answer canary_answer\n")]);
    let answer = rig.path("pack/1.ans");
    rig.write("peek.c", format!("#include {answer:?}\n"))
        .write(
            "embed.c",
            format!("asm(\".incbin \\\"{}\\\"\");\n{SUM_C}", answer.display()),
        )
        .write("endless.c", "#include \"/dev/zero\"\n");
    rig.sh("cc peek.c").says("canary_answer");
    rig.sh("cc embed.c").exits(0);
    for source in ["peek.c", "embed.c", "endless.c"] {
        let submission = rig.expect("CE", &format!("pack {source}"));
        assert!(!submission.to_string().contains("canary_answer"));
    }
}

fn a_source_that_changes_back_behaves_as_before(rig: &Rig) {
    sums(rig);
    for (printed, verdict) in [(3, "AC"), (4, "WA"), (3, "AC")] {
        rig.write(
            "a.c",
            format!("#include <stdio.h>\nint main(void) {{ puts(\"{printed}\"); }}"),
        );
        // The same size and the same time of change.
        rig.sh("touch -d @1000000000 a.c").exits(0);
        rig.expect(verdict, "pack a.c");
    }
}

fn folders_executables_and_scripts_are_taken(rig: &Rig) {
    let main = "#include <stdio.h>\n#include \"lib/add.h\"\n\
        int main(void) { int a, b; scanf(\"%d %d\", &a, &b); printf(\"%d\", add(a, b)); }";
    sums(rig)
        .write("folder/main.c", main)
        .write("folder/lib/add.h", "int add(int, int);")
        .write(
            "folder/lib/add.c",
            "int add(int a, int b) { return a + b; }",
        )
        .write("sum.c", SUM_C)
        .write("script", "#!/bin/sh\nread a b\necho $((a + b))\n")
        .write("scripts/sum.c", SUM_C)
        .write("scripts/build", "#!/bin/sh\ncc sum.c -o run\n");
    rig.sh("cc sum.c -o ready && chmod 644 ready").exits(0);
    for submission in ["folder", "ready", "script", "scripts"] {
        rig.expect("AC", &format!("pack {submission}"));
    }
}

fn sources_may_come_from_windows(rig: &Rig) {
    rig.pack(&[("", "да\n")]);
    let sources = [
        (
            "c",
            "#include <stdio.h>\r\n#define WORD \\\r\n\"да\"\r\nint main(void) { puts(WORD); }\r\n",
        ),
        ("sh", "#!/bin/sh\r\nif true; then\r\necho да\r\nfi\r\n"),
    ];
    for (extension, text) in sources {
        let marked = format!("\u{feff}{text}");
        let forms: [Vec<u8>; 4] = [
            text.into(),
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.into(),
            encoding_rs::WINDOWS_1251.encode(text).0.into(),
        ];
        for bytes in forms {
            rig.write(&format!("a.{extension}"), bytes);
            rig.expect("AC", &format!("pack a.{extension}"));
        }
    }
}

fn named_files_are_found_in_the_source(rig: &Rig) {
    let reopen = r#"{ freopen("input.txt", "r", stdin); freopen("output.txt", "w", stdout);"#;
    sums(rig).write("files.c", SUM_C.replacen('{', reopen, 1));
    rig.expect("AC", "pack files.c");
    rig.expect(
        "AC",
        "pack files.c --input-file input.txt --output-file output.txt",
    );
}

#[test]
#[ignore = "needs Python, user namespaces and Landlock"]
fn python_is_checked_before_any_test_and_may_import_its_neighbours() {
    for rig in every_setting() {
        sums(&rig)
            .write("open.py", "a = 1\nprint((a)\n")
            .write(
                "folder/main.py",
                "import adding\nprint(adding.add(input()))",
            )
            .write(
                "folder/adding.py",
                "def add(line): return sum(map(int, line.split()))",
            )
            .write("script", "#!/usr/bin/env python3\r\nprint(3)\r\n");
        let submission = rig.expect("CE", "pack open.py");
        assert_says(&submission["message"], "open.py\", line 2");
        assert_eq!(verdicts(&submission).replace("SKIPPED", ""), "");
        rig.expect("AC", "pack folder");
        rig.expect("AC", "pack script");
    }
}

#[test]
#[ignore = "needs a JDK, user namespaces and Landlock"]
fn java_may_lie_in_a_package() {
    let main = "package contest.a;\npublic class Task { public static void main(String[] a) { System.out.println(VALUE); } }";
    for rig in both_levels() {
        sums(&rig)
            .write("lone.java", main.replace("VALUE", "3"))
            .write(
                "tree/contest/a/Task.java",
                main.replace("VALUE", "util.Sum.get()"),
            )
            .write(
                "tree/util/Sum.java",
                "package util; public class Sum { public static int get() { return 3; } }",
            );
        rig.expect("AC", "pack lone.java");
        rig.expect("AC", "pack tree");
    }
}

#[test]
#[ignore = "needs g++ with its sanitizers, user namespaces and Landlock"]
fn sanitizers_show_their_reports() {
    let source = "#include <cstdio>\nint main() { int n; scanf(\"%d\", &n); int *a = new int[4]();\n\
        if (n == 1) { delete[] a; } printf(\"%d\", a[n % 4] + n + n); }";
    for rig in both_levels() {
        rig.pack(&[("0", "0"), ("1", "2"), ("2000000000", "0")])
            .write("a.cpp", source);
        let submission = rig.grade("pack a.cpp --sanitize --all");
        assert_eq!(verdicts(&submission), "AC RTE RTE", "{submission:#}");
        assert_says(&submission["tests"][1]["stderr"], "heap-use-after-free");
        assert_says(&submission["tests"][1]["stderr"], ".cpp:3");
        assert_says(&submission["tests"][2]["stderr"], "signed integer overflow");
    }
}

#[test]
#[ignore = "needs g++, user namespaces and Landlock"]
fn the_precompiled_header_keeps_the_meaning_of_macros_above_it() {
    let source = |above: &str, number: u32| {
        format!(
            "{above}#include <bits/stdc++.h>\nint main() {{ assert({number} < 0); std::cout << 3; }}"
        )
    };
    for rig in both_levels() {
        sums(&rig).write(
            "quiet.cpp",
            source("#define NDEBUG\n#include <cassert>\n", 0),
        );
        // Three builds are enough for jury to make the header first.
        for number in 1..=3 {
            rig.write(&format!("{number}.cpp"), source("", number));
        }
        let checked = "#define _GLIBCXX_DEBUG\n#include <bits/stdc++.h>\n\
            int main() { std::vector<int> a(1); a.reserve(9); a[1] = 1; std::cout << 3; }";
        rig.write("checked.cpp", checked);
        let document = rig
            .grade_after("", "pack 1.cpp 2.cpp 3.cpp quiet.cpp checked.cpp")
            .json();
        let submissions = document["submissions"].as_array().unwrap();
        let all: Vec<String> = submissions.iter().map(verdicts).collect();
        assert_eq!(all, ["RTE", "RTE", "RTE", "AC", "RTE"], "{document:#}");
        let headers = rig.path(concat!("cache/jury/", env!("JURY_EDITION"), "/headers"));
        let mut folders = fs::read_dir(headers).unwrap().flatten();
        assert!(folders.any(|folder| folder.path().join("all.h.gch").exists()));
    }
}
