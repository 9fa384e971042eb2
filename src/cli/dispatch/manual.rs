//! `completions` and `man`, which are both made from the definition of the arguments.

use crate::io::failure::{Failure, Outcome};
use crate::io::report::print;
use std::io;

/// Print a completion script for a shell
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rsakit completions bash > \
                        ~/.local/share/bash-completion/completions/rsakit\n\nIn PowerShell, put \
                        `rsakit completions powershell | Out-String | Invoke-Expression` in your \
                        profile.")]
pub struct Completions {
    /// The shell
    shell: clap_complete::Shell,
}

impl Completions {
    pub fn run(self, mut command: clap::Command) -> Outcome {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut command, "rsakit", &mut script);
        print(String::from_utf8_lossy(&script).trim_end())
    }
}

/// Print the manual page
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rsakit man | man -l -")]
pub struct Man;

impl Man {
    pub fn run(self, command: clap::Command) -> Outcome {
        let mut command = command.disable_help_subcommand(true);
        let mut page = Vec::new();
        command.build();
        write_page(&command, &mut page).map_err(|cause| Failure::writing("the manual", &cause))?;
        print(String::from_utf8_lossy(&page).trim_end())
    }
}

/// One page for the whole program, with a section for each command.
fn write_page(top: &clap::Command, page: &mut Vec<u8>) -> io::Result<()> {
    let man = clap_mangen::Man::new(top.clone());
    man.render_title(page)?;
    man.render_name_section(page)?;
    man.render_synopsis_section(page)?;
    man.render_options_section(page)?;
    append_text(
        "DESCRIPTION",
        &top.get_after_help().map(ToString::to_string).unwrap_or_default(),
        page,
    );
    let mut pending: Vec<_> = top.get_subcommands().collect();
    while !pending.is_empty() {
        let command = pending.remove(0);
        pending.splice(..0, command.get_subcommands());
        if !command.has_subcommands() {
            let mut own = command.clone().mut_args(|argument| {
                let is_common = argument.is_global_set() || argument.get_id() == "help";
                argument.hide(is_common)
            });
            let title = command.get_bin_name().unwrap_or_default().to_uppercase();
            append_text(&title, &own.render_help().to_string(), page);
        }
    }
    Ok(())
}

fn append_text(title: &str, text: &str, page: &mut Vec<u8>) {
    use clap_mangen::roff::{Roff, roman};
    let mut roff = Roff::new();
    roff.control("SH", [title]).control("nf", []).text([roman(text.trim_end())]).control("fi", []);
    page.extend(roff.to_roff().bytes());
}
