//! Every setting, declared once. Labels and words are a public promise: add, and never rename.

use std::sync::LazyLock;

use super::section::Section;
use super::typed::{
    Basis, DateOrder, DecimalMark, DetailSegments, Fitted, Named, Period, SettlementType,
    StepTiming, Typed, UnevenDiagonal, UnnamedMeasure,
};
use crate::economy::Correlation;
use crate::reserving::development::Average;
use crate::reserving::mack::LastSigma;
use crate::reserving::tail::Tail;
use crate::simulation::severity::Distribution;
use crate::study::field::Kind::{self, *};
use crate::study::field::{Field, Value};
use crate::{limits, ulae};

/// The format of the workbooks that this version writes.
pub const FORMAT_VERSION: u32 = 2;

/// The one declaration of a setting. The reader, `--set`, the templates, the Input tab and the
/// reference page all come from it.
#[derive(Clone, Debug)]
pub struct Setting {
    pub field: Field,
    pub section: Section,
    pub default: Value,
    /// Its defined name in the workbook.
    pub name: &'static str,
    /// Whether it is on the published input sheet, where it may not be left out.
    pub published: bool,
}

const fn field(kind: Kind, label: &'static str, help: &'static str) -> Field {
    Field::new(kind, label, help)
}

const DETECTED: &[&str] = &["detected|auto|automatic"];
/// The default of a setting that its model cannot do without.
const NOT_GIVEN: &[&str] = &["not given"];
const HIGHEST_RATE: f64 = 1.0;
/// Low enough that a percentage typed without its sign, such as 0.96, is refused.
const HIGHEST_VOLATILITY: f64 = 0.3;

macro_rules! settings {
    (@published published) => { true };
    (@published optional) => { false };
    ($($section:ident {
        $($key:ident $member:ident: $type:ty = $default:expr, $name:literal $need:ident $field:expr;)*
    })*) => {
        /// Names one setting.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Key {
            $($($key,)*)*
        }

        /// Every setting's value, in the type that the models take.
        #[derive(Clone, Debug, PartialEq)]
        pub struct Values {
            $($(pub $member: $type,)*)*
        }

        impl Default for Values {
            fn default() -> Self {
                Self { $($($member: $default,)*)* }
            }
        }

        impl Values {
            /// A setting's value as the Input tab shows it.
            pub(super) fn get(&self, key: Key) -> Value {
                match key {
                    $($(Key::$key => self.$member.to_value(&key.setting().field),)*)*
                }
            }

            /// A test holds that every value which a field accepts has the setting's type.
            pub(super) fn set(&mut self, key: Key, value: &Value) {
                match key {
                    $($(Key::$key => <$type>::from_value(value).map(|value| self.$member = value),)*)*
                };
            }
        }

        static SETTINGS: LazyLock<Vec<Setting>> = LazyLock::new(|| vec![$($({
            let field: Field = $field;
            let field = if field.words.is_empty() { field.words(<$type>::WORDS) } else { field };
            let default = <$type>::to_value(&$default, &field);
            let published = settings!(@published $need);
            Setting { field, section: Section::$section, default, name: $name, published }
        },)*)*]);

        impl Key {
            /// Every setting, section by section.
            pub const ALL: &[Self] = &[$($(Self::$key,)*)*];

            /// Its declaration.
            pub fn setting(self) -> &'static Setting {
                &SETTINGS[self as usize]
            }
        }
    };
}

// Each entry: the key; its typed value and default; its defined name; whether the published sheet
// has it; its field, which takes the words of its type unless it lists its own.
// The published settings' defaults are the values of D'Arcy, Au and Zhang (2008).
settings! {
    Reading {
        ValuationDate valuation_date: Named = Named::Detected, "Valuation_Date" optional
            field(Text, "Valuation Date", "A date, or a year for its year end. Later cells are not used.")
                .words(DETECTED).also(&["Evaluation Date"]);
        Basis basis: Option<Basis> = None, "Basis" optional
            field(Words, "Basis", "Whether the triangles hold amounts to date or amounts in each period.");
        UnnamedMeasure unnamed_measure: UnnamedMeasure = UnnamedMeasure::Loss, "Unnamed_Measure" optional
            field(Words, "Unnamed Measure", "What a triangle holds if no title says.").also(&["Measure"]);
        OriginPeriod origin_period: Option<Period> = None, "Origin_Period" optional
            field(Words, "Origin Period", "The periods that a claim listing is added up to, and the length of origins that are only numbered.");
        DevelopmentPeriod development_period: Option<Period> = None, "Development_Period" optional
            field(Words, "Development Period", "The length of a step between ages that are numbered 1, 2, 3.");
        DecimalMark decimal_mark: Option<DecimalMark> = None, "Decimal_Mark" optional
            field(Words, "Decimal Mark", "For amounts typed as text, such as 1.234.").also(&["Decimal Separator"]);
        DateOrder date_order: Option<DateOrder> = None, "Date_Order" optional
            field(Words, "Date Order", "For dates typed as text, such as 01/02/2024.");
        UnevenDiagonal uneven_diagonal: UnevenDiagonal = UnevenDiagonal::Refuse, "Uneven_Diagonal" optional
            field(Words, "Uneven Diagonal", "Accept projects each origin from its own last figure, where some end before the valuation date.");
        SegmentBy segment_by: Named = Named::Detected, "Segment_By" optional
            field(Text, "Segment By", "The columns that split a long table into segments, with commas between; none adds everything up.");
        OriginColumn origin_column: Named = Named::Detected, "Origin_Column" optional
            field(Text, "Origin Column", "In a long table or claim listing, the column of origin or accident date.").words(DETECTED);
        DevelopmentColumn development_column: Named = Named::Detected, "Development_Column" optional
            field(Text, "Development Column", "In a long table or claim listing, the column of age, lag, valuation or transaction date.").words(DETECTED);
        PaidColumn paid_column: Named = Named::Detected, "Paid_Column" optional
            field(Text, "Paid Column", "In a long table or claim listing, the column of paid amounts.");
        ReportedColumn reported_column: Named = Named::Detected, "Reported_Column" optional
            field(Text, "Reported Column", "In a long table or claim listing, the column of reported amounts: paid plus case reserves.");
        IncurredColumn incurred_column: Named = Named::Detected, "Incurred_Column" optional
            field(Text, "Incurred Column", "In a long table or claim listing, the column of incurred amounts.");
        CaseColumn case_column: Named = Named::Detected, "Case_Column" optional
            field(Text, "Case Column", "In a long table or claim listing, the column of case reserves.");
        BulkColumn bulk_column: Named = Named::Detected, "Bulk_Column" optional
            field(Text, "Bulk Column", "In a long table or claim listing, the column of bulk and IBNR reserves.");
        LossColumn loss_column: Named = Named::Detected, "Loss_Column" optional
            field(Text, "Loss Column", "In a long table or claim listing, the column of amounts of no stated kind.");
        ReportedCountColumn reported_count_column: Named = Named::Detected, "Reported_Count_Column" optional
            field(Text, "Reported Count Column", "In a long table or claim listing, the column of counts of reported claims.");
        ClosedCountColumn closed_count_column: Named = Named::Detected, "Closed_Count_Column" optional
            field(Text, "Closed Count Column", "In a long table or claim listing, the column of counts of closed claims.");
        PremiumColumn premium_column: Named = Named::Detected, "Premium_Column" optional
            field(Text, "Premium Column", "In a long table or claim listing, the column of earned premium.");
        ExposureColumn exposure_column: Named = Named::Detected, "Exposure_Column" optional
            field(Text, "Exposure Column", "In a long table or claim listing, the column of exposure.");
    }
    Reserving {
        Average average: Average = Average::Volume, "Link_Average" optional
            field(Words, "Average", "How each age's link ratios are averaged into its factor.").also(&["Link Ratio Average"]);
        LatestPeriods latest_periods: Option<usize> = None, "Latest_Periods" optional
            field(Whole, "Latest Periods", "How many of each age's most recent link ratios are averaged.")
                .between(1.0, 600.0).words(&["all"]);
        DropHighLow drop_high_low: bool = false, "Drop_High_And_Low" optional
            field(Words, "Drop High and Low", "Leave out one highest and one lowest link ratio, where there are three or more.").also(&["Exclude High and Low"]);
        Tail tail: Tail = Tail::None, "Tail" optional
            field(Number, "Tail", "Development after the last age: a curve fitted to the factors, or a factor.")
                .between(0.5, 100.0).also(&["Tail Factor"]);
        ExpectedLossRatio expected_loss_ratio: Option<f64> = None, "Expected_Loss_Ratio" optional
            field(Rate, "Expected Loss Ratio", "For the expected loss, Bornhuetter-Ferguson and Benktander methods.")
                .positive(5.0).words(&["cape cod|cape cod ratio"]).also(&["A Priori Loss Ratio"]);
        CapeCodDecay cape_cod_decay: f64 = 1.0, "Cape_Cod_Decay" optional
            field(Number, "Cape Cod Decay", "The weight of an origin one year away, in each origin's Cape Cod loss ratio.")
                .positive(1.0);
        CapeCodTrend cape_cod_trend: f64 = 0.0, "Cape_Cod_Trend" optional
            field(Rate, "Cape Cod Trend", "The yearly trend in loss ratios.")
                .between(-0.5, 0.5).also(&["Loss Ratio Trend"]);
        SeverityTrend severity_trend: Option<f64> = None, "Severity_Trend" optional
            field(Rate, "Severity Trend", "The true yearly trend in claim size, for the case reserve adjustments. Fitted is the trend in paid claims.")
                .between(-0.5, 1.0).words(&["fitted"]);
        PastInflation past_inflation: Option<f64> = None, "Past_Claim_Inflation" optional
            field(Rate, "Past Claim Inflation", "One yearly rate for the years of the triangle. A table by year may be given instead.")
                .between(-0.5, 1.0).words(&["none|no"]);
        FutureInflation future_inflation: Option<f64> = None, "Future_Claim_Inflation" optional
            field(Rate, "Future Claim Inflation", "The yearly rate for the inflation-adjusted chain ladder and the separation method.")
                .between(-0.5, 1.0).words(&["past average|past|average"]);
        TailYears tail_years: u32 = 5, "Tail_Years" optional
            field(Whole, "Tail Years", "What is still unpaid at the last age is paid evenly over this many years.")
                .between(1.0, 50.0);
        DetailSegments detail_segments: DetailSegments = DetailSegments::All, "Detail_Segments" optional
            field(Text, "Detail Segments", "The segments that get tabs of their own, with commas between. All means all, if there are at most 12.");
    }
    Ranges {
        LastSigma last_sigma: LastSigma = LastSigma::Mack, "Mack_Last_Sigma" optional
            field(Words, "Mack Last Sigma", "How the sigma of an age with only one link ratio is extrapolated.");
        TailError tail_error: Option<f64> = None, "Tail_Standard_Error" optional
            field(Number, "Tail Standard Error", "Of the tail factor, in Mack's method. Estimated is 40% of the tail less 1.")
                .between(0.0, 100.0).words(&["estimated"]).also(&["Tail SE", "Mack Tail Standard Error"]);
        TailSigma tail_sigma: Option<f64> = None, "Tail_Sigma" optional
            field(Number, "Tail Sigma", "Of development in the tail, in Mack's method. Estimated is the last age's, if there is a tail.")
                .between(0.0, 1e15).words(&["estimated"]).also(&["Mack Tail Sigma"]);
        SegmentCorrelation segment_correlation: f64 = 0.25, "Segment_Correlation" optional
            field(Rate, "Segment Correlation", "Between the errors of any two segments' reserves, apart from the economy that they share.")
                .between(0.0, 1.0);
        CalibrationMack calibration_mack: f64 = 0.71, "Calibration_Mack" optional
            field(Number, "Calibration Mack Weight", "The weight of Mack's standard error in the calibrated range's scale.").between(0.0, 10.0);
        CalibrationModel calibration_model: f64 = 0.12, "Calibration_Model" optional
            field(Number, "Calibration Model Error", "The weight of the estimate itself: error that no triangle shows.").between(0.0, 10.0);
        CalibrationGap calibration_gap: f64 = 0.35, "Calibration_Gap" optional
            field(Number, "Calibration Gap Weight", "The weight of the gap between the paid and the reported chain ladder.").between(0.0, 10.0);
        CalibrationShift calibration_shift: f64 = -0.12, "Calibration_Shift" optional
            field(Number, "Calibration Shift", "Where the middle of the calibrated range lies, in scales from the estimate.").between(-3.0, 3.0);
        CalibrationAlone calibration_alone: f64 = 1.51, "Calibration_Alone" optional
            field(Number, "Calibration Single Triangle Factor", "Widens the calibrated range where there is not both a paid and a reported triangle.").positive(10.0);
        CalibrationDegrees calibration_degrees: u32 = 4, "Calibration_Degrees" optional
            field(Whole, "Calibration Degrees of Freedom", "Of the calibrated range's Student's t. Fewer give heavier tails.").between(3.0, 100.0);
    }
    Ratemaking {
        FixedExpenses fixed_expenses: Option<f64> = None, "Fixed_Expense_Ratio" optional
            field(Rate, "Fixed Expense Ratio", "F: expenses that do not follow premium, as a share of today's premium.")
                .between(0.0, 1.0).words(NOT_GIVEN).also(&["Fixed Expenses", "Fixed Expense"]);
        VariableExpenses variable_expenses: Option<f64> = None, "Variable_Expense_Ratio" optional
            field(Rate, "Variable Expense Ratio", "V: expenses that follow premium, with the profit provision.")
                .between(0.0, 1.0).words(NOT_GIVEN).also(&["Variable Expenses", "Variable Expense"]);
        FixedExpenseTrend fixed_expense_trend: f64 = 1.0, "Fixed_Expense_Trend" optional
            field(Number, "Fixed Expense Trend Factor", "t: fixed expenses under the new rates over those of today, such as 1.10.").between(0.5, 5.0);
        RateLossRatio rate_loss_ratio: Option<f64> = None, "Rate_Level_Loss_Ratio" optional
            field(Rate, "Rate Level Loss Ratio", "L: at current rates and future costs, with ULAE. Type it to bypass the experience.")
                .positive(5.0).words(&["from experience"]);
        PolicyTerm policy_term: f64 = 12.0, "Policy_Term_Months" optional
            field(Whole, "Policy Term (months)", "How long a policy runs.").between(1.0, 60.0).also(&["Policy Term"]);
        RatesEffective rates_effective: Option<f64> = None, "New_Rates_Effective" optional
            field(Date, "New Rates Effective", "When policies start to be written at the new rates.").words(&["end of experience"]);
        MonthsInEffect months_in_effect: f64 = 12.0, "Months_In_Effect" optional
            field(Whole, "Months in Effect", "How long they will be written at them.").between(1.0, 60.0);
        LatestYears latest_years: usize = 5, "Latest_Years_Rated" optional
            field(Whole, "Latest Years Rated", "How many years count in the loss ratio, unless a Year Weights table says. Trends are fitted to all.").between(1.0, 600.0);
        FrequencyTrend frequency_trend: Option<f64> = None, "Frequency_Trend" optional
            field(Rate, "Frequency Trend", "Yearly, in claims per exposure.").between(-0.5, 1.0).words(&["fitted"]);
        RateSeverityTrend rate_severity_trend: Option<f64> = None, "Claim_Size_Trend" optional
            field(Rate, "Claim Size Trend", "The yearly severity trend, for the rate indication.").between(-0.5, 1.0).words(&["fitted"]);
        PurePremiumTrend pure_premium_trend: Option<f64> = None, "Pure_Premium_Trend" optional
            field(Rate, "Pure Premium Trend", "Yearly. Combined is the two above, or without claim counts a fit to losses per exposure.")
                .between(-0.5, 1.0).words(&["combined|fitted"]);
        UlaeRatio ulae_ratio: Option<f64> = None, "ULAE_Ratio" optional
            field(Rate, "ULAE Ratio", "As a share of losses. From ULAE is that tab's ratio, or 0 if there is none.").between(0.0, 1.0).words(&["from ULAE"]);
        Credibility credibility: Option<f64> = None, "Credibility" optional
            field(Rate, "Credibility", "The weight of the indication. From claims is the square root rule, or 100% without counts.").between(0.0, 1.0).words(&["from claims"]);
        FullCredibility full_credibility: f64 = 1082.0, "Full_Credibility_Claims" optional
            field(Amount, "Claims for Full Credibility", "1,082 is within 5%, nine times in ten.").positive(1e9);
        Complement complement: f64 = 0.0, "Credibility_Complement" optional
            field(Rate, "Complement of Credibility", "The rate change that takes the rest of the weight.").between(-0.9, 1.0);
        InvestmentRate investment_rate: Option<f64> = None, "Investment_Rate" optional
            field(Rate, "Investment Rate", "The yearly yield for the investment income offset.").between(-0.05, 0.5).words(&["none|no"]);
        PremiumDelay premium_delay: f64 = 0.0, "Premium_Delay_Months" optional
            field(Number, "Premium Delay (months)", "How long after a policy starts its premium comes in, on average.").between(0.0, 24.0).also(&["Premium Delay"]);
    }
    Ulae {
        UlaeMethod ulae_method: Option<ulae::Method> = None, "ULAE_Method" optional
            field(Words, "ULAE Method", "Best suited is paid to paid for a stable book, Kittel's under growth, and Bill's adjustment under growth and inflation.");
        ShareAtOpening share_at_opening: f64 = 0.5, "Share_At_Opening" optional
            field(Rate, "Share Paid at Opening", "The share of a claim's expense that is spent when it is opened. The rest is spent at closing.").between(0.0, 1.0);
        CostWhileOpen cost_while_open: f64 = 0.0, "Cost_While_Open" optional
            field(Rate, "Cost of a Year Open", "In the projection, as a share of the cost of opening and closing a claim.").between(0.0, 1.0);
        PureIbnrShare pure_ibnr_share: f64 = 1.0, "Pure_IBNR_Share" optional
            field(Rate, "Pure IBNR Share", "The share of IBNR that is for claims not yet reported. The rest counts as reserves on reported claims.").between(0.0, 1.0);
        ExpenseInflation expense_inflation: f64 = 0.0, "Expense_Inflation" optional
            field(Rate, "Expense Inflation", "The yearly rise in the claims department's costs.").between(-0.5, 1.0);
        ReserveInflation reserve_inflation: Option<f64> = None, "Inflation_In_Reserves" optional
            field(Rate, "Inflation in Loss Reserves", "What loss reserves already allow for. The projection needs it where there are no claim counts.").between(-0.5, 1.0).words(&["as expenses"]);
        StatementCurrent statement_current: f64 = 0.45, "Statement_Current_Share" optional
            field(Rate, "Statement Share to Current Year", "What the annual statement charges to the current accident year.").between(0.0, 1.0);
        StatementPrior statement_prior: f64 = 0.05, "Statement_Prior_Share" optional
            field(Rate, "Statement Share to Prior Year", "What it charges to the year before. The rest goes by paid losses.").between(0.0, 1.0);
    }
    LossRating {
        GrossLoss gross_loss: Option<f64> = None, "Gross_Loss" optional
            field(Amount, "Gross Loss", "a: the loss in the first year of experience.").positive(1e15).words(NOT_GIVEN);
        LossInflation loss_inflation: Option<f64> = None, "Loss_Inflation" optional
            field(Rate, "Loss Inflation", "i: the yearly rise in each loss.").between(-0.5, 1.0).words(NOT_GIVEN);
        Retention retention: Option<f64> = None, "Retention" optional
            field(Amount, "Retention", "R: the part of each loss below the cover; 0 for primary insurance.").between(0.0, 1e15).words(NOT_GIVEN);
        ConversionFactor conversion_factor: Option<f64> = None, "Loss_Conversion_Factor" optional
            field(Number, "Loss Conversion Factor", "LCF: premium over the average past loss, such as 100/85.").between(0.1, 20.0).words(NOT_GIVEN).also(&["LCF"]);
        ExperiencePeriod experience_period: usize = 5, "Experience_Period" optional
            field(Whole, "Experience Period (years)", "n: how many past years set each premium.").between(1.0, 20.0).also(&["Experience Period"]);
        PlanningHorizon planning_horizon: usize = 10, "Planning_Horizon" optional
            field(Whole, "Planning Horizon (years)", "t: over how many rated years the target is to be met.").between(1.0, 40.0).also(&["Planning Horizon"]);
        TargetLossRatio target_loss_ratio: f64 = 0.9, "Target_Loss_Ratio" optional
            field(Rate, "Target Loss Ratio", "For the conversion factor that would meet it.").positive(2.0);
        LayerLimit layer_limit: Option<f64> = None, "Layer_Limit" optional
            field(Amount, "Layer Limit", "The most that the layer pays on one of the Large Losses.").positive(1e15).words(&["none|unlimited"]);
        RatingYear rating_year: Option<f64> = None, "Rating_Year" optional
            field(Serial, "Rating Year", "The year that the Large Losses are trended to.").between(0.0, 2300.0).words(&["next"]);
        SubjectPremiumTrend subject_premium_trend: f64 = 0.0, "Subject_Premium_Trend" optional
            field(Rate, "Subject Premium Trend", "The yearly rise in subject premium for the same exposure.").between(-0.5, 1.0);
    }
    Cycle {
        PermissibleLossRatio permissible_loss_ratio: Option<f64> = None, "Permissible_Loss_Ratio" optional
            field(Rate, "Permissible Loss Ratio", "The loss ratio that the company prices for.").positive(1.5).words(NOT_GIVEN);
        RatiosAveraged ratios_averaged: usize = 2, "Link_Ratios_Averaged" optional
            field(Whole, "Link Ratios Averaged", "How many of the latest link ratios the company averages.").between(1.0, 10.0).also(&["Factors Averaged"]);
        CycleExperienceYears cycle_experience_years: usize = 1, "Years_Of_Experience" optional
            field(Whole, "Years of Experience", "How many accident years it sets rates from.").between(1.0, 10.0);
        CycleTrendYears cycle_trend_years: usize = 1, "Years_Of_Trend" optional
            field(Whole, "Years of Trend", "Over how many yearly changes in average paid cost it measures trend.").between(1.0, 10.0);
    }
    Losses {
        Claims claims: usize = 1000, "Claims" published
            field(Whole, "No. of Claims", "How many claims are open.")
                .between(1.0, limits::CLAIMS as f64).also(&["Number of Claims", "# of Claims"]);
        Distribution distribution: Distribution = Distribution::Lognormal, "Loss_Distribution" published
            field(Words, "Loss Distribution", "The shape of the distribution of claim sizes.").also(&["Severity Distribution"]);
        Mean mean: f64 = 1000.0, "Loss_Mean" published
            field(Amount, "Mean", "The average claim at today's prices.")
                .positive(1e15).also(&["Mean Severity"]);
        StandardDeviation standard_deviation: f64 = 500.0, "Loss_SD" published
            field(Amount, "Standard Deviation", "The spread of claim sizes at today's prices.")
                .between(0.0, 1e15).also(&["SD", "Std Dev", "St Dev", "Std Deviation"]);
        Settlement settlement: SettlementType = SettlementType::Decay, "Settlement_Type" published
            field(Words, "Settlement type", "A share of open claims each year; all at the horizon; evenly; or by a Payment Pattern table.");
        Horizon horizon: f64 = 10.0, "Settlement_Years" published
            field(Number, "Settlement (years)", "The horizon. Claims still open then settle then.")
                .positive(6000.0).also(&["Settlement Horizon", "Settlement (yrs)"]);
    }
    Interest {
        ShortSpeed short_speed: f64 = 0.06, "Short_Rate_Speed" published
            field(Number, "Short-Term Mean-Reversion Speed", "How fast the short rate moves towards the long rate, per year.")
                .between(0.0, 100.0);
        ShortRate short_rate: f64 = 0.0212, "Short_Rate_Now" published
            field(Rate, "Current Short-Term Rate", "The short-term interest rate today.")
                .between(-0.1, HIGHEST_RATE);
        ShortVolatility short_volatility: f64 = 0.0155, "Short_Rate_Volatility" published
            field(Rate, "Short-Term Volatility", "The standard deviation of a year's shocks to the short rate.")
                .between(0.0, HIGHEST_VOLATILITY);
        LongSpeed long_speed: f64 = 0.07, "Long_Rate_Speed" published
            field(Number, "Long-Term Mean-Reversion Speed", "How fast the long rate moves towards its mean, per year.")
                .between(0.0, 100.0);
        LongMean long_mean: f64 = 0.0669, "Long_Rate_Mean" published
            field(Rate, "Long-Term Mean", "The level that the long rate tends to.")
                .between(-0.1, HIGHEST_RATE);
        LongVolatility long_volatility: f64 = 0.0096, "Long_Rate_Volatility" published
            field(Rate, "Long-Term Volatility", "The standard deviation of a year's shocks to the long rate.")
                .between(0.0, HIGHEST_VOLATILITY);
        LongRate long_rate: Option<f64> = None, "Long_Rate_Now" optional
            field(Rate, "Current Long-Term Rate", "The long rate today. As published, it starts at its mean.")
                .between(-0.1, HIGHEST_RATE).words(&["long-term mean|mean"]);
        Floor floor: Option<f64> = Some(0.0), "Short_Rate_Floor" optional
            field(Rate, "Short Rate Floor", "The short rate never falls below this. The published results need 0%.")
                .between(-0.1, HIGHEST_RATE).words(&["none|no|no floor"]).also(&["Floor", "Rate Floor", "Short-Term Rate Floor"]);
    }
    Inflation {
        InflationSpeed inflation_speed: f64 = 0.23, "Inflation_Speed" published
            field(Number, "Mean-Reversion Speed", "How fast inflation moves towards its mean, per year.")
                .between(0.0, 100.0);
        InflationMean inflation_mean: f64 = 0.0412, "Inflation_Mean" published
            field(Rate, "Long-Term Mean", "The level that general inflation tends to.")
                .between(-0.2, HIGHEST_RATE);
        InflationRate inflation_rate: f64 = 0.0354, "Inflation_Now" published
            field(Rate, "Current Short-Term Rate", "General inflation today.")
                .between(-0.2, HIGHEST_RATE).also(&["Current Inflation Rate", "Current Inflation"]);
        InflationVolatility inflation_volatility: f64 = 0.019, "Inflation_Volatility" published
            field(Rate, "Volatility", "The standard deviation of a year's shocks to inflation.")
                .between(0.0, HIGHEST_VOLATILITY);
        Correlation correlation: f64 = 0.45, "Correlation" published
            field(Rate, "Correlation between Nominal Interest Rate and Inflation", "How interest and inflation shocks move together. See Correlation Method.")
                .between(-1.0, 1.0).also(&["Correlation"]);
        CostSlope cost_slope: f64 = 1.6, "Cost_Slope" published
            field(Number, "Claim Cost Regression Slope", "Claim cost inflation for each point of general inflation.")
                .between(-10.0, 10.0);
        CostIntercept cost_intercept: f64 = 0.0, "Cost_Intercept" published
            field(Rate, "Claim Cost Regression Intercept", "Claim cost inflation when general inflation is zero.")
                .between(-0.5, 0.5);
        CorrelationMethod correlation_method: Correlation = Correlation::CommonFactor, "Correlation_Method" optional
            field(Words, "Correlation Method", "Common factor, as published, gives the shocks the square of the stated correlation. Direct gives them the stated one.");
        UseFitted use_fitted: Fitted = Fitted::None, "Use_Fitted" optional
            field(Words, "Use Fitted Parameters", "Adopt what is fitted to the Claim Cost History table: the slope and intercept, inflation's mean reversion, or both.").also(&["Adopt Fitted Parameters"]);
    }
    Simulation {
        Iterations iterations: usize = 10_000, "Iteration_Count" published
            field(Whole, "No. of Simulation Iterations", "More iterations give steadier percentiles.")
                .between(1.0, limits::ITERATIONS as f64).also(&["Iterations", "Number of Simulation Iterations", "No. of Iterations", "Number of Iterations"]);
        TimeStep time_step: f64 = 0.083, "Time_Step" published
            field(Number, "Time Step", "In years. It is rounded to a whole number of steps a year, so 0.083 is one month.")
                .positive(1.0);
        Seed seed: u64 = 2008, "Seed" optional
            field(Serial, "Seed", "The same seed gives the same random numbers.")
                .between(0.0, 999_999_999_999_999.0).also(&["Random Seed"]);
        IterationShown iteration_shown: usize = 1, "Iteration_Shown" optional
            field(Whole, "Iteration Shown", "The iteration that the tabs work through in formulas.")
                .between(1.0, limits::ITERATIONS as f64).also(&["Show Iteration", "Shown Iteration"]);
        Histogram histogram: bool = true, "Generate_Histogram" optional
            field(Words, "Generate Histogram", "Whether Summary charts the simulated values.");
    }
    Decay {
        Decay decay: f64 = 0.5, "Decay_Factor" published
            field(Rate, "Annual Decay Factor", "a: the share of open claims that settles each year.")
                .between(0.0, 1.0).also(&["Decay Factor", "Annual Decay Factor (a)"]);
    }
    FixedClaim {
        FixedAtStart fixed_at_start: f64 = 0.15, "Fixed_k" published
            field(Rate, "Fixed Portion at time 0 (k)", "The share of a claim's cost that inflation no longer reaches.")
                .between(0.0, 1.0).also(&["Fixed Portion at time 0", "k"]);
        FixedAtSettlement fixed_at_settlement: f64 = 0.5, "Fixed_m" published
            field(Rate, "Portion unknown until settlement (m)", "The share that is priced at settlement. k + m is at most 100%.")
                .between(0.0, 1.0).also(&["Portion unknown until settlement", "m"]);
        FixedSpeed fixed_speed: f64 = 1.0, "Fixed_n" published
            field(Number, "Speed of fixed settlement (n)", "The rest is fixed evenly at 1, early below 1, and late above 1.")
                .positive(100.0).also(&["Speed of fixed settlement", "n"]);
        Timing timing: StepTiming = StepTiming::Published, "Timing" optional
            field(Words, "Timing Within a Step", "When in a step its share is priced: almost at the start, as published, or at the midpoint.").also(&["Timing", "Timing Within Step", "Step Timing"]);
    }
    Workbook {
        FormatVersion format_version: u32 = FORMAT_VERSION, "Format_Version" optional
            field(Serial, "Format Version", "The format of this workbook. A higher number needs a newer lossbook.")
                .between(1.0, FORMAT_VERSION as f64);
    }
}
