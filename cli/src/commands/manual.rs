//! `circpm completions` and `circpm man`, both made from the definition of the command line.

use std::io;

use clap::CommandFactory;
use clap_complete::Shell;
use clap_mangen::Man;

use crate::args::Cli;
use crate::failure::{Failure, Result};
use crate::output::destination::Destination;
use crate::output::put;

pub fn completions(shell: Shell) -> Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "circpm", &mut script);
    print(&script)
}

pub fn man_page() -> Result<()> {
    print(&render_page().map_err(|error| Failure::Failed(error.to_string()))?)
}

fn print(bytes: &[u8]) -> Result<()> {
    let mut output = Destination::stdout();
    output.write(bytes)?;
    output.finish()
}

/// One page, with a section for each command, so that there is one file to install.
fn render_page() -> io::Result<Vec<u8>> {
    let mut command = Cli::command().disable_help_subcommand(true);
    command.build();
    let man = Man::new(command.clone());
    let mut page = Vec::new();
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;
    man.render_synopsis_section(&mut page)?;
    man.render_description_section(&mut page)?;
    man.render_options_section(&mut page)?;
    for subcommand in command.get_subcommands() {
        let man = Man::new(subcommand.clone());
        let mut section = Vec::new();
        man.render_description_section(&mut section)?;
        man.render_synopsis_section(&mut section)?;
        man.render_options_section(&mut section)?;
        put!(&mut page, ".SH \"CIRCPM {}\"\n", subcommand.get_name().to_uppercase());
        for line in String::from_utf8_lossy(&section).lines() {
            put!(&mut page, "{}\n", if line.starts_with(".SH") { ".PP" } else { line });
        }
        for line in subcommand.get_after_help().map(ToString::to_string).unwrap_or_default().lines() {
            let escaped = line.trim().replace('-', "\\-");
            match line.trim().starts_with("circpm ") {
                true => put!(&mut page, ".RS\n.nf\n{escaped}\n.fi\n.RE\n"),
                false if line.is_empty() => {}
                false => put!(&mut page, ".PP\n{escaped}\n"),
            }
        }
    }
    Ok(page)
}
