//! Pictures and words in, vectors out, by the SigLIP 2 model. This layer knows no library.

mod convert;
mod kernels;
mod learning;
mod pictures;
mod safetensors;
mod sketches;
mod tokenizer;
mod transformer;
mod vector;

use std::{
    fs::File,
    io::{self, Read, Seek, SeekFrom},
    path::Path,
};

use serde::{Deserialize, Serialize};

pub use self::{
    convert::convert,
    learning::{Example, FEW, Label, Teacher},
    pictures::PictureEncoder,
    sketches::Sketches,
    vector::Vector,
};
use self::{
    kernels::{Kernels, floats},
    tokenizer::Tokenizer,
    transformer::{Layer, Normed, Shape, Workspace},
};

/// The two files of the makers' that are needed.
pub const WEIGHTS: &str = "model.safetensors";
pub const TOKENIZER: &str = "tokenizer.model";

/// How our file begins. Then come the tokenizer, the word table, the text half, the picture half,
/// [`Contents`] as JSON, and the length of that in two bytes.
const MAGIC: &[u8; 20] = b"pocketbooru model 1\n";

#[derive(Serialize, Deserialize)]
pub struct Contents {
    pub name: String,
    /// The vectors of models with different ids cannot be compared.
    pub id: String,
    pictures: Shape,
    text: Shape,
    /// The side of a patch, in pixels.
    patch: usize,
    /// How many the tokenizer has.
    pieces: usize,
    words_start: u64,
    text_start: u64,
    pictures_start: u64,
}

impl Contents {
    fn is_possible(&self) -> bool {
        let patches = self.pictures.positions;
        self.pictures.is_possible()
            && self.text.is_possible()
            && patches.isqrt().pow(2) == patches
            && (1..=32).contains(&self.patch)
            && self.pieces < 1 << 22
    }
}

/// The open file of a model. None of it is in memory.
pub struct Model {
    file: File,
    pub contents: Contents,
}

impl Model {
    pub fn open(path: &Path) -> io::Result<Self> {
        let mut file = File::open(path)?;
        let (mut magic, mut length) = ([0; MAGIC.len()], [0; 2]);
        file.read_exact(&mut magic)?;
        file.seek(SeekFrom::End(-2))?;
        file.read_exact(&mut length)?;
        let mut json = vec![0; u16::from_le_bytes(length).into()];
        file.seek(SeekFrom::End(-2 - json.len() as i64))?;
        file.read_exact(&mut json)?;
        let contents = serde_json::from_slice(&json).ok();
        let contents = contents.filter(|it: &Contents| magic == *MAGIC && it.is_possible());
        let contents = contents.ok_or_else(|| io::Error::other("it is damaged"))?;
        Ok(Self { file, contents })
    }

    /// The name of the vector instructions that it runs on here.
    pub fn instructions() -> &'static str {
        Kernels::best().name
    }

    pub fn load_picture_encoder(&mut self) -> io::Result<PictureEncoder> {
        self.file
            .seek(SeekFrom::Start(self.contents.pictures_start))?;
        PictureEncoder::read(&mut self.file, self.contents.pictures, self.contents.patch)
    }

    pub fn tokens(&mut self, phrases: &[String]) -> io::Result<Vec<Vec<u32>>> {
        let mut tokenizer = Tokenizer(vec![Default::default(); self.contents.pieces]);
        self.file.seek(SeekFrom::Start(MAGIC.len() as u64))?;
        self.file.read_exact(tokenizer.0.as_flattened_mut())?;
        let tokens = |phrase: &String| tokenizer.tokens(phrase, self.contents.text.positions);
        Ok(phrases.iter().map(tokens).collect())
    }

    /// The text half passes through memory a layer at a time, and of the word table only the rows
    /// that are needed.
    pub fn encode_phrases(&mut self, phrases: &[String]) -> io::Result<Vec<Vector>> {
        let (shape, mut work) = (self.contents.text, Workspace::new(Kernels::best()));
        let tokens = self.tokens(phrases)?;
        let states = tokens.iter().map(|tokens| self.words(tokens));
        let mut states = states.collect::<io::Result<Vec<_>>>()?;
        self.file.seek(SeekFrom::Start(self.contents.text_start))?;
        let positions = floats::read(&mut self.file, shape.positions * shape.width)?;
        for (state, position) in states.iter_mut().flatten().zip(positions.iter().cycle()) {
            *state += position;
        }
        for _ in 0..shape.layers {
            let layer = Layer::read(&mut self.file, shape)?;
            states.iter_mut().for_each(|it| work.run(&layer, it));
        }
        let head = Normed::read(&mut self.file, shape.width, self.contents.pictures.width)?;
        let vectors = states.iter().map(|states| {
            work.project(&head, &states[states.len() - shape.width..]);
            Vector::new(work.projected.clone())
        });
        Ok(vectors.collect())
    }

    fn words(&mut self, tokens: &[u32]) -> io::Result<Vec<f32>> {
        let (mut values, mut row) = (Vec::new(), vec![0; self.contents.text.width]);
        for &token in tokens {
            let start = u64::from(token) * (4 + row.len() as u64);
            self.file.seek(SeekFrom::Start(
                self.contents.words_start.saturating_add(start),
            ))?;
            let step = floats::read(&mut self.file, 1)?[0];
            self.file.read_exact(&mut row)?;
            values.extend(row.iter().map(|it| f32::from(it.cast_signed()) * step));
        }
        Ok(values)
    }
}
