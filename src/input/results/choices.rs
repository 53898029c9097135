//! Lays the actuary's choices over the recorded ones: excluded link ratios, selected factors and weights.

use super::reader::Reader;
use crate::record::formula::is_same_formula;
use crate::record::index::Role;
use crate::record::projection;
use crate::record::saved::{Shown, is_same_number};
use crate::reserving::development::Overrides;
use crate::reserving::selection::{Blend, Selections};
use crate::triangle::Measure;

/// Reads a range if it is one of choices. `None` where the record has nothing for it to apply to.
pub fn read(reader: &mut Reader, role: &Role) -> Option<()> {
    let (Role::Included { segment, .. }
    | Role::SelectedFactors { segment, .. }
    | Role::Weights { segment, .. }) = role
    else {
        return Some(());
    };
    let data = reader.study.triangles.segments.get(*segment)?;
    let (name, origins, ages) = (data.name.clone(), data.axes.origins.len(), data.axes.ages.len());
    let mut chosen = reader.study.selections.remove(&name).unwrap_or_default();
    match role {
        Role::Included { measure, .. } => {
            reader.require_size(origins, ages - 1)?;
            exclusions(
                reader,
                (origins, ages - 1),
                chosen.development.entry(Measure::from_key(measure)?).or_default(),
            );
        }
        Role::SelectedFactors { measure, .. } => {
            reader.require_size(1, ages)?;
            let defaults = Role::DefaultFactors { segment: *segment, measure: measure.clone() };
            factors(
                reader,
                &defaults,
                chosen.development.entry(Measure::from_key(measure)?).or_default(),
            );
        }
        Role::Weights { columns, .. } => {
            reader.require_size(origins, columns.len())?;
            weights(reader, *segment, columns, &mut chosen)?;
        }
        _ => {}
    }
    chosen.development.retain(|_, overrides| *overrides != Overrides::default());
    reader.study.selections.extend((chosen != Selections::default()).then_some((name, chosen)));
    Some(())
}

fn exclusions(
    reader: &mut Reader,
    (origins, intervals): (usize, usize),
    overrides: &mut Overrides,
) {
    let ratios = (0..origins).flat_map(|origin| (0..intervals).map(move |column| (origin, column)));
    let is_excluded = |at: &(usize, usize)| {
        matches!(
            reader.number(*at, "1 to include the ratio, or 0", |x| x == 0.0 || x == 1.0),
            Ok(Some(0.0))
        )
    };
    overrides.excluded = ratios.filter(is_excluded).collect();
}

fn factors(reader: &mut Reader, defaults: &Role, overrides: &mut Overrides) {
    let (recorded, ages) = (reader.recorded, reader.size[1] as usize);
    let defaults = recorded.cells(defaults);
    for column in 0..ages {
        let (cell, is_tail) = (reader.cells.get(0, column), column + 1 == ages);
        let earlier =
            if is_tail { overrides.tail.take() } else { overrides.factors.remove(&column) };
        let default = defaults.as_ref().and_then(|defaults| defaults.get(0, column));
        let formula = cell.and_then(|cell| Some((cell.formula.as_deref()?, cell.at)));
        // The formula that lossbook wrote selects the default, whether or not its result was saved.
        let points_at_default = formula.zip(default).is_some_and(|((formula, at), default)| {
            is_same_formula(formula, &default.at.to_string(), at)
        });
        let is_uncalculated =
            !recorded.workbook.has_formulas && cell.is_some_and(|cell| cell.shown == Shown::Blank);
        if points_at_default || is_uncalculated {
            continue;
        }
        let Ok(Some(typed)) = reader.number((0, column), "a factor above zero", Overrides::allows)
        else {
            continue;
        };
        let is_default = default
            .and_then(|cell| cell.number())
            .is_some_and(|default| (typed / default - 1.0).abs() < 1e-13);
        let factor = earlier
            .filter(|earlier| is_same_number(*earlier, typed))
            .or((!is_default).then_some(typed));
        if is_tail {
            overrides.tail = factor;
        } else {
            overrides.factors.extend(factor.map(|factor| (column, factor)));
        }
    }
}

fn weights(
    reader: &mut Reader,
    segment: usize,
    columns: &[[String; 2]],
    chosen: &mut Selections,
) -> Option<()> {
    let (recorded, experience) =
        (reader.recorded, reader.study.triangles.segments[segment].experience());
    let results =
        recorded.record.results.segments.iter().find(|results| results.segment == segment);
    for (column, [measure, method]) in columns.iter().enumerate() {
        let projection = projection(measure, method)?;
        let as_run = results.and_then(|results| {
            results.weights.iter().find(|used| used.measure == *measure && used.method == *method)
        });
        for origin in 0..experience.axes.origins.len() {
            let Ok(typed) = reader.number(
                (origin, column),
                "a weight of zero or more",
                Selections::allows_weight,
            ) else {
                continue;
            };
            // An emptied cell counts as zero, as it does in the formulas.
            let (typed, as_run) =
                (typed.unwrap_or(0.0), as_run.and_then(|used| *used.by_origin.get(origin)?));
            if is_same_number(as_run.unwrap_or(0.0), typed) {
                continue;
            }
            match typed == Blend::DEFAULT.weight(&experience, projection) {
                true => chosen.weights.remove(&(projection, origin)),
                false => chosen.weights.insert((projection, origin), typed),
            };
        }
    }
    Some(())
}
