//! `completions` and `man`, which are both made from the definition of the arguments.

use super::common_options::{change_each_command, with_others_removed};
use crate::io::failure::{Failure, Outcome};
use crate::io::report::print;
use crate::io::{options, values};
use clap::Command;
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
    pub fn run(self, top: Command) -> Outcome {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut described(top), "rsakit", &mut script);
        print(String::from_utf8_lossy(&script).trim_end())
    }
}

/// Print the manual page
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rsakit man | man -l -")]
pub struct Man;

impl Man {
    pub fn run(self, top: Command) -> Outcome {
        let mut top = described(top).disable_help_subcommand(true);
        let mut page = Vec::new();
        top.build();
        write_page(&top, &mut page).map_err(|cause| Failure::writing("the manual", &cause))?;
        print(String::from_utf8_lossy(&page).trim_end())
    }
}

/// `top`, with each command having exactly the options that it takes, and their values.
fn described(top: Command) -> Command {
    let top = with_others_removed(top);
    change_each_command(top, "", &|_, command| command.mut_args(values::with_hashes_listed))
}

/// One page for the whole program, with a section for each command.
fn write_page(top: &Command, page: &mut Vec<u8>) -> io::Result<()> {
    // `clap_mangen` gives no text for an option that `-h` leaves out.
    let man = clap_mangen::Man::new(top.clone().mut_args(|option| option.hide_short_help(false)));
    man.render_title(page)?;
    man.render_name_section(page)?;
    man.render_synopsis_section(page)?;
    man.render_options_section(page)?;
    let description = top.get_after_help().map(ToString::to_string).unwrap_or_default();
    append_text("DESCRIPTION", &description, page);
    append_commands(top, page);
    Ok(())
}

/// The help of each command under `parent`. Common options are only named, since the top of the
/// page explains them.
fn append_commands(parent: &Command, page: &mut Vec<u8>) {
    let is_common = |option: &clap::Arg| option.get_help_heading() == Some(options::HEADING);
    for command in parent.get_subcommands() {
        if command.has_subcommands() {
            append_commands(command, page);
            continue;
        }
        let common = command.get_arguments().filter(|option| is_common(option));
        let flags: Vec<_> =
            common.filter_map(|option| Some(format!("--{}", option.get_long()?))).collect();
        let mut own = command.clone().mut_args(|option| {
            let is_left_out =
                option.is_hide_set() || is_common(&option) || option.get_id() == "help";
            option.hide(is_left_out).hide_short_help(false)
        });
        let title = command.get_bin_name().unwrap_or_default().to_uppercase();
        let text = format!("{}\n{}:\n  {}", own.render_help(), options::HEADING, flags.join(" "));
        append_text(&title, &text, page);
    }
}

fn append_text(title: &str, text: &str, page: &mut Vec<u8>) {
    use clap_mangen::roff::{Roff, roman};
    let mut roff = Roff::new();
    roff.control("SH", [title]).control("nf", []).text([roman(text.trim_end())]).control("fi", []);
    page.extend(roff.to_roff().bytes());
}
