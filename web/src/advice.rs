//! The library's advice, in the words of the page's own controls.

use crate::places;
use crate::request::{Control, Request};
use rsakit::diagnostic::{Advice, Assignment, Diagnostic, Setting};

/// What the user can do about `diagnostic`, if anything.
pub fn hint(diagnostic: &Diagnostic, request: &Request) -> Option<String> {
    Some(worded(diagnostic.advice.as_ref()?, diagnostic.source.as_deref(), request))
}

/// `file` is the name of the file that the advice is about.
pub fn worded(advice: &Advice, file: Option<&str>, request: &Request) -> String {
    let quoted = file.map(|name| request.shell().quote_file(name));
    let in_a_terminal = |single: &Advice| {
        let sentence = single.for_command_line(quoted.as_deref());
        match file
            .filter(|name| request.is_pasted(name) && sentence != single.for_command_line(None))
        {
            Some(name) => format!("save the pasted text as {name}; then {sentence}"),
            None => sentence,
        }
    };
    without_detours(advice, request).worded(&|single| match single {
        Advice::OtherProgram(_) => in_a_terminal(single),
        _ => on_this_page(single, request).unwrap_or_else(|| {
            format!("with the rsakit command in place of this page, {}", in_a_terminal(single))
        }),
    })
}

/// The form's field for a setting, if it has one. A field has the name of its flag, unless it is listed here.
pub fn field_of(setting: Setting, request: &Request) -> Option<&'static str> {
    let other_name = match setting {
        Setting::KEY => Some("key"),
        Setting::TEXT => Some("message"),
        _ => None,
    };
    let mut names = other_name.into_iter().chain(setting.flag.strip_prefix("--"));
    names.find(|name| request.control(name).is_some())
}

/// The first field that the advice would have the user change.
pub fn field_to_change(advice: &Advice, request: &Request) -> Option<&'static str> {
    match advice {
        Advice::Set(assignments) => field_of(assignments.first()?.setting, request),
        Advice::LeaveOut(setting) => field_of(*setting, request),
        Advice::All(parts) | Advice::AnyOf(parts) => {
            parts.iter().find_map(|part| field_to_change(part, request))
        }
        _ => None,
    }
}

/// The fields with which the user can go on after a refusal with this advice.
pub fn ways_through(advice: &Advice, request: &Request) -> Vec<&'static str> {
    match advice {
        Advice::Override(setting) => field_of(*setting, request).into_iter().collect(),
        Advice::CheckAsOfDate => field_of(Setting::AT, request).into_iter().collect(),
        Advice::GetExactText(_) if has_pasted_message(request) => vec!["crlf"],
        Advice::Set(assignments) => {
            assignments.iter().filter_map(|one| field_of(one.setting, request)).collect()
        }
        Advice::All(parts) | Advice::AnyOf(parts) => {
            parts.iter().flat_map(|part| ways_through(part, request)).collect()
        }
        _ => Vec::new(),
    }
}

fn has_pasted_message(request: &Request) -> bool {
    request.control("crlf").is_some() && request.files("file").iter().any(|input| input.is_pasted)
}

/// Drops the ways forward that need the command, where another can be taken on the page.
fn without_detours(advice: &Advice, request: &Request) -> Advice {
    let each = |parts: &[Advice]| parts.iter().map(|part| without_detours(part, request)).collect();
    match advice {
        Advice::All(parts) => Advice::All(each(parts)),
        Advice::AnyOf(parts) => {
            let mut ways: Vec<_> = each(parts);
            if !ways.iter().all(|way| needs_command(way, request)) {
                ways.retain(|way| !needs_command(way, request));
            }
            Advice::AnyOf(ways)
        }
        single => single.clone(),
    }
}

fn needs_command(advice: &Advice, request: &Request) -> bool {
    match advice {
        Advice::Text(_) | Advice::OtherProgram(_) => false,
        Advice::All(parts) | Advice::AnyOf(parts) => {
            parts.iter().any(|part| needs_command(part, request))
        }
        single => on_this_page(single, request).is_none(),
    }
}

/// None if the page has no control for it.
fn on_this_page(advice: &Advice, request: &Request) -> Option<String> {
    let label = |field| request.control(field).map(|control| control.label);
    Some(match advice {
        Advice::SelectKey => format!(
            "type its label, its fingerprint or its position, such as #1, under “{}”",
            label("select")?
        ),
        Advice::AcceptAnySigner => format!("tick “{}”", label("any")?),
        Advice::GivePassphrase => match label("passphrase") {
            Some(label) => format!("type its passphrase under “{label}”"),
            None => "give the public key in place of this protected one".into(),
        },
        Advice::GiveAsKey => match label("key").filter(|_| request.job() != "inspect") {
            Some(label) => format!("if it is the key for this job, give it under “{label}”"),
            None => "use it as the key under “Encrypt”, “Verify” or another job".into(),
        },
        Advice::GiveAsData => "this field takes a key, and the data has a field of its own".into(),
        Advice::GetExactText(_) if has_pasted_message(request) => format!(
            "pasted text can differ from its file, so choose the file itself or edit the text; the \
             text box turns every line end into LF, so if CRLF is needed, tick “{}”",
            label("crlf")?
        ),
        Advice::GetExactText(sentence) => (*sentence).into(),
        Advice::AllowMoreTime => format!("raise “{}”", label("seconds")?),
        Advice::Override(setting) => {
            format!("tick “{}”", label(field_of(*setting, request)?)?)
        }
        Advice::CheckAsOfDate => {
            format!("to check it as of a day when it was valid, fill in “{}”", label("at")?)
        }
        Advice::Set(assignments) => {
            let each = assignments.iter().map(|one| assignment(one, request));
            each.collect::<Option<Vec<_>>>()?.join(" and ")
        }
        Advice::LeaveOut(Setting::ALPHABET) => set_to(&request.control("alphabet")?, "bytes")?,
        Advice::LeaveOut(Setting::AS_TEXT) => set_to(&request.control("alphabet")?, "numbers")?,
        Advice::LeaveOut(setting) => match request.control(field_of(*setting, request)?)? {
            Control { is_checkbox: true, label, .. } => format!("untick “{label}”"),
            control @ Control { choices: Some(_), .. } => set_to(&control, "")?,
            Control { label, .. } => format!("leave “{label}” empty"),
        },
        Advice::Run(task) => format!("{} {}", task.purpose, places::how_to_do(*task, request)?),
        Advice::MathUsage(_) => "fill in each of the numbers".into(),
        _ => return None,
    })
}

fn assignment(Assignment { setting, value, .. }: &Assignment, request: &Request) -> Option<String> {
    let control = request.control(field_of(*setting, request)?)?;
    match value {
        Some(value) => set_to(&control, value),
        None if control.is_checkbox => Some(format!("tick “{}”", control.label)),
        None if control.choices.is_some() => Some(format!("change “{}”", control.label)),
        None => Some(format!("fill in “{}”", control.label)),
    }
}

/// None if the control is a list that lacks this value. A list's default is known by its label.
fn set_to(control: &Control, value: &str) -> Option<String> {
    let Some(choices) = control.choices else {
        return Some(format!("set “{}” to {value}", control.label));
    };
    let choice = choices.get(value).or(choices.values().find(|label| *label == value))?;
    Some(format!("set “{}” to “{}”", control.label, choice.as_str()?))
}
