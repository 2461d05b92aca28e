//! A growing hash table from the keys of q-grams to the circles that have them.
//!
//! Nearly every look-up misses, so a bit filter stands before the table and answers most of them without a branch.

use crate::support::memory::{self, TryGrow};
use crate::support::watch::Watch;
use crate::{Error, Result};

/// The end of a list, and the head of an empty slot.
const NONE: u32 = u32::MAX;
const FIRST_SLOTS: usize = 64;
/// Keys have 32 bits, and choose one of the filter's eight bits for each slot.
const MOST_SLOTS: usize = 1 << 29;
/// At most half of the slots are in use.
const MOST_POSTINGS: usize = MOST_SLOTS / 2;
/// About what a look-up in a large table costs.
const MISS_WORK: usize = 20;

#[derive(Clone, Copy)]
struct Slot {
    key: u32,
    head: u32,
}

#[derive(Clone, Copy)]
struct Posting {
    circle: u32,
    next: u32,
}

/// The circles under one key.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct PostingList(u32);

#[derive(Default)]
pub(super) struct GramTable {
    /// A power of two of them, or none. A key's high bits are its home, and it lies there or soon after.
    slots: Vec<Slot>,
    filter: Vec<u8>,
    keys: usize,
    postings: Vec<Posting>,
}

impl GramTable {
    pub(super) fn insert(&mut self, key: u32, circle: u32, watch: &Watch) -> Result<()> {
        if self.postings.len() == MOST_POSTINGS {
            return Err(Error::limit(format!("the index would pass its limit of {MOST_POSTINGS} pieces")));
        }
        if 2 * self.keys == self.slots.len() {
            self.grow(watch)?;
        }
        let (slot, head) = (self.slot_of(key), self.postings.len() as u32);
        let next = self.slots[slot].head;
        self.postings.try_push(Posting { circle, next })?;
        self.keys += usize::from(next == NONE);
        self.fill(slot, Slot { key, head });
        watch.tick(MISS_WORK)
    }

    /// Appends the list of each of `keys` that has one. It overwrites `keys`.
    pub(super) fn look_up(&self, keys: &mut [u32], lists: &mut Vec<PostingList>) -> Result<()> {
        if self.keys == 0 {
            return Ok(());
        }
        let mut passed = 0;
        for at in 0..keys.len() {
            let bit = self.bit_of(keys[at]);
            keys[passed] = keys[at];
            passed += usize::from(self.filter[bit / 8] >> (bit % 8) & 1);
        }
        let heads = keys[..passed].iter().map(|&key| self.slots[self.slot_of(key)].head);
        lists.try_extend(heads.filter(|&head| head != NONE).map(PostingList))
    }

    /// Gives `visit` each circle in `lists` from the number `first` on, and empties them.
    pub(super) fn drain(
        &self,
        lists: &mut Vec<PostingList>,
        first: u32,
        watch: &Watch,
        mut visit: impl FnMut(u32),
    ) -> Result<()> {
        // All lists advance in step, so that their cache misses overlap. Each has the last inserted first.
        while !lists.is_empty() {
            watch.tick(2 * lists.len())?;
            let mut open = 0;
            for at in 0..lists.len() {
                let Posting { circle, next } = self.postings[lists[at].0 as usize];
                if circle >= first {
                    visit(circle);
                    lists[open] = PostingList(next);
                    open += usize::from(next != NONE);
                }
            }
            lists.truncate(open);
        }
        Ok(())
    }

    #[inline]
    fn bit_of(&self, key: u32) -> usize {
        ((u64::from(key) * 8 * self.slots.len() as u64) >> 32) as usize
    }

    /// The slot that has `key`, or the empty one where it belongs.
    #[inline]
    fn slot_of(&self, key: u32) -> usize {
        let mut slot = self.bit_of(key) / 8;
        while self.slots[slot].head != NONE && self.slots[slot].key != key {
            slot = (slot + 1) & (self.slots.len() - 1);
        }
        slot
    }

    fn fill(&mut self, at: usize, slot: Slot) {
        let bit = self.bit_of(slot.key);
        self.slots[at] = slot;
        self.filter[bit / 8] |= 1 << (bit % 8);
    }

    fn grow(&mut self, watch: &Watch) -> Result<()> {
        let len = FIRST_SLOTS.max(2 * self.slots.len());
        let slots = memory::filled_watched(len, Slot { key: 0, head: NONE }, watch)?;
        self.filter = memory::filled_watched(len, 0, watch)?;
        let old = std::mem::replace(&mut self.slots, slots);
        watch.for_each(old.into_iter(), 4, |slot| {
            if slot.head != NONE {
                self.fill(self.slot_of(slot.key), slot);
            }
        })
    }
}
