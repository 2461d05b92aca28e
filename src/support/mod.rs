//! What every layer needs: fallible memory, the interrupt, sorting.

mod interrupt;
pub(crate) mod least_keys;
pub(crate) mod memory;
pub(crate) mod sort;
pub(crate) mod watch;
