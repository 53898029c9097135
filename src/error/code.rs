//! Every kind of notice, declared once. Codes are a public promise: add, and never rename.

use serde::{Deserialize, Serialize};

/// How much a notice matters. The weightiest sorts first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Severity {
    /// The answer may be wrong until someone looks. Every error is one.
    Action,
    /// A limit of the method on this data.
    Caution,
    /// What was done, for the record.
    Note,
}

macro_rules! codes {
    ($($code:ident $name:literal $severity:ident $meaning:literal;)*) => {
        /// The kind of a notice.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Code {
            $(#[doc = $meaning] $code,)*
        }

        impl Code {
            /// Every code, with what it means.
            #[cfg(test)]
            const ALL: &[(Self, &str)] = &[$((Self::$code, $meaning),)*];

            /// Its stable name.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$code => $name,)*
                }
            }

            /// How much it matters.
            pub fn severity(self) -> Severity {
                match self {
                    $(Self::$code => Severity::$severity,)*
                }
            }
        }
    };
}

codes! {
    // Files
    FileDamaged "file-damaged" Action "The file is truncated or inconsistent.";
    FileEncrypted "file-encrypted" Action "The file has a password.";
    FileEmpty "file-empty" Action "No cell of the file holds anything.";
    FileUnsupported "file-unsupported" Action "The file is no spreadsheet or text table, or not of the kind that the command needs.";
    OverLimit "over-limit" Action "The input is over one of the stated limits.";
    NothingFound "nothing-found" Action "No model has data to work on.";
    SheetHidden "sheet-hidden" Caution "A hidden sheet or hidden rows are read.";
    UnknownTemplate "unknown-template" Action "No template has that name.";
    // Settings and tables
    SettingInvalid "setting-invalid" Action "A setting's value is not one that it takes.";
    SettingUnknown "setting-unknown" Action "A label is not a setting, and its value is not used.";
    SettingAmbiguous "setting-ambiguous" Action "A label could mean several settings, or a setting has two values.";
    SettingMissing "setting-missing" Action "A setting or table that a model needs is blank or absent.";
    SettingsConflict "settings-conflict" Action "Settings that are each valid cannot hold together.";
    SettingUnused "setting-unused" Caution "A setting or scenario has no effect on this input.";
    SettingRounded "setting-rounded" Note "A time or a horizon is rounded to whole steps.";
    RateImplausible "rate-implausible" Action "A rate is so high that a percent sign may be missing.";
    TableInvalid "table-invalid" Action "A row or cell of a table is not what the table takes.";
    TableUnused "table-unused" Action "A table, or some of its rows, is not used.";
    // Reading triangles
    PartLeftOut "part-left-out" Action "A triangle or table could not be read, so the results lack it.";
    CellNotNumber "cell-not-number" Action "A cell inside a triangle or table holds no number.";
    CellMissing "cell-missing" Caution "Cells inside a triangle are empty or marked as not known.";
    SourceInvalid "source-invalid" Action "A row of the Sources table cannot be read as it stands.";
    SourceFollowed "source-followed" Caution "A listed source has grown, and is read as it is now.";
    BasisUnclear "basis-unclear" Action "Nothing tells whether amounts are cumulative or incremental.";
    BasisDoubtful "basis-doubtful" Action "The figures look unlike the basis that they are read on.";
    HistoryMissing "history-missing" Action "Increments cannot be added up, as the early ones are missing.";
    DecimalMarkUnclear "decimal-mark-unclear" Action "A number typed as text has two readings.";
    DateOrderUnclear "date-order-unclear" Action "A date typed as text has two readings.";
    PeriodInvalid "period-invalid" Action "An origin, age or date is not understood, or is out of step.";
    PeriodAssumed "period-assumed" Action "A label is read as another period than it shows, or is only numbered.";
    CellRepeated "cell-repeated" Action "Two rows hold the same cell.";
    RowsAdded "rows-added" Note "Several increments of one cell are added up.";
    ColumnUnclear "column-unclear" Action "A column that a setting names is missing, or several columns could serve.";
    ColumnUnused "column-unused" Action "A column of amounts is not used, though it may belong to the losses.";
    RowsUnused "rows-unused" Action "Rows or cells that look like data are not used.";
    RowsDoubtful "rows-doubtful" Action "Rows are read as data, and may be something else.";
    UnlikeAmountsAdded "unlike-amounts-added" Action "Amounts of different kinds, currencies or sides of reinsurance are used together.";
    TransactionsAdjusted "transactions-adjusted" Note "Rows marked as recoveries, reserves or void are subtracted or left out.";
    NoDevelopment "no-development" Action "The data shows no development by origin, so it cannot be projected.";
    DiagonalUneven "diagonal-uneven" Action "Some origins end before the latest diagonal.";
    LaterCellsUnused "later-cells-unused" Caution "Figures after the valuation date are not used.";
    ValuationDateMoved "valuation-date-moved" Action "The triangles end before the Valuation Date.";
    PriorYearsLeftOut "prior-years-left-out" Caution "A row of prior years is not projected.";
    SegmentDoubtful "segment-doubtful" Action "Triangles may be split into, or joined as, the wrong segments.";
    TriangleDoubtful "triangle-doubtful" Action "A triangle is used, or left out, on the evidence of its title alone.";
    UnitsConverted "units-converted" Note "Figures are multiplied to bring them into the segment's units.";
    PassedOver "passed-over" Note "A block or column was seen and not used.";
    // Estimates and ranges
    NotProjected "not-projected" Action "A segment has no estimate.";
    PaidAboveReported "paid-above-reported" Action "Far more is paid than is reported.";
    LossRatioImplausible "loss-ratio-implausible" Action "Premium and losses may be in different units.";
    AmountMissing "amount-missing" Action "An origin has no amount in the triangle that the reserve is measured from.";
    EstimateNegative "estimate-negative" Action "The estimated reserve is below zero.";
    IbnrOnly "ibnr-only" Caution "There are no payments, so the reserve leaves out the case reserves.";
    MethodsDisagree "methods-disagree" Caution "Paid and reported development give very different reserves.";
    OriginUnfinished "origin-unfinished" Caution "An origin period had not ended at the valuation date.";
    AmountsNegative "amounts-negative" Caution "Some amounts to date are below zero.";
    MethodLacksData "method-lacks-data" Caution "A method is not used for some origins, or at all, for lack of data.";
    MethodUnstable "method-unstable" Caution "A restated triangle is less stable than the original.";
    FactorDefaulted "factor-defaulted" Caution "An age or the tail has nothing to estimate its factor from, and takes 1.000.";
    TailMissing "tail-missing" Caution "Development has not ended at the last age, and no tail is set.";
    RatioFromZero "ratio-from-zero" Caution "Some link ratios are undefined.";
    RatiosTrend "ratios-trend" Caution "Link ratios trend from origin to origin.";
    CalendarEffect "calendar-effect" Caution "Whole diagonals run high or low.";
    TotalIncomplete "total-incomplete" Action "The segments are not added up, or the total leaves some out.";
    SegmentAsValues "segment-as-values" Note "A segment is too large for live formulas.";
    MoreSegments "more-segments" Caution "Segments without tabs of their own have notices too.";
    NoRange "no-range" Caution "A segment has an estimate and no range.";
    BootstrapWeak "bootstrap-weak" Caution "The bootstrap has too few cells, or a few wild iterations.";
    RangeUntested "range-untested" Caution "The triangle is unlike those on which the calibrated range was tested.";
    EconomyDated "economy-dated" Caution "The interest or inflation parameters are the published ones of 2008.";
    SimulationCoarse "simulation-coarse" Caution "There are too few iterations, or too long a step, for steady results.";
    SimulationOverflow "simulation-overflow" Action "The simulated values are too large to hold.";
    ClaimsNegative "claims-negative" Caution "A normal distribution gives some claims below zero.";
    PatternIncomplete "pattern-incomplete" Caution "Some claims settle at the horizon, outside the payment pattern.";
    NoOutcomes "no-outcomes" Action "A back-test has no later outcomes to score.";
    // Pricing and expenses
    ModelNotRun "model-not-run" Action "A model has part of its data, and does not run.";
    PricingAssumed "pricing-assumed" Caution "Something that is not given is assumed.";
    PricingDistorted "pricing-distorted" Caution "The data distorts a ratio or a trend.";
    // Results workbooks
    CheckFailed "check-failed" Action "A formula and the program disagree.";
    DataEdited "data-edited" Action "A data cell was changed after it was read.";
    FormulaTypedOver "formula-typed-over" Action "A formula was typed over, and the new run does not keep that.";
    EditNotKept "edit-not-kept" Caution "Something was typed outside the blue cells, and the new run does not keep it.";
    EditsUnseen "edits-unseen" Note "Formulas that were typed over could not be looked for.";
    RangeLost "range-lost" Action "A range of inputs was deleted, so its recorded values are used.";
    RangeReshaped "range-reshaped" Action "Rows or columns of a range of inputs were added or deleted, so it cannot be read.";
    RecordDamaged "record-damaged" Action "The Record tab is missing or was edited.";
    FormatTooNew "format-too-new" Action "The workbook needs a newer release.";
    NotResults "not-results" Action "The file is no results workbook.";
    EarlierNotice "earlier-notice" Caution "A notice of a format 1 workbook, which had no codes.";
    CellChanged "cell-changed" Action "A cell differs from its fingerprint, or from what the inputs give.";
    LayoutChanged "layout-changed" Action "A tab, row, column or defined name was added, deleted or renamed.";
    ResultMoved "result-moved" Action "This release gives another result than the workbook records.";
    SourceDiffers "source-differs" Action "An input is not what the source file gives.";
    VerifyRemark "verify-remark" Note "What `verify` did, or could not see.";
}

/// Keeps `docs/notices.md` equal to the declarations. `LOSSBOOK_UPDATE_DOCS=1 cargo test` rewrites it.
#[cfg(test)]
mod tests {
    use super::Code;

    const INTRODUCTION: &str = "# Notices

<!-- Generated from src/error/code.rs. LOSSBOOK_UPDATE_DOCS=1 cargo test rewrites it. -->

Every error and warning has a place, a message, a code and a severity. Scripts should go by the code, as the wording may change.

| Severity | Means | Shown |
|---|---|---|
| `action` | The answer may be wrong until someone looks. Every error is one | At the top of Summary, in the terminal and on the page |
| `caution` | A limit of the method on this data | On the segment's Selection tab, and counted on Summary |
| `note` | What was done, for the record | On About, which lists all three kinds |

The page's server adds two codes of its own: `fault`, and `more-notices` at the end of a list that it cuts short.

| Code | Severity | Meaning |
|---|---|---|
";

    #[test]
    fn the_page_of_notices_is_current() {
        let row = |(code, meaning): &(Code, &str)| {
            let severity = format!("{:?}", code.severity()).to_lowercase();
            format!("| `{}` | {severity} | {meaning} |\n", code.name())
        };
        let page = INTRODUCTION.to_owned() + &Code::ALL.iter().map(row).collect::<String>();
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/notices.md");
        if std::env::var_os("LOSSBOOK_UPDATE_DOCS").is_some() {
            std::fs::write(path, &page).unwrap();
        }
        assert!(
            std::fs::read_to_string(path).unwrap() == page,
            "run: LOSSBOOK_UPDATE_DOCS=1 cargo test"
        );
    }

    #[test]
    fn no_two_codes_share_a_name() {
        let names: std::collections::HashSet<_> = Code::ALL.iter().map(|c| c.0.name()).collect();
        assert_eq!(names.len(), Code::ALL.len());
    }
}
