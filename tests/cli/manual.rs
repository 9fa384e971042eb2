use crate::sandbox::Sandbox;
use std::collections::BTreeSet;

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
    assert_eq!(commands.len(), 50);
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

#[test]
fn completions_and_the_manual_have_the_options_of_the_help() {
    let lab = Sandbox::new();
    let page = lab.run("man").succeeds().text().replace("\\-", "-");
    let script = lab.run("completions bash").succeeds().text();
    let long_flags = |text: &str| -> BTreeSet<String> {
        let words = text.split([' ', '\n', ',', '"', '[', '.']);
        words.filter(|word| word.starts_with("--") && *word != "--help").map(String::from).collect()
    };
    // An option starts its line. Flags in the middle of a line belong to a description or an example.
    let listed = |help: &str| -> BTreeSet<String> {
        let lines =
            help.lines().filter(|line| line.starts_with("  -") || line.starts_with("      --"));
        lines.flat_map(|line| long_flags(line.trim().split("  ").next().unwrap())).collect()
    };
    for command in ["keygen", "sign", "verify", "key show", "cert show", "lab cost", "man"] {
        let in_help = listed(&lab.run(&format!("{command} --help")).succeeds().text());
        assert!(in_help.contains("--strict"), "{command}");

        let title = format!("RSAKIT {}\"\n", command.to_uppercase());
        let section = page.split_once(&title).unwrap().1.split(".SH").next().unwrap();
        assert_eq!(listed(section), in_help, "the manual of {command}");

        let case = script.split("\n        rsakit__").find(|case| {
            case.lines().next().unwrap().replace("subcmd__", "") == command.replace(' ', "__") + ")"
        });
        assert_eq!(long_flags(case.unwrap().lines().nth(1).unwrap()), in_help, "{command}");
    }
}

#[test]
#[cfg(unix)]
fn completion_offers_the_hashes_and_other_spellings_still_work() {
    let lab = Sandbox::with_keys();
    for words in ["sign --hash", "verify --mgf1-hash", "encrypt --hash"] {
        let script = format!(
            "source <(rsakit completions bash); COMP_WORDS=(rsakit {words} sha3-); COMP_CWORD=3
             _rsakit rsakit sha3- \"${{COMP_WORDS[2]}}\"; echo \"${{COMPREPLY[*]}}\""
        );
        assert_eq!(lab.shell(&script).succeeds().text(), "sha3-224 sha3-256 sha3-384 sha3-512\n");
    }
    for spelling in ["SHA-384", "sha2-384", "sha_384"] {
        lab.run(&format!("sign -k alice.pem note.txt --force --hash {spelling}")).succeeds();
        lab.run("verify -k alice.pem note.txt").succeeds().prints("SHA-384");
    }
}

#[test]
fn the_help_of_a_math_operation_shows_only_its_own_options() {
    let lab = Sandbox::new();
    let all = ["--method", "--to", "--width", "--base", "--rounds", "--lambda", "--seed"];
    for (arguments, own) in [
        ("gcd -h", &["--method"][..]),
        ("--hex base 12 --help", &["--to", "--width"]),
        ("isprime -h", &["--method", "--base", "--rounds"]),
        ("-h", &all),
    ] {
        let help = lab.run(&format!("math {arguments}")).succeeds().text();
        let shown: Vec<_> = all.into_iter().filter(|flag| help.contains(flag)).collect();
        assert_eq!(shown, own, "{help}");
    }
}
