//! Finds a long table or a claim listing, and what each of its columns is for.

use std::collections::{BTreeMap, HashSet};

use super::axes::age;
use super::cells::is_figure;
use super::periods::{self, Style, When};
use super::words::{self, DEVELOPMENT, EXPOSURE, ORIGIN, PREMIUM, Words};
use crate::error::Note;
use crate::input::grid::{Datum, Grid, Line};
use crate::study::field::{Value, plain, quoted};
use crate::study::place::Place;
use crate::study::segment::ByOrigin;
use crate::study::settings::{Key, Settings};
use crate::triangle::Measure;

/// How many rows are looked at to tell what a column holds.
const SAMPLE: usize = 400;
const PERIOD: &str = "year* yr annee* *jahr ano period* date* quarter* month* fecha datum exercice";
const VALUATION: &str = "valuation val evaluation eval calendar cal cy asof statement inventaire bilan kalender* calendario accounting financial";
const TRANSACTION: &str = "transaction* trans txn payment* paid pay paiement* reglement* zahlung* pago booking buchung* movement";
const CLOSING: &str = "close closed closing settlement settled cloture cierre";
const LINE: &str =
    "lob line segment class product coverage cover branch* branche ramo sparte portfolio peril";
const CODE: &str = "code *code id company group entity region state territory key";
const AMOUNT: &str =
    "value values amount* loss losses claim claims cost* size montant* betrag importe monto";

/// A column and a sample of it.
#[derive(Clone, Debug)]
pub struct Column<'a> {
    pub at: u32,
    pub heading: &'a str,
    pub words: Words,
    sample: Vec<Datum<'a>>,
}

/// What a table's columns are for.
#[derive(Clone, Debug)]
pub struct Columns<'a> {
    /// The headings and all rows.
    pub place: Place,
    pub origin: Column<'a>,
    pub development: Column<'a>,
    pub measures: BTreeMap<Measure, Column<'a>>,
    pub by_origin: BTreeMap<ByOrigin, Column<'a>>,
    /// The columns that tell one triangle's rows from another's, and those that segments are made by.
    pub keys: Vec<u32>,
    pub segment_by: Vec<u32>,
    /// In a table with one column of values: the column that names each row's measure.
    pub measure_names: Option<u32>,
    /// Whether each row is a claim or a transaction, so that rows are added up.
    pub is_listing: bool,
    /// Whether its amounts happen on their date, and are not a position at it.
    pub has_transactions: bool,
    /// In a listing with one row for each claim: the dates by which claims are counted.
    pub counted: Vec<(Measure, Column<'a>)>,
    /// Every heading, for saying which a setting could name.
    pub headings: Vec<String>,
}

impl Column<'_> {
    fn mostly(&self, test: impl Fn(Datum) -> bool) -> bool {
        !self.sample.is_empty()
            && 10 * self.sample.iter().filter(|datum| test(**datum)).count()
                >= 7 * self.sample.len()
    }

    /// Whether its numbers are Excel's for days.
    pub fn has_serials(&self) -> bool {
        self.words.has("date* fecha datum") && self.mostly(|datum| matches!(datum, Datum::Number(number) if (20_000.0..80_000.0).contains(&number)))
    }

    /// Whether it holds periods or dates.
    pub fn has_times(&self) -> bool {
        self.has_serials() || self.mostly(|datum| periods::parse_any(datum).is_some())
    }

    fn has_ages(&self) -> bool {
        !self.has_times()
            && self
                .mostly(|datum| age(datum).is_some_and(|(number, _)| (4.0 * number).fract() == 0.0))
    }

    fn has_days(&self) -> bool {
        let style = Style { serial: self.has_serials(), ..Style::default() };
        let is_mid_month = |datum: &&Datum| {
            periods::parse(**datum, style)
                .or_else(|| periods::parse_any(**datum))
                .is_some_and(|when| !When::is_boundary(when))
        };
        3 * self.sample.iter().filter(is_mid_month).count() > self.sample.len()
    }

    fn distinct(&self) -> usize {
        self.sample.iter().map(|datum| datum.label()).collect::<HashSet<_>>().len()
    }

    fn largest(&self) -> f64 {
        self.sample
            .iter()
            .filter_map(|datum| {
                crate::input::number::parse(&datum.label(), crate::input::number::Decimal::Point)
            })
            .fold(0.0, f64::max)
    }
}

/// A heading's words. The literature's indices stand for origin and development.
fn words_of(heading: &str) -> Words {
    Words::of(match heading {
        "i" | "w" => "origin",
        "j" | "k" | "d" => "development",
        other => other,
    })
}

/// The rows under a run of headings, down to a gap of more than two rows.
pub fn body<'a>(grid: &'a Grid, place: &Place) -> impl Iterator<Item = Line<'a>> + Clone + use<'a> {
    let (left, right) = (place.first.1, place.last.1);
    let filled = grid
        .lines(place.first.0 + 1..=place.last.0)
        .filter(move |line| line.from(left).next().is_some_and(|cell| cell.0 <= right));
    filled.scan(place.first.0, |last, line| {
        (line.row <= std::mem::replace(last, line.row) + 3).then_some(line)
    })
}

/// The table whose headings are these cells, if they head one.
pub fn find<'a>(
    grid: &'a Grid,
    row: u32,
    headings: &[(u32, Datum<'a>)],
    settings: &Settings,
) -> Option<Result<Columns<'a>, Note>> {
    let named = |key: Key| {
        if let Value::Text(name) = settings.value(key) { Some(name.as_str()) } else { None }
    };
    let texts = || headings.iter().filter_map(|(at, datum)| Some((*at, datum.text()?)));
    let names_time = |(_, text): (u32, &str)| {
        [ORIGIN, PERIOD].iter().any(|list| words_of(text).has(list))
            || named(Key::OriginColumn).is_some_and(|name| plain(name) == plain(text))
    };
    (texts().any(names_time)
        && headings.iter().filter(|(_, datum)| age(*datum).is_some()).count() < 2)
        .then_some(())?;
    let mut place = grid.area((row, headings.first()?.0), (u32::MAX - 8, headings.last()?.0));
    let first_rows: Vec<Line> = body(grid, &place).take(SAMPLE).collect();
    let column = |(at, heading)| Column {
        at,
        heading,
        words: words_of(heading),
        sample: first_rows.iter().filter_map(|line| line.get(at)).collect(),
    };
    let mut free: Vec<Column> = texts().map(column).collect();
    let all_headings: Vec<String> = free.iter().map(|column| column.heading.to_owned()).collect();

    let mut misnamed = None;
    let mut take = |free: &mut Vec<Column<'a>>, key: Option<Key>, score: &dyn Fn(&Column) -> u8| {
        let index = match key.map(|key| (key, named(key), settings.word(key))) {
            Some((_, _, "none")) => None,
            Some((key, Some(name), _)) => {
                free.iter().position(|column| plain(column.heading) == plain(name)).or_else(|| {
                    misnamed = Some((key, name));
                    None
                })
            }
            _ => free
                .iter()
                .enumerate()
                .rev()
                .map(|(index, column)| (score(column), index))
                .filter(|scored| scored.0 > 0)
                .max_by_key(|scored| scored.0)
                .map(|scored| scored.1),
        };
        index.map(|index| free.remove(index))
    };
    let is_later = |column: &Column| {
        [DEVELOPMENT, VALUATION, TRANSACTION, CLOSING, "report* notif*"]
            .iter()
            .any(|list| column.words.has(list))
    };
    let origin = take(&mut free, Some(Key::OriginColumn), &|column| match column.words.has(ORIGIN)
        || column.words.has("loss sinistre siniestro") && column.words.has(PERIOD)
    {
        _ if is_later(column) || !(column.has_times() || column.has_ages()) => 0,
        true => {
            2 + u8::from(column.has_times())
                + u8::from(!column.words.has("policy inception underwriting"))
        }
        false => u8::from(column.words.has(PERIOD)),
    });
    let development = take(&mut free, Some(Key::DevelopmentColumn), &|column| {
        let lists = [
            (DEVELOPMENT, 6),
            (VALUATION, 6),
            (TRANSACTION, 4),
            (CLOSING, 3),
            ("report* notif*", 2),
            (PERIOD, 1),
        ];
        let rank =
            lists.into_iter().find(|(list, _)| column.words.has(list)).map_or(0, |found| found.1);
        match rank {
            _ if 4 * column.sample.len() < first_rows.len() => 0,
            _ if column.has_times() && (rank != 1 || !column.words.has(ORIGIN)) => rank,
            6 if column.has_ages() => 5,
            1 if column.has_ages() => 1,
            _ => 0,
        }
    });
    let times = origin
        .zip(development)
        .filter(|(origin, development)| origin.has_times() || !development.has_times());

    let has_ids = free.iter().any(|column| {
        column.words.has("claim* sinistre schaden* siniestro")
            && column.words.has("no number id ref* num nr")
            && !column.words.has("of")
            && 2 * column.distinct() > first_rows.len().min(8)
    });
    let ids_are_unique = free.first().is_some_and(|column| column.distinct() == first_rows.len());
    let is_listing = has_ids
        || times
            .as_ref()
            .is_some_and(|(origin, development)| origin.has_days() || development.has_days());
    let has_transactions = is_listing
        && times.as_ref().is_some_and(|(_, development)| {
            development.has_times()
                && !development.words.has(VALUATION)
                && !development.words.has(DEVELOPMENT)
        });
    let is_numeric = |column: &Column| {
        column.mostly(|datum| {
            is_figure(datum)
                || datum.text().is_some_and(|text| text.len() < 4)
                || matches!(datum, Datum::Unsaved | Datum::Error(_))
        }) && column.sample.iter().any(|datum| is_figure(*datum) || *datum == Datum::Unsaved)
            && !column.words.has("date*")
    };
    let is_amount = |column: &Column| {
        is_numeric(column)
            && !column.words.is_derived()
            && !column.words.has("ceded limit deductible id no ref")
    };
    let preference = |column: &Column| {
        1 + 4 * u8::from(column.words.has("net"))
            + 2 * u8::from(
                column.words.has("total") || column.words.says_cumulative() == Some(true),
            )
            + u8::from(column.words.all().len() < 3)
    };

    let mut by_origin = BTreeMap::new();
    for (kind, key, list) in [
        (ByOrigin::Premium, Key::PremiumColumn, PREMIUM),
        (ByOrigin::Exposure, Key::ExposureColumn, EXPOSURE),
    ] {
        let score = |column: &Column| {
            if is_amount(column) && column.words.has(list) && !is_listing {
                preference(column) + 8 * u8::from(!column.words.has("written"))
            } else {
                0
            }
        };
        by_origin.extend(take(&mut free, Some(key), &score).map(|column| (kind, column)));
    }
    // In a list of claims, only payments belong to the row's date; reserves are today's.
    let is_dated_by_row = |measure: Measure| {
        !has_transactions
            || measure == Measure::Paid
            || !ids_are_unique && !measure.is_count() && !measure.is_balance()
    };
    let keyed = [
        (Measure::Paid, Key::PaidColumn),
        (Measure::Reported, Key::ReportedColumn),
        (Measure::Incurred, Key::IncurredColumn),
        (Measure::Case, Key::CaseColumn),
        (Measure::Bulk, Key::BulkColumn),
        (Measure::ReportedCount, Key::ReportedCountColumn),
        (Measure::ClosedCount, Key::ClosedCountColumn),
    ];
    let mut measures = BTreeMap::new();
    let mut order: Vec<_> = keyed
        .map(|(measure, key)| (measure, Some(key)))
        .into_iter()
        .chain([(Measure::OpenCount, None)])
        .collect();
    order.sort_by_key(|(_, key)| key.and_then(named).is_none());
    let loss = named(Key::LossColumn).and_then(|_| take(&mut free, Some(Key::LossColumn), &|_| 0));
    for (measure, key) in order {
        let score = |column: &Column| {
            if is_amount(column)
                && column.words.measure() == Some(measure)
                && is_dated_by_row(measure)
            {
                preference(column)
            } else {
                0
            }
        };
        measures.extend(take(&mut free, key, &score).map(|column| (measure, column)));
    }
    // Beside "Closed", a "Reported" of like size counts claims.
    let closed = measures.get(&Measure::ClosedCount).map(Column::largest).filter(|_| {
        named(Key::ReportedColumn).is_none() && !measures.contains_key(&Measure::ReportedCount)
    });
    if closed.zip(measures.get(&Measure::Reported)).is_some_and(|(closed, reported)| {
        reported.largest() < 5.0 * closed && reported.words.all().len() < 3
    }) {
        let counts = measures.remove(&Measure::Reported);
        measures.extend(counts.map(|column| (Measure::ReportedCount, column)));
    }
    let measure_names = take(&mut free, None, &|column| {
        u8::from(
            !is_numeric(column)
                && column.mostly(|datum| {
                    datum.text().is_some_and(|text| {
                        Words::of(text).measure().is_some() || Words::of(text).has(PREMIUM)
                    })
                })
                && !column.words.has("status"),
        )
    });
    let unnamed: Vec<String> = free
        .iter()
        .filter(|column| {
            is_amount(column)
                && !column.words.has(CODE)
                && !is_later(column)
                && !column.words.has(PERIOD)
        })
        .map(|column| column.heading.to_owned())
        .collect();
    let likely: Vec<&String> = unnamed
        .iter()
        .filter(|heading| {
            unnamed.len() == 1
                || Words::of(heading).has(AMOUNT)
                || Words::of(heading).says_cumulative().is_some()
        })
        .collect();
    let lacks_amounts = measures.keys().all(|measure| measure.is_count() || measure.is_balance());
    let loss = loss.or_else(|| {
        take(&mut free, None, &|column| {
            u8::from(lacks_amounts && matches!(likely[..], [only] if only == column.heading))
        })
    });
    measures.extend(loss.map(|column| (Measure::Loss, column)));

    if let Some((key, name)) = misnamed.filter(|_| first_rows.len() > 2) {
        let message = format!(
            "{} is {}, and this table has no such column; it has {}",
            key.field().label,
            quoted(name),
            all_headings.join(", ")
        );
        return Some(Err(Note::new(grid.area(place.first, (row, place.last.1)), message)
            .decided_by(key.field().label, &all_headings)));
    }
    let (origin, development) = times.filter(|(origin, _)| {
        first_rows.len() > 2
            && (is_listing || origin.distinct() < first_rows.len() || origin.sample.len() == SAMPLE)
    })?;
    place.last.0 = body(grid, &place).last()?.row;
    if lacks_amounts && !measures.contains_key(&Measure::Loss) && unnamed.len() > 1 {
        let message = format!(
            "any of the columns {} may hold the losses; name one in Loss Column, Paid Column or Reported Column",
            unnamed.join(", ")
        );
        return Some(Err(
            Note::new(&place, message).decided_by(Key::LossColumn.field().label, &unnamed)
        ));
    }
    (!measures.is_empty()).then_some(())?;

    let is_key = |column: &&Column| match is_listing {
        true => column.words.has(LINE) && !is_numeric(column),
        false => {
            !column.has_times()
                && (!is_numeric(column) || column.words.has(CODE) || column.words.has(LINE))
                && !column.words.has("note* comment* remark*")
                && 2 * column.distinct()
                    <= first_rows.len().max(SAMPLE * usize::from(first_rows.len() == SAMPLE) * 2)
        }
    };
    let mut keys: Vec<u32> = free.iter().filter(is_key).map(|column| column.at).collect();
    let segment_by = match named(Key::SegmentBy) {
        None if settings.word(Key::SegmentBy) == "none" => Vec::new(),
        None => keys.clone(),
        Some(list) => match list
            .split(',')
            .map(|name| {
                free.iter()
                    .find(|column| plain(column.heading) == plain(name))
                    .map(|column| column.at)
                    .ok_or(name)
            })
            .collect()
        {
            Ok(columns) => columns,
            Err(name) => {
                let options: Vec<&str> = free.iter().map(|column| column.heading).collect();
                let message = format!(
                    "Segment By names {}, and this table has no such column to spare; it has {}",
                    quoted(name.trim()),
                    options.join(", ")
                );
                return Some(Err(
                    Note::new(&place, message).decided_by(Key::SegmentBy.field().label, &options)
                ));
            }
        },
    };
    keys.extend(
        segment_by.iter().filter(|column| !keys.contains(column)).copied().collect::<Vec<u32>>(),
    );
    let dated = |list: &str| {
        free.iter()
            .chain([&development])
            .find(|column| {
                column.words.has(list)
                    && column.has_times()
                    && has_transactions
                    && has_ids
                    && ids_are_unique
            })
            .cloned()
    };
    let counted = [(Measure::ReportedCount, "report* notif*"), (Measure::ClosedCount, CLOSING)]
        .into_iter()
        .filter_map(|(measure, list)| Some((measure, dated(list)?)))
        .collect();
    let measure_names =
        measure_names.filter(|_| measures.keys().eq([&Measure::Loss])).map(|column| column.at);
    let headings = all_headings
        .into_iter()
        .filter(|heading| {
            words::subject(heading) == *heading
                || free.iter().any(|column| column.heading == heading)
        })
        .collect();
    Some(Ok(Columns {
        place,
        origin,
        development,
        measures,
        by_origin,
        keys,
        segment_by,
        measure_names,
        is_listing,
        has_transactions,
        counted,
        headings,
    }))
}
