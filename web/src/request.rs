//! The values of a form, and what its controls are called.

use crate::problem::{At, Outcome, Problem};
use crate::worker::Input;
use rsakit::internal::Shell;
use rsakit::internal::math::{self, BigInt, Deadline, Radix};
use serde_json::{Map, Value};
use std::str::FromStr;
use std::time::Duration;

/// The same default as that of `--seconds`.
const DEFAULT_SECONDS: u32 = 10;

pub struct Request {
    json: Value,
}

/// A field of the form, as the user sees it.
pub struct Control<'a> {
    pub label: &'a str,
    pub is_checkbox: bool,
    /// For a list of choices, the label of each by its value.
    pub choices: Option<&'a Map<String, Value>>,
}

impl Request {
    pub fn new(json: &str) -> Self {
        Self { json: serde_json::from_str(json).unwrap_or_default() }
    }

    /// A copy of the request in which `field` has another value.
    pub fn with(&self, field: &str, value: &str) -> Self {
        let mut other = self.json.clone();
        other["values"][field] = value.into();
        Self { json: other }
    }

    pub fn job(&self) -> &str {
        self.json["job"].as_str().unwrap_or_default()
    }

    /// None if the form has no such field.
    pub fn control(&self, field: &str) -> Option<Control<'_>> {
        let control = &self.json["controls"][field];
        Some(Control {
            label: control["label"].as_str()?,
            is_checkbox: control["isCheckbox"] == true,
            choices: control["choices"].as_object(),
        })
    }

    /// Exactly as typed, unless it is empty.
    pub fn raw(&self, field: &str) -> Option<&str> {
        self.json["values"][field].as_str().filter(|value| !value.is_empty())
    }

    /// The values of a field that the user can have more of, without the empty ones.
    pub fn repeated(&self, field: &str) -> impl Iterator<Item = &str> {
        let values = &self.json["values"];
        let further = (2..).map_while(move |number| values[format!("{field}-{number}")].as_str());
        self.raw(field).into_iter().chain(further.filter(|value| !value.is_empty()))
    }

    pub fn text(&self, field: &str) -> Option<&str> {
        self.raw(field).map(str::trim).filter(|value| !value.is_empty())
    }

    pub fn is_set(&self, field: &str) -> bool {
        self.text(field).is_some()
    }

    pub fn needed_text(&self, field: &str) -> Outcome<&str> {
        self.text(field).ok_or_else(|| Problem::new("this is empty", "fill it in").at(field))
    }

    /// A value that the library reads, such as a hash or a date.
    pub fn parsed<T: FromStr<Err = rsakit::Error>>(&self, field: &str) -> Outcome<Option<T>> {
        self.text(field).map(|text| text.parse().at(field)).transpose()
    }

    pub fn radix(&self) -> Radix {
        if self.is_set("hex") { Radix::Hex } else { Radix::Decimal }
    }

    pub fn number(&self, field: &str) -> Outcome<Option<BigInt>> {
        self.text(field).map(|text| math::parse(text, self.radix()).at(field)).transpose()
    }

    pub fn needed_number(&self, field: &str) -> Outcome<BigInt> {
        self.number(field)?
            .ok_or_else(|| Problem::new("a number is needed here", "type one, such as 61 or 2^7-1"))
            .at(field)
    }

    pub fn numbers(&self, field: &str) -> Outcome<Vec<BigInt>> {
        self.text(field)
            .map_or(Ok(Vec::new()), |text| math::parse_list(text, self.radix()).at(field))
    }

    /// A size or a count, which is always decimal.
    pub fn count(&self, field: &str) -> Outcome<Option<u32>> {
        let not_a_count = |_| {
            Problem::new(
                "this is not a whole number, or it is negative or too large",
                "type a whole number in digits, such as 8",
            )
        };
        self.text(field).map(|text| text.parse().map_err(not_a_count).at(field)).transpose()
    }

    pub fn deadline(&self) -> Outcome<Deadline> {
        match self.count("seconds")?.unwrap_or(DEFAULT_SECONDS) {
            0 => Err(Problem::new("the time limit is 0 seconds", "give 1 second or more"))
                .at("seconds"),
            seconds => Ok(Deadline::after(Duration::from_secs(seconds.into()))),
        }
    }

    pub fn files(&self, field: &str) -> Vec<Input> {
        let input = |file: &Value| {
            let slot = file["slot"].as_u64()? as u32;
            let mut input = Input::new(file["name"].as_str()?, file["size"].as_u64()?, slot);
            input.is_pasted = file["isPasted"] == true;
            Some(input)
        };
        self.json["files"][field].as_array().into_iter().flatten().filter_map(input).collect()
    }

    pub fn has_files(&self, field: &str) -> bool {
        !self.files(field).is_empty()
    }

    /// Whether the file called `name` stands for pasted text.
    pub fn is_pasted(&self, name: &str) -> bool {
        let fields = self.json["files"].as_object().into_iter().flat_map(Map::keys);
        fields
            .flat_map(|field| self.files(field))
            .any(|input| input.is_pasted && input.name == name)
    }

    pub fn needed_files(&self, field: &str) -> Outcome<Vec<Input>> {
        let files = Some(self.files(field)).filter(|files| !files.is_empty());
        files
            .ok_or_else(|| {
                Problem::new("a file or a text is needed here", "choose a file, or paste the text")
            })
            .at(field)
    }

    pub fn file(&self, field: &str) -> Outcome<Input> {
        Ok(self.needed_files(field)?.swap_remove(0))
    }

    pub fn shell(&self) -> Shell {
        if self.json["isWindows"] == true { Shell::Windows } else { Shell::Posix }
    }
}
