//! The one style of every tab.

use rust_xlsxwriter::{self as xlsx, FormatAlign, FormatBorder, FormatUnderline};

use super::{Value, grouped};

pub(super) const NAVY: u32 = 0x1f3a5f;
pub(super) const GREY: u32 = 0x6b7280;
pub(super) const RULE: u32 = 0xd9dee5;
pub(super) const RED: u32 = 0xb3261e;
pub(super) const PALE_RED: u32 = 0xfde7e5;
const BLUE: u32 = 0x0000ff;
const PALE: u32 = 0xe8eef6;
const PALE_YELLOW: u32 = 0xfff8dc;

/// How a number is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Format {
    /// As typed.
    General,
    /// Words, set to the left.
    Text,
    /// 1997
    Whole,
    /// 1,234
    Amount,
    /// 1,234.57
    Cents,
    /// 1.235
    Factor,
    /// 1.2346
    Fine,
    /// 12.3%
    Percent,
    /// 12.35%
    Rate,
    /// 1.2E-06
    Scientific,
    /// 2025-07-01
    Date,
}

impl Format {
    /// The format for amounts of about this size: whole units, unless that would hide too much.
    pub fn for_amounts(size: f64) -> Self {
        if size.abs() < 1000.0 { Self::Cents } else { Self::Amount }
    }

    pub(super) fn code(self) -> &'static str {
        match self {
            Self::General | Self::Text => "General",
            Self::Whole => "0",
            Self::Amount => "#,##0",
            Self::Cents => "#,##0.00",
            Self::Factor => "#,##0.000",
            Self::Fine => "#,##0.0000",
            Self::Percent => "0.0%",
            Self::Rate => "0.00%",
            Self::Scientific => "0.0E+00",
            Self::Date => "yyyy\\-mm\\-dd",
        }
    }

    /// How many decimals it shows.
    pub fn decimals(self) -> usize {
        self.code().split_once('.').map_or(0, |(_, decimals)| decimals.matches('0').count())
    }

    /// A number as this format shows it.
    pub fn show(self, number: f64) -> String {
        match self {
            Self::General | Self::Text => number.to_string(),
            Self::Whole => format!("{number:.0}"),
            Self::Percent | Self::Rate => grouped(number * 100.0, self.decimals()) + "%",
            _ => grouped(number, self.decimals()),
        }
    }

    /// About how many characters a value takes.
    pub(super) fn length(self, value: &Value) -> usize {
        match (value, self) {
            (Value::Number(number), Self::General | Self::Text) if number.fract() != 0.0 => 11,
            (Value::Number(_), Self::Date) => 11,
            (Value::Number(_), Self::Scientific) => 9,
            (Value::Number(number), _) => {
                let scale = if matches!(self, Self::Percent | Self::Rate) { 1000.0 } else { 1.0 };
                let digits =
                    ((number.abs() * scale) as u128).checked_ilog10().unwrap_or(0) as usize;
                digits + digits / 3 + self.decimals() + 3
            }
            (Value::Text(text), _) => {
                text.chars().map(|c| if c > '\u{2e7f}' { 2 } else { 1 }).sum()
            }
            _ => 5,
        }
    }

    /// In bold.
    pub fn bold(self) -> Style {
        Style { bold: true, ..self.into() }
    }

    /// In bold under a rule.
    pub fn total(self) -> Style {
        Style { ruled: true, ..self.bold() }
    }

    /// In red, as what needs attention is.
    pub fn marked(self) -> Style {
        Style { marked: true, ..self.bold() }
    }

    /// Shaded, as a projection is.
    pub fn shaded(self) -> Style {
        Style { shaded: true, ..self.into() }
    }
}

/// A number format and its emphasis.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Style {
    pub(super) format: Format,
    pub(super) bold: bool,
    ruled: bool,
    shaded: bool,
    marked: bool,
}

impl Style {
    /// The same emphasis on another format.
    pub fn with(self, format: Format) -> Self {
        Self { format, ..self }
    }
}

impl From<Format> for Style {
    fn from(format: Format) -> Self {
        Self { format, bold: false, ruled: false, shaded: false, marked: false }
    }
}

/// What a cell is for, which decides its colour and how it is laid out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Role {
    Title,
    Heading,
    Header,
    /// Grey words that run across the columns.
    Note,
    /// Black words that run across the columns.
    Sentence,
    /// The answer, in larger type across the columns.
    Headline,
    Link,
    /// A label or a formula.
    Plain,
    Input,
    /// A value from the program: a draw, or a figure to compare with.
    Simulated,
    /// Text for a program to read.
    Code,
}

impl Role {
    /// Whether its text may run on over the cells to its right.
    pub fn runs_across(self) -> bool {
        matches!(self, Self::Note | Self::Sentence | Self::Headline)
    }

    /// In points.
    pub fn font_size(self) -> f64 {
        match self {
            Self::Title => 16.0,
            Self::Headline => 13.0,
            _ => 11.0,
        }
    }
}

/// The cell format for a role and style.
pub(super) fn cell_format(role: Role, style: Style, wraps: bool) -> xlsx::Format {
    let plain = xlsx::Format::new().set_font_size(role.font_size()).set_align(FormatAlign::Top);
    let mut format = match role {
        Role::Title | Role::Heading | Role::Headline => plain.set_bold().set_font_color(NAVY),
        Role::Header => plain
            .set_bold()
            .set_font_color(0xffffff)
            .set_background_color(NAVY)
            .set_border_left(FormatBorder::Thin)
            .set_border_left_color(0xffffff)
            .set_align(FormatAlign::Bottom),
        Role::Note | Role::Simulated | Role::Code => plain.set_font_color(GREY),
        Role::Link => plain.set_font_color(NAVY).set_underline(FormatUnderline::Single),
        Role::Input => plain
            .set_font_color(BLUE)
            .set_background_color(PALE_YELLOW)
            .set_border(FormatBorder::Thin)
            .set_border_color(RULE),
        Role::Plain | Role::Sentence => plain,
    };
    if style.format == Format::Text {
        format = format.set_align(FormatAlign::Left);
    } else {
        format = format.set_num_format(style.format.code()).set_align(FormatAlign::Right);
    }
    if style.bold {
        format = format.set_bold();
    }
    if style.ruled {
        format = format.set_border_top(FormatBorder::Thin).set_border_top_color(NAVY);
    }
    if style.shaded {
        format = format.set_background_color(PALE);
    }
    if style.marked {
        format = format.set_font_color(RED).set_background_color(PALE_RED);
    }
    if role == Role::Code {
        format = format.set_align(FormatAlign::Fill);
    }
    if wraps { format.set_text_wrap() } else { format }
}
