//! Writing scores into a learning platform's own export. Every other cell stays as it was.

use super::score_column::{Columns, has_decimal_comma, number};
use crate::class::marking::marks::{self, Marked};
use crate::class::marking::slips::Mark;
use crate::class::set::course::Exercise;
use crate::class::tables::cells::{self, visible};
use crate::class::tables::encoding::FileEncoding;
use crate::class::tables::export;
use crate::class::tables::ids::{Students, normalized};
use crate::class::tables::table::{self, Grid, Row, Table, bare};
use crate::diagnostic::{Advice, Code, Diagnostic, Level, Setting};
use crate::math::mistake;
use crate::text::quoted;
use crate::{ErrorKind, Result};
use std::collections::BTreeMap;

/// An export with the scores in it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Gradebook {
    /// The file, in its own encoding.
    pub bytes: Vec<u8>,
    /// Warnings that list the students who got no score, or who had one already.
    pub diagnostics: Vec<Diagnostic>,
}

/// Where the scores go, and what they may replace.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct GradebookOptions<'a> {
    /// The heading of the column for the scores. The default is `Grade`.
    pub column: Option<&'a str>,
    /// The heading of the column with the ids. The default is the usual one that fits the set.
    pub id_column: Option<&'a str>,
    /// Overwrites the scores and comments that the export already has.
    pub replace_scores: bool,
    /// The score for a student with every task right, if the export states no maximum.
    pub points: Option<f64>,
}

/// Why a student is listed in a warning.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Listed {
    NeedsAPerson,
    MayOwnUnknownWork,
    ScoreKept,
    CommentKept,
    Replaced,
    Excused,
    NotInSet,
    NotInExport,
}

impl Listed {
    fn reason(self) -> &'static str {
        match self {
            Self::NeedsAPerson => {
                "have an answer that you must look at, so enter their scores by hand"
            }
            Self::MayOwnUnknownWork => {
                "seem to have handed in nothing, but some work has an unknown id, so they get no \
                 score until that is corrected"
            }
            Self::ScoreKept => "already have a score in the export, which was kept",
            Self::CommentKept => "already have a comment in the export, which was kept",
            Self::Replaced => "had another score or comment in the export, which was replaced",
            Self::Excused => "are excused or not assigned, so their rows were left as they are",
            Self::NotInSet => "are not in the set, so their rows were left as they are",
            Self::NotInExport => "are not in the export, so their scores are not in it",
        }
    }
}

impl Gradebook {
    /// Gives each student the share of right tasks, scaled to the column's maximum.
    ///
    /// Scores and comments that the export has are kept. A student gets no score if they are excused, if a
    /// mark [needs a person](Mark::needs_a_person), or if they handed in nothing while some work has an unknown id.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::InvalidInput`] if the column or the ids are not found, if a row does not fit the header, or
    /// if no student handed in anything. [`ErrorKind::Ambiguous`] only if the maximum is not known: neither the
    /// export nor [`GradebookOptions::points`] gives it, or the two differ.
    pub fn fill(export: &[u8], marks: &[Marked], options: &GradebookOptions) -> Result<Self> {
        if marks.iter().all(|marked| [Mark::Unknown, Mark::Missing].contains(&marked.mark)) {
            return Err(mistake(
                "nothing that was handed in has an id and a task from the set, so nobody has a score",
                "check that these are the answers to this set, and that it was made with their ids",
            ));
        }
        Self::with_scores(export, marks, options)
    }

    /// Finds what is wrong with an export before the marking, which can take minutes.
    ///
    /// # Errors
    ///
    /// Those of [`Self::fill`] that do not depend on what was handed in.
    pub fn check(export: &[u8], set: &[Exercise], options: &GradebookOptions) -> Result<()> {
        Self::with_scores(export, &marks::mark(set, &[])?, options).map(drop)
    }

    fn with_scores(export: &[u8], marks: &[Marked], options: &GradebookOptions) -> Result<Self> {
        table::refuse_spreadsheet(export)?;
        let encoding = FileEncoding::without_loss(export)?;
        let text = encoding.decode(export);
        // The chosen heading may be meant for the answers alone.
        let table = Table::verbatim(&text);
        let grid_with = |id_column| table.grid(|row| export::has_id_heading(row, id_column));
        let id_column = options.id_column.filter(|_| grid_with(options.id_column).is_some());
        let mut grid = grid_with(id_column).ok_or_else(|| export::no_id_column(id_column))?;
        let other_rows = export::remove_other_rows(&mut grid);
        table::refuse(grid.misfits(|_| false))?;

        let columns = Columns::find(&grid, &other_rows, options.column)?;
        let mut filler = Filler::new(marks, columns, options);
        let owners = filler.owners(&grid, id_column)?;
        let (mut filled, mut copied) = (String::new(), 0);
        for (row, student) in owners {
            let edits = filler.edits(row, student)?;
            if !edits.is_empty() {
                filled += &text[copied..row.span.start];
                filled += &cells::edited(&text[row.span.clone()], grid.separator, &edits)?;
                copied = row.span.end;
            }
        }
        filled += &text[copied..];
        Ok(Self { bytes: encoding.encode(&filled), diagnostics: filler.warnings() })
    }
}

struct Filler<'a> {
    students: Students<'a>,
    /// The marks of each student. An unknown mark here has their id, and a task that is not in the set.
    marks: Vec<Vec<&'a Marked>>,
    has_unknown_id: bool,
    columns: Columns,
    options: &'a GradebookOptions<'a>,
    listed: BTreeMap<Listed, Vec<String>>,
}

impl<'a> Filler<'a> {
    fn new(all: &'a [Marked], columns: Columns, options: &'a GradebookOptions) -> Self {
        let known = all.iter().filter(|marked| marked.mark != Mark::Unknown);
        let students = Students::new(known.map(|marked| marked.id.as_str()));
        let mut marks = vec![Vec::new(); students.ids.len()];
        let mut has_unknown_id = false;
        for marked in all {
            match students.find(&marked.id) {
                Some(student) => marks[student].push(marked),
                None => has_unknown_id = true,
            }
        }
        Self { students, marks, has_unknown_id, columns, options, listed: BTreeMap::new() }
    }

    fn list(&mut self, why: Listed, id: &str) {
        self.listed.entry(why).or_default().push(id.into());
    }

    /// The rows that belong to a student of the set, each with that student's number.
    fn owners<'g>(
        &mut self,
        grid: &'g Grid,
        chosen: Option<&str>,
    ) -> Result<Vec<(&'g Row, usize)>> {
        let column = export::id_column(grid, chosen, &self.students)?;
        let mut spellings = vec![None; self.students.ids.len()];
        let mut owners = Vec::new();
        for row in &grid.rows {
            let id = export::id_in(grid, row, column);
            let Some(student) = self.students.find(id) else {
                self.list(Listed::NotInSet, id);
                continue;
            };
            let first = *spellings[student].get_or_insert(id);
            if normalized(first) != normalized(id) {
                return Err(mistake(
                    format!("the ids {} and {} fit the same student", quoted(first), quoted(id)),
                    "delete the row that is not theirs from this copy of the export",
                ));
            }
            owners.push((row, student));
        }
        if owners.is_empty() {
            let advice = Advice::text(
                "check that this is the right class, or name the column that has the set's ids",
            );
            return Err(mistake(
                "no student of the set is in this export",
                advice.and(Advice::give(&[Setting::ID_COLUMN])),
            ));
        }
        for student in (0..spellings.len()).filter(|&student| spellings[student].is_none()) {
            self.list(Listed::NotInExport, self.students.ids[student]);
        }
        Ok(owners)
    }

    /// Why this student's row must stay as it is, if it must.
    fn reason_to_leave(&self, row: &Row, student: usize) -> Option<Listed> {
        let marks = || self.marks[student].iter().map(|marked| marked.mark);
        let has = |wanted| marks().any(|mark| mark == wanted);
        let may_have_misnamed_a_task = has(Mark::Unknown) && has(Mark::Missing);
        let earlier = row.cell(self.columns.score);
        if ["EX", "N/A"].contains(&earlier) {
            Some(Listed::Excused)
        } else if is_score(earlier) && !self.options.replace_scores {
            Some(Listed::ScoreKept)
        } else if marks().any(Mark::needs_a_person) || may_have_misnamed_a_task {
            Some(Listed::NeedsAPerson)
        } else if self.has_unknown_id && marks().all(|mark| mark == Mark::Missing) {
            Some(Listed::MayOwnUnknownWork)
        } else {
            None
        }
    }

    /// The columns to change in a student's row, each with its new text.
    fn edits(&mut self, row: &Row, student: usize) -> Result<Vec<(usize, String)>> {
        let id = self.students.ids[student];
        if let Some(why) = self.reason_to_leave(row, student) {
            self.list(why, id);
            return Ok(Vec::new());
        }
        let marks = self.marks[student].iter().filter(|marked| marked.mark != Mark::Unknown);
        let marks: Vec<_> = marks.copied().collect();
        let right = marks.iter().filter(|marked| marked.mark == Mark::Right).count();
        let mut score = format!("{:.2}", self.maximum(row)? * right as f64 / marks.len() as f64);
        // A platform reads a decimal comma where it writes one.
        if has_decimal_comma(self.columns.maximum(row)) {
            score = score.replace('.', ",");
        }
        let earlier = row.cell(self.columns.score);
        let mut replaces = is_score(earlier) && number(earlier) != number(&score);
        let mut edits = vec![(self.columns.score, score)];
        if let Some(column) = self.columns.feedback {
            let comment = marks.into_iter().map(feedback).collect::<Vec<_>>().join(" ");
            let has_other_comment = !["", &comment].contains(&row.cell(column));
            if has_other_comment && !self.options.replace_scores {
                self.list(Listed::CommentKept, id);
            } else {
                replaces |= has_other_comment;
                edits.push((column, comment));
            }
        }
        if replaces {
            self.list(Listed::Replaced, id);
        }
        Ok(edits)
    }

    fn maximum(&self, row: &Row) -> Result<f64> {
        let stated = number(self.columns.maximum(row)).filter(|&maximum| maximum > 0.0);
        match (stated, self.options.points) {
            (Some(stated), Some(given)) if stated != given => Err(ErrorKind::Ambiguous
                .because(format!("the export gives the maximum {stated}, and not {given}"))),
            (Some(maximum), _) | (_, Some(maximum)) => Ok(maximum),
            (None, None) => Err(ErrorKind::Ambiguous.because(format!(
                "the export gives no clear maximum for the score on line {}",
                row.line
            ))),
        }
    }

    fn warnings(&self) -> Vec<Diagnostic> {
        let warning = |(why, ids): (&Listed, &Vec<String>)| {
            let message = format!("these students {}: {}", why.reason(), ids.join(", "));
            Diagnostic::new(Level::Warning, Code::Named("no-score"), message)
        };
        self.listed.iter().map(warning).collect()
    }
}

/// Anything counts as a score, also a word, except what the platforms write where there is none yet.
fn is_score(cell: &str) -> bool {
    let is_placeholder = ["needsgrading", "needsmarking", "inprogress"].contains(&&*bare(cell));
    !["", "-"].contains(&cell) && !is_placeholder
}

/// Platforms show feedback as HTML, so a file's name must not bring a tag into it.
fn feedback(Marked { task, mark, comment, .. }: &Marked) -> String {
    let reason = if comment.is_empty() {
        String::new()
    } else {
        format!(" ({})", visible(comment).replace(['<', '>'], "?"))
    };
    format!("{task}: {}{reason}.", mark.name())
}
