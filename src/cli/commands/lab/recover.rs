use super::given::{KeyFlags, from_file};
use crate::commands::numbers::OutputOptions;
use crate::io::context::Context;
use crate::io::failure::{Failure, Outcome};
use crate::io::values::one_of;
use rsakit::lab::{self, Plan, RecoverMethod};
use rsakit::math::Answer;
use std::path::PathBuf;

/// Find the private key of a small or weak public key
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rsakit lab recover --n 3233 --e 17 --steps")]
pub struct Recover {
    /// The public key file; the same as -k
    #[arg(value_name = "KEY", conflicts_with_all = ["key", "n", "e", "d", "p", "q"])]
    file: Option<PathBuf>,
    #[command(flatten)]
    key: KeyFlags,
    /// Another key, which may share a prime with the first; may be repeated
    #[arg(long = "with", value_name = "OTHER_KEY")]
    others: Vec<PathBuf>,
    /// How to look for a factor
    #[arg(long, value_name = "M", default_value = "auto", value_parser = one_of(RecoverMethod::ALL, RecoverMethod::name))]
    method: RecoverMethod,
    /// The totient of n, if it has leaked; then e is not needed
    #[arg(long, value_name = "F", conflicts_with_all = ["method", "bound", "others"])]
    phi: Option<String>,
    /// The limit of the search: the largest divisor, prime or factor of p-1 to try, or the number of steps
    #[arg(long, value_name = "B")]
    bound: Option<String>,
    /// Also write the private key to a file
    #[arg(short, long, value_name = "KEYFILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    options: OutputOptions,
}

impl Recover {
    pub fn run(mut self, context: &Context) -> Outcome {
        self.key.key = self.key.key.or(self.file.take());
        let given = self.key.given(context, &self.options.reader)?;
        let has_private_numbers = given.d.is_some() || given.p.is_some() || given.q.is_some();
        if self.key.key.is_none() && has_private_numbers {
            context.warn(
                "unused-option",
                "this attack ignores `--d`, `--p` and `--q`; to complete a key from them, use \
                 `lab key`",
            );
        }
        let plan = self.plan(context)?;
        let mut method = "";
        self.options.show(context, |deadline, observer| {
            let broken = lab::break_key(&given, &plan, deadline, observer)?;
            match &broken.key {
                Some(key) => super::key::save(context, key, self.output.as_deref())?,
                None if self.output.is_some() => {
                    return Err(Failure::new(
                        "a key file needs e, and a modulus of two different primes",
                        "leave out `-o` to see the numbers",
                    ));
                }
                None if broken.d.is_some() => context.note(
                    "odd-modulus",
                    "n is not a product of two different primes, as an RSA modulus should be",
                ),
                None => {}
            }
            method = broken.method;
            observer.detail("method", method);
            Ok(Answer::Fields(broken.fields))
        })?;
        context.note("method", format!("the method that worked: {method}"));
        Ok(())
    }

    fn plan(&self, context: &Context) -> Outcome<Plan> {
        if self.bound.is_some()
            && matches!(self.method, RecoverMethod::Auto | RecoverMethod::Wiener)
        {
            return Err(Failure::new(
                "`--bound` would have no effect here",
                "add `--method` trial, fermat, p-1, rho or sieve",
            ));
        }
        let number = |text: &Option<String>| {
            text.as_ref().map(|text| self.options.reader.number(context, text)).transpose()
        };
        let bound = number(&self.bound)?.map(|bound| {
            u64::try_from(bound).map_err(|_| {
                Failure::new(
                    "the bound is negative, or not below 2^64",
                    "give a bound such as 1000",
                )
            })
        });
        let mut plan = Plan::default();
        plan.others =
            self.others.iter().map(|path| from_file(context, path)).collect::<Outcome<_>>()?;
        plan.method = self.method;
        plan.phi = number(&self.phi)?;
        plan.bound = bound.transpose()?;
        Ok(plan)
    }
}
