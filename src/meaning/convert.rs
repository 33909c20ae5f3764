//! Turning the makers' files into our one compact file, a tensor at a time.
//!
//! Each part is written in the order in which its `read` function takes it.

use std::{
    fs::{self, File},
    io::{self, BufWriter, Seek, Write},
    path::Path,
};

use serde_json::Value;

use super::{
    Contents, MAGIC, TOKENIZER, WEIGHTS,
    kernels::{Linear, PANEL, floats},
    safetensors::Tensors,
    tokenizer::Tokenizer,
    transformer::{HEAD, Shape},
};

const PICTURES: &str = "vision_model";
const TEXT: &str = "text_model";

/// Converts the model in `folder`, and gives it the name and the id. An error of the kind `Other`
/// says what is wrong with the model.
pub fn convert(folder: &Path, name: &str, id: &str, out: &File) -> io::Result<()> {
    let tokenizer = Tokenizer::parse(&fs::read(folder.join(TOKENIZER))?)?;
    let mut converter = Converter {
        tensors: Tensors::open(File::open(folder.join(WEIGHTS))?)?,
        out: BufWriter::with_capacity(1 << 20, out),
    };
    // Without one, the makers' library also assumes the base model's heads.
    let config = fs::read(folder.join("config.json")).unwrap_or_default();
    let config: Value = serde_json::from_slice(&config).unwrap_or_default();
    let pictures = converter.shape(PICTURES, &config["vision_config"])?;
    let text = converter.shape(TEXT, &config["text_config"])?;
    let patch = converter
        .tensors
        .length("vision_model.embeddings.patch_embedding.weight", 2)?;
    let mut contents = Contents {
        name: name.to_owned(),
        id: id.to_owned(),
        pictures,
        text,
        patch,
        pieces: tokenizer.0.len(),
        words_start: 0,
        text_start: 0,
        pictures_start: 0,
    };
    if !contents.is_possible() {
        return Err(io::Error::other(
            "its layers have sizes that are not supported",
        ));
    }
    converter.out.write_all(MAGIC)?;
    converter.out.write_all(tokenizer.0.as_flattened())?;
    contents.words_start = converter.out.stream_position()?;
    converter.words(text.width)?;
    contents.text_start = converter.out.stream_position()?;
    converter.text(text, pictures.width)?;
    contents.pictures_start = converter.out.stream_position()?;
    converter.pictures(pictures, patch)?;
    let contents = serde_json::to_vec(&contents)?;
    converter.out.write_all(&contents)?;
    converter
        .out
        .write_all(&(contents.len() as u16).to_le_bytes())?;
    converter.out.flush()
}

struct Converter<'a> {
    tensors: Tensors,
    out: BufWriter<&'a File>,
}

impl Converter<'_> {
    fn shape(&self, half: &str, config: &Value) -> io::Result<Shape> {
        let positions = format!("{half}.embeddings.position_embedding.weight");
        let up = |layer| format!("{half}.encoder.layers.{layer}.mlp.fc1.bias");
        let shape = Shape {
            width: self.tensors.length(&positions, 1)?,
            inner: self.tensors.length(&up(0), 0)?,
            layers: (0..)
                .take_while(|&layer| self.tensors.has(&up(layer)))
                .count(),
            positions: self.tensors.length(&positions, 0)?,
        };
        if config["num_attention_heads"].as_u64().unwrap_or(12) != (shape.width / HEAD) as u64 {
            let message = format!("its config.json does not give heads of attention {HEAD} wide");
            return Err(io::Error::other(message));
        }
        Ok(shape)
    }

    /// A row for each token: what a step is worth, and the steps.
    fn words(&mut self, width: usize) -> io::Result<()> {
        let name = "text_model.embeddings.token_embedding.weight";
        let count = self.tensors.length(name, 0)?;
        let mut source = self.tensors.stream(name, count.saturating_mul(width))?;
        for _ in 0..count {
            let mut row = floats::read(&mut source, width)?;
            let step = floats::largest_size(&row).max(1e-30) / 127.0;
            row.iter_mut().for_each(|it| *it = (*it / step).round());
            floats::write(&mut self.out, &[step])?;
            self.out.write_all(&Vec::from_iter(
                row.iter().map(|&it| (it as i8).cast_unsigned()),
            ))?;
        }
        Ok(())
    }

    fn text(&mut self, shape: Shape, outputs: usize) -> io::Result<()> {
        let positions = "text_model.embeddings.position_embedding.weight";
        self.copy(positions, shape.positions * shape.width)?;
        self.layers(TEXT, shape)?;
        self.norm("text_model.final_layer_norm", shape.width)?;
        self.linear(&["text_model.head"], shape.width, outputs)
    }

    fn pictures(&mut self, shape: Shape, patch: usize) -> io::Result<()> {
        let (width, depth) = (shape.width, 3 * patch * patch);
        let read = |name: &str, count| self.tensors.read(&format!("{PICTURES}.{name}"), count);
        let weights = read("embeddings.patch_embedding.weight", width * depth)?;
        let biases = read("embeddings.patch_embedding.bias", width)?;
        let mut positions = read(
            "embeddings.position_embedding.weight",
            shape.positions * width,
        )?;
        let probe = read("head.probe", width)?;
        let mut projections = read("head.attention.in_proj_weight", 3 * width * width)?;
        let mut projection_biases = read("head.attention.in_proj_bias", 3 * width)?;
        for panel in weights.chunks(PANEL * depth) {
            for input in 0..depth {
                floats::write(
                    &mut self.out,
                    &Vec::from_iter(panel.chunks(depth).map(|row| row[input])),
                )?;
            }
        }
        for (position, bias) in positions.iter_mut().zip(biases.iter().cycle()) {
            *position += bias;
        }
        floats::write(&mut self.out, &positions)?;
        self.layers(PICTURES, shape)?;
        let (query, others) = projection_biases.split_at_mut(width);
        for (query, row) in query.iter_mut().zip(projections.chunks(width)) {
            *query += row.iter().zip(&probe).map(|(a, b)| a * b).sum::<f32>();
        }
        floats::write(&mut self.out, query)?;
        self.norm("vision_model.post_layernorm", width)?;
        Linear::write(&mut self.out, &mut projections[width * width..], others)?;
        self.linear(&["vision_model.head.attention.out_proj"], width, width)?;
        self.perceptron("vision_model.head", "layernorm", shape)
    }

    fn layers(&mut self, half: &str, shape: Shape) -> io::Result<()> {
        for number in 0..shape.layers {
            let (layer, width) = (format!("{half}.encoder.layers.{number}"), shape.width);
            let [q, k, v, out] =
                ["q", "k", "v", "out"].map(|it| format!("{layer}.self_attn.{it}_proj"));
            self.norm(&format!("{layer}.layer_norm1"), width)?;
            self.linear(&[&q, &k, &v], width, width)?;
            self.linear(&[&out], width, width)?;
            self.perceptron(&layer, "layer_norm2", shape)?;
        }
        Ok(())
    }

    fn perceptron(&mut self, layer: &str, norm: &str, shape: Shape) -> io::Result<()> {
        self.norm(&format!("{layer}.{norm}"), shape.width)?;
        self.linear(&[&format!("{layer}.mlp.fc1")], shape.width, shape.inner)?;
        self.linear(&[&format!("{layer}.mlp.fc2")], shape.inner, shape.width)
    }

    fn norm(&mut self, name: &str, width: usize) -> io::Result<()> {
        self.copy(&format!("{name}.weight"), width)?;
        self.copy(&format!("{name}.bias"), width)
    }

    /// Several layers with the same input become one.
    fn linear(&mut self, names: &[&str], inputs: usize, outputs: usize) -> io::Result<()> {
        let (mut weights, mut biases) = (Vec::new(), Vec::new());
        for name in names {
            weights.extend(
                self.tensors
                    .read(&format!("{name}.weight"), inputs * outputs)?,
            );
            biases.extend(self.tensors.read(&format!("{name}.bias"), outputs)?);
        }
        Linear::write(&mut self.out, &mut weights, &biases)
    }

    fn copy(&mut self, name: &str, count: usize) -> io::Result<()> {
        floats::write(&mut self.out, &self.tensors.read(name, count)?)
    }
}
