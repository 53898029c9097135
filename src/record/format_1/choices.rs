//! The Development and Selection tabs: where the actuary's choices stand, and the results beside them.

use super::data::measure_key;
use super::draft::{Draft, label, row, title};
use crate::error::Code;
use crate::record::index::Role;
use crate::record::restore;
use crate::record::saved::{Position, SavedTab};
use crate::record::structure::{MeasureResults, RecordedWeights, SegmentResults};
use crate::reserving::selection::Blend;
use crate::study::field::quoted;

/// The weights that the first releases gave unless others were typed.
const DEFAULT_WEIGHTS: Blend = Blend([1.0, 2.0, 1.0, 2.0]);

const METHODS: [(&str, &str); 12] = [
    ("chain ladder", "chain_ladder"),
    ("expected loss", "expected_loss"),
    ("Bornhuetter-Ferguson", "bornhuetter_ferguson"),
    ("Benktander", "benktander"),
    ("Cape Cod", "cape_cod"),
    ("frequency and severity", "frequency_severity"),
    ("case development", "case_outstanding"),
    ("Berquist-Sherman", "berquist_sherman"),
    ("Rosenberg-Halpert", "rosenberg_halpert"),
    ("settlement adjusted", "settlement_adjusted"),
    ("inflation adjusted", "inflation_adjusted"),
    ("separation", "separation"),
];

/// Reads every such tab.
pub fn read(draft: &mut Draft) {
    if !draft.findings.errors.is_empty() {
        return;
    }
    for (number, tab) in draft.workbook.tabs.iter().enumerate() {
        let (kind, name) = title(tab);
        let measure = kind.strip_suffix(" Development").and_then(measure_key);
        if measure.is_none() && kind != "Selection" {
            continue;
        }
        let place = tab.place(Position::default());
        let Some(segment) = draft.record.segments.iter().position(|segment| segment.name == name)
        else {
            let message = format!(
                "no Data tab has a segment called {}, so this tab's choices would be lost",
                quoted(name)
            );
            draft.findings.error(Code::RangeReshaped, place, message);
            continue;
        };
        let mut reader = Reader { draft, number, tab, segment };
        if (match measure {
            Some(measure) => reader.development(measure),
            None => reader.selection(),
        })
        .is_none()
        {
            let message = "rows or columns of this tab were moved or deleted, so its choices \
                           cannot be read; undo that, or delete the tab to drop them";
            draft.findings.error(Code::RangeReshaped, place, message);
        }
    }
}

struct Reader<'a, 'd> {
    draft: &'d mut Draft<'a>,
    number: usize,
    tab: &'a SavedTab,
    segment: usize,
}

impl Reader<'_, '_> {
    fn origins(&self) -> usize {
        self.draft.record.segments[self.segment].origins.len()
    }

    fn find(&self, text: &str) -> Option<Position> {
        self.tab.cells().iter().find(|cell| cell.text() == Some(text)).map(|cell| cell.at)
    }

    /// The first figure under a heading and its row of heads, if the rows there are the segment's origins.
    fn under(&self, heading: &str) -> Option<Position> {
        let Position { row, column } = self.find(heading)?;
        let mut origins = (row + 2..).zip(&self.draft.record.segments[self.segment].origins);
        origins
            .all(|(row, origin)| self.tab.label(row, column) == origin.0)
            .then_some(Position::new(row + 2, column + 1))
    }

    /// The saved numbers of each origin, from a cell down.
    fn down(&self, first: Position) -> Vec<Option<f64>> {
        (first.row..).take(self.origins()).map(|row| self.tab.number(row, first.column)).collect()
    }

    fn results(&mut self) -> &mut SegmentResults {
        let (all, segment) = (&mut self.draft.record.results.segments, self.segment);
        let index = all.iter().position(|results| results.segment == segment).unwrap_or(all.len());
        all.extend(
            (index == all.len()).then(|| SegmentResults { segment, ..SegmentResults::default() }),
        );
        &mut all[index]
    }

    fn development(&mut self, measure: &str) -> Option<()> {
        let (segment, ages) = (self.segment, self.draft.record.segments[self.segment].ages.len());
        let flags = self.under("Include: 1 or 0")?;
        let below = flags.row + self.origins() as u32;
        let factors = |name: &str| {
            let line = self.tab.rows().find(|line| row(line) >= below && label(line) == name)?;
            Some(Position::new(row(line), 1))
        };
        let (defaults, selected) = (factors("By the settings")?, factors("Selected")?);
        let key = || measure.to_owned();
        let size = [self.origins(), ages - 1];
        self.draft.index(Role::Included { segment, measure: key() }, self.number, flags, size);
        self.draft.index(
            Role::DefaultFactors { segment, measure: key() },
            self.number,
            defaults,
            [1, ages],
        );
        self.draft.index(
            Role::SelectedFactors { segment, measure: key() },
            self.number,
            selected,
            [1, ages],
        );
        let projected = self.under("Chain ladder");
        let column = |right: u32| {
            projected
                .map(|first| self.down(Position::new(first.row, first.column + right)))
                .unwrap_or_default()
        };
        let factors =
            (1..=ages as u32).map(|column| self.tab.number(selected.row, column)).collect();
        let results =
            MeasureResults { measure: key(), to_date: column(0), factors, ultimates: column(2) };
        self.results().measures.push(results);
        Some(())
    }

    fn selection(&mut self) -> Option<()> {
        let (segment, first) = (self.segment, self.under("Weights")?);
        let estimates = self.under("Ultimate by each method");
        let experience = restore::segment(&self.draft.record.segments[segment])?.experience();
        let mut columns = Vec::new();
        for column in first.column.. {
            let head = self.tab.label(first.row - 1, column);
            let Some((measure, name)) = head.split_once(' ') else { break };
            let measure = if measure == "Loss" { Some("loss") } else { measure_key(measure) };
            let Some((measure, &(_, method))) =
                measure.zip(METHODS.iter().find(|known| known.0 == name))
            else {
                break;
            };
            let weight = DEFAULT_WEIGHTS.weight(&experience, restore::projection(measure, method)?);
            let has_estimate = |origin: u32| {
                estimates.is_none_or(|top| {
                    self.tab.get(Position::new(top.row + origin, column)).is_some()
                })
            };
            let by_origin = (0..self.origins() as u32)
                .map(|origin| has_estimate(origin).then_some(weight))
                .collect();
            self.results().weights.push(RecordedWeights {
                measure: measure.into(),
                method: method.into(),
                by_origin,
            });
            columns.push([measure.to_owned(), method.to_owned()]);
        }
        let size = [self.origins(), Some(columns.len()).filter(|count| *count > 0)?];
        self.draft.index(Role::Weights { segment, columns }, self.number, first, size);
        if let Some(head) = self.find("Selected ultimate") {
            let first = Position::new(head.row + 1, head.column);
            self.results().ultimates = self.down(first);
            self.draft.index(Role::Ultimates { segment }, self.number, first, [size[0], 1]);
        }
        Some(())
    }
}
