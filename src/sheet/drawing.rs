//! Draws a chart.

use rust_xlsxwriter::{
    self as xlsx, ChartAxisLabelPosition, ChartFont, ChartFormat, ChartLegendPosition, ChartLine,
    ChartLineDashType, ChartMarker, ChartMarkerType, ChartSolidFill, ChartType,
};

use super::chart::Mark;
use super::style::{GREY, NAVY, RULE};
use super::{Book, Chart, Format, Series, Span, Value};

const PALETTE: [u32; 8] = [NAVY, 0xd9822b, 0x2a9d8f, 0x8e6bb0, 0x6fa8dc, 0xb3261e, 0x8a9a5b, GREY];

impl Chart {
    pub(super) fn build(&self, book: &Book) -> xlsx::Chart {
        let kind = match (self.columns, self.stacked) {
            (false, _) => ChartType::ScatterStraight,
            (true, false) => ChartType::Column,
            (true, true) => ChartType::ColumnStacked,
        };
        let mut chart = xlsx::Chart::new(kind);
        chart.set_width(Self::PIXELS.0).set_height(Self::PIXELS.1).set_alt_text(&self.title);
        chart
            .title()
            .set_name(&self.title)
            .set_font(ChartFont::new().set_size(12).set_bold().set_color(NAVY));
        chart
            .chart_area()
            .set_format(ChartFormat::new().set_border(ChartLine::new().set_color(RULE)));
        chart.legend().set_position(ChartLegendPosition::Bottom);
        if self.series.len() < 2 {
            chart.legend().set_hidden();
        }
        for (index, series) in self.series.iter().enumerate() {
            self.add(
                &mut chart,
                book,
                series,
                PALETTE[series.colour.unwrap_or(index) % PALETTE.len()],
            );
        }
        for (vertical, (title, format)) in [false, true].into_iter().zip(&self.axes) {
            let axis = if vertical { chart.y_axis() } else { chart.x_axis() };
            axis.set_name(title)
                .set_name_font(ChartFont::new().set_size(9).unset_bold().set_color(GREY))
                .set_font(ChartFont::new().set_size(9))
                .set_num_format(format.code())
                .set_label_position(ChartAxisLabelPosition::Low)
                .set_major_gridlines(vertical);
            if vertical {
                axis.set_major_gridlines_line(ChartLine::new().set_color(RULE));
            }
        }
        if self.is_of_chances {
            chart.y_axis().set_min(0).set_max(1);
        }
        self.fit_horizontal_axis(&mut chart, book);
        chart
    }

    fn fit_horizontal_axis(&self, chart: &mut xlsx::Chart, book: &Book) {
        if self.columns {
            let categories = self.series.first().map_or(1, |series| series.x.count());
            if categories > 12 {
                chart.x_axis().set_label_interval(categories.div_ceil(7) as u16);
            }
            return;
        }
        // Left alone, Excel would start an axis of calendar years at zero.
        let cells = self.series.iter().flat_map(|series| series.x.cells());
        let x: Vec<f64> = cells.map(|cell| book.value(cell)).filter_map(Value::number).collect();
        let ends = x.iter().copied().reduce(f64::min).zip(x.iter().copied().reduce(f64::max));
        let Some((low, high)) = ends.filter(|(low, high)| high - low > 1e-6 * high.abs()) else {
            return;
        };
        if self.axes[0].1 == Format::Whole && low.fract() == 0.0 && high.fract() == 0.0 {
            // Whole steps between the ends: of a year for ages in months, and otherwise of one.
            let step =
                if low % 12.0 == 0.0 && high % 12.0 == 0.0 && low > 0.0 { 12.0 } else { 1.0 };
            chart
                .x_axis()
                .set_min(low)
                .set_max(high)
                .set_major_unit(step * ((high - low) / step / 12.0).ceil());
        } else {
            let step = crate::stats::round_step((high - low) / 6.0);
            chart
                .x_axis()
                .set_min((low / step).floor() * step)
                .set_max((high / step).ceil() * step)
                .set_major_unit(step);
        }
    }

    fn add(&self, chart: &mut xlsx::Chart, book: &Book, series: &Series, colour: u32) {
        let range = |Span { first, last }: Span| {
            let name = book.sheets[first.tab.0].name.as_str();
            (name, first.row as u32, first.column as u16, last.row as u32, last.column as u16)
        };
        let added = chart.add_series();
        added.set_name(&series.name).set_categories(range(series.x)).set_values(range(series.y));
        let fill =
            || ChartFormat::new().set_solid_fill(ChartSolidFill::new().set_color(colour)).clone();
        let mut line = ChartLine::new();
        line.set_color(colour).set_width(1.75);
        match series.mark {
            _ if self.columns => added.set_format(&mut fill()).set_gap(40),
            Mark::Line => added.set_format(&mut line),
            Mark::Dashes => {
                added.set_format(line.set_width(1).set_dash_type(ChartLineDashType::Dash))
            }
            Mark::Dots => added.set_format(ChartFormat::new().set_no_line()).set_marker(
                ChartMarker::new()
                    .set_type(ChartMarkerType::Circle)
                    .set_size(5)
                    .set_format(fill().set_no_border()),
            ),
        };
    }
}
