//! Measures the size of a test and of its numbers, from the text alone.

/// A longer word is a string of digits, and not a number.
const MAX_DIGITS: usize = 20;
/// A longer word in an answer is data, and not a verdict such as `impossible`.
const MAX_WORD_BYTES: usize = 16;

/// The magnitudes in one test.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct Profile {
    /// How many numbers and other characters the input has.
    pub size: u128,
    pub number: u128,
    /// The sums of the positive and of the negative numbers.
    pub sums: [u128; 2],
    /// The product of the two largest numbers.
    pub product: u128,
    /// The largest number in the answer.
    pub answer: u128,
}

impl Profile {
    pub(super) fn new(input: &[u8], answer: &[u8]) -> Self {
        let (mut profile, mut second) = (Self::default(), 0);
        for word in input.split(u8::is_ascii_whitespace) {
            let Some(number) = magnitude(word) else {
                profile.size += word.len() as u128;
                continue;
            };
            profile.size += 1;
            profile.sums[usize::from(word[0] == b'-')] += number;
            second = second.max(number.min(profile.number));
            profile.number = profile.number.max(number);
        }
        let answers = answer.split(u8::is_ascii_whitespace).filter_map(magnitude);
        Self {
            product: profile.number.saturating_mul(second),
            answer: answers.max().unwrap_or(0),
            ..profile
        }
    }
}

/// What an answer starts with.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum AnswerKind {
    /// Whether the number is negative, and about how many bits it has.
    Number(bool, u32),
    /// The length of a word tells `YES` from `NO`, and gives few kinds where the word is data.
    Word(usize),
}

impl AnswerKind {
    pub(super) fn of(answer: &[u8]) -> Self {
        let mut words = answer.split(u8::is_ascii_whitespace);
        let first = words.next().unwrap_or_default();
        match magnitude(first) {
            Some(number) => Self::Number(first[0] == b'-', bits(bits(number).into())),
            None => Self::Word(first.len().min(MAX_WORD_BYTES)),
        }
    }
}

pub(super) fn bits(number: u128) -> u32 {
    u128::BITS - number.leading_zeros()
}

/// Returns the whole part of a number, without its sign.
pub(super) fn magnitude(word: &[u8]) -> Option<u128> {
    let unsigned = word.strip_prefix(b"-").unwrap_or(word);
    let (whole, rest) =
        unsigned.split_at(unsigned.iter().take_while(|it| it.is_ascii_digit()).count());
    let is_number = matches!(rest, [] | [b'.', b'0'..=b'9', ..])
        && (1..=MAX_DIGITS).contains(&whole.len())
        && !matches!(whole, [b'0', _, ..]);
    is_number.then(|| {
        whole
            .iter()
            .fold(0, |number, digit| number * 10 + u128::from(digit - b'0'))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_count_once_and_strings_by_their_length() {
        let expected = Profile {
            size: 4 + 3 + 4,
            number: 9,
            sums: [10, 9],
            product: 63,
            answer: 40,
        };
        assert_eq!(
            Profile::new(b"3 -9\r\n7.5 0 abc 0110\n", b"YES -40\n"),
            expected
        );
    }
}
