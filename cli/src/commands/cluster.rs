//! `circpm cluster`.

use crate::args::ClusterArgs;
use crate::console::Console;
use crate::failure::{Failure, Result};

pub fn run(_: &ClusterArgs, _: &Console) -> Result<()> {
    Err(Failure::Usage("not built yet".into()))
}
