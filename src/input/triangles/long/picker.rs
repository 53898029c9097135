//! Gives each role in a long table to the column that a setting names, or that suits it best.

use std::collections::BTreeMap;

use super::column::{CLOSING, Column, REPORTING, TRANSACTION, VALUATION};
use super::columns::Form;
use super::kinds::Kind;
use crate::error::{Code, Note};
use crate::input::grid::Grid;
use crate::input::triangles::words::{DEVELOPMENT, EXPOSURE, ORIGIN, PERIOD, PREMIUM, Words};
use crate::study::field::{Value, plain, quoted};
use crate::study::segment::ByOrigin;
use crate::study::settings::{Key, Settings};
use crate::triangle::Measure;

const AMOUNT: &str =
    "value values amount* loss losses claim claims cost* size montant* betrag importe monto";
/// Words for the parts that a claim's cost is made of.
const PART: &str = "indemnity ind medical med expense* exp alae dcc legal loss losses bi pd";

const MEASURES: [(Measure, Option<Key>); 8] = [
    (Measure::Paid, Some(Key::PaidColumn)),
    (Measure::Reported, Some(Key::ReportedColumn)),
    (Measure::Incurred, Some(Key::IncurredColumn)),
    (Measure::Case, Some(Key::CaseColumn)),
    (Measure::Bulk, Some(Key::BulkColumn)),
    (Measure::ReportedCount, Some(Key::ReportedCountColumn)),
    (Measure::ClosedCount, Some(Key::ClosedCountColumn)),
    (Measure::OpenCount, None),
];

/// The heading that a setting names, if it names one.
pub fn named(settings: &Settings, key: Key) -> Option<&str> {
    if let Value::Text(name) = &settings.given(key)?.value { Some(name) } else { None }
}

/// The columns that have no role yet.
pub struct Picker<'a, 's> {
    pub free: Vec<Column<'a>>,
    /// A setting that names a column which is not there.
    pub misnamed: Option<(Key, &'s str)>,
    /// How many rows were sampled.
    rows: usize,
    settings: &'s Settings,
}

/// The columns of a table's amounts and counts.
pub struct Amounts<'a> {
    pub measures: BTreeMap<Measure, Column<'a>>,
    /// The column that names each row's measure.
    pub names: Option<Column<'a>>,
    /// The headings to choose from, where several may hold the losses.
    pub candidates: Vec<&'a str>,
}

impl<'a, 's> Picker<'a, 's> {
    /// All columns are free at first.
    pub fn new(free: Vec<Column<'a>>, rows: usize, settings: &'s Settings) -> Self {
        Self { free, misnamed: None, rows, settings }
    }

    fn take_headed(&mut self, name: &str) -> Option<Column<'a>> {
        let index = self.free.iter().position(|column| plain(column.heading) == plain(name))?;
        Some(self.free.remove(index))
    }

    /// The columns of a name such as "Indemnity + Medical", as one.
    fn take_sum(&mut self, names: &str) -> Option<Column<'a>> {
        let mut parts =
            names.split('+').map(|name| self.take_headed(name).filter(Column::is_numeric));
        let mut first = parts.next()??;
        first.added =
            parts.map(|part| part.map(|part| (part.at, part.heading))).collect::<Option<_>>()?;
        Some(first)
    }

    /// The column that `key` names, or else the first with the highest score above zero.
    fn take(&mut self, key: Option<Key>, score: impl Fn(&Column) -> u8) -> Option<Column<'a>> {
        if let Some(key) = key {
            if self.settings.value(key) == Value::Word("none") {
                return None;
            }
            if let Some(name) = named(self.settings, key) {
                let is_time = [Key::OriginColumn, Key::DevelopmentColumn].contains(&key);
                let found = self
                    .take_headed(name)
                    .or_else(|| if is_time { None } else { self.take_sum(name) });
                self.misnamed = found.is_none().then_some((key, name)).or(self.misnamed);
                return found;
            }
        }
        let scores = self.free.iter().map(score).enumerate().rev();
        let (index, _) = scores.filter(|scored| scored.1 > 0).max_by_key(|scored| scored.1)?;
        Some(self.free.remove(index))
    }

    /// The columns of origin and development.
    pub fn times(&mut self) -> Option<(Column<'a>, Column<'a>)> {
        let origin = self.take(Some(Key::OriginColumn), |column| {
            let words = &column.words;
            if column.is_later() || !(column.has_times() || column.has_ages()) {
                0
            } else if words.has(ORIGIN) || words.has("loss sinistre siniestro") && words.has(PERIOD)
            {
                2 + u8::from(column.has_times())
                    + u8::from(!words.has("policy inception underwriting"))
            } else {
                u8::from(words.has(PERIOD))
            }
        });
        let rows = self.rows;
        let development = self.take(Some(Key::DevelopmentColumn), |column| {
            let lists = [
                (DEVELOPMENT, 6),
                (VALUATION, 6),
                (TRANSACTION, 4),
                (CLOSING, 3),
                (REPORTING, 2),
                (PERIOD, 1),
            ];
            let rank = lists
                .into_iter()
                .find(|(list, _)| column.words.has(list))
                .map_or(0, |found| found.1);
            match rank {
                _ if 4 * column.filled() < rows => 0,
                _ if column.has_times() && (rank != 1 || !column.words.has(ORIGIN)) => rank,
                6 if column.has_ages() => 5,
                1 if column.has_ages() => 1,
                _ => 0,
            }
        });
        origin
            .zip(development)
            .filter(|(origin, development)| origin.has_times() || !development.has_times())
    }

    /// The columns of premium and exposure.
    pub fn by_origin(&mut self, form: Form) -> BTreeMap<ByOrigin, Column<'a>> {
        let kinds = [
            (ByOrigin::Premium, Key::PremiumColumn, PREMIUM),
            (ByOrigin::Exposure, Key::ExposureColumn, EXPOSURE),
        ];
        let take = |(kind, key, list)| {
            let score = |column: &Column| {
                let suits = column.is_amount() && column.words.has(list) && !form.is_listing;
                u8::from(suits)
                    * (column.preference() + 10 * u8::from(!column.words.has("written")))
            };
            Some((kind, self.take(Some(key), score)?))
        };
        kinds.into_iter().filter_map(take).collect()
    }

    /// The columns whose headings or settings name their measure.
    fn measures(&mut self, form: Form) -> BTreeMap<Measure, Column<'a>> {
        let (mut order, mut measures) = (MEASURES, BTreeMap::new());
        order.sort_by_key(|(_, key)| key.and_then(|key| named(self.settings, key)).is_none());
        for (measure, key) in order {
            let score = |column: &Column| {
                let suits = column.is_amount()
                    && column.words.measure() == Some(measure)
                    && Some(column.at) != form.ids;
                u8::from(suits && form.dates(measure)) * column.preference()
            };
            measures.extend(self.take(key, score).map(|column| (measure, column)));
        }
        // Beside payments alone, a bare "Reserve" is that of the open claims.
        if measures.keys().filter(|measure| !measure.is_count()).eq([&Measure::Paid]) {
            let is_case = |column: &Column| {
                let is_dated =
                    form.dates(Measure::Case) || column.words.says_cumulative() == Some(false);
                column.is_amount()
                    && column.words.measure_in_table() == Some(Measure::Case)
                    && is_dated
            };
            measures.extend(
                self.take(Some(Key::CaseColumn), |column| is_case(column).into())
                    .map(|column| (Measure::Case, column)),
            );
        }
        // Beside "Closed", a "Reported" of like size counts claims.
        let closed = measures.get(&Measure::ClosedCount).map(Column::largest).filter(|_| {
            named(self.settings, Key::ReportedColumn).is_none()
                && !measures.contains_key(&Measure::ReportedCount)
        });
        if closed.zip(measures.get(&Measure::Reported)).is_some_and(|(closed, reported)| {
            reported.largest() < 5.0 * closed && reported.words.all().len() < 3
        }) {
            let counts = measures.remove(&Measure::Reported);
            measures.extend(counts.map(|column| (Measure::ReportedCount, column)));
        }
        measures
    }

    /// The columns of every measure, and one of losses of no stated kind where there are no others.
    pub fn amounts(&mut self, form: Form) -> Amounts<'a> {
        let given = self.take(Some(Key::LossColumn), |_| 0);
        let mut measures = self.measures(form);
        let names = self.take(None, |column| {
            let is_name = |words: &Words| {
                words.measure_in_table().is_some()
                    || words.has(PREMIUM)
                    || Kind::of(words).is_some()
            };
            let has_measure = !column
                .mostly_says(|words| matches!(Kind::of(words), Some(Kind::Recovery | Kind::Void)));
            u8::from(
                !column.is_numeric()
                    && column.mostly_says(is_name)
                    && has_measure
                    && !column.words.has("status")
                    && !column.words.has("lob branch* sparte ramo"),
            )
        });
        let mut candidates: Vec<&str> = self
            .free
            .iter()
            .filter(|column| column.is_plain_amount())
            .map(|column| column.heading)
            .collect();
        let is_likely = |heading: &&&str| {
            let words = Words::of(heading);
            candidates.len() == 1 || words.has(AMOUNT) || words.says_cumulative().is_some()
        };
        let likely: Vec<&str> = candidates.iter().filter(is_likely).copied().collect();
        let lacks_amounts = measures.keys().all(|measure| !measure.is_amount());
        let loss = given.or_else(|| {
            self.take(None, |column| u8::from(lacks_amounts && likely == [column.heading]))
        });
        if loss.is_some() || !lacks_amounts || candidates.len() < 2 {
            candidates.clear();
        }
        measures.extend(loss.map(|column| (Measure::Loss, column)));
        // Beside columns of named measures, such a column is one like any other.
        let (names, marks) =
            if measures.keys().eq([&Measure::Loss]) { (names, None) } else { (None, names) };
        self.free.extend(marks);
        self.free.sort_by_key(|column| column.at);
        Amounts { measures, names, candidates }
    }

    /// Warnings for the unread columns that name a measure, and a note of the other columns of figures.
    ///
    /// Beside a total of another measure, a measure's parts are added up, so that the two are alike.
    pub fn leftovers(
        &self,
        grid: &Grid,
        row: u32,
        form: Form,
        measures: &mut BTreeMap<Measure, Column<'a>>,
    ) -> (Vec<Note>, Vec<Note>) {
        let has_total = measures.iter().any(|(measure, column)| {
            !measure.is_count() && column.words.has("total") && !column.words.has(PART)
        });
        let (mut warnings, mut passed_over) = (Vec::new(), Vec::new());
        for column in
            self.free.iter().filter(|column| column.is_numeric() && Some(column.at) != form.ids)
        {
            let (place, heading) = (grid.place(row, column.at), quoted(column.heading));
            let measure = column.words.measure_in_table().filter(|_| column.is_amount());
            let role = MEASURES.into_iter().find(|role| Some(role.0) == measure);
            let Some((measure, Some(key))) = role.filter(|role| {
                role.1.is_some_and(|key| self.settings.value(key) == Value::Word("detected"))
            }) else {
                let is_noted = column.is_plain_amount() || column.words.measure().is_some();
                passed_over.extend(
                    is_noted.then(|| {
                        Note::new(Code::PassedOver, place, format!("the column {heading}"))
                    }),
                );
                continue;
            };
            let label = key.field().label;
            let are_all_net =
                measures.iter().all(|(measure, read)| measure.is_count() || read.words.has("net"));
            match measures.get_mut(&measure) {
                Some(read)
                    if read.words.has("net")
                        && !are_all_net
                        && column.words.reinsurance().is_none() =>
                {
                    let message = format!(
                        "{} is read, and not the column {heading}, though other columns are not \
                         called net; {label} decides",
                        quoted(read.heading)
                    );
                    warnings.push(Note::new(Code::ColumnUnused, place, message));
                }
                Some(read) if !column.is_beside(read) => passed_over.push(Note::new(
                    Code::PassedOver,
                    place,
                    format!("the column {heading}; {label} can name it"),
                )),
                Some(read) if has_total && column.words.has(PART) && read.words.has(PART) => {
                    read.added.push((column.at, column.heading))
                }
                Some(read) => {
                    let message = format!(
                        "the column {heading} is not used, and the results are for {} alone; to \
                         add them up, set {label} to \"{} + {}\"",
                        quoted(read.heading),
                        read.heading,
                        column.heading
                    );
                    warnings.push(Note::new(Code::ColumnUnused, place, message));
                }
                None if form.dates(measure) || form.has_unique_rows || measure.is_count() => {
                    passed_over.push(Note::new(
                        Code::PassedOver,
                        place,
                        format!("the column {heading}; {label} can name it"),
                    ))
                }
                None => {
                    let message = format!(
                        "the column {heading} is not used, as it may be a balance and not a \
                         change on the row's date; if it is a change, name it in {label}"
                    );
                    warnings.push(Note::new(Code::ColumnUnused, place, message));
                }
            }
        }
        let sided: Vec<_> = measures
            .values()
            .filter_map(|column| Some((column, column.words.reinsurance()?)))
            .collect();
        if let Some([(first, _), (second, _)]) = sided.array_windows().find(|[a, b]| a.1 != b.1) {
            let message = format!(
                "{} and {} are on different sides of reinsurance, so methods that use both may \
                 mislead",
                quoted(first.heading),
                quoted(second.heading)
            );
            warnings.push(Note::new(Code::UnlikeAmountsAdded, grid.place(row, second.at), message));
        }
        (warnings, passed_over)
    }
}
