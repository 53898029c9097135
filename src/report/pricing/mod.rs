//! The tabs of ratemaking, loss rating, ULAE and the inflation cycle, and their parts of Summary.

mod burning_cost;
mod cycle;
mod cycle_workings;
mod experience;
mod indication;
mod links;
mod loss_rating;
mod severity_mix;
mod ulae;

use super::Draft;
use super::figures::titled;
use super::reserving::Detail;
use super::summary::Summary;
use crate::sheet::functions::*;
use crate::sheet::{Tab, Table};
use crate::study::pricing::Pricing;

/// Writes those that ran. `details` are the segments' tabs, which they refer to.
pub fn write(draft: &mut Draft, summary: &Summary, pricing: &Pricing, details: &[Option<Detail>]) {
    let ulae_ratios = pricing
        .ulae
        .as_ref()
        .map(|books| ulae::write(draft, summary, books, details))
        .unwrap_or_default();
    if let Some(ratemaking) = &pricing.ratemaking {
        indication::write(draft, summary, &ratemaking.rated, &ulae_ratios, details);
        ratemaking.severity_mix.iter().for_each(|mix| severity_mix::write(draft, summary, mix));
    }
    if let Some(rating) = &pricing.loss_rating {
        rating
            .scheme
            .iter()
            .for_each(|scheme| loss_rating::write(draft, summary, scheme, rating.horizon));
        rating.layer.iter().for_each(|cost| burning_cost::write(draft, summary, cost));
    }
    pricing.cycle.iter().for_each(|cycle| cycle::write(draft, summary, cycle));
}

/// A table of rows under a heading, below all that the tab has so far.
fn rows_under(tab: &mut Tab, title: &str, columns: usize) -> Table {
    let top = tab.bottom() + 1;
    tab.heading((top, 0), title);
    Table::of_rows((top + 1, 0), columns)
}

/// The same, of columns.
fn columns_under(tab: &mut Tab, title: &str, rows: usize) -> Table {
    Table::of_columns(rows_under(tab, title, 0).edge(), rows)
}
