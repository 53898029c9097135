//! What was recognised in an input, as plain text.

use crate::sheet::Format;
use crate::study::Study;
use crate::study::segment::Segment;
use crate::study::settings::Key;
use crate::study::sources::{Certainty, Holds, word_for};

const MOST_SEGMENTS: usize = 30;

fn segment(segment: &Segment) -> Vec<String> {
    let axes = &segment.axes;
    let ends = |first: Option<String>, last: Option<String>| {
        format!("{} to {}", first.unwrap_or_default(), last.unwrap_or_default())
    };
    let origins = ends(
        axes.origins.first().map(|o| o.label.clone()),
        axes.origins.last().map(|o| o.label.clone()),
    );
    let ages = ends(axes.ages.first().map(u32::to_string), axes.ages.last().map(u32::to_string));
    let units = segment.units.as_ref().map(|units| format!(", in {units}")).unwrap_or_default();
    let mut lines = vec![format!(
        "{}: {} origins from {origins}, ages {ages} months{units}",
        segment.name,
        axes.origins.len()
    )];
    let amount = |amount: f64| Format::for_amounts(amount).show(amount);
    for (measure, sourced) in &segment.triangles {
        lines.push(format!(
            "  {}: {} to date, from {}",
            measure.name(),
            amount(sourced.triangle.latest_total()),
            sourced.source
        ));
        lines.push(format!("    {}", sourced.reading));
    }
    for (kind, figures) in &segment.by_origin {
        lines.push(format!(
            "  {}: {} in all, from {}",
            kind.name(),
            amount(figures.values.iter().flatten().sum()),
            figures.source
        ));
    }
    lines.extend(
        segment
            .prior_reserve
            .map(|reserve| format!("  Carried for prior years: {}", amount(reserve))),
    );
    lines
}

/// Each segment, setting and table, and what was passed over.
pub fn text(study: &Study) -> String {
    let segments = &study.triangles.segments;
    let mut lines: Vec<String> = segments.iter().take(MOST_SEGMENTS).flat_map(segment).collect();
    if segments.len() > MOST_SEGMENTS {
        lines.push(format!(
            "and {} more segments, which --json lists",
            segments.len() - MOST_SEGMENTS
        ));
    }
    for &key in Key::ALL {
        lines.extend(
            study
                .settings
                .given(key)
                .map(|given| format!("{} = {} ({})", key.full_label(), given.value, given.source)),
        );
    }
    lines.extend(
        study
            .triangles
            .sources
            .iter()
            .filter(|row| row.certainty == Certainty::Assumed && row.holds != Holds::Ignored)
            .take(MOST_SEGMENTS)
            .map(|row| {
                format!("Assumed: {}, as {}", row.place(), word_for(&Holds::WORDS, row.holds))
            }),
    );
    lines.extend(study.scenarios.iter().map(|scenario| format!("Scenario: {}", scenario.name)));
    lines.extend(study.tables.iter().map(|table| {
        format!("{}: {} rows ({})", table.kind.spec().title, table.rows.len(), table.place)
    }));
    lines.extend(study.triangles.passed_over.iter().map(|note| format!("Passed over {note}")));
    lines.iter().map(|line| line.replace(char::is_control, " ") + "\n").collect()
}
