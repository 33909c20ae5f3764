//! Dividing a phrase into the model's tokens, as SentencePiece's byte-pair encoding does.

use std::io;

/// The hash of a piece's text, its number and its score. A table of them is sorted.
type Entry = [u8; 16];

const PAD: u32 = 0;
const END: u32 = 1;
/// The score of a piece, such as `<table>`, that is taken whole wherever it occurs.
const WHOLE: f32 = f32::INFINITY;
/// In characters, of such a piece that has no white space.
const LONGEST_WHOLE: usize = 16;

pub struct Tokenizer(pub Vec<Entry>);

impl Tokenizer {
    /// Reads `tokenizer.model`, a protocol buffer.
    pub fn parse(file: &[u8]) -> io::Result<Self> {
        let refusal = || io::Error::other("its tokenizer.model is not that of SigLIP 2");
        let mut entries = Vec::new();
        let pieces = fields(file).ok_or_else(refusal)?;
        for ((_, piece), number) in pieces.into_iter().filter(|it| it.0 == 1).zip(0_u32..) {
            let parts = fields(piece).ok_or_else(refusal)?;
            let part = |wanted| parts.iter().find(|it| it.0 == wanted).map(|it| it.1);
            let score = part(2)
                .and_then(|it| it.try_into().ok())
                .map_or(0.0, f32::from_le_bytes);
            let (text, score) = match (part(1).ok_or_else(refusal)?, part(3)) {
                (text, None | Some([1])) => (text.to_vec(), score),
                (text, Some([4])) => (text.to_vec(), WHOLE),
                (text, Some([6])) => {
                    let digits = text.get(3..5).and_then(|it| hex::decode(it).ok());
                    (byte_name(digits.ok_or_else(refusal)?[0]).to_vec(), score)
                }
                _ => continue,
            };
            let entry = [
                &hash(&text)[..],
                &number.to_le_bytes(),
                &score.to_le_bytes(),
            ]
            .concat();
            entries.extend(Entry::try_from(entry));
        }
        entries.sort_unstable();
        let tokenizer = Self(entries);
        let has_bytes = (0..=u8::MAX).all(|byte| tokenizer.find(&byte_name(byte)).is_some());
        has_bytes.then_some(tokenizer).ok_or_else(refusal)
    }

    /// Exactly `count` tokens: the phrase is cut short or padded. The model knows no capitals.
    pub fn tokens(&self, phrase: &str, count: usize) -> Vec<u32> {
        let text = Vec::from_iter(phrase.split_whitespace())
            .join("▁")
            .to_lowercase();
        let mut tokens = Vec::new();
        for piece in self.pieces(&text[..text.floor_char_boundary(count * 16)]) {
            match self.find(piece.as_bytes()) {
                Some((number, _)) => tokens.push(number),
                None => tokens.extend(
                    piece
                        .bytes()
                        .filter_map(|it| Some(self.find(&byte_name(it))?.0)),
                ),
            }
        }
        tokens.truncate(count - 1);
        tokens.push(END);
        tokens.resize(count, PAD);
        tokens
    }

    /// Joins the two neighbours that make the piece with the highest score, for as long as any do.
    fn pieces<'a>(&self, text: &'a str) -> Vec<&'a str> {
        let score = |start: usize, end: usize| Some(self.find(&text.as_bytes()[start..end])?.1);
        // Where each piece starts and ends, and whether it may be joined.
        let (mut pieces, mut start) = (Vec::new(), 0);
        while start < text.len() {
            let ends = text[start..]
                .char_indices()
                .map(|(at, it)| start + at + it.len_utf8());
            let ends = Vec::from_iter(ends.take(LONGEST_WHOLE));
            let whole = ends.iter().rfind(|&&end| score(start, end) == Some(WHOLE));
            let end = *whole.unwrap_or(&ends[0]);
            pieces.push((start, end, whole.is_none()));
            start = end;
        }
        let joined = |pair: &[(usize, usize, bool)]| match pair {
            [(start, _, true), (_, end, true), ..] => score(*start, *end),
            _ => None,
        };
        let mut scores = Vec::from_iter((0..pieces.len()).map(|at| joined(&pieces[at..])));
        while let Some((at, _)) = (scores.iter().enumerate().rev())
            .filter_map(|(at, score)| Some((at, (*score)?)))
            .max_by(|a, b| a.1.total_cmp(&b.1))
        {
            pieces[at].1 = pieces.remove(at + 1).1;
            scores.remove(at + 1);
            for at in at.saturating_sub(1)..=at {
                scores[at] = joined(&pieces[at..]);
            }
        }
        pieces
            .iter()
            .map(|&(start, end, _)| &text[start..end])
            .collect()
    }

    fn find(&self, text: &[u8]) -> Option<(u32, f32)> {
        let hash = hash(text);
        let entry = &self.0[self.0.binary_search_by(|it| it[..8].cmp(&hash)).ok()?];
        let (parts, _) = entry.as_chunks();
        Some((u32::from_le_bytes(parts[2]), f32::from_le_bytes(parts[3])))
    }
}

/// What stands for a byte of a character that is no piece. No text has it, since it is not UTF-8.
fn byte_name(byte: u8) -> [u8; 2] {
    [0xff, byte]
}

fn hash(text: &[u8]) -> [u8; 8] {
    blake3::hash(text).as_bytes().as_chunks().0[0]
}

/// The numbers and the bytes of a message's fields.
fn fields(mut message: &[u8]) -> Option<Vec<(usize, &[u8])>> {
    let length = |bytes: &[u8]| Some(bytes.iter().position(|&it| it < 0x80)? + 1);
    let number = |bytes: &mut &[u8]| {
        let digits = bytes.split_off(..length(bytes)?)?.iter().rev();
        Some(digits.fold(0, |sum, &it| sum << 7 | usize::from(it & 0x7f)))
    };
    let mut fields = Vec::new();
    while !message.is_empty() {
        let key = number(&mut message)?;
        let size = match key & 7 {
            0 => length(message)?,
            1 => 8,
            2 => number(&mut message)?,
            5 => 4,
            _ => return None,
        };
        fields.push((key >> 3, message.split_off(..size)?));
    }
    Some(fields)
}
