//! Turns a figure that knows its cells into a formula over them.

use crate::report::inputs::Inputs;
use crate::report::reserving::Detail;
use crate::sheet::functions::sum;
use crate::sheet::{Cell, Expr};

use crate::study::pricing::linked::{Link, Linked};

/// More references to other tabs might not fit in the 8,192 characters that Excel allows a formula.
const MOST_TERMS: usize = 190;

/// Where the cells are.
#[derive(Clone, Copy)]
pub struct Links<'a> {
    pub inputs: &'a Inputs,
    pub details: &'a [Option<Detail>],
}

impl Links<'_> {
    fn cell(self, link: Link) -> Option<Cell> {
        match link {
            Link::Setting(key) => Some(self.inputs.get(key)),
            Link::Table(kind, row, column) => Some(self.inputs.table(kind)?[column].at(row)),
            Link::Segment(number, item) => self.details.get(number)?.as_ref()?.cell(item),
        }
    }

    /// The figure's formula; its number if it has no cells, or too many.
    pub fn to(self, figure: &Linked) -> Expr {
        let runs_down = |pair: &[(bool, Link)]| matches!(pair, [(true, Link::Table(a, row, column)), (true, next)] if *next == Link::Table(*a, row + 1, *column));
        let formula = || match &figure.terms[..] {
            [first, _, .., last] if figure.terms.windows(2).all(runs_down) => {
                Some(sum(self.cell(first.1)?.to(self.cell(last.1)?)))
            }
            [(true, first), rest @ ..] if rest.len() < MOST_TERMS => {
                rest.iter().try_fold(Expr::from(self.cell(*first)?), |total, (adds, link)| {
                    Some(if *adds {
                        total + self.cell(*link)?
                    } else {
                        total - self.cell(*link)?
                    })
                })
            }
            _ => None,
        };
        formula().unwrap_or(figure.value.into())
    }
}
