//! The evidence about each block.

use rayon::prelude::*;

use super::evidence::{Candidate, Claim};
use super::figures;
use super::titles::{self, Titles};
use crate::error::{Code, Note};
use crate::input::find::Block;
use crate::input::grid::Grid;
use crate::input::layout::amounts::is_figure;
use crate::input::layout::block::{self, Piece};
use crate::input::layout::choices::Choices;
use crate::input::layout::labels::Label;
use crate::input::lexicon::{Meaning, Words};
use crate::study::settings::Basis;
use crate::study::sources::{Holds, Range, SourceRow};
use crate::triangle::Measure;

/// Weighs each block. A section of Schedule P takes the title of its part, and a block with no units those of its sheet.
pub fn weigh_all(blocks: &[Block], file: &str, choices: &Choices) -> Vec<Candidate> {
    let (mut part, mut all) = (None::<(&str, &String)>, Vec::new());
    for block in blocks {
        let mut above = block.titles.clone();
        match block
            .titles
            .iter()
            .find(|title| titles::statement_part(&Words::read(title)).is_some())
        {
            Some(title) => part = Some((&block.grid.name, title)),
            None if above
                .iter()
                .any(|title| Words::read(title).says(Meaning::StatementSection)) =>
            {
                above.extend(
                    part.filter(|(sheet, _)| **sheet == *block.grid.name)
                        .map(|(_, title)| title.clone()),
                )
            }
            None => {}
        }
        all.push((block, above));
    }
    let mut candidates: Vec<Candidate> =
        all.par_iter().map(|(block, above)| weigh(block, above, choices)).collect();
    for index in 1..candidates.len() {
        let (before, own) = (candidates[index - 1].naming.clone(), &mut candidates[index].naming);
        if blocks[index - 1].grid.name == blocks[index].grid.name
            && own.scale.is_none()
            && own.currency.is_none()
        {
            (own.scale, own.currency) = (before.scale, before.currency);
        }
    }
    // A file's name is the weakest evidence, and speaks only for a lone triangle.
    if let ([only], Some((holds, 2..))) = (&mut candidates[..], titles::measure(&Words::read(file)))
    {
        only.said(Claim::Holds(holds), 1, "the file's name says so");
    }
    candidates
}

/// A row of the Sources table for a block, with its labels told into origins and ages.
pub fn oriented(
    grid: &Grid,
    range: &Range,
    side: Option<&Range>,
    heads: Option<&Range>,
    choices: &Choices,
) -> SourceRow {
    let piece = Piece { grid, range, origins: side, ages: heads };
    let [down, across] = [(side, true), (heads, false)]
        .map(|(labels, is_down)| labels.and_then(|_| piece.axis(labels, is_down, choices).ok()));
    let is_across = down.as_ref().zip(across.as_ref()).map_or_else(
        || {
            down.is_none()
                && across.as_ref().is_some_and(|axis| {
                    axis.labels.iter().flatten().all(|label| label.is_calendar())
                })
                && grid.get(range.rows.last(), range.columns.first()).is_some()
        },
        |(down, across)| {
            let [side, heads] = [down, across].map(|axis| {
                axis.labels
                    .iter()
                    .flatten()
                    .copied()
                    .filter(|label| *label != Label::Prior)
                    .collect::<Vec<_>>()
            });
            let step = |labels: &[Label]| {
                labels.get(1).map_or(0, |second| (second.position() - labels[0].position()).abs())
            };
            match [&side, &heads]
                .map(|labels| labels.first().is_some_and(|label| label.is_calendar()))
            {
                [true, true] => {
                    // No figure is valued before its origin.
                    let cells = range.rows.iter().zip(&down.labels).flat_map(|(row, side)| {
                        range
                            .columns
                            .iter()
                            .zip(&across.labels)
                            .map(move |(column, head)| (row, column, side, head))
                    });
                    let filled = cells.filter(|(row, column, ..)| {
                        grid.get(*row, *column)
                            .is_some_and(|datum| is_figure(datum) && datum.label() != "0")
                    });
                    filled
                        .filter_map(|(.., side, head)| {
                            Some(
                                side.filter(|side| *side != Label::Prior)?.position()
                                    - head.as_ref()?.position(),
                            )
                        })
                        .map(i32::signum)
                        .sum::<i32>()
                        > 0
                }
                [false, false] => {
                    step(&side) > 1 && step(&heads) == 1
                        || down.heading.says(Meaning::Development)
                            && !down.heading.says(Meaning::Origin)
                            && down.heading.count() < 4
                            && grid
                                .lines(..range.rows.first())
                                .rev()
                                .take(3)
                                .flat_map(|line| line.from(range.columns.first()))
                                .any(|(_, datum)| {
                                    datum
                                        .text()
                                        .is_some_and(|text| Words::read(text).says(Meaning::Origin))
                                })
                }
                [is_side_dated, _] => !is_side_dated,
            }
        },
    );
    let (origins, ages) = if is_across { (heads, side) } else { (side, heads) };
    SourceRow {
        sheet: grid.name.to_string(),
        range: range.clone(),
        origins: origins.cloned(),
        ages: ages.cloned(),
        ..SourceRow::default()
    }
}

fn weigh(block: &Block, above: &[String], choices: &Choices) -> Candidate {
    let (grid, row) = (
        block.grid,
        oriented(block.grid, &block.range, block.side.as_ref(), block.heads.as_ref(), choices),
    );
    let piece =
        Piece { grid, range: &row.range, origins: row.origins.as_ref(), ages: row.ages.as_ref() };
    let titles = Titles::read(&block.own_titles, above, if grid.is_text { "" } else { &grid.name });
    let mut candidate = Candidate {
        naming: titles.naming(),
        is_broken: block.fault.is_some(),
        ..Candidate::default()
    };
    match block::read(&[piece], choices) {
        Ok(read) => {
            (candidate.is_broken, candidate.raws) =
                (candidate.is_broken || !read.errors.is_empty(), vec![read.raw])
        }
        Err(_) => candidate.is_broken = true,
    }
    match titles.all().find_map(titles::statement_part) {
        Some((number, _)) => add_statement_clues(&mut candidate, number, &titles),
        None => titles.add_clues(&mut candidate),
    }
    if titles.above.iter().any(|words| words.says(Meaning::Ultimate) && words.says(Meaning::Amount))
        && candidate.best(false, |claim| matches!(claim, Claim::Holds(_)).then_some(())).is_none()
    {
        candidate.said(Claim::Holds(Holds::Booked), 1, "its title speaks of ultimate cost");
    }
    if is_by_balance_sheet_year(block, &titles) {
        candidate.shown(Claim::RunOff, 3, "its rows are years after a balance sheet");
    }
    figures::add_clues(&mut candidate);
    let format = grid.format(block.range.rows.last(), block.range.columns.first());
    if format.is_percent {
        candidate.shown(Claim::Ratios, 3, "its cells are formatted as percentages");
    }
    // A format that only displays thousands leaves the cells in whole units.
    candidate.naming.scale = candidate.naming.scale.map(|scale| (scale / format.divisor).max(1.0));
    candidate.rows = vec![row];
    candidate.notices = block.notices.clone();
    candidate.fault = block.fault.clone();
    candidate
}

/// Part 2 is incurred with IBNR, Part 3 paid, Part 4 bulk and IBNR, and Part 5 counts.
fn add_statement_clues(candidate: &mut Candidate, part: u8, titles: &Titles) {
    let section =
        titles.all().find_map(|words| words.after(Meaning::StatementSection)?.0.chars().next());
    let counted = titles
        .all()
        .filter(|words| words.says(Meaning::Count))
        .find_map(titles::measure)
        .map(|(holds, _)| holds);
    let holds = match (part, counted, section) {
        (2, ..) => Holds::Booked,
        (3, ..) => Holds::Triangle(Measure::Paid),
        (4, ..) => Holds::Triangle(Measure::Bulk),
        (5, Some(holds @ Holds::Triangle(Measure::ReportedCount | Measure::OpenCount)), _) => holds,
        (5, None, Some('2')) => Holds::Triangle(Measure::OpenCount),
        (5, None, Some('3')) => Holds::Triangle(Measure::ReportedCount),
        _ => {
            return candidate.said(
                Claim::Irrelevant,
                3,
                format!("no method takes this table of Part {part} of Schedule P"),
            );
        }
    };
    let reason = format!("it is Part {part} of Schedule P");
    candidate.said(Claim::Holds(holds), 3, &reason);
    candidate.said(Claim::Basis(Basis::Cumulative), 3, reason);
}

/// Whether its rows are "One year later" and so on, under years that nothing calls origins.
fn is_by_balance_sheet_year(block: &Block, titles: &Titles) -> bool {
    let Some(side) = &block.side else { return false };
    let labels = || {
        side.rows
            .iter()
            .filter_map(|row| block.grid.get(row, side.columns.first())?.text())
            .map(Words::read)
    };
    labels().next().is_some_and(|first| first.says(Meaning::Later))
        && !titles.all().any(|words| words.says(Meaning::Origin))
}

/// The refusal of a table by balance-sheet year.
pub fn run_off(place: String) -> Note {
    let message = "this is a reserve run-off table by balance-sheet year, not a triangle by \
                   origin period, so it cannot be projected; give claims by accident or \
                   underwriting year";
    Note::new(Code::NoDevelopment, place, message)
}
