//! Students' ids: reading them, comparing them, and naming files after them.

use super::table::{Row, Table};
use crate::math::mistake;
use crate::text::{quoted, to_hex};
use crate::{Hash, Result};
use std::collections::HashMap;
use unicode_normalization::UnicodeNormalization;

/// The ids in a CSV with a column `id`, or in a plain list.
pub fn read_roster(file: &[u8]) -> Result<Vec<String>> {
    let table = Table::new(file)?;
    let no_column = || {
        mistake(
            "no column is called id",
            "give the ids a heading `id`, or list them alone, one a line",
        )
    };
    let rows = table.columns(&["id"]).unwrap_or_else(|| table.list().ok_or_else(no_column))?;
    let mut lines = HashMap::<_, Vec<_>>::new();
    for Row { line, cells } in &rows {
        if cells[0].is_empty() || cells[0].contains(char::is_control) {
            let what = if cells[0].is_empty() {
                "has no id"
            } else {
                "has a line break or control character in its id"
            };
            return Err(mistake(format!("line {line} {what}"), "mend the id, or remove the row"));
        }
        if cells[0].to_lowercase().contains("e+")
            && cells[0].replace(',', ".").parse::<f64>().is_ok()
        {
            return Err(mistake(
                format!("line {line}: a spreadsheet has rounded the id to {}", cells[0]),
                "format the column as text, and enter the ids again",
            ));
        }
        lines.entry(folded(&cells[0])).or_default().push(line.to_string());
    }
    let ids: Vec<_> = rows.into_iter().map(|mut row| row.cells.swap_remove(0)).collect();
    match ids.iter().map(|id| (id, &lines[&folded(id)])).find(|(_, lines)| lines.len() > 1) {
        Some((id, lines)) => Err(mistake(
            format!("the id {} is repeated, on lines {}", quoted(id), lines.join(" and ")),
            "give each student one row, and an id that differs by more than letter case",
        )),
        None if ids.is_empty() => Err(mistake("the roster has no students", "list one id a line")),
        None => Ok(ids),
    }
}

/// The form in which ids are compared.
pub(super) fn folded(id: &str) -> String {
    id.to_lowercase().nfc().collect()
}

/// A file name, without its extension, that is safe on every system and that no other id has.
pub fn file_stem(id: &str) -> String {
    let (first_word, mut stem) = (folded(id.split('.').next().unwrap_or_default()), String::new());
    let is_device = ["con", "prn", "aux", "nul", "com", "lpt"]
        .contains(&first_word.trim_end_matches(char::is_numeric));
    for (index, c) in id.char_indices() {
        if c.is_alphanumeric() && !(is_device && index == 0) || "-_.@".contains(c) && index > 0 {
            stem.push(c);
        } else {
            stem.extend(c.to_string().bytes().map(|byte| format!("%{byte:02X}")));
        }
    }
    if stem.len() > 120 {
        stem.truncate(stem.floor_char_boundary(100));
        stem += &format!("~{}", to_hex(&Hash::Sha256.of(&[id.as_bytes()])[..8]));
    }
    stem
}
