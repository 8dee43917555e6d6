//! Finding toolchains: the user's own table, shims, and tools that are missing or broken.

use super::rig::{Rig, first_submission};
use crate::support::SUM_C;

in_every_setting!(
    a_user_adds_and_overrides_languages,
    a_shim_is_seen_through_and_not_charged,
    a_missing_or_broken_compiler_is_never_ce,
);

const TABLE: &str = "config/jury/languages.toml";

fn a_user_adds_and_overrides_languages(rig: &Rig) {
    rig.pack(&[("", "3")]).write("a.text", "3").write(
        "a.c",
        "#include <stdio.h>\nint main(void) { printf(\"%d\", ANSWER); }",
    );
    rig.expect("CE", "pack a.c");
    rig.write(
        TABLE,
        "[text]\nextensions = ['text']\nrun = 'cat {folder}/{entry}'\n\
         [c]\nbuild = 'cc -DANSWER=3 {sources} -o program'",
    );
    assert_eq!(rig.expect("AC", "pack a.text")["language"], "text");
    rig.expect("AC", "pack a.c");
}

fn a_shim_is_seen_through_and_not_charged(rig: &Rig) {
    // The shim takes longer than a run may, and the tool must not see the rest of its home.
    let shim = "#!/bin/sh\necho >>\"$HOME/calls\"; sleep 1.5\nexec \"$HOME/.manager/1.0/bin/tool\" \"$@\"\n";
    let tool = "#!/bin/sh\nif [ \"$1\" = --where ]; then echo \"$0\"; else . \"$1\"; fi\n";
    let source = format!("cat {:?} || echo 3", rig.path("home/secret"));
    rig.pack(&[("", "3"), ("", "3")])
        .write("home/.manager/shims/tool", shim)
        .write("home/.manager/1.0/bin/tool", tool)
        .write("home/secret", "canary")
        .write("a.tool", source)
        .write(
            TABLE,
            "[tool]\nextensions = ['tool']\nrun = 'tool {folder}/{entry}'\nlocate = '--where'",
        );
    rig.sh("chmod -R u+x home/.manager; sh a.tool")
        .says("canary");
    let prelude = "export HOME=$PWD/home PATH=$PWD/home/.manager/shims:$PATH";
    for _ in 0..2 {
        rig.grade_after(prelude, "pack a.tool --time-limit 300ms")
            .exits(0);
    }
    assert_eq!(rig.read("home/calls"), "\n");
}

fn a_missing_or_broken_compiler_is_never_ce(rig: &Rig) {
    rig.pack(&[("1 2", "3")]).write("sum.c", SUM_C);
    let run = rig
        .grade_after("PATH=$PWD/tools/bin", "pack sum.c")
        .exits(3)
        .says("apt install gcc");
    assert_eq!(first_submission(&run)["verdict"], "JE");

    rig.write(
        "tools/bin/gcc",
        "#!/bin/sh\necho 'cannot find cc1' >&2; exit 1\n",
    );
    let prelude = "chmod +x tools/bin/gcc; PATH=$PWD/tools/bin:$PATH";
    let run = rig
        .grade_after(prelude, "pack sum.c")
        .exits(3)
        .says("cannot find cc1");
    assert_eq!(first_submission(&run)["verdict"], "JE");
    rig.expect("AC", "pack sum.c");
}
