//! Native Excel charts.

use super::{Format, Span};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Mark {
    Line,
    Dashes,
    Dots,
}

/// One set of points.
#[derive(Clone, Debug)]
pub struct Series {
    pub(super) name: String,
    pub(super) x: Span,
    pub(super) y: Span,
    pub(super) mark: Mark,
    pub(super) colour: Option<usize>,
}

impl Series {
    /// A solid line, or a set of columns.
    pub fn new(name: &str, x: Span, y: Span) -> Self {
        // A leading = would make the name a formula.
        let name = if name.contains('!') || name.starts_with('=') {
            name.replace(['=', '!'], " ")
        } else {
            name.into()
        };
        Self { name, x, y, mark: Mark::Line, colour: None }
    }

    /// As a dashed line.
    pub fn dashed(self) -> Self {
        Self { mark: Mark::Dashes, ..self }
    }

    /// As points with no line.
    pub fn dots(self) -> Self {
        Self { mark: Mark::Dots, ..self }
    }

    /// In the colour that the chart's `index`th series would have.
    pub fn colour(self, index: usize) -> Self {
        Self { colour: Some(index), ..self }
    }
}

/// A chart with a title and two labelled axes.
#[derive(Clone, Debug)]
pub struct Chart {
    pub(super) columns: bool,
    pub(super) stacked: bool,
    pub(super) is_of_chances: bool,
    pub(super) title: String,
    pub(super) axes: [(String, Format); 2],
    pub(super) series: Vec<Series>,
}

impl Chart {
    /// The rows that a chart covers.
    pub const ROWS: usize = 17;
    pub(super) const PIXELS: (u32, u32) = (600, 330);

    /// Lines or points against a numeric axis. Each axis is a title and a number format.
    pub fn lines(title: &str, x: (&str, Format), y: (&str, Format)) -> Self {
        let axes = [x, y].map(|(title, format)| (title.to_owned(), format));
        Self {
            columns: false,
            stacked: false,
            is_of_chances: false,
            title: title.to_owned(),
            axes,
            series: Vec::new(),
        }
    }

    /// Columns side by side.
    pub fn columns(title: &str, x: (&str, Format), y: (&str, Format)) -> Self {
        Self { columns: true, ..Self::lines(title, x, y) }
    }

    /// Puts the columns on top of each other.
    pub fn stacked(self) -> Self {
        Self { stacked: true, ..self }
    }

    /// Ends the vertical axis at 100%.
    pub fn of_chances(self) -> Self {
        Self { is_of_chances: true, ..self }
    }

    /// Adds series.
    pub fn with(mut self, series: impl IntoIterator<Item = Series>) -> Self {
        self.series.extend(series);
        self
    }

    /// Excel has no chart without a series.
    pub(super) fn is_empty(&self) -> bool {
        self.series.is_empty()
    }
}
