//! Holds a submission to what its pack allows: the languages, and the form of a Java source.

use super::code_text::{C_SPANS, tokens, without_comments};
use super::source::Source;
use crate::model::{JavaRule, SubmissionRules};

const CLASS_MODIFIERS: [&str; 3] = ["strictfp", "abstract", "final"];

impl Source {
    /// Why a pack with these rules does not take this program.
    pub(crate) fn refusal(&self, rules: &SubmissionRules) -> Option<String> {
        self.language
            .refusal(&rules.languages)
            .or_else(|| self.broken_java_rule(&rules.java).map(str::to_owned))
    }

    fn broken_java_rule(&self, rules: &[JavaRule]) -> Option<&'static str> {
        if self.language.id != "java" || rules.is_empty() {
            return None;
        }
        let code = without_comments(&String::from_utf8_lossy(self.entry_text()), &C_SPANS);
        let mut words = tokens(&code);
        words.retain(|it| !CLASS_MODIFIERS.contains(it));
        let has = |wanted: &[&str]| words.windows(wanted.len()).any(|it| it == wanted);
        rules.iter().find_map(|rule| match rule {
            JavaRule::PublicClass => (!has(&["public", "class"]))
                .then_some("this problem's judge needs a public class; write `public class`"),
            JavaRule::NoPackage => has(&["package"])
                .then_some("this problem's judge allows no `package` line; remove it"),
            JavaRule::NoUnsafe => (has(&["sun", ".", "misc"]) && has(&["Unsafe"]))
                .then_some("this problem's judge does not allow sun.misc.Unsafe; do without it"),
            JavaRule::NoBigMath => {
                // An import alone makes no number.
                let is_used = |it: &[&str]| {
                    matches!(it[0], "BigInteger" | "BigDecimal") && matches!(it[1], "(" | ".")
                        || matches!(it[0], "nextBigInteger" | "nextBigDecimal")
                };
                words.windows(2).any(is_used).then_some(
                    "this problem does not allow BigInteger or BigDecimal (`nobigmath`); do without them",
                )
            }
        })
    }
}
