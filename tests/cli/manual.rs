use crate::sandbox::Sandbox;

/// The command and all those under it, from their help.
fn with_subcommands(lab: &Sandbox, command: &str) -> Vec<String> {
    let help = lab.run(&format!("{command} --help")).succeeds().text();
    let listed = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty());
    let names = listed
        .filter_map(|line| line.strip_prefix("  ")?.split(' ').next())
        .filter(|name| !["", "help"].contains(name));
    [command.to_owned()]
        .into_iter()
        .chain(names.flat_map(|name| with_subcommands(lab, &format!("{command} {name}"))))
        .collect()
}

#[test]
fn every_command_has_an_example_and_a_place_in_the_manual() {
    let lab = Sandbox::new();
    let commands = with_subcommands(&lab, "");
    let page = lab.run("man").succeeds().text();
    for command in &commands {
        lab.run(&format!("{command} --help")).prints(&format!("Example:\n  rsakit{command}"));
        assert!(page.replace("\\-", "-").contains(&format!("rsakit{command}")), "{command}");
    }
    assert_eq!(commands.len(), 48);
    let help = lab.run("--help").text();
    assert!(
        help.lines().count() <= 24 && help.lines().all(|line| line.chars().count() <= 80),
        "{help}"
    );
    assert!(
        lab.run("sign --help").text().contains("Rare options")
            && !lab.run("sign -h").text().contains("--mgf1-hash")
    );
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        lab.run(&format!("completions {shell}")).succeeds().prints("mgf1-hash");
    }
}
