//! `circpm convert`.

use crate::args::ConvertArgs;
use crate::console::Console;
use crate::failure::{Failure, Result};

pub fn run(_: &ConvertArgs, _: &Console) -> Result<()> {
    Err(Failure::Usage("not built yet".into()))
}
