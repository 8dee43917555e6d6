//! What init.yml and DMOJ itself ask of a submission: its files, and the form of a Java source.

use crate::formats::common::yaml::Yaml;
use crate::infer::pack_files::PackFiles;
use crate::model::{Io, JavaRule, Result, SubmissionRules};

pub(super) fn add_java_rules(files: &PackFiles, config: &Yaml, rules: &mut SubmissionRules) {
    rules.java = vec![
        JavaRule::PublicClass,
        JavaRule::NoPackage,
        JavaRule::NoUnsafe,
    ];
    for hint in config.items_of("hints") {
        if hint.is("nobigmath") {
            rules.java.push(JavaRule::NoBigMath);
        // Java always prints UTF-8 here, which is what `unicode` asks for.
        } else if !hint.is("unicode") {
            let help = "a Java verdict that depends on it may differ from DMOJ's";
            hint.report_unsupported(files, "this hint", help);
        }
    }
}

/// A link to a standard stream is a second name for the input or the output.
pub(super) fn add_symlinks(config: &Yaml, rules: &mut SubmissionRules) -> Result<()> {
    let links = config.get("symlinks").map_or(Ok(&[][..]), Yaml::entries)?;
    for (name, target) in links {
        let file = match target.text()? {
            "/dev/stdin" | "/dev/fd/0" | "/proc/self/fd/0" => Some(&mut rules.optional_input_file),
            "/dev/stdout" | "/dev/fd/1" | "/proc/self/fd/1" => {
                Some(&mut rules.optional_output_file)
            }
            _ => None,
        };
        let Some(file) = file.filter(|it| it.is_none() && config.get("interactive").is_none())
        else {
            return Err(target.error("of `symlinks`, jury follows one to /dev/stdin and one to /dev/stdout, in a problem without an interactor; remove this one"));
        };
        *file = Io::file_name(name.text()?).map_err(|message| name.error(message))?;
    }
    Ok(())
}
