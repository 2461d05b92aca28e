//! Rows of named columns, as TSV, CSV or JSON Lines.

use clap::ValueEnum;

use super::names::{NameWarning, is_formula};
use super::put;
use crate::console::Console;

/// A spreadsheet keeps this many digits of a number.
const SPREADSHEET_DIGITS: usize = 15;

#[derive(Clone, Copy)]
pub enum Cell<'a> {
    /// Holds no tab or line break. Stays a string in JSON and CSV, whatever it looks like.
    Text(&'a str),
    Number(u64),
    /// Finite, and written with three decimals.
    Decimal(f64),
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub enum TableFormat {
    /// Tab-separated columns under a header line
    #[default]
    Tsv,
    /// The columns of tsv for a spreadsheet, in which names stay text
    Csv,
    /// One JSON object to a line, with the columns of tsv as keys
    Jsonl,
}

pub struct TableWriter {
    columns: Vec<&'static str>,
    format: TableFormat,
    names: NameWarning,
}

impl TableWriter {
    pub fn new(columns: Vec<&'static str>, format: TableFormat, console: &Console) -> Self {
        Self { columns, format, names: NameWarning::new(console) }
    }

    pub fn header(&self) -> String {
        match self.format {
            TableFormat::Tsv => self.columns.join("\t") + "\n",
            TableFormat::Csv => self.columns.join(",") + "\n",
            TableFormat::Jsonl => String::new(),
        }
    }

    /// `cells` has one for each column.
    pub fn row<'a>(&self, out: &mut Vec<u8>, cells: impl IntoIterator<Item = Cell<'a>>) {
        match self.format {
            TableFormat::Tsv => separated(out, b'\t', cells, |out, text| {
                self.names.check_tsv(text);
                out.extend_from_slice(text.as_bytes());
            }),
            TableFormat::Csv => separated(out, b',', cells, csv_text),
            TableFormat::Jsonl => json_object(out, &self.columns, cells),
        }
    }
}

pub fn tab_separated<'a>(out: &mut Vec<u8>, cells: impl IntoIterator<Item = Cell<'a>>) {
    separated(out, b'\t', cells, |out, text| out.extend_from_slice(text.as_bytes()));
}

fn separated<'a>(
    out: &mut Vec<u8>,
    separator: u8,
    cells: impl IntoIterator<Item = Cell<'a>>,
    write_text: impl Fn(&mut Vec<u8>, &str),
) {
    for cell in cells {
        match cell {
            Cell::Text(text) => write_text(out, text),
            Cell::Number(number) => put!(out, "{number}"),
            Cell::Decimal(number) => put!(out, "{number:.3}"),
        }
        out.push(separator);
    }
    out.pop();
    out.push(b'\n');
}

fn json_object<'a>(out: &mut Vec<u8>, columns: &[&str], cells: impl IntoIterator<Item = Cell<'a>>) {
    for (index, (column, cell)) in columns.iter().zip(cells).enumerate() {
        put!(out, "{}\"{column}\":", if index == 0 { '{' } else { ',' });
        match cell {
            Cell::Text(text) => put!(out, "{}", serde_json::Value::from(text)),
            Cell::Number(number) => put!(out, "{number}"),
            Cell::Decimal(number) => put!(out, "{number:.3}"),
        }
    }
    out.extend_from_slice(b"}\n");
}

/// Quoted as in RFC 4180. Quotes do not stop a spreadsheet from converting a cell, but an apostrophe before it does.
/// Text that begins with one gets another, so that dropping the first always gives the text back.
fn csv_text(out: &mut Vec<u8>, text: &str) {
    let is_guarded = is_formula(text) || text.starts_with('\'') || is_number_or_date(text);
    put!(out, "\"{}{}\"", if is_guarded { "'" } else { "" }, text.replace('"', "\"\""));
}

/// Whether a spreadsheet would show `text` as something else: `007` as 7, `1E5` as 100000, `SEPT2` as a date.
fn is_number_or_date(text: &str) -> bool {
    const MONTHS: &str = "jan feb mar march apr april may jun june jul july aug sep sept oct nov dec";
    if text.bytes().all(|byte| byte.is_ascii_digit()) {
        return text.len() > SPREADSHEET_DIGITS || (text.len() > 1 && text.starts_with('0'));
    }
    let word = text.trim_matches(|character: char| character.is_ascii_digit() || ".,+-/:%".contains(character));
    let is_month = || MONTHS.split(' ').any(|month| word.eq_ignore_ascii_case(month));
    let is_exponent = word.eq_ignore_ascii_case("e") && text.parse::<f64>().is_ok();
    text.contains(|character: char| character.is_ascii_digit()) && (word.is_empty() || is_exponent || is_month())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn csv_guards_what_a_spreadsheet_would_convert() {
        let written = |text| {
            let mut out = Vec::new();
            csv_text(&mut out, text);
            String::from_utf8(out).unwrap()
        };
        for text in ["=1+1", "+a", "-2", "@x", "'a", "007", "1E5", "0.50", "1-2", "SEPT2", "2-Mar", "1234567890123456"]
        {
            assert_eq!(written(text), format!("\"'{text}\""));
        }
        for text in ["", "+", "-", "0", "12", "chr1", "a,b", "E5", "may", "4=1X5=", "NC_012920.1"] {
            assert_eq!(written(text), format!("\"{text}\""));
        }
        assert_eq!(written("\"a"), "\"\"\"a\"");
    }
}
