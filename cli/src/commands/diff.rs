//! `circpm diff`.

use crate::args::DiffArgs;
use crate::console::Console;
use crate::failure::{Failure, Result};

pub fn run(_: &DiffArgs, _: &Console) -> Result<()> {
    Err(Failure::Usage("not built yet".into()))
}
