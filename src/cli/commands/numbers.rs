//! What `math` and `lab` share: reading numbers, and showing an answer with its working.

use crate::io::context::Context;
use crate::io::failure::{About, Outcome, worst_of};
use crate::io::report::{print, print_json};
use crate::io::values::{self, one_of};
use crate::system::terminal::escaped_lines;
use rsakit::diagnostic::{Code, Diagnostic};
use rsakit::lab::{self, Style, Working};
use rsakit::math::{self, Answer, BigInt, Deadline, Observer, Radix, Step};
use serde_json::{Map, Value};
use std::{path::Path, time::Duration};

pub fn style_parser() -> impl clap::builder::TypedValueParser<Value = Style> {
    one_of(&[Style::Text, Style::Markdown, Style::Latex], style_name)
}

fn style_name(style: Style) -> &'static str {
    match style {
        Style::Markdown => "markdown",
        Style::Latex => "latex",
        _ => "text",
    }
}

// The flags that choose how an answer and its working are printed.
#[derive(clap::Args)]
pub struct OutputOptions {
    /// Show the working
    #[arg(long, num_args = 0..=1, require_equals = true, default_missing_value = "text", value_name = "STYLE")]
    #[arg(value_parser = style_parser())]
    steps: Option<Style>,
    /// Show every step, even if the working is long
    #[arg(long)]
    all_steps: bool,
    /// Print JSON, with numbers in decimal strings
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    pub reader: NumberOptions,
}

// The flags that choose how numbers are read, and how long a calculation may take.
#[derive(clap::Args)]
pub struct NumberOptions {
    /// Read numbers without a prefix as hex, and print results in hex
    #[arg(long)]
    hex: bool,
    /// Give up after this many seconds
    #[arg(long, default_value = "10", value_name = "S", value_parser = values::seconds)]
    seconds: Duration,
}

/// Collects the steps of an algorithm, and shows its progress and its notes.
pub struct StepCollector<'a> {
    context: &'a Context,
    /// Kept only if it will be shown.
    working: Option<Working>,
    bar: indicatif::ProgressBar,
    /// Extra fields for the JSON report.
    details: Map<String, Value>,
}

impl<'a> StepCollector<'a> {
    /// Prints notes, and ignores steps and progress.
    pub fn for_remarks(context: &'a Context) -> Self {
        Self { context, working: None, bar: indicatif::ProgressBar::hidden(), details: Map::new() }
    }

    pub fn detail(&mut self, name: &str, value: &str) {
        self.details.insert(name.into(), value.into());
    }
}

impl Observer for StepCollector<'_> {
    fn is_listening(&self) -> bool {
        self.working.is_some()
    }

    fn step(&mut self, step: Step) {
        if let Some(working) = &mut self.working {
            working.step(step);
        }
    }

    fn remark(&mut self, text: &str) {
        self.context.note(Code::InputReading, text);
    }

    fn diagnostic(&mut self, diagnostic: &Diagnostic) {
        self.context.print_and_record(diagnostic.clone());
    }

    fn progress(&mut self, done: f64, left: Duration) {
        let left = indicatif::HumanDuration(left);
        self.bar.set_message(format!(
            "sieving: {:.0}% done, about {left} left; running for",
            100.0 * done
        ));
    }
}

/// The answer as JSON. Numbers are decimal strings, since they may be too large for a JSON reader.
fn as_json(answer: &Answer) -> Map<String, Value> {
    let list = |numbers: &[BigInt]| numbers.iter().map(BigInt::to_string).collect::<Value>();
    let named = |(name, x): (&str, &BigInt)| (name.into(), x.to_string().into());
    let (result, rest): (_, Vec<_>) = match answer {
        Answer::Fields(fields) => return fields.iter().map(|(name, x)| named((name, x))).collect(),
        Answer::List(numbers) | Answer::Blocks(numbers, _) => (list(numbers), vec![]),
        Answer::Tuple(names, numbers) => {
            (list(numbers), names.iter().copied().zip(numbers).map(named).collect())
        }
        Answer::Text(text, numbers) => (list(numbers), vec![("text".into(), text.as_str().into())]),
        _ => (answer.text(Radix::Decimal).into(), vec![]),
    };
    [("result".into(), result)].into_iter().chain(rest).collect()
}

impl NumberOptions {
    pub fn deadline(&self) -> Deadline {
        Deadline::after(self.seconds)
    }

    pub fn radix(&self) -> Radix {
        if self.hex { Radix::Hex } else { Radix::Decimal }
    }

    /// Parses an argument, or the file that it names if it has the form `@FILE`.
    fn read<T>(
        &self,
        context: &Context,
        argument: &str,
        parse: impl FnOnce(&[u8], Radix) -> rsakit::Result<T>,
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

    /// Each argument may be a list itself.
    pub fn blocks(
        &self,
        context: &Context,
        arguments: &[String],
        n: &BigInt,
    ) -> Outcome<Vec<BigInt>> {
        let parse = |text: &[u8], radix| {
            lab::read_blocks(text, radix, n, &mut StepCollector::for_remarks(context))
        };
        let lists = arguments.iter().map(|argument| self.read(context, argument, parse));
        Ok(lists.collect::<Outcome<Vec<_>>>()?.concat())
    }
}

impl OutputOptions {
    /// Runs `work` and prints its answer. The working is shown also when there is no answer.
    pub fn show<'a>(
        &self,
        context: &'a Context,
        work: impl FnOnce(Deadline, &mut StepCollector<'a>) -> Outcome<Answer>,
    ) -> Outcome {
        let new_working = || if self.all_steps { Working::complete() } else { Working::new() };
        let (outcome, collector) = context.with_progress("working", None, |bar| {
            let working = (self.steps.is_some() || self.all_steps).then(new_working);
            let mut collector =
                StepCollector { working, bar: bar.clone(), ..StepCollector::for_remarks(context) };
            (work(self.reader.deadline(), &mut collector), collector)
        });
        self.print(context, outcome, collector)
    }

    fn print(
        &self,
        context: &Context,
        outcome: Outcome<Answer>,
        collector: StepCollector,
    ) -> Outcome {
        let working =
            collector.working.filter(|working| !working.steps().is_empty() || outcome.is_ok());
        if self.json {
            return self.print_as_json(context, outcome, working, collector.details);
        }
        let radix = self.reader.radix();
        let answer = outcome.as_ref().ok().map(|answer| match answer {
            Answer::Text(text, _) => escaped_lines(text),
            _ => answer.text(radix),
        });
        if let Some(working) = working {
            print(working.render(
                self.steps.unwrap_or_default(),
                radix,
                &answer.unwrap_or_default(),
            ))?;
        } else if let Some(answer) = answer {
            print(answer)?;
        }
        outcome.map(drop)
    }

    fn print_as_json(
        &self,
        context: &Context,
        outcome: Outcome<Answer>,
        working: Option<Working>,
        details: Map<String, Value>,
    ) -> Outcome {
        if self.steps.is_some_and(|style| style != Style::Text) {
            context.warn(
                "unused-option",
                "the style of `--steps` had no effect: with `--json`, the steps are JSON",
            );
        }
        let mut report = match &outcome {
            Ok(answer) => as_json(answer).into_iter().chain(details).collect(),
            Err(failure) if failure.is_answer() || working.is_some() => Map::from_iter([
                ("result".into(), Value::Null),
                ("reason".into(), failure.message().into()),
            ]),
            Err(_) => return outcome.map(drop),
        };
        let steps = working.and_then(|working| {
            serde_json::from_str(&working.render(Style::Json, self.reader.radix(), "")).ok()
        });
        report.extend(steps.map(|steps| ("steps".into(), steps)));
        let exit_code = outcome.as_ref().err().map(|failure| context.print_failure(failure));
        print_json(&context.with_diagnostics(report.into()))?;
        worst_of(exit_code)
    }
}
