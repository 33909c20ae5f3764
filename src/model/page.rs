//! A window on an ordered list of results.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Window {
    pub offset: usize,
    pub limit: usize,
}

impl Window {
    pub const ALL: Self = Self {
        offset: 0,
        limit: usize::MAX,
    };
}

/// The results within a window, and the exact number of all of them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Page<T> {
    pub total: u64,
    pub items: Vec<T>,
}

impl<T> Page<T> {
    /// The same page, with its items turned into others all at once.
    pub fn load<U, E>(self, load: impl FnOnce(&[T]) -> Result<Vec<U>, E>) -> Result<Page<U>, E> {
        Ok(Page {
            total: self.total,
            items: load(&self.items)?,
        })
    }
}
