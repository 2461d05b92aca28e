//! Inner loops that several engines share. They know nothing of budgets or reports.

pub(crate) mod beam;
pub(crate) mod mismatch_masks;
pub(crate) mod mismatch_profile;
pub(crate) mod myers;
