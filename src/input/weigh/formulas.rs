//! What the file's own formulas show: which blocks are worked out from others.

use std::collections::HashMap;

use super::evidence::Candidate;
use crate::input::grid::Grid;

/// Candidates are filed by bands of this many rows.
const BAND: u32 = 64;

/// Marks each block most of whose figures are formulas over another candidate. `grids` are the first candidates' sheets.
pub fn link<'a>(grids: impl Iterator<Item = &'a Grid>, candidates: &mut [Candidate]) {
    let mut filed: HashMap<(String, u32), Vec<usize>> = HashMap::new();
    for (index, row) in candidates
        .iter()
        .enumerate()
        .flat_map(|(index, candidate)| candidate.rows.iter().map(move |row| (index, row)))
    {
        // A formula may refer to whole columns of a table, and so to their first row.
        let top = if candidates[index].table.is_some() { 0 } else { row.range.rows.first() };
        for band in top / BAND..=(row.range.rows.last() / BAND).min(top / BAND + 64) {
            filed.entry((row.sheet.to_lowercase(), band)).or_default().push(index);
        }
    }
    for (own, grid) in grids.enumerate().filter(|(_, grid)| grid.has_formulas()) {
        let range = &candidates[own].rows[0].range;
        let cells = range
            .rows
            .iter()
            .flat_map(|row| range.columns.iter().map(move |column| (row, column)))
            .filter(|&(row, column)| {
                grid.get(row, column).is_some_and(|datum| datum.text().is_none())
            });
        let (mut votes, mut count) = (HashMap::<usize, usize>::new(), 0);
        for (row, column) in cells.take(400) {
            let mut targets: Vec<usize> = Vec::new();
            for reference in grid.references(row, column) {
                let sheet = reference.sheet.as_deref().unwrap_or(&grid.name).to_lowercase();
                let holds = |other: &&usize| {
                    let candidate = &candidates[**other];
                    candidate.rows.iter().any(|source| {
                        source.range.columns.spans(reference.column)
                            && (candidate.table.is_some() || source.range.rows.spans(reference.row))
                    })
                };
                targets.extend(
                    filed.get(&(sheet, reference.row / BAND)).into_iter().flatten().filter(holds),
                );
            }
            // A cell that builds on its neighbours counts for neither side.
            count += usize::from(targets.is_empty() || targets.iter().any(|target| *target != own));
            targets.dedup();
            targets
                .into_iter()
                .filter(|target| *target != own)
                .for_each(|target| *votes.entry(target).or_default() += 1);
        }
        let best = votes.into_iter().max_by_key(|(target, votes)| (*votes, usize::MAX - target));
        candidates[own].derived_from =
            best.filter(|(_, votes)| 2 * votes > count).map(|(target, _)| target);
    }
}
