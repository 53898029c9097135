//! The main figures as a reader sees them.

use crate::sheet::Format;
use crate::study::Outcome;
use crate::study::figures::{Figure, FigureKind};

/// What something is, and whose it is if that has a name.
pub fn titled(what: &str, name: &str) -> String {
    if name.is_empty() { what.to_owned() } else { format!("{what}, {name}") }
}

/// How a figure is shown.
pub fn format(figure: &Figure) -> Format {
    if figure.kind.is_rate() { Format::Rate } else { Format::for_amounts(figure.value.abs()) }
}

/// The headline figures with their units, as text for a page. Beside triangles, the range model's are marked as another model's.
pub fn shown(outcome: &Outcome) -> Vec<(String, String)> {
    let show = |figure: Figure| {
        let is_apart = outcome.reserves.is_some()
            && FigureKind::OF_OPEN_CLAIMS.as_flattened().contains(&figure.kind);
        let label = if is_apart {
            format!("Range model's open claims: {}", figure.label().to_lowercase())
        } else {
            figure.label()
        };
        (label, format(&figure).show(figure.value))
    };
    let units = ("Amounts are in".into(), outcome.study.units().into());
    [units].into_iter().chain(outcome.headline_figures().into_iter().map(show)).collect()
}
