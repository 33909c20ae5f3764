//! A HEIF picture as a grid of coded tiles, of which one row is in memory at a time.

use heifer::heifer_isobmff::boxes::{ColorInfo, Property};
use heifer::heifer_isobmff::{HeifFile, ItemId};

use crate::media::fault::{Fault, Outcome, Required};
use crate::media::format::video::{Av1, Decoder, hevc_picture};
use crate::media::limits;
use crate::media::raster::{Cicp, Size, Yuv};

pub struct Tiles<'a> {
    heif: &'a HeifFile<'a>,
    id: ItemId,
    /// Row by row. A picture that is no grid is its own only tile.
    tiles: Vec<ItemId>,
    columns: usize,
    tile_size: Size,
    band: Vec<Yuv>,
    band_index: Option<usize>,
}

impl<'a> Tiles<'a> {
    pub fn new(heif: &'a HeifFile<'a>, id: ItemId) -> Outcome<Self> {
        let sources = heif.referenced_items(id, b"dimg").to_vec();
        let (tiles, columns) = match &heif.item(id)?.item_type.0 {
            b"grid" => (sources, usize::from(heif.grid(id)?.columns).max(1)),
            // Another picture, only framed differently.
            b"iden" => (sources, 1),
            _ => (vec![id], 1),
        };
        let (width, height) = heif
            .image_size(*tiles.first().required("tiles")?)?
            .required("a size")?;
        let tile_size = limits::check_size(Size { width, height })?;
        Ok(Self {
            heif,
            id,
            tiles,
            columns,
            tile_size,
            band: Vec::new(),
            band_index: None,
        })
    }

    /// An estimate: the planes of a row of tiles, and the decoder's work on one.
    pub fn memory(&self) -> u64 {
        (16 << 20) + self.tile_size.pixels() * (self.columns as u64 + 1) * 6
    }

    /// How the tiles that were last decoded encode colour.
    pub fn cicp(&self) -> Cicp {
        self.band.first().map(|tile| tile.cicp).unwrap_or_default()
    }

    /// One row of pixels, across all tiles. Rows should be asked for from the top down.
    pub fn row(&mut self, y: u32) -> Outcome<Vec<[u8; 3]>> {
        let Size { width, height } = self.tile_size;
        let index = (y / height) as usize;
        if self.band_index != Some(index) {
            self.band.clear();
            let ids = self
                .tiles
                .chunks(self.columns)
                .nth(index)
                .required("some of its tiles")?;
            self.band = ids
                .iter()
                .map(|&id| self.decode(id))
                .collect::<Outcome<_>>()?;
            self.band_index = Some(index);
        }
        let mut row = vec![[0; 3]; width as usize * self.band.len()];
        for (tile, pixels) in self.band.iter().zip(row.chunks_mut(width as usize)) {
            tile.write_rgb(y % height, pixels);
        }
        Ok(row)
    }

    fn decode(&self, id: ItemId) -> Outcome<Yuv> {
        let data = self.heif.item_data(id)?;
        let mut tile = match &self.heif.item(id)?.item_type.0 {
            b"hvc1" => hevc_picture(
                self.heif
                    .hevc_config(id)?
                    .required("its codec's settings")?,
                &data,
            )?,
            b"av01" => Av1::new(&[])?
                .decode(data.into_owned())?
                .required("a picture")?,
            _ => return Err(Fault::unsupported("it is coded in neither HEVC nor AV1")),
        };
        if tile.size.width < self.tile_size.width || tile.size.height < self.tile_size.height {
            return Err(Fault::broken("a tile is smaller than it claims"));
        }
        // What the container says overrules the codec, the range included.
        if let Some(stated) = self.stated_cicp(id).or_else(|| self.stated_cicp(self.id)) {
            tile.cicp = Cicp {
                full_range: stated.full_range,
                ..stated.or(tile.cicp)
            };
        }
        Ok(tile)
    }

    fn stated_cicp(&self, id: ItemId) -> Option<Cicp> {
        self.heif
            .item_properties(id)
            .ok()?
            .find_map(|property| match *property {
                Property::Color(ColorInfo::Nclx {
                    primaries,
                    transfer,
                    matrix,
                    full_range,
                }) => Some(Cicp {
                    primaries,
                    transfer,
                    matrix,
                    full_range,
                }),
                _ => None,
            })
    }
}
