//! What stands in for AV1 on 32-bit ARM, where its decoder needs an unstable compiler.

use super::Decoder;
use crate::media::{
    fault::{Fault, Outcome},
    raster::Yuv,
};

pub enum Av1 {}

impl Av1 {
    pub fn new(_settings: &[u8]) -> Outcome<Self> {
        Err(Fault::unsupported("this build has no AV1 decoder"))
    }
}

impl Decoder for Av1 {
    fn decode(&mut self, _: Vec<u8>) -> Outcome<Option<Yuv>> {
        match *self {}
    }
}
