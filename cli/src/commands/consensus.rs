//! `circpm consensus`.

use crate::args::ConsensusArgs;
use crate::console::Console;
use crate::failure::{Failure, Result};

pub fn run(_: &ConsensusArgs, _: &Console) -> Result<()> {
    Err(Failure::Usage("not built yet".into()))
}
