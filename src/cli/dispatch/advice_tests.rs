//! Every flag and command that the library's advice can name exists.

use super::Cli;
use super::spelling::has_long_flag;
use clap::{Command, CommandFactory, Parser};
use rsakit::diagnostic::{Setting, Task};

fn any_command_has(command: &Command, flag: &str) -> bool {
    let is_short = |letter: char| flag == format!("-{letter}");
    flag.strip_prefix("--").is_some_and(|name| has_long_flag(command, name))
        || command.get_arguments().filter_map(clap::Arg::get_short).any(is_short)
        || command.get_subcommands().any(|inner| any_command_has(inner, flag))
}

#[test]
fn every_setting_is_a_flag() {
    let top = Cli::command();
    assert!(!any_command_has(&top, "--no-such-flag"));
    for setting in
        [Setting::BASE, Setting::EXCHANGE, Setting::CERTIFICATES, Setting::TEACHING].concat()
    {
        assert!(any_command_has(&top, setting.flag), "{setting:?}");
    }
}

#[test]
fn every_task_is_a_command() {
    for task in [Task::BASE, Task::EXCHANGE, Task::REPAIRS, Task::TEACHING].concat() {
        assert!(Cli::try_parse_from(task.command.split(' ')).is_ok(), "{task:?}");
    }
}
