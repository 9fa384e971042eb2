//! Textbook RSA with the working shown, the working of real files, and exercises for a class.
//!
//! This is for teaching. It uses no padding, takes variable time, and wipes nothing.
//!
//! ```
//! use rsakit::lab::{self, KeyNumbers};
//! use rsakit::math::Deadline;
//!
//! let mut given = KeyNumbers::default();
//! given.p = Some(61.into());
//! given.q = Some(53.into());
//! given.e = Some(17.into());
//! assert_eq!(lab::Key::derive(&given, Deadline::never(), &mut ())?.d, 2753.into());
//! assert_eq!(lab::encrypt(&given, &[65.into()], Deadline::never(), &mut ())?, [2790.into()]);
//! # Ok::<(), rsakit::Error>(())
//! ```

pub use crate::explain::{ExplainOptions, RealFile};
pub use crate::textbook::{
    Alphabet, Broken, Key, KeyNumbers, Plan, RecoverMethod, Spelled, Totient, break_key, decrypt,
    encrypt, sign, signed_message, verify,
};
pub use crate::working::{Style, Working};

pub mod exercises {
    //! Exercise sets: different numbers for each student, worked solutions, and marking.
    //!
    //! ```
    //! use rsakit::lab::exercises::{Course, Mark, Task, Weakness, answers_csv, mark, read_answers, read_submitted};
    //!
    //! let course = Course::new("week 4", &[Task::Key], 12, Weakness::None)?;
    //! let answers = answers_csv(&course.exercises("007")?)?;
    //! let marked = mark(&read_answers(answers.as_bytes())?, &read_submitted("mine", answers.as_bytes())?)?;
    //! assert_eq!(marked[0].mark, Mark::Right);
    //! # Ok::<(), rsakit::Error>(())
    //! ```

    pub use crate::class::{
        Course, Edition, Exercise, Mark, Marked, Submitted, Task, Weakness, answers_csv, mark,
        read_answers, read_submitted,
    };
}
