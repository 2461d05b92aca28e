//! `circpm trim`.

use crate::args::TrimArgs;
use crate::console::Console;
use crate::failure::{Failure, Result};

pub fn run(_: &TrimArgs, _: &Console) -> Result<()> {
    Err(Failure::Usage("not built yet".into()))
}
