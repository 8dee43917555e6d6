//! Rules about the order of the characters in a string.

use fastrand::Rng;

use super::alphabet::Alphabet;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sequence {
    /// No character comes twice in a row.
    Changing,
    /// Each `)` closes an earlier `(`, and each `(` is closed. Other characters do not count.
    Balanced,
}

impl Sequence {
    pub(crate) const ALL: [Self; 2] = [Self::Changing, Self::Balanced];

    /// Its keyword in a description.
    pub(crate) fn word(self) -> &'static str {
        match self {
            Self::Changing => "changing",
            Self::Balanced => "balanced",
        }
    }

    pub(crate) fn holds(self, text: &[u8]) -> bool {
        match self {
            Self::Changing => text.windows(2).all(|pair| pair[0] != pair[1]),
            Self::Balanced => {
                let deepen = |depth: usize, letter: &u8| match letter {
                    b'(' => Some(depth + 1),
                    b')' => depth.checked_sub(1),
                    _ => Some(depth),
                };
                text.iter().try_fold(0, deepen) == Some(0)
            }
        }
    }

    /// Changes few characters so that the rule holds, if the alphabet and the length allow that.
    pub(super) fn mend(self, rng: &mut Rng, alphabet: Alphabet, text: &mut [u8]) {
        let mut other_than = |unwanted: &[u8]| {
            let mut letters = alphabet.letters();
            letters.retain(|it| !unwanted.contains(it));
            letters
                .get(rng.u32(..) as usize % letters.len().max(1))
                .copied()
        };
        match self {
            Self::Changing => {
                for at in 1..text.len() {
                    if text[at] == text[at - 1] {
                        text[at] = other_than(&text[at..=at]).unwrap_or(text[at]);
                    }
                }
            }
            Self::Balanced => {
                let mut brackets = Vec::from_iter(text.iter_mut().filter(|it| b"()".contains(it)));
                if brackets.len() % 2 == 1 {
                    let odd = brackets.pop().zip(other_than(b"()"));
                    odd.into_iter().for_each(|(place, letter)| *place = letter);
                }
                let (count, mut depth) = (brackets.len(), 0);
                for (at, bracket) in brackets.into_iter().enumerate() {
                    let opens = depth == 0 || *bracket == b'(' && depth < count - at;
                    (*bracket, depth) = if opens {
                        (b'(', depth + 1)
                    } else {
                        (b')', depth - 1)
                    };
                }
            }
        }
    }
}
