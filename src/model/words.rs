//! Dividing a text into words, in the form in which `text:` compares them.

use unicode_normalization::char::{decompose_compatible, is_combining_mark};

use super::fold;

/// Stands in the place of a word where no phrase may pass, as between two notes.
pub const BREAK: char = '¶';
/// In bytes. The rest of a longer word is left out.
const LONGEST_WORD: usize = 200;

/// The text's words with a space between each two, in lower case and without accents.
///
/// In a script that is written without spaces, each character is a word, so that a phrase finds
/// any run of them. An index holds the result: a change here needs an upgrade that builds it again.
pub fn words_of(text: &str) -> String {
    let mut words = Words::default();
    for character in fold(text).chars() {
        // What a character stands for may have capitals again, as with `№`.
        decompose_compatible(character, |part| {
            part.to_lowercase().for_each(|it| words.add(it));
        });
    }
    words.text
}

#[derive(Default)]
struct Words {
    text: String,
    /// Where the last word starts.
    start: usize,
    /// The last word is one character of a script without spaces.
    is_single: bool,
    /// A space or a sign has come since the last word.
    is_divided: bool,
    /// One of those signs ends a clause.
    ends_clause: bool,
}

impl Words {
    fn add(&mut self, character: char) {
        if is_accent(character) {
            return;
        }
        let is_attached = is_combining_mark(character) || is_hangul_ending(character);
        let is_single = !is_attached && stands_alone(character);
        if !(is_attached || is_single || character.is_alphanumeric()) {
            self.is_divided = true;
            self.ends_clause |= "、。,;:!?/".contains(character);
            return;
        }
        let goes_on = !self.is_divided && (is_attached || !(is_single || self.is_single));
        if !goes_on {
            if self.ends_clause && self.is_single && is_single {
                self.text.extend([' ', BREAK]);
            }
            if !self.text.is_empty() {
                self.text.push(' ');
            }
            (self.start, self.is_single) = (self.text.len(), is_single);
            (self.is_divided, self.ends_clause) = (false, false);
        }
        if self.text.len() - self.start < LONGEST_WORD {
            match plain_letters(character) {
                Some(letters) => self.text.push_str(letters),
                None => self.text.push(character),
            }
        }
    }
}

/// Also Hebrew's and Arabic's optional vowels, and invisible characters. The marks of Indian
/// scripts and of kana make other letters, so they are not among these.
fn is_accent(character: char) -> bool {
    match character as u32 {
        0x300..=0x36f | 0x1ab0..=0x1aff | 0x1dc0..=0x1dff | 0x20d0..=0x20ff | 0xfe20..=0xfe2f => {
            true
        }
        0x591..=0x5c7 | 0x64b..=0x65f | 0x670 => is_combining_mark(character),
        0xad | 0x640 | 0x200c | 0x200d | 0xfe00..=0xfe0f | 0xe0100..=0xe01ef => true,
        _ => false,
    }
}

/// The vowel or the last consonant of a Korean syllable.
fn is_hangul_ending(character: char) -> bool {
    matches!(character as u32, 0x1160..=0x11ff)
}

fn stands_alone(character: char) -> bool {
    match character as u32 {
        // Thai, Lao, Burmese, Korean and Khmer
        0xe00..=0xeff | 0x1000..=0x109f | 0x1100..=0x115f | 0x1780..=0x17ff
        // Chinese and Japanese
        | 0x3005..=0x9fff | 0xf900..=0xfaff | 0x20000..=0x3ffff => character.is_alphanumeric(),
        // Emoji
        0x1f300..=0x1faff => true,
        _ => false,
    }
}

/// For the letters that Unicode does not take apart.
fn plain_letters(character: char) -> Option<&'static str> {
    Some(match character {
        'æ' => "ae",
        'đ' | 'ð' => "d",
        'ħ' => "h",
        'ı' => "i",
        'ł' => "l",
        'ø' => "o",
        'œ' => "oe",
        'þ' => "th",
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_lose_their_case_accents_and_dividers() {
        for (text, words) in [
            ("2019-07_Beach_trip.JPG", "2019 07 beach trip jpg"),
            ("Café, Cafe\u{301}!", "cafe cafe"),
            ("Łódź Tromsø İzmir Straße", "lodz tromso izmir strasse"),
            ("ЁЛКА Ἀθῆναι", "елка αθηναι"),
            ("ＩＭＧ１２ ﬁne", "img12 fine"),
            ("東京タワー2019年", "東 京 タ ワ ー 2019 年"),
            ("関東、京都", "関 東 ¶ 京 都"),
            ("ｶﾞガカ", "カ\u{3099} カ\u{3099} カ"),
            ("किताब", "किताब"),
            ("cat🐱", "cat 🐱"),
            ("^_^ \"*\" ¶", ""),
        ] {
            assert_eq!(words_of(text), words, "{text}");
        }
    }
}
