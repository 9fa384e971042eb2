//! Students' ids: reading them, comparing them, and naming files after them.

use super::table::{Row, Table};
use crate::math::mistake;
use crate::text::{quoted, to_hex};
use crate::{Hash, Result};
use std::collections::HashMap;
use unicode_normalization::UnicodeNormalization;

/// The ids in a CSV with a column `id`, or in a plain list.
///
/// # Errors
///
/// [`InvalidInput`](crate::ErrorKind::InvalidInput) if the file is neither of these, if it has no
/// students, or if an id is empty, is repeated, has a control character or was rounded by a
/// spreadsheet.
pub fn read_roster(file: &[u8]) -> Result<Vec<String>> {
    let table = Table::new(file)?;
    let no_column = || {
        mistake(
            "no column is called id",
            "give the ids a heading `id`, or list only the ids, one on each line",
        )
    };
    let rows = table.columns(&["id"]).unwrap_or_else(|| table.list().ok_or_else(no_column))?;
    let mut lines = HashMap::<_, Vec<_>>::new();
    for Row { line, cells } in &rows {
        check_id(&cells[0], *line)?;
        lines.entry(normalized(&cells[0])).or_default().push(line.to_string());
    }
    let ids: Vec<_> = rows.into_iter().map(|mut row| row.cells.swap_remove(0)).collect();
    match ids.iter().map(|id| (id, &lines[&normalized(id)])).find(|(_, lines)| lines.len() > 1) {
        Some((id, lines)) => Err(mistake(
            format!("the id {} is repeated, on lines {}", quoted(id), lines.join(" and ")),
            "give each student one row, and an id that differs by more than letter case",
        )),
        None if ids.is_empty() => {
            Err(mistake("the roster has no students", "list one id on each line"))
        }
        None => Ok(ids),
    }
}

fn check_id(id: &str, line: u64) -> Result<()> {
    if id.is_empty() || id.contains(char::is_control) {
        let what = if id.is_empty() {
            "has no id"
        } else {
            "has a line break or control character in its id"
        };
        return Err(mistake(format!("line {line} {what}"), "correct the id, or remove the row"));
    }
    // A spreadsheet writes a long number as 1.23E+11, or as 1,23E+11.
    let is_scientific =
        id.to_lowercase().contains("e+") && id.replace(',', ".").parse::<f64>().is_ok();
    if is_scientific {
        return Err(mistake(
            format!("line {line}: a spreadsheet has rounded the id to {id}"),
            "format the column as text, and enter the ids again",
        ));
    }
    Ok(())
}

/// The form in which ids are compared: lower case, in Unicode NFC.
pub(super) fn normalized(id: &str) -> String {
    id.to_lowercase().nfc().collect()
}

/// A file name, without its extension, that is safe on every system and that no other id has.
pub fn file_stem(id: &str) -> String {
    // Windows reserves these names for devices, with any extension.
    let first_word = normalized(id.split('.').next().unwrap_or_default());
    let is_device = ["con", "prn", "aux", "nul", "com", "lpt"]
        .contains(&first_word.trim_end_matches(char::is_numeric));
    let mut stem = String::new();
    for (index, c) in id.char_indices() {
        let is_safe = match index {
            0 => c.is_alphanumeric() && !is_device,
            _ => c.is_alphanumeric() || "-_.@".contains(c),
        };
        if is_safe {
            stem.push(c);
        } else {
            stem.extend(c.to_string().bytes().map(|byte| format!("%{byte:02X}")));
        }
    }
    // A long name is cut short, and a hash of the id keeps it unique.
    if stem.len() > 120 {
        stem.truncate(stem.floor_char_boundary(100));
        stem += &format!("~{}", to_hex(&Hash::Sha256.of(&[id.as_bytes()])[..8]));
    }
    stem
}
