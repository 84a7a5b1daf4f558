//! Allocation that reports a lack of memory, where `Vec` would abort.

use bytemuck::Zeroable;

use crate::error::Error;

/// Makes room for `more` items, as `Vec::reserve` does, but never aborts.
pub(crate) fn reserve<T>(vec: &mut Vec<T>, more: usize) -> Result<(), Error> {
    let bytes = vec.len().saturating_add(more).saturating_mul(size_of::<T>());
    vec.try_reserve(more).map_err(|_| Error::OutOfMemory { bytes })
}

/// An empty vector with room for exactly `len` items.
pub(crate) fn with_room<T>(len: usize) -> Result<Vec<T>, Error> {
    let mut vec = Vec::new();
    reserve_exact(&mut vec, len)?;
    Ok(vec)
}

pub(crate) fn collect<T>(items: impl ExactSizeIterator<Item = T>) -> Result<Vec<T>, Error> {
    let mut vec = with_room(items.len())?;
    vec.extend(items);
    Ok(vec)
}

pub(crate) fn filled<T: Clone>(item: T, len: usize) -> Result<Vec<T>, Error> {
    collect(std::iter::repeat_n(item, len))
}

/// The system gives long ones a page at a time, so a table by id costs little where few ids are met.
pub(crate) fn zeroed<T: Zeroable>(len: usize) -> Result<Vec<T>, Error> {
    bytemuck::try_zeroed_vec(len).map_err(|()| Error::OutOfMemory { bytes: len * size_of::<T>() })
}

#[inline]
pub(crate) fn resize<T: Clone + Default>(vec: &mut Vec<T>, len: usize) -> Result<(), Error> {
    reserve(vec, len.saturating_sub(vec.len()))?;
    vec.resize(len, T::default());
    Ok(())
}

/// It grows by a quarter, since the memory for each range is bounded.
#[inline]
pub(crate) fn push<T>(vec: &mut Vec<T>, item: T) -> Result<(), Error> {
    if vec.len() == vec.capacity() {
        reserve_exact(vec, vec.len() / 4 + 4)?;
    }
    vec.push(item);
    Ok(())
}

/// Gives back spare room, if that is much and there is memory for a copy. `shrink_to_fit` may abort.
pub(crate) fn trim<T: Copy>(vec: &mut Vec<T>) {
    if vec.capacity() - vec.len() > vec.len() / 8 + 256
        && let Ok(trimmed) = collect(vec.iter().copied())
    {
        *vec = trimmed;
    }
}

pub(crate) fn reserve_exact<T>(vec: &mut Vec<T>, more: usize) -> Result<(), Error> {
    let bytes = vec.len().saturating_add(more).saturating_mul(size_of::<T>());
    vec.try_reserve_exact(more).map_err(|_| Error::OutOfMemory { bytes })
}
