//! Buffers that outlive a call, so that a warm search allocates nothing.

use std::cell::Cell;
use std::sync::{Mutex, TryLockError};

use crate::Result;
use crate::support::memory;

/// Searches that can run on one matcher at once before further ones allocate their own scratch.
const SLOTS: usize = 64;

thread_local! {
    /// The slot that this thread last got. Busy threads settle on one each, and then share no cache line.
    static FAVOURITE: Cell<usize> = const { Cell::new(0) };
}

#[repr(align(64))]
struct Slot<T>(Mutex<Option<Box<[T; 1]>>>);

pub(crate) struct Pool<T>(Vec<Slot<T>>);

impl<T: Default> Pool<T> {
    pub(crate) fn new() -> Result<Self> {
        memory::collected((0..SLOTS).map(|_| Slot(Mutex::new(None)))).map(Self)
    }

    /// Lends a value to `work`. It never waits, so `work` may come back for another.
    #[inline]
    pub(crate) fn lend<R>(&self, work: impl FnOnce(&mut T) -> Result<R>) -> Result<R> {
        let favourite = FAVOURITE.get();
        let slot = (favourite..favourite + SLOTS).map(|index| index % SLOTS).find_map(|index| {
            let slot = &self.0[index].0;
            let guard = match slot.try_lock() {
                Ok(guard) => guard,
                Err(TryLockError::WouldBlock) => return None,
                // A panic may have left the value half changed.
                Err(TryLockError::Poisoned(poisoned)) => {
                    slot.clear_poison();
                    let mut guard = poisoned.into_inner();
                    *guard = None;
                    guard
                }
            };
            FAVOURITE.set(index);
            Some(guard)
        });
        let (mut slot, mut spare) = (slot, None);
        match slot.as_deref_mut().unwrap_or(&mut spare) {
            Some(value) => work(&mut value[0]),
            empty => work(&mut empty.insert(memory::boxed(T::default())?)[0]),
        }
    }
}
