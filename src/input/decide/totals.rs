//! Keeps totals out of the portfolio's total: those that equal the sum of others, and those that may overlap.

use std::collections::HashMap;

use super::draft::{Book, Draft};
use crate::error::{Code, Note};
use crate::input::lexicon::{Meaning, Words};
use crate::input::weigh::WeighedTable;
use crate::study::field::{plain, quoted};
use crate::study::segment::{Component, Side};
use crate::study::sources::Scale;
use crate::triangle::{Axes, Measure, Triangle};

/// Among this many segments any subset is tried; among more, only all of them and runs of neighbours.
const MOST_FOR_SUBSETS: usize = 40;
const MOST_STEPS: usize = 200_000;

/// One segment's first triangle of amounts.
struct Part<'a> {
    axes: &'a Axes,
    triangle: &'a Triangle,
    total: f64,
}

impl Part<'_> {
    fn get(&self, start: i32, age: u32) -> f64 {
        let origin = self.axes.origins.binary_search_by_key(&start, |origin| origin.start).ok();
        origin
            .zip(self.axes.ages.binary_search(&age).ok())
            .and_then(|(origin, column)| self.triangle.get(origin, column))
            .unwrap_or(0.0)
    }

    /// Whether it is the sum of others, cell by cell, but for rounding.
    fn is_sum_of(&self, parts: &[&Part]) -> bool {
        let is_sum = |(origin, column, amount): (usize, usize, f64)| {
            let sum: f64 = parts
                .iter()
                .map(|part| part.get(self.axes.origins[origin].start, self.axes.ages[column]))
                .sum();
            (sum - amount).abs()
                <= 1e-6 * amount.abs()
                    + if amount.fract() == 0.0 && amount.abs() > 100.0 {
                        0.5 * parts.len() as f64 + 0.5
                    } else {
                        0.0
                    }
        };
        parts.len() > 1 && self.triangle.cells().count() > 2 && self.triangle.cells().all(is_sum)
    }
}

/// Looks for some of `others`, the largest first, that add up to `whole`.
fn find_subset<'a>(
    whole: &Part,
    others: &[&'a Part<'a>],
    chosen: &mut Vec<&'a Part<'a>>,
    left: f64,
    steps: &mut usize,
) -> bool {
    let slack = 1e-6 * whole.total + whole.axes.origins.len() as f64 * (chosen.len() + 2) as f64;
    if left.abs() <= slack && whole.is_sum_of(chosen) {
        return true;
    }
    let mut available: f64 = others.iter().map(|part| part.total).sum();
    for (index, part) in others.iter().enumerate() {
        *steps += 1;
        if available < left - slack || *steps > MOST_STEPS {
            break;
        }
        available -= part.total;
        if part.total <= left + slack {
            chosen.push(part);
            if find_subset(whole, &others[index + 1..], chosen, left - part.total, steps) {
                return true;
            }
            chosen.pop();
        }
    }
    false
}

/// Whether each of some segments is the sum of others.
fn sums(parts: &[Part]) -> Vec<bool> {
    let mut is_sum = vec![false; parts.len()];
    if parts.len() <= MOST_FOR_SUBSETS {
        let mut order: Vec<usize> =
            (0..parts.len()).filter(|index| parts[*index].total > 0.0).collect();
        order.sort_by(|a, b| parts[*a].total.total_cmp(&parts[*b].total));
        for (rank, &index) in order.iter().enumerate() {
            let smaller: Vec<&Part> = order[..rank]
                .iter()
                .rev()
                .filter(|other| !is_sum[**other])
                .map(|other| &parts[*other])
                .collect();
            is_sum[index] =
                find_subset(&parts[index], &smaller, &mut Vec::new(), parts[index].total, &mut 0);
        }
        return is_sum;
    }
    // A subtotal follows its parts or precedes them, and a grand total adds up all that are no totals.
    for is_backward in [false, true] {
        let order: Vec<usize> = (0..parts.len())
            .map(|k| if is_backward { parts.len() - 1 - k } else { k })
            .filter(|index| !is_sum[*index])
            .collect();
        let (mut run, mut starts, mut total) =
            (Vec::<&Part>::new(), HashMap::from([(0i64, 0usize)]), 0.0);
        for index in order {
            let wanted = (total - parts[index].total).round() as i64;
            is_sum[index] = parts[index].total > 0.0
                && (wanted - 2..=wanted + 2)
                    .filter_map(|key| starts.get(&key))
                    .any(|start| parts[index].is_sum_of(&run[*start..]));
            if !is_sum[index] {
                run.push(&parts[index]);
                total += parts[index].total;
                starts.insert(total.round() as i64, run.len());
            }
        }
    }
    is_sum
}

/// Marks the books, and the segments of each table, that are not to be added to the others.
pub fn set_apart(books: &mut [Book], drafts: &mut [Draft], tables: &mut [WeighedTable]) {
    let base = |book: &Book| {
        book.members
            .iter()
            .copied()
            .filter(|member| {
                drafts[*member].is_sound()
                    && drafts[*member].measure().is_none_or(Measure::is_amount)
            })
            .min_by_key(|member| drafts[*member].measure())
    };
    let bases: Vec<Option<usize>> = books.iter().map(base).collect();
    // Segments on one side of reinsurance and in one measure, each as its book and its group.
    let mut alike = HashMap::<_, Vec<(usize, usize, Part)>>::new();
    for (number, draft) in bases
        .iter()
        .enumerate()
        .filter_map(|(number, base)| Some((number, &drafts[(*base)?])))
        .filter(|(_, draft)| draft.scale != Scale::Premium)
    {
        for (group, (raw, triangle)) in draft.candidate.raws.iter().zip(&draft.to_date).enumerate()
        {
            let side = draft
                .candidate
                .table
                .and_then(|table| tables[table].roles.groups[group].side)
                .or(books[number].side);
            alike.entry((side, draft.measure(), raw.axes.valuation)).or_default().push((
                number,
                group,
                Part { axes: &raw.axes, triangle, total: triangle.latest_total() },
            ));
        }
    }
    let mut totals = Vec::new();
    for segments in alike.into_values() {
        let (places, parts): (Vec<_>, Vec<_>) =
            segments.into_iter().map(|(book, group, part)| ((book, group), part)).unzip();
        totals.extend(
            places
                .into_iter()
                .zip(sums(&parts))
                .filter(|(_, is_sum)| *is_sum)
                .map(|(place, _)| place),
        );
    }
    for (number, group) in totals {
        let Some(draft) = bases[number].map(|base| &mut drafts[base]) else { continue };
        match draft.candidate.table.filter(|_| books[number].is_split) {
            Some(table) => tables[table].roles.groups[group].is_in_total = false,
            None => {
                books[number].is_in_total = false;
                draft
                    .reasons
                    .push("it is the sum of other triangles, so it is not added to them".into());
            }
        }
    }
    by_name(books, drafts, &bases);
}

/// Those that are called a total, or whose name has another's in it, may overlap the others.
fn by_name(books: &mut [Book], drafts: &mut [Draft], bases: &[Option<usize>]) {
    let names: HashMap<String, usize> =
        books.iter().enumerate().map(|(number, book)| (plain(&book.name), number)).collect();
    if books.len() < 2 {
        return;
    }
    for number in 0..books.len() {
        let own_name = books[number].name.clone();
        let words = Words::read(&own_name);
        let book = &mut books[number];
        book.is_in_total &= book.naming.total < 2 && book.component != Some(Component::Salvage);
        let each: Vec<&str> = words.each().collect();
        let Some(whole) = (1..each.len())
            .rev()
            .find_map(|count| names.get(&plain(&each[..count].concat())).copied())
            .filter(|whole| *whole != number)
        else {
            continue;
        };
        let Some((own, other)) = bases[number].zip(bases[whole]).filter(|_| {
            books[number].side == books[whole].side
                && books[number].component == books[whole].component
                && books[whole].is_in_total
                && books[number].naming.statement_line.is_none()
        }) else {
            continue;
        };
        let are_ratios = drafts[own].scale == Scale::Premium;
        if !are_ratios && drafts[own].total() > drafts[other].total() {
            continue;
        }
        let (own_name, whole_name) = (quoted(&books[number].name), quoted(&books[whole].name));
        let message = match () {
            () if words.says(Meaning::Reinsurance) && !are_ratios => {
                books[number].side = Some(Side::Ceded);
                format!(
                    "{own_name} is taken as what is ceded of {whole_name}, and is not added to \
                     it; if it is business assumed, the Sources table can say so"
                )
            }
            () if are_ratios || words.mentions(Meaning::Limited) => format!(
                "{own_name} may be part of {whole_name}, going by its name, so it is not in the \
                 total; the Sources table can add it"
            ),
            () => continue,
        };
        books[number].is_in_total = false;
        drafts[own].doubts.push(Note::new(Code::TotalIncomplete, drafts[own].place(), message));
    }
}
