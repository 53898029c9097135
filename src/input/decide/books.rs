//! Gathers the sources into segments, and names them.

use crate::study::segment::ByOrigin;
use std::collections::{BTreeSet, HashMap};

use super::draft::{Book, Draft};
use super::pairs::closes_in;
use crate::error::{Code, Note};
use crate::input::weigh::{Naming, WeighedTable};
use crate::study::field::plain;
use crate::study::segment::{Component, Side};
use crate::study::sources::{Holds, Scale, word_for};
use crate::triangle::{Axes, Measure};

/// How many earlier books of one name or one sheet a source is tried against.
const MOST_TRIED: usize = 40;

/// What a source holds, as far as a segment can have only one of it.
fn slot(draft: &Draft) -> Holds {
    match draft.holds {
        Some(Holds::Booked) => Holds::Triangle(Measure::Incurred),
        holds => holds.unwrap_or(Holds::Triangle(Measure::Loss)),
    }
}

/// Whether two triangles lie on the same grid. The one that the reserve is measured from must have every origin.
fn fit(first: &Draft, second: &Draft) -> bool {
    let Some((a, b)) = first.axes().zip(second.axes()) else { return true };
    let covers = |a: &Axes, b: &Axes| {
        b.origins.iter().all(|origin| a.origins.iter().any(|own| own.start == origin.start))
    };
    let may_be_short = |draft: &Draft, other: &Draft| {
        draft.measure() != Some(Measure::Paid) || !other.measure().is_some_and(Measure::is_amount)
    };
    let ages_fit =
        a.ages.iter().all(|age| {
            b.ages.contains(age) || Some(age) > b.ages.last() || Some(age) < b.ages.first()
        }) && b.ages.iter().all(|age| {
            a.ages.contains(age) || Some(age) > a.ages.last() || Some(age) < a.ages.first()
        });
    (a.valuation, a.origin_months, a.is_dated) == (b.valuation, b.origin_months, b.is_dated)
        && ages_fit
        && (covers(a, b) || may_be_short(first, second))
        && (covers(b, a) || may_be_short(second, first))
}

fn identity(naming: &Naming) -> String {
    let own = || {
        [plain(&naming.sheet), plain(&naming.own)]
            .into_iter()
            .collect::<BTreeSet<_>>()
            .into_iter()
            .collect()
    };
    naming.statement_line.as_ref().map_or_else(own, |letter| format!("Part {letter}"))
}

struct Gathering<'a> {
    drafts: &'a [Draft],
    books: Vec<Book>,
    by_name: HashMap<String, Vec<usize>>,
    by_sheet: HashMap<&'a str, Vec<usize>>,
}

impl<'a> Gathering<'a> {
    /// Whether words let some sources join a book.
    fn has_room(&self, book: &Book, members: &[usize]) -> bool {
        let own = &self.drafts[members[0]];
        let is_free = |member: &usize| {
            book.members.iter().all(|other| {
                slot(&self.drafts[*other]) != slot(&self.drafts[*member])
                    && (self.drafts[*other].holds.is_some() && self.drafts[*member].holds.is_some()
                        || self.drafts[*member].measure().is_some_and(Measure::is_count)
                        || self.drafts[*other].measure().is_some_and(Measure::is_count))
            })
        };
        let is_apart = |component: Option<Component>| {
            component.filter(|component| matches!(component, Component::Alae | Component::Salvage))
        };
        let agree = |a: Option<Side>, b: Option<Side>| {
            a == b || a.xor(b).is_some_and(|side| side != Side::Ceded)
        };
        let currencies = [&book.naming.currency, &own.candidate.naming.currency];
        members.iter().all(is_free)
            && agree(book.side, own.side)
            && is_apart(book.component) == is_apart(own.component)
            && (currencies[0] == currencies[1] || currencies.contains(&&None))
            && self.drafts[book.members[0]].to_date.len().max(1) == own.to_date.len().max(1)
    }

    /// The book that some sources belong to: one of their name, else one on their sheet, else the file's only one.
    fn home(&self, members: &[usize], is_one_book: bool) -> (Option<usize>, Option<usize>) {
        let own = &self.drafts[members[0]];
        let naming = &own.candidate.naming;
        let recent = |books: Option<&Vec<usize>>| {
            books.map_or(&[][..], |books| &books[books.len().saturating_sub(MOST_TRIED)..]).to_vec()
        };
        let names_other_line = |book: &usize| {
            let other = &self.books[*book].naming;
            naming.statement_line != other.statement_line
                || naming.is_line
                    && other.is_line
                    && !naming.own.is_empty()
                    && plain(&naming.own) != plain(&other.own)
                    && !plain(&naming.own).contains(&plain(&other.own))
        };
        let mut on_sheet: Vec<usize> = recent(self.by_sheet.get(own.sheet()))
            .into_iter()
            .filter(|book| !names_other_line(book))
            .collect();
        on_sheet.reverse();
        let named = recent(self.by_name.get(&identity(naming)));
        let anywhere: Vec<usize> = (0..self.books.len().min(MOST_TRIED))
            .filter(|book| {
                is_one_book
                    && !names_other_line(book)
                    && !(naming.is_line
                        && self.books[*book].naming.is_line
                        && identity(naming) != identity(&self.books[*book].naming))
            })
            .collect();
        let lists = if naming.own.is_empty() && naming.statement_line.is_none() {
            [on_sheet, named, anywhere]
        } else {
            [named, on_sheet, anywhere]
        };
        let mut misfit = None;
        for list in lists {
            let (fitting, others): (Vec<usize>, Vec<usize>) = list
                .into_iter()
                .filter(|book| self.has_room(&self.books[*book], members))
                .partition(|book| {
                    self.books[*book].members.iter().all(|other| fit(&self.drafts[*other], own))
                });
            let pairs_up = |book: &&usize| {
                self.books[**book]
                    .members
                    .iter()
                    .filter_map(|other| {
                        self.drafts[*other].to_date.first().zip(own.to_date.first())
                    })
                    .any(|(a, b)| closes_in(a, b) || closes_in(b, a))
            };
            if let Some(book) =
                fitting.iter().find(|book| fitting.len() == 1 || pairs_up(book)).or(fitting.first())
            {
                return (Some(*book), None);
            }
            misfit = misfit.or(others.first().copied());
        }
        (None, misfit)
    }
}

/// Gathers the sources that are kept. A table's columns stay together.
pub fn gather(drafts: &mut [Draft], tables: &[WeighedTable], file: &str) -> Vec<Book> {
    let kept: Vec<usize> = (0..drafts.len()).filter(|index| drafts[*index].is_kept()).collect();
    let mut units: Vec<&[usize]> = kept
        .chunk_by(|a, b| {
            drafts[*a].candidate.table.is_some()
                && drafts[*a].candidate.table == drafts[*b].candidate.table
        })
        .collect();
    units.retain(|members| members.iter().any(|member| slot(&drafts[*member]).measure().is_some()));
    let slots: BTreeSet<Holds> = kept.iter().map(|index| slot(&drafts[*index])).collect();
    let (mut gathering, mut doubts) = (
        Gathering { drafts, books: Vec::new(), by_name: HashMap::new(), by_sheet: HashMap::new() },
        Vec::new(),
    );
    for members in units {
        let own = &drafts[members[0]];
        let (home, misfit) = gathering.home(members, slots.len() == kept.len());
        doubts.extend(misfit.map(|book| {
            (members[0], valued_apart(own, &drafts[gathering.books[book].members[0]]))
        }));
        let number = home.unwrap_or(gathering.books.len());
        if home.is_none() {
            let is_split = own.candidate.table.is_some_and(|table| {
                tables[table].roles.groups.iter().any(|group| !group.name.is_empty())
            });
            gathering.books.push(Book {
                naming: own.candidate.naming.clone(),
                is_in_total: true,
                is_split,
                ..Book::default()
            });
            gathering.by_name.entry(identity(&own.candidate.naming)).or_default().push(number);
        }
        let (book, on_sheet) =
            (&mut gathering.books[number], gathering.by_sheet.entry(own.sheet()).or_default());
        on_sheet.extend((on_sheet.last() != Some(&number)).then_some(number));
        book.members.extend(members);
        let amounts = || {
            members
                .iter()
                .map(|member| &drafts[*member])
                .filter(|draft| slot(draft).measure().is_some())
        };
        (book.side, book.component) = (
            book.side.or(amounts().find_map(|draft| draft.side)),
            book.component.or(amounts().find_map(|draft| draft.component)),
        );
        book.naming.currency =
            book.naming.currency.clone().or(own.candidate.naming.currency.clone());
        if book.naming.own.is_empty() && own.candidate.naming.statement_line.is_some() {
            book.naming.own.clone_from(&own.candidate.naming.own);
        }
    }
    let mut books = gathering.books;
    doubts
        .into_iter()
        .for_each(|(index, message)| drafts[index].doubt(Code::SegmentDoubtful, message));
    books.iter_mut().for_each(|book| settle_units(book, drafts));
    name(&mut books, drafts, file);
    books
}

fn valued_apart(own: &Draft, other: &Draft) -> String {
    let extent = |draft: &Draft| {
        draft
            .axes()
            .map(|axes| {
                format!(
                    "{} origins and figures to {}",
                    axes.origins.len(),
                    axes.name_of_valuation(axes.valuation)
                )
            })
            .unwrap_or_default()
    };
    format!(
        "this triangle has {}, and that at {} has {}; so the two are projected apart",
        extent(own),
        other.place(),
        extent(other)
    )
}

/// The units as a reader writes them, such as `$000`.
fn units(scale: Option<f64>, currency: Option<&str>) -> Option<String> {
    match (scale, currency) {
        (Some(1000.0), Some(sign @ ("$" | "€" | "£"))) => Some(format!("{sign}000")),
        (Some(scale @ 1000.0..), currency) => Some(
            format!(
                "{} {}",
                currency.unwrap_or_default(),
                if scale < 1e6 { "thousands" } else { "millions" }
            )
            .trim()
            .to_owned(),
        ),
        (_, currency) => currency.map(str::to_owned),
    }
}

/// The factor that brings figures in one scale into another, if the sizes bear the titles out.
pub fn conversion(from: Option<f64>, to: Option<f64>, size: f64, expected: f64) -> Option<f64> {
    let factor = from.unwrap_or(1.0) / to.unwrap_or(1.0);
    let off = |size: f64| libm::log10(size.abs() / expected.abs()).abs();
    (factor != 1.0 && off(size * factor) < off(size) && off(size * factor) < 1.5).then_some(factor)
}

/// The notice of such a factor.
pub fn converted(place: String, factor: f64) -> Note {
    Note::new(
        Code::UnitsConverted,
        place,
        format!(
            "its title gives other units than the segment has, so its figures are multiplied by \
             {factor}"
        ),
    )
}

/// Brings a book's amounts into the units of its first.
fn settle_units(book: &mut Book, drafts: &mut [Draft]) {
    let amounts: Vec<usize> = book
        .members
        .iter()
        .copied()
        .filter(|member| {
            !drafts[*member].measure().is_some_and(Measure::is_count)
                && drafts[*member].scale != Scale::Premium
                && slot(&drafts[*member]) != Holds::ByOrigin(ByOrigin::Exposure)
        })
        .collect();
    let Some(&first) = amounts.iter().find(|member| slot(&drafts[**member]).measure().is_some())
    else {
        return;
    };
    let (mut scale, total) = (drafts[first].candidate.naming.scale, drafts[first].total());
    for member in amounts.into_iter().filter(|member| *member != first) {
        let draft = &mut drafts[member];
        match conversion(draft.candidate.naming.scale, scale, draft.total(), total) {
            Some(factor) => {
                draft.scale = Scale::Factor(factor);
                draft.doubts.push(converted(draft.place(), factor));
            }
            None => scale = scale.or(draft.candidate.naming.scale),
        }
    }
    (book.naming.scale, book.units) = (scale, units(scale, book.naming.currency.as_deref()));
}

/// Names a book whose amounts come from its premium, in that premium's units.
pub fn units_of(naming: &Naming) -> Option<String> {
    units(naming.scale, naming.currency.as_deref())
}

/// Gives each book a name of its own, from the words that tell it from the others.
fn name(books: &mut [Book], drafts: &mut [Draft], file: &str) {
    let varies =
        |part: &dyn Fn(&Book) -> String| books.iter().any(|book| part(book) != part(&books[0]));
    let (by_sheet, by_title) =
        (varies(&|book| plain(&book.naming.sheet)), varies(&|book| plain(&book.naming.own)));
    let (by_side, by_component) = (
        varies(&|book| format!("{:?}", book.side)),
        varies(&|book| {
            format!("{:?}", book.component.filter(|part| *part != Component::LossAndAlae))
        }),
    );
    let mut sheet_counts = HashMap::<String, usize>::new();
    books.iter().for_each(|book| *sheet_counts.entry(plain(&book.naming.sheet)).or_default() += 1);
    let (mut taken, is_alone) = (HashMap::<String, (usize, usize)>::new(), books.len() == 1);
    for number in 0..books.len() {
        let Book { naming, side, component, is_split, members, .. } = books[number].clone();
        let sheet = Some(naming.sheet.as_str()).filter(|sheet| {
            !sheet.is_empty()
                && (by_sheet || is_alone && naming.own.is_empty())
                && (sheet.contains(char::is_alphabetic) || by_sheet && naming.own.is_empty())
        });
        let needs_title = sheet.is_none() || sheet_counts[&plain(&naming.sheet)] > 1;
        let own = Some(naming.own.as_str()).filter(|own| {
            !own.is_empty()
                && needs_title
                && (by_title || is_alone || sheet.is_none())
                && Some(plain(own)) != sheet.map(plain)
        });
        let kind = [
            by_side.then(|| word_for(&Side::WORDS, side)),
            by_component.then(|| {
                word_for(
                    &Component::WORDS,
                    component.filter(|part| *part != Component::LossAndAlae),
                )
            }),
        ];
        let words: Vec<&str> = [sheet, own]
            .into_iter()
            .chain(kind)
            .flatten()
            .filter(|word| !word.is_empty())
            .collect();
        let mut name = if is_split && is_alone { String::new() } else { words.join(" ") };
        let is_nameless = !name.contains(char::is_alphabetic);
        if is_nameless && !(is_split && number == 0) {
            let stem = file.rsplit_once('.').map_or(file, |(stem, _)| stem);
            name = if is_alone && !stem.is_empty() {
                stem.to_owned()
            } else {
                drafts[members[0]].sheet().to_owned()
            };
        }
        let (count, first) = taken.entry(name.to_lowercase()).or_insert((0, number));
        *count += 1;
        if *count > 1 {
            name = format!("{name} ({count})").trim().to_owned();
            books[*first].is_in_total &= naming.statement_line.is_some();
        }
        (books[number].is_in_total, books[number].name) = (
            (*count == 1 || naming.statement_line.is_some())
                && (!is_nameless || is_split || is_alone),
            name,
        );
        if number > 0
            && !books[number].is_in_total
            && drafts[members[0]].candidate.table.is_some()
            && drafts[members[0]].doubts.is_empty()
        {
            let other = drafts[books[0].members[0]].place();
            drafts[members[0]].doubt(
                Code::SegmentDoubtful,
                format!(
                    "this table and that at {other} are projected apart; if they are parts of one \
                     list, put them under one row of headings"
                ),
            );
        }
    }
}
