//! When a needle's seeds stop paying.
//!
//! One pass serves many needles, so each has an account of its own. It earns what another method would cost for every
//! letter of text, and pays for its hits. When it runs out, as on a repeat, its seeds *flood*: they are ignored for a
//! stretch, which the other method then decides.

use std::ops::Range;

use crate::Result;
use crate::block::prices::filters::HIT_COST;
use crate::block::{Detail, Needle, prices};
use crate::support::memory::TryGrow;

/// The hits for a sample that are free, so that a text full of true copies is no flood.
const FREE_HITS: f64 = 2.0;
/// The share of those that is free where an array should flood. Copies as rare as in a diverged satellite stay below it.
const SPARSE_COPIES: f64 = 0.2;
/// The credit at the outset, besides that for two occurrences: about what a hand-over costs to set up.
const HEAD_START: f64 = 4000.0;
/// An account may be overdrawn by the other method's price for two occurrences. In a repeat that is spent in vain, so
/// letters beyond this many count an eighth.
const MOST_LENT_IN_FULL: f64 = 65_536.0;
/// A first flood lasts for this many letters and two occurrences.
const SHORTEST_FLOOD: usize = 1024;
/// Each further flood of a needle in a block lasts this many times as long, so that few are paid for.
const FLOOD_GROWTH: usize = 8;

/// What a needle may spend, in nanoseconds.
#[derive(Clone, Copy)]
pub(super) struct Allowance {
    per_letter: f64,
    most_debt: f64,
    first_flood: usize,
    /// Whether the window filter costs less than the worst-case engine.
    pub(super) prefers_windows: bool,
}

impl Allowance {
    pub(super) fn new(needle: &Needle, window_cost: f64, step: usize) -> Self {
        let first_flood = SHORTEST_FLOOD + 2 * needle.reach();
        let worst_cost = prices::worst_case(needle, Detail::Starts, first_flood) as f64 / first_flood as f64;
        let (other_method, true_hits) = (window_cost.min(worst_cost), FREE_HITS * HIT_COST / step as f64);
        let two_occurrences = (2 * needle.reach()) as f64;
        let lent = two_occurrences.min(MOST_LENT_IN_FULL + two_occurrences / 8.0);
        let most_debt = HEAD_START + other_method * lent + true_hits * two_occurrences;
        // Where the verifier needs no bands to get through an array, an array should flood.
        let needs_bands = needle.slack() == 0 || (needle.linear && needle.m > u32::BITS as usize);
        let per_letter = other_method + true_hits * if needs_bands { 1.0 } else { SPARSE_COPIES };
        Self { per_letter, most_debt, first_flood, prefers_windows: window_cost < worst_cost }
    }
}

/// One member's state in the current block.
#[derive(Clone, Copy, Default)]
pub(super) struct Account {
    is_open: bool,
    debt: f64,
    /// The sample that was last paid for, and the one since which there has been a debt.
    paid_at: usize,
    in_debt_since: usize,
    /// The samples before this are ignored.
    flooded_until: usize,
    last_flood_len: usize,
    /// The sample and the needle's position of the last seed that was extended with success.
    pub(super) confirmed: Option<(usize, usize)>,
}

/// Samples that are ignored for one member.
pub(super) struct Flood {
    pub(super) member: usize,
    pub(super) samples: Range<usize>,
}

/// The accounts of a table's members. Only those that were used are cleared.
#[derive(Default)]
pub(super) struct Accounts {
    accounts: Vec<Account>,
    open: Vec<usize>,
    pub(super) floods: Vec<Flood>,
}

impl Accounts {
    #[inline]
    pub(super) fn reset(&mut self) {
        self.open.drain(..).for_each(|member| self.accounts[member] = Account::default());
        self.floods.clear();
    }

    #[inline]
    pub(super) fn account(&mut self, member: usize) -> Result<&mut Account> {
        if member >= self.accounts.len() {
            self.accounts.try_resize(member + 1, Account::default())?;
        }
        if !self.accounts[member].is_open {
            self.open.try_push(member)?;
            self.accounts[member].is_open = true;
        }
        Ok(&mut self.accounts[member])
    }

    /// Pays for `work` on the sample at `at`, which is not before an earlier one. False if that sample is in a flood.
    #[inline]
    pub(super) fn pay(&mut self, member: usize, allowance: &Allowance, at: usize, work: f64) -> Result<bool> {
        let account = self.account(member)?;
        if at < account.flooded_until {
            return Ok(false);
        }
        account.debt -= allowance.per_letter * (at - account.paid_at) as f64;
        if account.debt <= 0.0 {
            (account.debt, account.in_debt_since) = (0.0, at);
        }
        (account.debt, account.paid_at) = (account.debt + work, at);
        if account.debt <= allowance.most_debt {
            return Ok(true);
        }
        account.last_flood_len = allowance.first_flood.max(account.last_flood_len.saturating_mul(FLOOD_GROWTH));
        (account.debt, account.flooded_until) = (0.0, at.saturating_add(account.last_flood_len));
        let samples = account.in_debt_since..account.flooded_until;
        self.floods.try_push(Flood { member, samples })?;
        Ok(false)
    }

    /// The first sample that matters to any of `members`, if they are few enough to ask.
    #[inline]
    pub(super) fn all_flooded_until(&self, members: usize) -> usize {
        if self.floods.len() < members || members > 16 || self.accounts.len() < members {
            return 0;
        }
        self.accounts[..members].iter().map(|account| account.flooded_until).min().unwrap_or(0)
    }
}
