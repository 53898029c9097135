//! The study that a record describes. Nothing in a record is taken on trust, as anyone can write one.

use std::collections::{BTreeMap, HashSet};

use super::structure::*;
use crate::error::{Code, Findings, Note};
use crate::limits;
use crate::reserving::development::Overrides;
use crate::reserving::methods::Projection;
use crate::reserving::selection::Selections;
use crate::study::Study;
use crate::study::field::{Field, Kind, Value, quoted};
use crate::study::figures::{Figure, FigureKind};
use crate::study::history::{AsRead, DataEdit, History, InputFile, Run};
use crate::study::place::{Place, Provenance, Source};
use crate::study::segment::{
    ByOrigin, Component, DataCell, Figures, Segment, Side, Sourced, Triangles,
};
use crate::study::settings::{Given, Key, Scenario, Settings};
use crate::study::sources::{BASIS_WORDS, Certainty, Holds, Range, Scale, SourceRow, value_of};
use crate::study::tables::{DataTable, Need, Row, TableKind};
use crate::triangle::{Axes, Measure, Origin, Triangle};

/// No count of months in a sound record reaches this.
const MOST_MONTHS: i32 = 200_000;

/// The part of a record that no run could have written.
type Unsound = String;

/// The method and measure that have these keys.
pub fn projection(measure: &str, method: &str) -> Option<Projection> {
    Projection::all()
        .find(|known| known.measure.key() == measure && known.method.lasting_key() == method)
}

impl From<&RecordedNotice> for Note {
    fn from(notice: &RecordedNotice) -> Self {
        Self::recorded(
            notice.code.clone(),
            notice.severity,
            notice.place.clone(),
            notice.message.clone(),
        )
    }
}

impl From<&RecordedFile> for InputFile {
    fn from(file: &RecordedFile) -> Self {
        Self { name: file.name.clone(), sha256: file.sha256.clone() }
    }
}

impl From<&RecordedFigure> for Figure {
    fn from(figure: &RecordedFigure) -> Self {
        FigureKind::from_key(&figure.key).figure(&figure.subject, figure.value)
    }
}

impl RecordedValue {
    /// As a field's value, if the field accepts it.
    pub fn accepted_by(&self, field: &Field) -> Option<Value> {
        match self {
            Self::Number(number) if field.is_numeric() => field.accept(*number).ok(),
            Self::Number(number) => Self::Text(number.to_string()).accepted_by(field),
            Self::Text(text) => {
                field.word(text).or((field.kind == Kind::Text).then(|| Value::Text(text.clone())))
            }
        }
    }
}

impl RecordedTable {
    /// Whether it is a table that this release knows, with values that its columns accept.
    pub fn is_sound(&self) -> bool {
        TableKind::ALL
            .iter()
            .any(|kind| kind.spec().title == self.title && table(*kind, self).is_some())
    }
}

impl Record {
    /// The inputs as they were run. What only a later release knows gets a warning.
    pub fn restore(&self, findings: &mut Findings) -> Result<Study, Unsound> {
        let mut study =
            Study { settings: settings(&self.run.settings, findings), ..Study::default() };
        (self.run.scenarios.len() <= limits::SCENARIOS && self.segments.len() <= limits::SEGMENTS)
            .then_some(())
            .ok_or("the number of segments or scenarios")?;
        for scenario in &self.run.scenarios {
            let changes = settings(&scenario.settings, findings);
            study.scenarios.push(Scenario { name: scenario.name.clone(), changes });
        }
        for recorded in &self.run.tables {
            let kind = TableKind::ALL.iter().find(|kind| kind.spec().title == recorded.title);
            match kind.filter(|kind| study.table(**kind).is_none()) {
                Some(&kind) => study.tables.push(
                    table(kind, recorded).ok_or_else(|| format!("the table {}", recorded.title))?,
                ),
                None => findings.warn(
                    Code::TableUnused,
                    "",
                    format!(
                        "the table {} is not one that this release knows, and is not used",
                        quoted(&recorded.title)
                    ),
                ),
            }
        }
        let (mut segments, mut names) = (Vec::new(), HashSet::new());
        for recorded in &self.segments {
            let unsound = || format!("the segment {}", quoted(&recorded.name));
            let data =
                segment(recorded).filter(|_| names.insert(&recorded.name)).ok_or_else(unsound)?;
            let chosen = selections(recorded).ok_or_else(unsound)?;
            study
                .selections
                .extend((chosen != Selections::default()).then(|| (data.name.clone(), chosen)));
            segments.push(data);
        }
        study.history = self.history(&segments).ok_or("the origin of the data")?;
        let notes = |notices: &[RecordedNotice]| notices.iter().map(Note::from).collect();
        study.triangles = Triangles {
            segments,
            sources: self
                .run
                .sources
                .iter()
                .map(source)
                .collect::<Option<_>>()
                .ok_or("the sources")?,
            passed_over: notes(&self.run.passed_over),
            warnings: notes(&self.run.reading_notices),
        };
        Ok(study)
    }

    fn history(&self, segments: &[Segment]) -> Option<History> {
        let runs = self.results.earlier_runs.iter();
        let figures = runs.clone().flat_map(|run| &run.figures).chain(&self.results.headline);
        figures.into_iter().all(|figure| figure.value.abs() < 1e100).then_some(())?;
        Some(History {
            input: (&self.run.input).into(),
            sources: self.origin.files.iter().map(InputFile::from).collect(),
            edits: self
                .origin
                .edits
                .iter()
                .map(|recorded| edit(recorded, segments))
                .collect::<Option<_>>()?,
            earlier_runs: runs
                .map(|run| Run {
                    name: run.name.clone(),
                    figures: run.figures.iter().map(Figure::from).collect(),
                })
                .collect(),
            runs_before: self.run.number.checked_sub(1).filter(|runs| *runs < 1_000_000)?,
        })
    }
}

fn settings(recorded: &[RecordedSetting], findings: &mut Findings) -> Settings {
    let mut settings = Settings::default();
    for RecordedSetting { label, value, from } in recorded {
        let known = Key::with_label(label).first();
        let Some((&key, value)) =
            known.and_then(|key| Some((key, value.accepted_by(key.field())?)))
        else {
            if *from != GivenBy::Default {
                let message = format!(
                    "this release does not know the setting {} or its value, and does not use it",
                    quoted(label)
                );
                findings.warn(Code::SettingUnknown, "", message);
            }
            continue;
        };
        let provenance = match from {
            GivenBy::Default => {
                settings.keep_default(key, &value);
                continue;
            }
            GivenBy::CommandLine => Provenance::CommandLine,
            GivenBy::Cell(place) => Provenance::Cell(place.clone()),
        };
        settings.give(key, Given { value, source: Source::Record, provenance });
    }
    settings
}

fn table(kind: TableKind, recorded: &RecordedTable) -> Option<DataTable> {
    let row = |cells: &Vec<Option<RecordedValue>>| {
        let values = kind.spec().columns.iter().map(|column| {
            let index = recorded.headings.iter().position(|heading| heading == column.field.label);
            match index.and_then(|index| cells.get(index)?.as_ref()) {
                Some(value) => value.accepted_by(&column.field).map(Some),
                None => (column.need == Need::Optional).then_some(None),
            }
        });
        Some(Row { line: 0, values: values.collect::<Option<_>>()? })
    };
    (1..=limits::TABLE_ROWS).contains(&recorded.rows.len()).then_some(())?;
    Some(DataTable {
        kind,
        place: Place { sheet: Source::Record.to_string().into(), first: (0, 0), last: (0, 0) },
        provenance: recorded.from.clone(),
        columns: Vec::new(),
        rows: recorded.rows.iter().map(row).collect::<Option<_>>()?,
    })
}

fn source(cells: &BTreeMap<String, String>) -> Option<SourceRow> {
    let text = |heading: &str| cells.get(heading).map_or("", String::as_str);
    let number =
        |heading: &str| text(heading).parse::<f64>().ok().filter(|number| number.is_finite());
    Some(SourceRow {
        picture: Vec::new(),
        sheet: text("Sheet").into(),
        range: Range::parse(text("Range"))?,
        origins: Range::parse(text("Origins")),
        ages: Range::parse(text("Ages")),
        only_rows: text("Only Rows")
            .split_once(" = ")
            .map(|(heading, value)| (heading.into(), value.into())),
        segment: text("Segment").into(),
        holds: value_of(&Holds::WORDS, text("Measure")).unwrap_or_default(),
        side: value_of(&Side::WORDS, text("Reinsurance")),
        component: value_of(&Component::WORDS, text("Component")),
        basis: value_of(&BASIS_WORDS, text("Basis")),
        scale: if text("Scale") == "premium" {
            Scale::Premium
        } else {
            number("Scale").map(Scale::Factor).unwrap_or_default()
        },
        units: cells.get("Units").cloned(),
        is_in_total: text("In Total") == "yes",
        certainty: value_of(&Certainty::WORDS, text("Certainty")).unwrap_or_default(),
        reason: text("Reason").into(),
        total_to_date: number("Total to Date"),
    })
}

fn axes(recorded: &RecordedSegment) -> Option<Axes> {
    let RecordedSegment { origins, ages, valuation, origin_months, .. } = recorded;
    let is_sound =
        [origins.len(), ages.len()].iter().all(|count| (1..=limits::PERIODS).contains(count))
            && [1, 3, 6, 12].contains(origin_months)
            && (0..MOST_MONTHS).contains(valuation)
            && origins.is_sorted_by(|a, b| a.1 < b.1)
            && origins.iter().all(|(_, start)| (valuation - 12_000..*valuation).contains(start))
            && ages.is_sorted_by(|a, b| a < b)
            && ages.iter().all(|age| (1..=12_000).contains(age));
    is_sound.then(|| Axes {
        origins: origins
            .iter()
            .map(|(label, start)| Origin { label: label.clone(), start: *start })
            .collect(),
        origin_months: *origin_months,
        ages: ages.clone(),
        valuation: *valuation,
        is_dated: recorded.is_dated,
    })
}

/// The data of a recorded segment, if it is sound.
pub fn segment(recorded: &RecordedSegment) -> Option<Segment> {
    let axes = axes(recorded)?;
    let are_amounts =
        |cells: &[Option<f64>]| cells.iter().flatten().all(|amount| amount.abs() < 1e100);
    let triangle = |recorded: &RecordedTriangle| {
        let fits = |(origin, row): (usize, &Vec<_>)| {
            row.len() <= axes.columns_begun(origin) && are_amounts(row)
        };
        (recorded.rows.len() == axes.origins.len()
            && recorded.rows.iter().enumerate().all(fits)
            && are_amounts(&[Some(recorded.control_total)]))
        .then_some(())?;
        let sourced = Sourced {
            triangle: Triangle { rows: recorded.rows.clone() },
            source: recorded.source.clone(),
            reading: recorded.reading.clone(),
            control_total: recorded.control_total,
        };
        Some((Measure::from_key(&recorded.measure)?, sourced))
    };
    let figures = |recorded: &RecordedByOrigin| {
        (recorded.values.len() == axes.origins.len() && are_amounts(&recorded.values))
            .then_some(())?;
        Some((
            ByOrigin::from_key(&recorded.kind)?,
            Figures { values: recorded.values.clone(), source: recorded.source.clone() },
        ))
    };
    let triangles: BTreeMap<_, _> =
        recorded.triangles.iter().map(triangle).collect::<Option<_>>()?;
    let by_origin = recorded.by_origin.iter().map(figures).collect::<Option<_>>()?;
    (!triangles.is_empty() && are_amounts(&[recorded.prior_reserve])).then(|| Segment {
        name: recorded.name.clone(),
        line: if recorded.reinsurance.is_empty() && recorded.line.is_empty() {
            recorded.name.clone()
        } else {
            recorded.line.clone()
        },
        side: value_of(&Side::WORDS, &recorded.reinsurance),
        component: value_of(&Component::WORDS, &recorded.component),
        axes,
        triangles,
        by_origin,
        incurred_includes_ibnr: recorded.incurred_includes_ibnr,
        prior_reserve: recorded.prior_reserve,
        units: recorded.units.clone(),
        is_distinct: recorded.is_distinct,
    })
}

fn selections(recorded: &RecordedSegment) -> Option<Selections> {
    let (origins, intervals) = (recorded.origins.len(), recorded.ages.len() - 1);
    let mut selections = Selections::default();
    for RecordedOverrides { measure, excluded, factors, tail } in &recorded.overrides {
        let is_sound =
            excluded.iter().all(|&(origin, column)| origin < origins && column < intervals)
                && factors.iter().all(|(column, _)| *column < intervals)
                && factors
                    .iter()
                    .map(|(_, factor)| factor)
                    .chain(tail)
                    .all(|factor| Overrides::allows(*factor));
        let overrides = Overrides {
            excluded: excluded.iter().copied().collect(),
            factors: factors.iter().copied().collect(),
            tail: *tail,
        };
        selections.development.insert(Measure::from_key(measure).filter(|_| is_sound)?, overrides);
    }
    for RecordedWeights { measure, method, by_origin } in &recorded.weights {
        let projection = projection(measure, method).filter(|_| by_origin.len() == origins)?;
        for (origin, weight) in
            by_origin.iter().enumerate().filter_map(|(origin, weight)| Some((origin, (*weight)?)))
        {
            selections
                .weights
                .insert((projection, origin), Selections::allows_weight(weight).then_some(weight)?);
        }
    }
    Some(selections)
}

fn edit(recorded: &RecordedEdit, segments: &[Segment]) -> Option<DataEdit> {
    let (segment, origin, column) =
        (segments.get(recorded.segment)?, recorded.origin, recorded.column);
    (origin < segment.axes.origins.len()).then_some(())?;
    let cell = match (Measure::from_key(&recorded.of), ByOrigin::from_key(&recorded.of)) {
        (Some(measure), _)
            if segment.triangles.contains_key(&measure)
                && column < segment.axes.columns_begun(origin) =>
        {
            DataCell::Triangle { measure, origin, column }
        }
        (_, Some(kind)) => DataCell::ByOrigin { kind, origin },
        _ => (recorded.of == PRIOR_RESERVE).then_some(DataCell::PriorReserve)?,
    };
    let as_read = match recorded.as_read {
        RecordedAmount::Amount(amount) => AsRead::Amount((amount.abs() < 1e100).then_some(amount)?),
        RecordedAmount::Empty => AsRead::Empty,
        RecordedAmount::Unknown => AsRead::Unknown,
    };
    Some(DataEdit {
        segment: recorded.segment,
        cell,
        as_read,
        workbook: recorded.workbook.clone(),
        place: String::new(),
    })
}
