//! What `math` and `lab` share: reading numbers, and showing an answer with its working.

use crate::io::context::Context;
use crate::io::failure::{About, Failure, Outcome, worst_of};
use crate::io::report::{print, print_json};
use crate::io::values::{self, one_of};
use crate::system::terminal::escaped_lines;
use rsakit::ErrorKind;
use rsakit::diagnostic::{Code, Diagnostic};
use rsakit::internal::lab::{self, Style, Working};
use rsakit::internal::math::{self, Answer, BigInt, Deadline, Observer, Radix, Step};
use serde_json::{Map, Value};
use std::{path::Path, time::Duration};

pub fn style_parser() -> impl clap::builder::TypedValueParser<Value = Style> {
    one_of(&[Style::Text, Style::Markdown, Style::Latex], Into::into)
}

/// Leaves options out of a command's help. They come with a group of flags, and do nothing there.
pub fn hiding(ids: &[&str]) -> impl FnMut(clap::Arg) -> clap::Arg {
    |option| if ids.contains(&option.get_id().as_str()) { option.hide(true) } else { option }
}

/// Where the output is processed again after its numbers have been written, writing them gets one
/// part in this many of the time that is left.
const SLOW_OUTPUT: u32 = 4;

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
    /// The first warning, if `--strict` has made it an error.
    strict_failure: Option<Failure>,
}

impl<'a> StepCollector<'a> {
    /// Prints notes, and ignores steps and progress.
    pub fn for_remarks(context: &'a Context) -> Self {
        Self {
            context,
            working: None,
            bar: indicatif::ProgressBar::hidden(),
            details: Map::new(),
            strict_failure: None,
        }
    }

    /// Fails if `--strict` has made a warning an error. Call this before a file is written.
    pub fn check_warnings(&mut self) -> Outcome {
        self.strict_failure.take().map_or(Ok(()), Err)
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

    fn keep_last(&mut self) {
        if let Some(working) = &mut self.working {
            working.keep_last();
        }
    }

    fn remark(&mut self, text: &str) {
        self.context.note(Code::Named("input-reading"), text);
    }

    fn diagnostic(&mut self, diagnostic: &Diagnostic) {
        if self.strict_failure.is_none() {
            self.strict_failure = self.context.print_diagnostic(diagnostic.clone()).err();
        }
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
fn as_json(answer: &Answer, deadline: Deadline) -> Outcome<Map<String, Value>> {
    let named = |(name, x): (&str, &BigInt)| (name.into(), x.to_string().into());
    let text = |answer: &Answer| answer.text_within(Radix::Decimal, deadline);
    let list = |text: String| text.split_whitespace().collect::<Value>();
    let unpadded = |numbers: &[BigInt]| text(&Answer::List(numbers.into())).map(list);
    let (result, rest): (_, Vec<_>) = match answer {
        Answer::Fields(fields) => {
            return Ok(fields.iter().map(|(name, x)| named((name, x))).collect());
        }
        Answer::Several(parts) => {
            let maps = parts.iter().map(|part| as_json(part, deadline));
            return Ok(maps.collect::<Outcome<Vec<_>>>()?.into_iter().flatten().collect());
        }
        Answer::List(_) => (list(text(answer)?), vec![]),
        Answer::Blocks(numbers, _) => (unpadded(numbers)?, vec![]),
        Answer::Tuple(names, numbers) => {
            (unpadded(numbers)?, names.iter().copied().zip(numbers).map(named).collect())
        }
        Answer::Text(text, numbers) => {
            (unpadded(numbers)?, vec![("text".into(), text.as_str().into())])
        }
        _ => (text(answer)?.into(), vec![]),
    };
    Ok([("result".into(), result)].into_iter().chain(rest).collect())
}

/// The answer as text that is safe on a terminal.
fn as_text(answer: &Answer, radix: Radix, deadline: Deadline) -> Outcome<String> {
    let text = answer.text_within(radix, deadline)?;
    let may_hold_anything = matches!(answer, Answer::Text(..) | Answer::Several(_));
    Ok(if may_hold_anything { escaped_lines(&text) } else { text })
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

    /// One number for each argument, where more numbers could have been meant.
    pub fn numbers(&self, context: &Context, arguments: &[String]) -> Outcome<Vec<BigInt>> {
        let parse = |text: &[u8], radix| math::parse_entry(text, radix);
        arguments.iter().map(|argument| self.read(context, argument, parse)).collect()
    }

    /// As [`Self::numbers`], for the values of an option that may be repeated.
    pub fn repeated(
        &self,
        context: &Context,
        flag: &str,
        values: &[String],
    ) -> Outcome<Vec<BigInt>> {
        self.numbers(context, values).map_err(|failure| match failure.hint() {
            Some(hint) if failure.code() == Some(Code::Error(ErrorKind::Ambiguous)) => {
                failure.with_hint(format!("{hint}, each with its own `{flag}`"))
            }
            _ => failure,
        })
    }

    /// The blocks of a message. Each argument may be a list itself.
    pub fn blocks(
        &self,
        context: &Context,
        arguments: &[String],
        n: &BigInt,
    ) -> Outcome<Vec<BigInt>> {
        self.lists(context, arguments, |text, radix| lab::read_blocks(text, radix, n))
    }

    /// The blocks of a ciphertext or a signature. Each argument may be a list itself.
    pub fn ciphertext_or_signature(
        &self,
        context: &Context,
        arguments: &[String],
        n: &BigInt,
    ) -> Outcome<Vec<BigInt>> {
        self.lists(context, arguments, |text, radix| lab::read_results(text, radix, n))
    }

    fn lists(
        &self,
        context: &Context,
        arguments: &[String],
        parse: impl Fn(&[u8], Radix) -> rsakit::Result<Vec<BigInt>>,
    ) -> Outcome<Vec<BigInt>> {
        // A list of bytes that was pasted without quotes arrives as one argument for each.
        if arguments.len() > 1 && arguments.iter().all(|argument| argument.starts_with("0x")) {
            return self.read(context, &arguments.join("; "), parse);
        }
        let lists = arguments.iter().map(|argument| self.read(context, argument, &parse));
        Ok(lists.collect::<Outcome<Vec<_>>>()?.concat())
    }
}

impl OutputOptions {
    /// Whether a working or JSON was asked for.
    pub fn has_report(&self) -> bool {
        self.steps.is_some() || self.all_steps || self.json
    }

    /// Runs `work` and prints its answer. The working is shown also when there is no answer.
    pub fn show<'a>(
        &self,
        context: &'a Context,
        work: impl FnOnce(Deadline, &mut StepCollector<'a>) -> Outcome<Answer>,
    ) -> Outcome {
        if self.json && self.steps.is_some_and(|style| style != Style::Text) {
            context.warn(
                "unused-option",
                "the style of `--steps` has no effect: with `--json`, the steps are JSON",
            )?;
        }
        let new_working = || if self.all_steps { Working::complete() } else { Working::new() };
        let deadline = self.reader.deadline();
        let (outcome, collector) = context.with_progress("working", None, |bar| {
            let working = (self.steps.is_some() || self.all_steps).then(new_working);
            let mut collector =
                StepCollector { working, bar: bar.clone(), ..StepCollector::for_remarks(context) };
            (self.reader.radix().scope(|| work(deadline, &mut collector)), collector)
        });
        let StepCollector { mut working, details, strict_failure, .. } = collector;
        if let Some(failure) = strict_failure {
            return Err(failure);
        }
        if let Err(failure) = &outcome {
            working = working.filter(|working| !working.is_empty());
            if let (Some(working), Some(reason)) = (&mut working, failure.message()) {
                working.end_without_answer(&reason);
            }
        }
        if self.json {
            return self.print_as_json(context, outcome, working, details, deadline);
        }
        self.print(outcome, working, deadline)
    }

    fn print(
        &self,
        outcome: Outcome<Answer>,
        working: Option<Working>,
        deadline: Deadline,
    ) -> Outcome {
        let radix = self.reader.radix();
        let style = self.steps.unwrap_or_default();
        // Markdown and LaTeX go over the answer once more, which takes several times as long.
        let for_answer = if style == Style::Text { deadline } else { deadline.share(SLOW_OUTPUT) };
        let answer = outcome.and_then(|answer| as_text(&answer, radix, for_answer));
        match (working, &answer) {
            (Some(working), _) => {
                let answer = answer.as_deref().unwrap_or_default();
                print(working.render_within(style, radix, answer, deadline))?
            }
            (None, Ok(answer)) => print(answer)?,
            (None, Err(_)) => {}
        }
        answer.map(drop)
    }

    fn print_as_json(
        &self,
        context: &Context,
        outcome: Outcome<Answer>,
        working: Option<Working>,
        details: Map<String, Value>,
        deadline: Deadline,
    ) -> Outcome {
        let answer = outcome.and_then(|answer| as_json(&answer, deadline.share(SLOW_OUTPUT)));
        let (mut report, failure): (Map<_, _>, _) = match answer {
            Ok(answer) => (answer.into_iter().chain(details).collect(), None),
            Err(failure) if failure.is_answer() || working.is_some() => {
                let reason = ("reason".into(), failure.message().into());
                (Map::from_iter([("result".into(), Value::Null), reason]), Some(failure))
            }
            Err(failure) => return Err(failure),
        };
        let steps = working
            .map(|working| working.into_json(self.reader.radix(), deadline.share(SLOW_OUTPUT)));
        report.extend(steps.map(|steps| ("steps".into(), steps)));
        let exit_code = failure.map(|failure| context.print_failure(&failure));
        print_json(&context.with_diagnostics(report.into()))?;
        worst_of(exit_code)
    }
}
