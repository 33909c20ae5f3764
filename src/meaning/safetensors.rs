//! Reading the makers' file of weights, a tensor at a time.

use std::{
    collections::HashMap,
    fs::File,
    io::{self, BufReader, Read, Seek, SeekFrom},
};

use serde::Deserialize;

use super::kernels::floats;

const LONGEST_HEADER: u64 = 16 << 20;

#[derive(Default, Deserialize)]
#[serde(default)]
struct Tensor {
    dtype: String,
    shape: Vec<usize>,
    data_offsets: (u64, u64),
}

pub struct Tensors {
    file: File,
    /// Where the header ends.
    start: u64,
    tensors: HashMap<String, Tensor>,
}

impl Tensors {
    pub fn open(mut file: File) -> io::Result<Self> {
        let mut length = [0; 8];
        file.read_exact(&mut length)?;
        let length = u64::from_le_bytes(length).min(LONGEST_HEADER);
        let tensors: HashMap<_, Tensor> =
            serde_json::from_reader(BufReader::new((&file).take(length)))
                .map_err(|_| io::Error::other("its model.safetensors is not in that format"))?;
        let size = file.metadata()?.len().saturating_sub(8 + length);
        if tensors.values().any(|it| it.data_offsets.1 > size) {
            return Err(io::Error::other("its model.safetensors is cut short"));
        }
        Ok(Self {
            file,
            start: 8 + length,
            tensors,
        })
    }

    pub fn has(&self, name: &str) -> bool {
        self.tensors.contains_key(name)
    }

    /// A tensor's length along one axis.
    pub fn length(&self, name: &str, axis: usize) -> io::Result<usize> {
        let length = self.tensors.get(name).and_then(|it| it.shape.get(axis));
        length
            .copied()
            .ok_or_else(|| io::Error::other(format!("it has no `{name}`")))
    }

    /// The bytes of a tensor that must have `count` floats.
    pub fn stream(&self, name: &str, count: usize) -> io::Result<BufReader<&File>> {
        let tensor = self.tensors.get(name).filter(|it| {
            let (start, end) = it.data_offsets;
            it.dtype == "F32" && end.checked_sub(start) == (count as u64).checked_mul(4)
        });
        let tensor = tensor.ok_or_else(|| {
            io::Error::other(format!("it has no `{name}` of {count} 32-bit floats"))
        })?;
        (&self.file).seek(SeekFrom::Start(self.start + tensor.data_offsets.0))?;
        Ok(BufReader::with_capacity(1 << 18, &self.file))
    }

    pub fn read(&self, name: &str, count: usize) -> io::Result<Vec<f32>> {
        floats::read(&mut self.stream(name, count)?, count)
    }
}
