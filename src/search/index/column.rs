//! A number for each id, in as few bytes as the largest of them needs.

/// What a column reads as where it has no value.
pub const ABSENT: i64 = i64::MIN;

/// Cells are zigzag-coded and then raised by one, so that a zeroed cell is [`ABSENT`] and a cell
/// is widened by padding it. A column takes no room past its last value.
#[derive(Clone, Debug)]
pub struct Column {
    /// Of a cell, in bytes: 1, 2, 4 or 8.
    width: usize,
    cells: Vec<u8>,
}

impl Default for Column {
    fn default() -> Self {
        Self {
            width: 1,
            cells: Vec::new(),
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

    pub(super) fn as_parts(&self) -> (usize, &[u8]) {
        (self.width, &self.cells)
    }

    pub(super) fn from_parts(width: usize, cells: Vec<u8>) -> Option<Self> {
        matches!(width, 1 | 2 | 4 | 8).then_some(Self { width, cells })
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
