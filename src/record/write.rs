//! The record of a run. The tabs add their index and fingerprints.

use std::collections::BTreeMap;

use super::structure::*;
use crate::error::Note;
use crate::reserving::methods::Projection;
use crate::reserving::review::Review;
use crate::reserving::selection::Selections;
use crate::study::Outcome;
use crate::study::field::Value;
use crate::study::figures::Figure;
use crate::study::history::{AsRead, DataEdit, InputFile};
use crate::study::place::Provenance;
use crate::study::segment::{Component, DataCell, Segment, Side};
use crate::study::settings::{FORMAT_VERSION, Key, Settings};
use crate::study::sources::{SourceRow, word_for};
use crate::study::tables::DataTable;

impl Record {
    /// The version of this program.
    pub const THIS_RELEASE: &str = env!("CARGO_PKG_VERSION");

    /// Everything but the index and the fingerprints.
    pub fn from_outcome(outcome: &Outcome) -> Self {
        let (study, history) = (&outcome.study, &outcome.study.history);
        let notices = |notes: &[Note]| notes.iter().map(RecordedNotice::from).collect();
        let scenarios = study.scenarios.iter().map(|scenario| RecordedScenario {
            name: scenario.name.clone(),
            settings: settings(&scenario.changes, |key| scenario.changes.given(key).is_some()),
        });
        let run = RecordedRun {
            number: history.runs_before + 1,
            input: (&history.input).into(),
            settings: settings(&study.settings, |_| true),
            scenarios: scenarios.collect(),
            tables: study.tables.iter().map(table).collect(),
            sources: study
                .triangles
                .sources
                .iter()
                .map(|row| {
                    SourceRow::HEADINGS
                        .map(str::to_owned)
                        .into_iter()
                        .zip(row.cells())
                        .filter(|(_, text)| !text.is_empty())
                        .collect()
                })
                .collect(),
            notices: notices(&outcome.warnings),
            reading_notices: notices(&study.triangles.warnings),
            passed_over: notices(&study.triangles.passed_over),
        };
        let segments = study.triangles.segments.iter();
        Self {
            format: FORMAT_VERSION,
            release: Self::THIS_RELEASE.into(),
            run,
            origin: DataOrigin {
                files: history.sources.iter().map(RecordedFile::from).collect(),
                edits: history.edits.iter().map(edit).collect(),
            },
            segments: segments
                .map(|data| segment(data, study.selections.get(&data.name)))
                .collect(),
            results: RecordedResults::from_outcome(outcome),
            index: Vec::new(),
            fingerprints: Vec::new(),
        }
    }
}

impl RecordedResults {
    /// What the models gave.
    pub fn from_outcome(outcome: &Outcome) -> Self {
        let figures = |figures: &[Figure]| figures.iter().map(RecordedFigure::from).collect();
        let results = outcome.reserves.iter().flat_map(|reserves| &reserves.segments).enumerate();
        let earlier = outcome.study.history.earlier_runs.iter();
        Self {
            segments: results
                .filter_map(|(number, result)| {
                    Some(segment_results(number, result.review.as_ref().ok()?))
                })
                .collect(),
            figures: figures(&outcome.all_figures()),
            headline: figures(&outcome.headline_figures()),
            earlier_runs: earlier
                .map(|run| EarlierRun { name: run.name.clone(), figures: figures(&run.figures) })
                .collect(),
        }
    }
}

impl From<&Note> for RecordedNotice {
    fn from(note: &Note) -> Self {
        Self {
            code: note.code().into(),
            severity: note.severity(),
            place: note.place().into(),
            message: note.message().into(),
        }
    }
}

impl From<&InputFile> for RecordedFile {
    fn from(file: &InputFile) -> Self {
        Self { name: file.name.clone(), sha256: file.sha256.clone() }
    }
}

impl From<&Figure> for RecordedFigure {
    fn from(figure: &Figure) -> Self {
        Self { key: figure.kind.key().into(), subject: figure.subject.clone(), value: figure.value }
    }
}

impl From<&Value> for RecordedValue {
    fn from(value: &Value) -> Self {
        value.number().map_or_else(|| Self::Text(value.to_string()), Self::Number)
    }
}

fn settings(settings: &Settings, is_wanted: impl Fn(Key) -> bool) -> Vec<RecordedSetting> {
    let setting = |key: Key| RecordedSetting {
        label: key.lasting_label(),
        value: (&settings.value(key)).into(),
        from: match settings.provenance(key) {
            Provenance::Default => GivenBy::Default,
            Provenance::CommandLine => GivenBy::CommandLine,
            Provenance::Cell(place) => GivenBy::Cell(place.clone()),
        },
    };
    Key::ALL.iter().copied().filter(|key| is_wanted(*key)).map(setting).collect()
}

fn table(table: &DataTable) -> RecordedTable {
    let spec = table.kind.spec();
    let values = |values: &[Option<Value>]| {
        values.iter().map(|value| value.as_ref().map(Into::into)).collect()
    };
    RecordedTable {
        title: spec.title.into(),
        from: table.provenance.clone(),
        headings: spec.columns.iter().map(|column| column.field.label.into()).collect(),
        rows: table.rows.iter().map(|row| values(&row.values)).collect(),
    }
}

fn edit(edit: &DataEdit) -> RecordedEdit {
    let (of, origin, column) = match edit.cell {
        DataCell::Triangle { measure, origin, column } => (measure.key(), origin, column),
        DataCell::ByOrigin { kind, origin } => (kind.key(), origin, 0),
        DataCell::PriorReserve => (PRIOR_RESERVE, 0, 0),
    };
    let as_read = match edit.as_read {
        AsRead::Amount(amount) => RecordedAmount::Amount(amount),
        AsRead::Empty => RecordedAmount::Empty,
        AsRead::Unknown => RecordedAmount::Unknown,
    };
    RecordedEdit {
        segment: edit.segment,
        of: of.into(),
        origin,
        column,
        as_read,
        workbook: edit.workbook.clone(),
    }
}

fn weights(projection: Projection, by_origin: Vec<Option<f64>>) -> RecordedWeights {
    RecordedWeights {
        measure: projection.measure.key().into(),
        method: projection.method.lasting_key().into(),
        by_origin,
    }
}

fn segment(segment: &Segment, selections: Option<&Selections>) -> RecordedSegment {
    let axes = &segment.axes;
    let triangles = segment.triangles.iter().map(|(measure, sourced)| RecordedTriangle {
        measure: measure.key().into(),
        source: sourced.source.clone(),
        reading: sourced.reading.clone(),
        control_total: sourced.control_total,
        rows: sourced.triangle.rows.clone(),
    });
    let by_origin = segment.by_origin.iter().map(|(kind, figures)| RecordedByOrigin {
        kind: kind.key().into(),
        source: figures.source.clone(),
        values: figures.values.clone(),
    });
    let overrides =
        selections.iter().flat_map(|chosen| &chosen.development).map(|(measure, overrides)| {
            RecordedOverrides {
                measure: measure.key().into(),
                excluded: overrides.excluded.iter().copied().collect(),
                factors: overrides
                    .factors
                    .iter()
                    .map(|(column, factor)| (*column, *factor))
                    .collect(),
                tail: overrides.tail,
            }
        });
    let mut typed = BTreeMap::new();
    for (&(projection, origin), &weight) in selections.iter().flat_map(|chosen| &chosen.weights) {
        typed.entry(projection).or_insert_with(|| vec![None; axes.origins.len()])[origin] =
            Some(weight);
    }
    RecordedSegment {
        name: segment.name.clone(),
        line: segment.line.clone(),
        reinsurance: word_for(&Side::WORDS, segment.side).into(),
        component: word_for(&Component::WORDS, segment.component).into(),
        origins: axes.origins.iter().map(|origin| (origin.label.clone(), origin.start)).collect(),
        origin_months: axes.origin_months,
        ages: axes.ages.clone(),
        valuation: axes.valuation,
        is_dated: axes.is_dated,
        units: segment.units.clone(),
        incurred_includes_ibnr: segment.incurred_includes_ibnr,
        is_distinct: segment.is_distinct,
        prior_reserve: segment.prior_reserve,
        triangles: triangles.collect(),
        by_origin: by_origin.collect(),
        overrides: overrides.collect(),
        weights: typed
            .into_iter()
            .map(|(projection, by_origin)| weights(projection, by_origin))
            .collect(),
    }
}

fn segment_results(segment: usize, review: &Review) -> SegmentResults {
    let (axes, origins) = (&review.experience.axes, 0..review.ultimates.len());
    let measures = review.developed.iter().map(|(measure, developed)| {
        let (triangle, pattern) = (&review.experience.triangles[measure], &developed.pattern);
        MeasureResults {
            measure: measure.key().into(),
            to_date: origins.clone().map(|origin| Some(triangle.latest(origin)?.1)).collect(),
            factors: pattern.factors.iter().copied().chain([pattern.tail]).map(Some).collect(),
            ultimates: pattern.ultimates(triangle, axes),
        }
    });
    let used = review.estimates.iter().map(|(&projection, ultimates)| {
        let weight = |origin: usize| ultimates[origin].map(|_| review.weight(projection, origin));
        weights(projection, origins.clone().map(weight).collect())
    });
    SegmentResults {
        segment,
        measures: measures.collect(),
        weights: used
            .filter(|used| used.by_origin.iter().flatten().any(|weight| *weight > 0.0))
            .collect(),
        ultimates: review.ultimates.iter().copied().map(Some).collect(),
    }
}
