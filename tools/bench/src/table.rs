//! Markdown tables, printed a row at a time as the figures come in.

const LABEL_WIDTH: usize = 34;
const MIN_WIDTH: usize = 7;

pub struct Table {
    widths: Vec<usize>,
}

impl Table {
    pub fn new(title: &str, columns: &[&str]) -> Self {
        println!("\n{title}\n");
        let table = Self { widths: columns.iter().map(|name| name.chars().count().max(MIN_WIDTH)).collect() };
        table.row("", columns);
        let rules: Vec<String> = table.widths.iter().map(|width| format!("{:->width$}", ":")).collect();
        table.row(&"-".repeat(LABEL_WIDTH), &rules);
        table
    }

    pub fn row(&self, label: &str, cells: &[impl AsRef<str>]) {
        let cells =
            cells.iter().zip(&self.widths).map(|(cell, width)| format!(" {:>width$} |", cell.as_ref()));
        println!("| {label:LABEL_WIDTH$} |{}", cells.collect::<String>());
    }
}
