//! Turns a [`Book`] into the bytes of an xlsx file. The same book always gives the same bytes.

use std::collections::HashMap;

use rayon::prelude::*;

use rust_xlsxwriter::{
    self as xlsx, ConditionalFormatFormula, DataValidation, DataValidationRule, DocProperties,
    ExcelDateTime, Formula, Url, Workbook, Worksheet, XlsxError,
};

use super::book::{Entry, Sheet};
use super::layout::Layout;
use super::style::{PALE_RED, RED, Role, cell_format};
use super::{Book, Format, Rule, SheetError, Span, Value, seal};

/// Compression level 2 is three times as fast as the default, for files a fifth larger.
const COMPRESSION: u8 = 2;

impl Book {
    /// The finished, sealed file. It fails where any cell would show an error value.
    pub fn to_xlsx(&self, title: &str) -> Result<Vec<u8>, SheetError> {
        if let Some(place) = self.fault() {
            return Err(SheetError::Figure(place.to_owned()));
        }
        let mut workbook = Workbook::new();
        let worksheets: Vec<_> =
            self.tabs().par_iter().map(|(id, _)| self.worksheet(&self.sheets[id.0])).collect();
        for worksheet in worksheets {
            workbook.push_worksheet(worksheet?);
        }
        for (name, cell) in self.defined_names() {
            workbook.define_name(name, &format!("={cell}"))?;
        }
        let properties = DocProperties::new()
            .set_title(title)
            .set_author(env!("CARGO_PKG_NAME"))
            .set_creation_datetime(&ExcelDateTime::from_ymd(2000, 1, 1)?)
            .set_custom_property(seal::PROPERTY, seal::PLACEHOLDER);
        workbook.set_properties(&properties).set_zip_compression_level(COMPRESSION);
        Ok(seal::apply(&workbook.save_to_buffer()?)?)
    }

    fn worksheet(&self, sheet: &Sheet) -> Result<Worksheet, XlsxError> {
        let layout = Layout::measure(sheet);
        let mut worksheet = Worksheet::new();
        worksheet.set_name(&sheet.name)?.set_screen_gridlines(false).set_formula_result_default("");
        for (column, &width) in (0..).zip(&layout.widths) {
            worksheet.set_column_width(column, width)?;
        }
        for (&row, &height) in &layout.heights {
            worksheet.set_row_height(row as u32, height)?;
        }
        let mut formats = HashMap::new();
        for (row, column, entry) in sheet.entries() {
            let wraps = layout.wraps(row, entry);
            // Words are kept off the figure on their left.
            let follows_figure = column
                .checked_sub(1)
                .and_then(|left| sheet.entry(row, left))
                .is_some_and(|left| left.style.format != Format::Text);
            let indent = u8::from(follows_figure && entry.style.format == Format::Text);
            let format = formats
                .entry((entry.role, entry.style, wraps, indent))
                .or_insert_with(|| cell_format(entry.role, entry.style, wraps).set_indent(indent));
            if let Some(&last) = layout.merges.get(&(row, column)).filter(|&&last| last > column) {
                worksheet.merge_range(
                    row as u32,
                    column as u16,
                    row as u32,
                    last as u16,
                    "",
                    format,
                )?;
            }
            write_cell(&mut worksheet, row as u32, column as u16, entry, format)?;
        }
        for &((row, column), target) in &sheet.links {
            let url = Url::new(format!("internal:{}A1", self.prefix(target)));
            let format = cell_format(Role::Link, Format::Text.into(), false);
            let url = url.set_text(&self.sheets[target.0].name);
            worksheet.write_url_with_format(row as u32, column as u16, url, &format)?;
        }
        for ((row, column), chart) in &sheet.charts {
            worksheet.insert_chart(*row as u32, *column as u16, &chart.build(self))?;
        }
        add_rules(&mut worksheet, sheet)?;
        set_up_page(&mut worksheet, sheet, &layout)?;
        Ok(worksheet)
    }
}

fn write_cell(
    worksheet: &mut Worksheet,
    row: u32,
    column: u16,
    entry: &Entry,
    format: &xlsx::Format,
) -> Result<(), XlsxError> {
    match (&entry.formula, &entry.value) {
        (Some(text), value) => {
            let formula = Formula::new(text).set_result(value.joined().unwrap_or_default());
            worksheet.write_formula_with_format(row, column, formula, format)
        }
        (None, Value::Number(number)) => {
            worksheet.write_number_with_format(row, column, *number, format)
        }
        (None, Value::Text(text)) => {
            worksheet.write_string_with_format(row, column, &**text, format)
        }
        (None, Value::Bool(flag)) => {
            worksheet.write_boolean_with_format(row, column, *flag, format)
        }
        (None, Value::Blank | Value::Error) => worksheet.write_blank(row, column, format),
    }?;
    Ok(())
}

fn corners(Span { first, last }: Span) -> (u32, u16, u32, u16) {
    (first.row as u32, first.column as u16, last.row as u32, last.column as u16)
}

fn add_rules(worksheet: &mut Worksheet, sheet: &Sheet) -> Result<(), XlsxError> {
    for (span, rule, help) in &sheet.rules {
        let validation = DataValidation::new();
        let validation = match rule {
            Rule::List(words) => validation.allow_list_strings(words)?,
            Rule::Suggest(words) => validation.allow_list_strings(words)?.show_error_message(false),
            Rule::Between(low, high) => {
                validation.allow_decimal_number(DataValidationRule::Between(*low, *high))
            }
            Rule::Whole(low, high) => {
                validation.allow_whole_number(DataValidationRule::Between(*low, *high))
            }
            Rule::Any => validation.allow_any_value(),
        };
        let help: String = help.chars().take(255).collect();
        let validation = validation.set_input_message(&help)?.set_error_message(&help)?;
        let (top, left, bottom, right) = corners(*span);
        worksheet.add_data_validation(top, left, bottom, right, &validation)?;
    }
    for (span, condition) in &sheet.alerts {
        let red = xlsx::Format::new().set_bold().set_font_color(RED).set_background_color(PALE_RED);
        let alert = ConditionalFormatFormula::new().set_rule(condition.as_str()).set_format(red);
        let (top, left, bottom, right) = corners(*span);
        worksheet.add_conditional_format(top, left, bottom, right, &alert)?;
    }
    Ok(())
}

fn set_up_page(worksheet: &mut Worksheet, sheet: &Sheet, layout: &Layout) -> Result<(), XlsxError> {
    let (rows, columns) = (sheet.frozen.0 as u32, sheet.frozen.1 as u16);
    let (wide, tall) = if sheet.one_page { (1, 1) } else { (layout.pages_wide(), 0) };
    worksheet
        .set_freeze_panes(rows, columns)?
        .set_landscape()
        .set_margins(0.5, 0.5, 0.5, 0.7, 0.3, 0.3)
        .set_print_fit_to_pages(wide, tall)
        .set_print_area(0, 0, layout.end.0 as u32, layout.end.1 as u16)?
        .set_footer("&L&A&RPage &P of &N");
    if !sheet.one_page {
        worksheet.set_page_breaks(&layout.page_breaks(sheet))?;
    }
    if rows > 0 {
        worksheet.set_repeat_rows(0, rows - 1)?;
    }
    if columns > 0 && wide > 1 {
        worksheet.set_repeat_columns(0, columns - 1)?;
    }
    Ok(())
}
