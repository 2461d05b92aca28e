//! Rows of named columns, as TSV or JSON Lines.

use super::put;

#[derive(Clone, Copy)]
pub enum Cell<'a> {
    /// Holds no tab or line break. Stays a string in JSON, whatever it looks like.
    Text(&'a str),
    Number(u64),
}

pub struct Table {
    pub columns: Vec<&'static str>,
    pub is_json: bool,
}

impl Table {
    pub fn header(&self) -> String {
        if self.is_json { String::new() } else { self.columns.join("\t") + "\n" }
    }

    /// `cells` has one for each column.
    pub fn row<'a>(&self, out: &mut Vec<u8>, cells: impl IntoIterator<Item = Cell<'a>>) {
        if !self.is_json {
            return tab_separated(out, cells);
        }
        for (index, (column, cell)) in self.columns.iter().zip(cells).enumerate() {
            put!(out, "{}\"{column}\":", if index == 0 { '{' } else { ',' });
            match cell {
                Cell::Text(text) => put!(out, "{}", serde_json::Value::from(text)),
                Cell::Number(number) => put!(out, "{number}"),
            }
        }
        out.extend_from_slice(b"}\n");
    }
}

pub fn tab_separated<'a>(out: &mut Vec<u8>, cells: impl IntoIterator<Item = Cell<'a>>) {
    for cell in cells {
        match cell {
            Cell::Text(text) => out.extend_from_slice(text.as_bytes()),
            Cell::Number(number) => put!(out, "{number}"),
        }
        out.push(b'\t');
    }
    out.pop();
    out.push(b'\n');
}
