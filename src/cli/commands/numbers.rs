//! What `math` and `lab` share: reading numbers, and showing an answer with its working.

use crate::io::context::Context;
use crate::io::failure::{About, Outcome};
use crate::io::report::{print, print_json};
use crate::io::values::{self, one_of};
use rsakit::lab::{Style, Working};
use rsakit::math::{self, BigInt, Deadline, Observer, Radix, Step};
use serde_json::{Map, Value};
use std::{path::Path, time::Duration};

fn style_name(style: Style) -> &'static str {
    match style {
        Style::Markdown => "markdown",
        Style::Latex => "latex",
        _ => "text",
    }
}

#[derive(clap::Args)]
pub struct Board {
    /// Show the working
    #[arg(long, num_args = 0..=1, require_equals = true, default_missing_value = "text", value_name = "STYLE")]
    #[arg(value_parser = one_of(&[Style::Text, Style::Markdown, Style::Latex], style_name))]
    steps: Option<Style>,
    /// Show the working without leaving out its middle
    #[arg(long)]
    all_steps: bool,
    /// Print JSON, with numbers in decimal strings
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    pub reader: Reader,
}

#[derive(clap::Args)]
pub struct Reader {
    /// Read bare digits as hex, and print hex
    #[arg(long)]
    hex: bool,
    /// Give up after this long
    #[arg(long, default_value = "10", value_name = "S", value_parser = values::seconds)]
    seconds: Duration,
}

/// A working that is kept only if it will be shown, and the line that shows progress.
pub struct Listener(Option<Working>, indicatif::ProgressBar);

impl Observer for Listener {
    fn is_listening(&self) -> bool {
        self.0.is_some()
    }

    fn step(&mut self, step: Step) {
        if let Some(working) = &mut self.0 {
            working.step(step);
        }
    }

    fn progress(&mut self, done: f64, left: Duration) {
        let left = indicatif::HumanDuration(left);
        self.1.set_message(format!("sieving: {:.0}% done, about {left} left, after", 100.0 * done));
    }
}

/// A result as people and as programs read it.
pub struct Answer {
    pub text: String,
    pub json: Map<String, Value>,
}

impl Answer {
    pub fn words(text: impl ToString) -> Self {
        Self { text: text.to_string(), json: Map::new() }.with("result", text.to_string())
    }

    pub fn with(mut self, name: &str, value: impl Into<Value>) -> Self {
        self.json.insert(name.into(), value.into());
        self
    }
}

impl Reader {
    pub fn deadline(&self) -> Deadline {
        Deadline::after(self.seconds)
    }

    pub fn radix(&self) -> Radix {
        if self.hex { Radix::Hex } else { Radix::Decimal }
    }

    fn read<T>(
        &self,
        context: &Context,
        argument: &str,
        parse: impl Fn(&[u8], Radix) -> rsakit::Result<T>,
    ) -> Outcome<T> {
        match argument.strip_prefix('@') {
            Some(path) => {
                parse(&context.read_small(Path::new(path), "number")?, self.radix()).about(path)
            }
            None => Ok(parse(argument.as_bytes(), self.radix())?),
        }
    }

    pub fn number(&self, context: &Context, argument: &str) -> Outcome<BigInt> {
        self.read(context, argument, |text, radix| math::parse(text, radix))
    }

    /// Each argument may be a list itself. One that could also be fewer numbers with their thousands
    /// marked is read as those, unless only the list is below `n`.
    pub fn blocks(
        &self,
        context: &Context,
        arguments: &[String],
        n: Option<&BigInt>,
    ) -> Outcome<Vec<BigInt>> {
        let both_readings = |text: &[u8], radix| {
            let spaced: Vec<_> =
                text.iter().map(|&byte| if byte == b',' { b' ' } else { byte }).collect();
            let grouped = math::parse_list(text, radix)?;
            Ok((math::parse_list(spaced, radix).ok().filter(|list| *list != grouped), grouped))
        };
        let mut blocks = Vec::new();
        for argument in arguments {
            let (list, mut chosen) = self.read(context, argument, both_readings)?;
            if let Some(mut other) = list {
                let fits = |numbers: &[BigInt]| n.is_none_or(|n| numbers.iter().all(|x| x < n));
                if fits(&other) && !fits(&chosen) {
                    (chosen, other) = (other, chosen);
                }
                let [chosen, other] = [&chosen, &other].map(|list| {
                    list.iter().map(|x| self.radix().format(x)).collect::<Vec<_>>().join(" ")
                });
                context.note(format!("{argument} was read as {chosen}, but could also mean {other}; write it without commas to be sure"));
            }
            blocks.extend(chosen);
        }
        Ok(blocks)
    }
}

impl Board {
    pub fn one(&self, x: &BigInt) -> Answer {
        Answer { text: self.reader.radix().format(x), ..Answer::words(x) }
    }

    pub fn list(&self, numbers: &[BigInt], separator: &str) -> Answer {
        let mut answer = Answer { text: String::new(), json: Map::new() };
        for (index, x) in numbers.iter().enumerate() {
            answer
                .text
                .extend([if index == 0 { "" } else { separator }, &self.reader.radix().format(x)]);
        }
        if self.json {
            answer.with("result", numbers.iter().map(BigInt::to_string).collect::<Value>())
        } else {
            answer
        }
    }

    /// One a line, with zeros in front up to `width` decimal digits.
    pub fn blocks(&self, numbers: &[BigInt], width: usize) -> Answer {
        let answer = self.list(numbers, "\n");
        let width = if self.reader.hex { 0 } else { width };
        let lines: Vec<_> = answer
            .text
            .lines()
            .map(|line| "0".repeat(width.saturating_sub(line.len())) + line)
            .collect();
        Answer { text: lines.join("\n"), ..answer }
    }

    /// On one line, and in JSON by name as well.
    pub fn tuple<const N: usize>(&self, names: [&str; N], numbers: [BigInt; N]) -> Answer {
        names
            .into_iter()
            .zip(&numbers)
            .fold(self.list(&numbers, " "), |answer, (name, x)| answer.with(name, x.to_string()))
    }

    /// One `name = value` line each.
    pub fn fields(&self, fields: &[(&str, &BigInt)]) -> Answer {
        let lines: Vec<_> = fields
            .iter()
            .map(|(name, x)| format!("{name} = {}", self.reader.radix().format(x)))
            .collect();
        Answer {
            text: lines.join("\n"),
            json: fields.iter().map(|(name, x)| (name.to_string(), x.to_string().into())).collect(),
        }
    }

    /// Runs `work` and prints its answer. The working is shown also when there is no answer.
    pub fn show(
        &self,
        context: &Context,
        work: impl FnOnce(Deadline, &mut Listener) -> Outcome<Answer>,
    ) -> Outcome {
        let new_working = || if self.all_steps { Working::complete() } else { Working::new() };
        let (outcome, listener) = context.with_progress("working", None, |bar| {
            let working = (self.steps.is_some() || self.all_steps).then(new_working);
            let mut listener = Listener(working, bar.clone());
            (work(self.reader.deadline(), &mut listener), listener)
        });
        let working = listener.0.filter(|working| !working.steps().is_empty() || outcome.is_ok());
        if self.json && self.steps.is_some_and(|style| style != Style::Text) {
            context.warn("the style of `--steps` had no effect: with `--json`, the steps are JSON");
        }
        if self.json {
            let mut report = match &outcome {
                Ok(answer) => answer.json.clone(),
                Err(failure) if failure.is_answer() || working.is_some() => Map::from_iter([
                    ("result".into(), Value::Null),
                    ("reason".into(), failure.message.clone().into()),
                ]),
                Err(_) => return outcome.map(drop),
            };
            let steps = working.and_then(|it| {
                serde_json::from_str(&it.render(Style::Json, self.reader.radix(), "")).ok()
            });
            report.extend(steps.map(|steps| ("steps".into(), steps)));
            report.extend(
                Some(context.cautions())
                    .filter(|it| !it.is_empty())
                    .map(|it| ("cautions".into(), it.into())),
            );
            print_json(&report.into())?;
        } else if let Some(working) = working {
            print(working.render(
                self.steps.unwrap_or_default(),
                self.reader.radix(),
                outcome.as_ref().map_or("", |answer| &answer.text),
            ))?;
        } else if let Ok(answer) = &outcome {
            print(&answer.text)?;
        }
        outcome.map(drop)
    }
}
