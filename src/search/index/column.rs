//! A number for each id, in as few bytes as the largest of them needs.

use std::{io, sync::Arc};

use roaring::RoaringBitmap;

use super::file::{Input, Output, Saved};

/// How many neighbouring ids share their bounds.
pub const ZONE: usize = 64;
/// What a column reads as where it has no value.
pub const ABSENT: i64 = i64::MIN;

/// Cells are zigzag-coded and then raised by one, so that a zeroed cell is [`ABSENT`] and a cell
/// is widened by padding it. A column takes no room past its last value.
#[derive(Clone, Debug)]
pub struct Column {
    /// Of a cell, in bytes: 1, 2, 4 or 8.
    width: usize,
    cells: Vec<u8>,
    /// For each zone, the lowest and highest value that it has ever had, or [`ABSENT`] twice.
    bounds: Vec<[i64; 2]>,
}

impl Default for Column {
    fn default() -> Self {
        Self {
            width: 1,
            cells: Vec::new(),
            bounds: Vec::new(),
        }
    }
}

impl Column {
    pub fn get(&self, id: u32) -> Option<i64> {
        let mut value = [ABSENT];
        self.read(&[id], &mut value);
        Some(value[0]).filter(|&it| it != ABSENT)
    }

    /// Reads many values at once, which is where searches spend their time.
    pub fn read(&self, ids: &[u32], values: &mut [i64]) {
        match self.width {
            1 => self.read_as::<1>(ids, values),
            2 => self.read_as::<2>(ids, values),
            4 => self.read_as::<4>(ids, values),
            _ => self.read_as::<8>(ids, values),
        }
    }

    fn read_as<const WIDTH: usize>(&self, ids: &[u32], values: &mut [i64]) {
        let (cells, _) = self.cells.as_chunks::<WIDTH>();
        for (&id, value) in ids.iter().zip(values) {
            let mut code = [0; 8];
            code[..WIDTH].copy_from_slice(cells.get(id as usize).unwrap_or(&[0; WIDTH]));
            let zigzag = u64::from_le_bytes(code).wrapping_sub(1);
            *value = (zigzag >> 1).cast_signed() ^ -(zigzag & 1).cast_signed();
        }
    }

    pub fn set(&mut self, id: u32, value: Option<i64>) {
        let value = value.unwrap_or(ABSENT);
        let code = ((value << 1) ^ (value >> 63))
            .cast_unsigned()
            .wrapping_add(1);
        if code == 0 && id as usize * self.width >= self.cells.len() {
            return;
        }
        while self.width < 8 && code >> (8 * self.width) != 0 {
            self.widen();
        }
        let (start, end) = (id as usize * self.width, (id as usize + 1) * self.width);
        if self.cells.len() < end {
            super::reserve(&mut self.cells, end);
            self.cells.resize(end, 0);
        }
        self.cells[start..end].copy_from_slice(&code.to_le_bytes()[..self.width]);
        self.bound(id as usize / ZONE, value);
    }

    /// Sets a value in a column that may be shared, and copies that only if the value is new.
    pub fn update(column: &mut Arc<Self>, id: u32, value: Option<i64>) {
        if column.get(id) != value {
            Arc::make_mut(column).set(id, value);
        }
    }

    /// No value in the zone is below the first or above the second.
    pub fn bounds(&self, zone: usize) -> [i64; 2] {
        self.bounds.get(zone).copied().unwrap_or([ABSENT; 2])
    }

    fn bound(&mut self, zone: usize, value: i64) {
        if self.bounds.len() <= zone {
            self.bounds.resize(zone + 1, [ABSENT; 2]);
        }
        let [low, high] = &mut self.bounds[zone];
        if value != ABSENT && (*low == ABSENT || value < *low) {
            *low = value;
        }
        *high = value.max(*high);
    }

    /// Whether comparing every cell, many at a time, is quicker than reading this many singly.
    pub fn is_worth_sweeping(&self, ids: u64) -> bool {
        ids * 16 >= self.cells.len() as u64
    }

    /// All ids with a value from `low` to `high`.
    pub fn sweep(&self, low: i64, high: i64) -> RoaringBitmap {
        // Comparing in a cell's own width lets the compiler use vector instructions.
        macro_rules! sweep_as {
            ($code:ty, $value:ty) => {{
                let widest = i64::from(<$value>::MAX);
                let (low, high) = (low.max(-widest), high.min(widest));
                let (least, most) = (low as $value, high as $value);
                self.sweep_with(low, high, |cell| {
                    let zigzag = <$code>::from_le_bytes(cell).wrapping_sub(1);
                    let value = (zigzag >> 1).cast_signed() ^ -(zigzag & 1).cast_signed();
                    (least <= value) & (value <= most)
                })
            }};
        }
        match self.width {
            1 => sweep_as!(u8, i8),
            2 => sweep_as!(u16, i16),
            4 => sweep_as!(u32, i32),
            _ => sweep_as!(u64, i64),
        }
    }

    fn sweep_with<const WIDTH: usize>(
        &self,
        low: i64,
        high: i64,
        wanted: impl Fn([u8; WIDTH]) -> bool,
    ) -> RoaringBitmap {
        /// Multiplying by it gathers the lowest bit of each byte in the highest byte.
        const GATHER: u64 = 0x0102_0408_1020_4080;
        let zones = self.cells.as_chunks().0.chunks(ZONE).zip(&self.bounds);
        let bits = Vec::from_iter(zones.map(|(cells, &[lowest, highest])| {
            let mut flags = [[0; 8]; ZONE / 8];
            if low.max(lowest) <= high.min(highest) {
                for (flag, &cell) in flags.as_flattened_mut().iter_mut().zip(cells) {
                    *flag = wanted(cell).into();
                }
            }
            flags.map(|eight| (u64::from_le_bytes(eight).wrapping_mul(GATHER) >> 56) as u8)
        }));
        RoaringBitmap::from_lsb0_bytes(0, bits.as_flattened())
    }

    fn widen(&mut self) {
        let mut wider = vec![0; self.cells.len() * 2];
        let pairs = wider.chunks_exact_mut(self.width * 2);
        for (new, old) in pairs.zip(self.cells.chunks_exact(self.width)) {
            new[..self.width].copy_from_slice(old);
        }
        (self.width, self.cells) = (self.width * 2, wider);
    }

    fn len(&self) -> u32 {
        (self.cells.len() / self.width) as u32
    }

    pub(super) fn bytes(&self) -> usize {
        self.cells.capacity() + size_of_val(self.bounds.as_slice())
    }
}

impl Saved for Column {
    fn write(&self, output: &mut Output) -> io::Result<()> {
        output.value(self.width as u8)?;
        output.list(&self.cells)?;
        output.list(&self.bounds)
    }

    fn read(input: &mut Input) -> io::Result<Self> {
        Ok(Self {
            width: input.value::<u8>()?.into(),
            cells: input.list()?,
            bounds: input.list()?,
        })
    }
}

impl PartialEq for Column {
    fn eq(&self, other: &Self) -> bool {
        (0..self.len().max(other.len())).all(|id| self.get(id) == other.get(id))
    }
}

impl FromIterator<(u32, i64)> for Column {
    fn from_iter<I: IntoIterator<Item = (u32, i64)>>(values: I) -> Self {
        let mut column = Self::default();
        for (id, value) in values {
            column.set(id, Some(value));
        }
        column
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_survive_each_widening() {
        let values = [
            0,
            -1,
            127,
            -128,
            128,
            40_000,
            -1 << 31,
            i64::MAX,
            i64::MIN + 1,
        ];
        let mut column = Column::default();
        for count in 1..=values.len() {
            column.set(2 * count as u32, Some(values[count - 1]));
            let read: Vec<_> = (0..40).filter_map(|id| column.get(id)).collect();
            assert_eq!(read, values[..count]);
        }
        column.set(2, None);
        assert_eq!(column.get(2), None);
    }
}
