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

    /// A row of figures to two decimals. NaN, the mean of nothing, is left empty.
    pub fn figures(&self, label: &str, figures: &[f64]) {
        let cell = |figure: &f64| if figure.is_nan() { String::new() } else { format!("{figure:.2}") };
        self.row(label, &figures.iter().map(cell).collect::<Vec<_>>());
    }

    pub fn row(&self, label: &str, cells: &[impl AsRef<str>]) {
        let cells =
            cells.iter().zip(&self.widths).map(|(cell, width)| format!(" {:>width$} |", cell.as_ref()));
        println!("| {label:LABEL_WIDTH$} |{}", cells.collect::<String>());
    }
}
