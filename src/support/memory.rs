//! Allocation that fails with an error. Every buffer whose size depends on the input grows through here.
//!
//! The standard stable sorts allocate too: use the unstable ones.

use crate::support::watch::{BATCH, Watch};
use crate::{Error, Result};

/// An empty vector with room for `capacity` items.
pub(crate) fn with_capacity<T>(capacity: usize) -> Result<Vec<T>> {
    let mut items = Vec::new();
    items.try_reserve_exact(capacity)?;
    Ok(items)
}

/// `len` copies of `value`.
pub(crate) fn filled<T: Clone>(len: usize, value: T) -> Result<Vec<T>> {
    let mut items = with_capacity(len)?;
    items.resize(len, value);
    Ok(items)
}

/// The same, for so many that writing them takes a while.
pub(crate) fn filled_watched<T: Clone>(len: usize, value: T, watch: &Watch) -> Result<Vec<T>> {
    let mut items = with_capacity(len)?;
    items.try_resize_watched(len, value, watch)?;
    Ok(items)
}

/// `value` on the heap. Stable Rust makes a box without the abort only by way of a vector.
pub(crate) fn boxed<T>(value: T) -> Result<Box<[T; 1]>> {
    collected([value])?.into_boxed_slice().try_into().map_err(|_| Error::MEMORY)
}

/// Whether so many bytes could be allocated just now. They are not touched.
pub(crate) fn has_room(bytes: usize) -> bool {
    std::hint::black_box(with_capacity::<u8>(bytes)).is_ok()
}

/// The items of an iterator.
pub(crate) fn collected<T>(items: impl IntoIterator<Item = T>) -> Result<Vec<T>> {
    let items = items.into_iter();
    let mut out = with_capacity(items.size_hint().0)?;
    out.try_extend(items)?;
    Ok(out)
}

/// The growing methods of `Vec`, without the abort. Those that are *watched* can be interrupted.
pub(crate) trait TryGrow<T> {
    fn try_push(&mut self, item: T) -> Result<()>;
    fn try_extend(&mut self, items: impl IntoIterator<Item = T>) -> Result<()>;
    fn try_extend_from_slice(&mut self, items: &[T]) -> Result<()>
    where
        T: Clone;
    fn try_resize(&mut self, len: usize, value: T) -> Result<()>
    where
        T: Clone;
    fn try_resize_watched(&mut self, len: usize, value: T, watch: &Watch) -> Result<()>
    where
        T: Clone;
    /// Replaces the contents with `len` copies of `value`.
    fn try_refill(&mut self, len: usize, value: T) -> Result<()>
    where
        T: Clone;
    fn try_refill_watched(&mut self, len: usize, value: T, watch: &Watch) -> Result<()>
    where
        T: Clone;
}

impl<T> TryGrow<T> for Vec<T> {
    #[inline]
    fn try_push(&mut self, item: T) -> Result<()> {
        self.try_reserve(1)?;
        self.push(item);
        Ok(())
    }

    #[inline]
    fn try_extend(&mut self, items: impl IntoIterator<Item = T>) -> Result<()> {
        let mut items = items.into_iter();
        let (least, most) = items.size_hint();
        self.try_reserve(least)?;
        if most == Some(least) {
            self.extend(items);
            return Ok(());
        }
        items.try_for_each(|item| self.try_push(item))
    }

    #[inline]
    fn try_extend_from_slice(&mut self, items: &[T]) -> Result<()>
    where
        T: Clone,
    {
        self.try_reserve(items.len())?;
        self.extend_from_slice(items);
        Ok(())
    }

    #[inline]
    fn try_resize(&mut self, len: usize, value: T) -> Result<()>
    where
        T: Clone,
    {
        self.try_reserve(len.saturating_sub(self.len()))?;
        self.resize(len, value);
        Ok(())
    }

    #[inline]
    fn try_resize_watched(&mut self, len: usize, value: T, watch: &Watch) -> Result<()>
    where
        T: Clone,
    {
        self.try_reserve(len.saturating_sub(self.len()))?;
        while len > self.len() + BATCH {
            self.resize(self.len() + BATCH, value.clone());
            watch.poll(BATCH)?;
        }
        self.resize(len, value);
        Ok(())
    }

    #[inline]
    fn try_refill(&mut self, len: usize, value: T) -> Result<()>
    where
        T: Clone,
    {
        self.clear();
        self.try_resize(len, value)
    }

    #[inline]
    fn try_refill_watched(&mut self, len: usize, value: T, watch: &Watch) -> Result<()>
    where
        T: Clone,
    {
        self.clear();
        self.try_resize_watched(len, value, watch)
    }
}
