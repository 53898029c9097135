//! Every setting, declared once. Labels and words are a public promise: add, and never rename.

use super::Setting;
use crate::limits;
use crate::study::field::Kind::{self, *};
use crate::study::field::{Field, Value, plain};

/// The layout of the workbooks that this version writes.
pub const FORMAT_VERSION: f64 = 1.0;

/// A group of settings under one heading.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Section {
    Reading,
    Reserving,
    Ranges,
    Ratemaking,
    Ulae,
    LossRating,
    Cycle,
    Losses,
    Interest,
    Inflation,
    Simulation,
    Decay,
    FixedClaim,
    Workbook,
}

impl Section {
    /// Each section, its heading, its prefix, and the words by which another heading is known for it.
    const ALL: &[(Self, &str, &str, &[&str])] = &[
        (Self::Reading, "Reading Triangles", "Reading", &["reading"]),
        (Self::Reserving, "Reserving", "Reserving", &["reserving", "development", "selection"]),
        (Self::Ranges, "Reserve Ranges", "Ranges", &["reserverange"]),
        (Self::Ratemaking, "Rate Indication", "Ratemaking", &["rateindication", "ratemaking"]),
        (Self::Ulae, "ULAE", "ULAE", &["ulae"]),
        (Self::LossRating, "Loss Rating", "Loss Rating", &["lossrating"]),
        (Self::Cycle, "Inflation Cycle", "Cycle", &["cycle"]),
        (Self::Losses, "Loss Model Parameters", "Loss", &["lossmodel", "severity"]),
        (
            Self::Interest,
            "Hull-White 2-Factor Nominal Interest Rate Model Parameters",
            "Interest",
            &["hullwhite", "interest"],
        ),
        (
            Self::Inflation,
            "Ornstein-Uhlenbeck Inflation Rate Model Parameters",
            "Inflation",
            &["ornstein", "inflation"],
        ),
        (Self::Simulation, "Simulation", "Simulation", &["simulation"]),
        (Self::Decay, "Decay Model: x(t+1) = (1-a)*x(t)", "Decay", &["decay"]),
        (
            Self::FixedClaim,
            "Fixed Claim Model: f(t) = k + (1-k-m)(t/T)^n",
            "Fixed Claim",
            &["fixedclaim"],
        ),
        (Self::Workbook, "Workbook", "Workbook", &["workbook"]),
    ];

    fn names(self) -> (&'static str, &'static str) {
        Self::ALL.iter().find(|entry| entry.0 == self).map_or(("", ""), |entry| (entry.1, entry.2))
    }

    /// Its heading on an input sheet.
    pub fn heading(self) -> &'static str {
        self.names().0
    }

    /// What goes before a label that occurs in two sections.
    pub fn prefix(self) -> &'static str {
        self.names().1
    }

    /// The sections that a heading's words point to.
    pub fn named_in(heading: &str) -> Vec<Self> {
        let heading = plain(heading);
        let named =
            Self::ALL.iter().filter(|entry| entry.3.iter().any(|word| heading.contains(word)));
        named.map(|entry| entry.0).collect()
    }
}

const fn field(kind: Kind, label: &'static str, help: &'static str) -> Field {
    Field::new(kind, label, help)
}

const DETECTED: &[&str] = &["detected|auto|automatic"];
const DETECTED_OR_NONE: &[&str] = &["detected|auto|automatic", "none"];
/// The default of a setting that its model cannot do without.
const NOT_GIVEN: &[&str] = &["not given"];
const PERIODS: &[&str] = &[
    "detected|auto|automatic",
    "year|yearly|annual",
    "half|half year|half yearly",
    "quarter|quarterly",
    "month|monthly",
];
const YES_OR_NO: &[&str] = &["yes|y|x|true|1|on", "no|n|false|0|off"];
const HIGHEST_RATE: f64 = 1.0;
/// Low enough that a percentage typed without its sign, such as 0.96, is refused.
const HIGHEST_VOLATILITY: f64 = 0.3;

macro_rules! settings {
    (@default $word:literal word) => { Value::Word($word) };
    (@default $number:expr) => { Value::Number($number) };
    (@published published) => { true };
    (@published optional) => { false };
    ($($section:ident { $($key:ident $name:literal $need:ident ($($default:tt)*) $field:expr;)* })*) => {
        /// Names one setting.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Key {
            $($($key,)*)*
        }

        static SETTINGS: &[Setting] = &[$($(Setting {
            field: $field,
            section: Section::$section,
            default: settings!(@default $($default)*),
            name: $name,
            published: settings!(@published $need),
        },)*)*];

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

// Each line: the key, its defined name, whether the published sheet has it, its default, its field.
// The published settings' defaults are the values of D'Arcy, Au and Zhang (2008).
settings! {
    Reading {
        ValuationDate "Valuation_Date" optional ("detected" word)
            field(Text, "Valuation Date", "A date, or a year for its year end. Later cells are not used.")
                .words(DETECTED).also(&["Evaluation Date"]);
        Basis "Basis" optional ("detected" word)
            field(Words, "Basis", "Whether the triangles hold amounts to date or amounts in each period.")
                .words(&["detected|auto|automatic", "cumulative", "incremental"]);
        UnnamedMeasure "Unnamed_Measure" optional ("loss" word)
            field(Words, "Unnamed Measure", "What a triangle holds if no title says.").words(&["loss", "paid", "reported|incurred"]).also(&["Measure"]);
        OriginPeriod "Origin_Period" optional ("detected" word)
            field(Words, "Origin Period", "The periods that a claim listing is added up to, and the length of origins that are only numbered.").words(PERIODS);
        DevelopmentPeriod "Development_Period" optional ("detected" word)
            field(Words, "Development Period", "The length of a step between ages that are numbered 1, 2, 3.").words(PERIODS);
        DecimalMark "Decimal_Mark" optional ("detected" word)
            field(Words, "Decimal Mark", "For amounts typed as text, such as 1.234.").words(&["detected|auto|automatic", "point|dot|period", "comma"]).also(&["Decimal Separator"]);
        DateOrder "Date_Order" optional ("detected" word)
            field(Words, "Date Order", "For dates typed as text, such as 01/02/2024.").words(&["detected|auto|automatic", "day first|dmy", "month first|mdy"]);
        UnevenDiagonal "Uneven_Diagonal" optional ("refuse" word)
            field(Words, "Uneven Diagonal", "Accept projects each origin from its own last figure, where some end before the valuation date.").words(&["refuse|no", "accept|yes"]);
        SegmentBy "Segment_By" optional ("detected" word)
            field(Text, "Segment By", "The columns that split a long table into segments, with commas between; none adds everything up.")
                .words(DETECTED_OR_NONE);
        OriginColumn "Origin_Column" optional ("detected" word)
            field(Text, "Origin Column", "In a long table or claim listing, the column of origin or accident date.").words(DETECTED);
        DevelopmentColumn "Development_Column" optional ("detected" word)
            field(Text, "Development Column", "In a long table or claim listing, the column of age, lag, valuation or transaction date.").words(DETECTED);
        PaidColumn "Paid_Column" optional ("detected" word)
            field(Text, "Paid Column", "In a long table or claim listing, the column of paid amounts.").words(DETECTED_OR_NONE);
        ReportedColumn "Reported_Column" optional ("detected" word)
            field(Text, "Reported Column", "In a long table or claim listing, the column of reported amounts: paid plus case reserves.").words(DETECTED_OR_NONE);
        IncurredColumn "Incurred_Column" optional ("detected" word)
            field(Text, "Incurred Column", "In a long table or claim listing, the column of incurred amounts.").words(DETECTED_OR_NONE);
        CaseColumn "Case_Column" optional ("detected" word)
            field(Text, "Case Column", "In a long table or claim listing, the column of case reserves.").words(DETECTED_OR_NONE);
        BulkColumn "Bulk_Column" optional ("detected" word)
            field(Text, "Bulk Column", "In a long table or claim listing, the column of bulk and IBNR reserves.").words(DETECTED_OR_NONE);
        LossColumn "Loss_Column" optional ("detected" word)
            field(Text, "Loss Column", "In a long table or claim listing, the column of amounts of no stated kind.").words(DETECTED_OR_NONE);
        ReportedCountColumn "Reported_Count_Column" optional ("detected" word)
            field(Text, "Reported Count Column", "In a long table or claim listing, the column of counts of reported claims.").words(DETECTED_OR_NONE);
        ClosedCountColumn "Closed_Count_Column" optional ("detected" word)
            field(Text, "Closed Count Column", "In a long table or claim listing, the column of counts of closed claims.").words(DETECTED_OR_NONE);
        PremiumColumn "Premium_Column" optional ("detected" word)
            field(Text, "Premium Column", "In a long table or claim listing, the column of earned premium.").words(DETECTED_OR_NONE);
        ExposureColumn "Exposure_Column" optional ("detected" word)
            field(Text, "Exposure Column", "In a long table or claim listing, the column of exposure.").words(DETECTED_OR_NONE);
    }
    Reserving {
        Average "Link_Average" optional ("volume" word)
            field(Words, "Average", "How each age's link ratios are averaged into its factor.")
                .words(&["volume|volume weighted|weighted", "simple|straight", "regression", "geometric", "latest"]).also(&["Link Ratio Average"]);
        LatestPeriods "Latest_Periods" optional ("all" word)
            field(Whole, "Latest Periods", "How many of each age's most recent link ratios are averaged.")
                .between(1.0, 600.0).words(&["all"]);
        DropHighLow "Drop_High_And_Low" optional ("no" word)
            field(Words, "Drop High and Low", "Leave out one highest and one lowest link ratio, where there are three or more.")
                .words(YES_OR_NO).also(&["Exclude High and Low"]);
        Tail "Tail" optional ("none" word)
            field(Number, "Tail", "Development after the last age: a curve fitted to the factors, or a factor.")
                .between(0.5, 100.0).words(&["none|no", "exponential", "inverse power", "bondy"]).also(&["Tail Factor"]);
        ExpectedLossRatio "Expected_Loss_Ratio" optional ("cape cod" word)
            field(Rate, "Expected Loss Ratio", "For the expected loss, Bornhuetter-Ferguson and Benktander methods.")
                .positive(5.0).words(&["cape cod|cape cod ratio"]).also(&["A Priori Loss Ratio"]);
        CapeCodDecay "Cape_Cod_Decay" optional (1.0)
            field(Number, "Cape Cod Decay", "The weight of an origin one year away, in each origin's Cape Cod loss ratio.")
                .positive(1.0);
        CapeCodTrend "Cape_Cod_Trend" optional (0.0)
            field(Rate, "Cape Cod Trend", "The yearly trend in loss ratios.")
                .between(-0.5, 0.5).also(&["Loss Ratio Trend"]);
        SeverityTrend "Severity_Trend" optional ("fitted" word)
            field(Rate, "Severity Trend", "The true yearly trend in claim size, for the case reserve adjustments. Fitted is the trend in paid claims.")
                .between(-0.5, 1.0).words(&["fitted"]);
        PastInflation "Past_Claim_Inflation" optional ("none" word)
            field(Rate, "Past Claim Inflation", "One yearly rate for the years of the triangle. A table by year may be given instead.")
                .between(-0.5, 1.0).words(&["none|no"]);
        FutureInflation "Future_Claim_Inflation" optional ("past average" word)
            field(Rate, "Future Claim Inflation", "The yearly rate for the inflation-adjusted chain ladder and the separation method.")
                .between(-0.5, 1.0).words(&["past average|past|average"]);
        TailYears "Tail_Years" optional (5.0)
            field(Whole, "Tail Years", "What is still unpaid at the last age is paid evenly over this many years.")
                .between(1.0, 50.0);
        DetailSegments "Detail_Segments" optional ("all" word)
            field(Text, "Detail Segments", "The segments that get tabs of their own, with commas between. All means all, if there are at most 12.")
                .words(&["all", "none"]);
    }
    Ranges {
        LastSigma "Mack_Last_Sigma" optional ("mack" word)
            field(Words, "Mack Last Sigma", "How the sigma of an age with only one link ratio is extrapolated.")
                .words(&["mack|macks rule", "log-linear"]);
        TailError "Tail_Standard_Error" optional ("estimated" word)
            field(Number, "Tail Standard Error", "Of the tail factor, in Mack's method. Estimated is 40% of the tail less 1.")
                .between(0.0, 100.0).words(&["estimated"]).also(&["Tail SE", "Mack Tail Standard Error"]);
        TailSigma "Tail_Sigma" optional ("estimated" word)
            field(Number, "Tail Sigma", "Of development in the tail, in Mack's method. Estimated is the last age's, if there is a tail.")
                .between(0.0, 1e15).words(&["estimated"]).also(&["Mack Tail Sigma"]);
        SegmentCorrelation "Segment_Correlation" optional (0.25)
            field(Rate, "Segment Correlation", "Between the errors of any two segments' reserves, apart from the economy that they share.")
                .between(0.0, 1.0);
        CalibrationMack "Calibration_Mack" optional (0.71)
            field(Number, "Calibration Mack Weight", "The weight of Mack's standard error in the calibrated range's scale.").between(0.0, 10.0);
        CalibrationModel "Calibration_Model" optional (0.12)
            field(Number, "Calibration Model Error", "The weight of the estimate itself: error that no triangle shows.").between(0.0, 10.0);
        CalibrationGap "Calibration_Gap" optional (0.35)
            field(Number, "Calibration Gap Weight", "The weight of the gap between the paid and the reported chain ladder.").between(0.0, 10.0);
        CalibrationShift "Calibration_Shift" optional (-0.12)
            field(Number, "Calibration Shift", "Where the middle of the calibrated range lies, in scales from the estimate.").between(-3.0, 3.0);
        CalibrationAlone "Calibration_Alone" optional (1.51)
            field(Number, "Calibration Single Triangle Factor", "Widens the calibrated range where there is not both a paid and a reported triangle.").positive(10.0);
        CalibrationDegrees "Calibration_Degrees" optional (4.0)
            field(Whole, "Calibration Degrees of Freedom", "Of the calibrated range's Student's t. Fewer give heavier tails.").between(3.0, 100.0);
    }
    Ratemaking {
        FixedExpenses "Fixed_Expense_Ratio" optional ("not given" word)
            field(Rate, "Fixed Expense Ratio", "F: expenses that do not follow premium, as a share of today's premium.")
                .between(0.0, 1.0).words(NOT_GIVEN).also(&["Fixed Expenses", "Fixed Expense"]);
        VariableExpenses "Variable_Expense_Ratio" optional ("not given" word)
            field(Rate, "Variable Expense Ratio", "V: expenses that follow premium, with the profit provision.")
                .between(0.0, 1.0).words(NOT_GIVEN).also(&["Variable Expenses", "Variable Expense"]);
        FixedExpenseTrend "Fixed_Expense_Trend" optional (1.0)
            field(Number, "Fixed Expense Trend Factor", "t: fixed expenses under the new rates over those of today, such as 1.10.").between(0.5, 5.0);
        RateLossRatio "Rate_Level_Loss_Ratio" optional ("from experience" word)
            field(Rate, "Rate Level Loss Ratio", "L: at current rates and future costs, with ULAE. Type it to bypass the experience.")
                .positive(5.0).words(&["from experience"]);
        PolicyTerm "Policy_Term_Months" optional (12.0)
            field(Whole, "Policy Term (months)", "How long a policy runs.").between(1.0, 60.0).also(&["Policy Term"]);
        RatesEffective "New_Rates_Effective" optional ("end of experience" word)
            field(Date, "New Rates Effective", "When policies start to be written at the new rates.").words(&["end of experience"]);
        MonthsInEffect "Months_In_Effect" optional (12.0)
            field(Whole, "Months in Effect", "How long they will be written at them.").between(1.0, 60.0);
        LatestYears "Latest_Years_Rated" optional (5.0)
            field(Whole, "Latest Years Rated", "How many years count in the loss ratio, unless a Year Weights table says. Trends are fitted to all.").between(1.0, 600.0);
        FrequencyTrend "Frequency_Trend" optional ("fitted" word)
            field(Rate, "Frequency Trend", "Yearly, in claims per exposure.").between(-0.5, 1.0).words(&["fitted"]);
        RateSeverityTrend "Claim_Size_Trend" optional ("fitted" word)
            field(Rate, "Claim Size Trend", "The yearly severity trend, for the rate indication.").between(-0.5, 1.0).words(&["fitted"]);
        PurePremiumTrend "Pure_Premium_Trend" optional ("combined" word)
            field(Rate, "Pure Premium Trend", "Yearly. Combined is the two above, or without claim counts a fit to losses per exposure.")
                .between(-0.5, 1.0).words(&["combined|fitted"]);
        UlaeRatio "ULAE_Ratio" optional ("from ULAE" word)
            field(Rate, "ULAE Ratio", "As a share of losses. From ULAE is that tab's ratio, or 0 if there is none.").between(0.0, 1.0).words(&["from ULAE"]);
        Credibility "Credibility" optional ("from claims" word)
            field(Rate, "Credibility", "The weight of the indication. From claims is the square root rule, or 100% without counts.").between(0.0, 1.0).words(&["from claims"]);
        FullCredibility "Full_Credibility_Claims" optional (1082.0)
            field(Amount, "Claims for Full Credibility", "1,082 is within 5%, nine times in ten.").positive(1e9);
        Complement "Credibility_Complement" optional (0.0)
            field(Rate, "Complement of Credibility", "The rate change that takes the rest of the weight.").between(-0.9, 1.0);
        InvestmentRate "Investment_Rate" optional ("none" word)
            field(Rate, "Investment Rate", "The yearly yield for the investment income offset.").between(-0.05, 0.5).words(&["none|no"]);
        PremiumDelay "Premium_Delay_Months" optional (0.0)
            field(Number, "Premium Delay (months)", "How long after a policy starts its premium comes in, on average.").between(0.0, 24.0).also(&["Premium Delay"]);
    }
    Ulae {
        UlaeMethod "ULAE_Method" optional ("best suited" word)
            field(Words, "ULAE Method", "Best suited is paid to paid for a stable book, Kittel's under growth, and Bill's adjustment under growth and inflation.")
                .words(&["best suited|suited", "paid to paid", "Kittel|Kittels", "Bill's adjustment|Bill", "projection"]);
        ShareAtOpening "Share_At_Opening" optional (0.5)
            field(Rate, "Share Paid at Opening", "The share of a claim's expense that is spent when it is opened. The rest is spent at closing.").between(0.0, 1.0);
        CostWhileOpen "Cost_While_Open" optional (0.0)
            field(Rate, "Cost of a Year Open", "In the projection, as a share of the cost of opening and closing a claim.").between(0.0, 1.0);
        PureIbnrShare "Pure_IBNR_Share" optional (1.0)
            field(Rate, "Pure IBNR Share", "The share of IBNR that is for claims not yet reported. The rest counts as reserves on reported claims.").between(0.0, 1.0);
        ExpenseInflation "Expense_Inflation" optional (0.0)
            field(Rate, "Expense Inflation", "The yearly rise in the claims department's costs.").between(-0.5, 1.0);
        ReserveInflation "Inflation_In_Reserves" optional ("as expenses" word)
            field(Rate, "Inflation in Loss Reserves", "What loss reserves already allow for. The projection needs it where there are no claim counts.").between(-0.5, 1.0).words(&["as expenses"]);
        StatementCurrent "Statement_Current_Share" optional (0.45)
            field(Rate, "Statement Share to Current Year", "What the annual statement charges to the current accident year.").between(0.0, 1.0);
        StatementPrior "Statement_Prior_Share" optional (0.05)
            field(Rate, "Statement Share to Prior Year", "What it charges to the year before. The rest goes by paid losses.").between(0.0, 1.0);
    }
    LossRating {
        GrossLoss "Gross_Loss" optional ("not given" word)
            field(Amount, "Gross Loss", "a: the loss in the first year of experience.").positive(1e15).words(NOT_GIVEN);
        LossInflation "Loss_Inflation" optional ("not given" word)
            field(Rate, "Loss Inflation", "i: the yearly rise in each loss.").between(-0.5, 1.0).words(NOT_GIVEN);
        Retention "Retention" optional ("not given" word)
            field(Amount, "Retention", "R: the part of each loss below the cover; 0 for primary insurance.").between(0.0, 1e15).words(NOT_GIVEN);
        ConversionFactor "Loss_Conversion_Factor" optional ("not given" word)
            field(Number, "Loss Conversion Factor", "LCF: premium over the average past loss, such as 100/85.").between(0.1, 20.0).words(NOT_GIVEN).also(&["LCF"]);
        ExperiencePeriod "Experience_Period" optional (5.0)
            field(Whole, "Experience Period (years)", "n: how many past years set each premium.").between(1.0, 20.0).also(&["Experience Period"]);
        PlanningHorizon "Planning_Horizon" optional (10.0)
            field(Whole, "Planning Horizon (years)", "t: over how many rated years the target is to be met.").between(1.0, 40.0).also(&["Planning Horizon"]);
        TargetLossRatio "Target_Loss_Ratio" optional (0.9)
            field(Rate, "Target Loss Ratio", "For the conversion factor that would meet it.").positive(2.0);
        LayerLimit "Layer_Limit" optional ("none" word)
            field(Amount, "Layer Limit", "The most that the layer pays on one of the Large Losses.").positive(1e15).words(&["none|unlimited"]);
        RatingYear "Rating_Year" optional ("next" word)
            field(Serial, "Rating Year", "The year that the Large Losses are trended to.").between(0.0, 2300.0).words(&["next"]);
        SubjectPremiumTrend "Subject_Premium_Trend" optional (0.0)
            field(Rate, "Subject Premium Trend", "The yearly rise in subject premium for the same exposure.").between(-0.5, 1.0);
    }
    Cycle {
        PermissibleLossRatio "Permissible_Loss_Ratio" optional ("not given" word)
            field(Rate, "Permissible Loss Ratio", "The loss ratio that the company prices for.").positive(1.5).words(NOT_GIVEN);
        RatiosAveraged "Link_Ratios_Averaged" optional (2.0)
            field(Whole, "Link Ratios Averaged", "How many of the latest link ratios the company averages.").between(1.0, 10.0).also(&["Factors Averaged"]);
        CycleExperienceYears "Years_Of_Experience" optional (1.0)
            field(Whole, "Years of Experience", "How many accident years it sets rates from.").between(1.0, 10.0);
        CycleTrendYears "Years_Of_Trend" optional (1.0)
            field(Whole, "Years of Trend", "Over how many yearly changes in average paid cost it measures trend.").between(1.0, 10.0);
    }
    Losses {
        Claims "Claims" published (1000.0)
            field(Whole, "No. of Claims", "How many claims are open.")
                .between(1.0, limits::CLAIMS as f64).also(&["Number of Claims", "# of Claims"]);
        Distribution "Loss_Distribution" published ("Lognormal" word)
            field(Words, "Loss Distribution", "The shape of the distribution of claim sizes.")
                .words(&["Lognormal|log normal", "Normal|Gaussian", "Gamma", "Pareto"]).also(&["Severity Distribution"]);
        Mean "Loss_Mean" published (1000.0)
            field(Amount, "Mean", "The average claim at today's prices.")
                .positive(1e15).also(&["Mean Severity"]);
        StandardDeviation "Loss_SD" published (500.0)
            field(Amount, "Standard Deviation", "The spread of claim sizes at today's prices.")
                .between(0.0, 1e15).also(&["SD", "Std Dev", "St Dev", "Std Deviation"]);
        Settlement "Settlement_Type" published ("Decay Model" word)
            field(Words, "Settlement type", "A share of open claims each year; all at the horizon; evenly; or by a Payment Pattern table.")
                .words(&["Decay Model|decay", "Fixed|fixed time|fixed settlement", "Uniform|even", "Payment Pattern|pattern|table|payment pattern table"]);
        Horizon "Settlement_Years" published (10.0)
            field(Number, "Settlement (years)", "The horizon. Claims still open then settle then.")
                .positive(6000.0).also(&["Settlement Horizon", "Settlement (yrs)"]);
    }
    Interest {
        ShortSpeed "Short_Rate_Speed" published (0.06)
            field(Number, "Short-Term Mean-Reversion Speed", "How fast the short rate moves towards the long rate, per year.")
                .between(0.0, 100.0);
        ShortRate "Short_Rate_Now" published (0.0212)
            field(Rate, "Current Short-Term Rate", "The short-term interest rate today.")
                .between(-0.1, HIGHEST_RATE);
        ShortVolatility "Short_Rate_Volatility" published (0.0155)
            field(Rate, "Short-Term Volatility", "The standard deviation of a year's shocks to the short rate.")
                .between(0.0, HIGHEST_VOLATILITY);
        LongSpeed "Long_Rate_Speed" published (0.07)
            field(Number, "Long-Term Mean-Reversion Speed", "How fast the long rate moves towards its mean, per year.")
                .between(0.0, 100.0);
        LongMean "Long_Rate_Mean" published (0.0669)
            field(Rate, "Long-Term Mean", "The level that the long rate tends to.")
                .between(-0.1, HIGHEST_RATE);
        LongVolatility "Long_Rate_Volatility" published (0.0096)
            field(Rate, "Long-Term Volatility", "The standard deviation of a year's shocks to the long rate.")
                .between(0.0, HIGHEST_VOLATILITY);
        LongRate "Long_Rate_Now" optional ("long-term mean" word)
            field(Rate, "Current Long-Term Rate", "The long rate today. As published, it starts at its mean.")
                .between(-0.1, HIGHEST_RATE).words(&["long-term mean|mean"]);
        Floor "Short_Rate_Floor" optional (0.0)
            field(Rate, "Short Rate Floor", "The short rate never falls below this. The published results need 0%.")
                .between(-0.1, HIGHEST_RATE).words(&["none|no|no floor"]).also(&["Floor", "Rate Floor", "Short-Term Rate Floor"]);
    }
    Inflation {
        InflationSpeed "Inflation_Speed" published (0.23)
            field(Number, "Mean-Reversion Speed", "How fast inflation moves towards its mean, per year.")
                .between(0.0, 100.0);
        InflationMean "Inflation_Mean" published (0.0412)
            field(Rate, "Long-Term Mean", "The level that general inflation tends to.")
                .between(-0.2, HIGHEST_RATE);
        InflationRate "Inflation_Now" published (0.0354)
            field(Rate, "Current Short-Term Rate", "General inflation today.")
                .between(-0.2, HIGHEST_RATE).also(&["Current Inflation Rate", "Current Inflation"]);
        InflationVolatility "Inflation_Volatility" published (0.019)
            field(Rate, "Volatility", "The standard deviation of a year's shocks to inflation.")
                .between(0.0, HIGHEST_VOLATILITY);
        Correlation "Correlation" published (0.45)
            field(Rate, "Correlation between Nominal Interest Rate and Inflation", "How interest and inflation shocks move together. See Correlation Method.")
                .between(-1.0, 1.0).also(&["Correlation"]);
        CostSlope "Cost_Slope" published (1.6)
            field(Number, "Claim Cost Regression Slope", "Claim cost inflation for each point of general inflation.")
                .between(-10.0, 10.0);
        CostIntercept "Cost_Intercept" published (0.0)
            field(Rate, "Claim Cost Regression Intercept", "Claim cost inflation when general inflation is zero.")
                .between(-0.5, 0.5);
        CorrelationMethod "Correlation_Method" optional ("common factor" word)
            field(Words, "Correlation Method", "Common factor, as published, gives the shocks the square of the stated correlation. Direct gives them the stated one.")
                .words(&["common factor|common|published", "direct"]);
        UseFitted "Use_Fitted" optional ("no" word)
            field(Words, "Use Fitted Parameters", "Adopt what is fitted to the Claim Cost History table: the slope and intercept, inflation's mean reversion, or both.")
                .words(&["no|none|false|0", "regression", "mean reversion", "both|yes|true|x|all|1"]).also(&["Adopt Fitted Parameters"]);
    }
    Simulation {
        Iterations "Iteration_Count" published (10_000.0)
            field(Whole, "No. of Simulation Iterations", "More iterations give steadier percentiles.")
                .between(1.0, limits::ITERATIONS as f64).also(&["Iterations", "Number of Simulation Iterations", "No. of Iterations", "Number of Iterations"]);
        TimeStep "Time_Step" published (0.083)
            field(Number, "Time Step", "In years. It is rounded to a whole number of steps a year, so 0.083 is one month.")
                .positive(1.0);
        Seed "Seed" optional (2008.0)
            field(Serial, "Seed", "The same seed gives the same random numbers.")
                .between(0.0, 999_999_999_999_999.0).also(&["Random Seed"]);
        IterationShown "Iteration_Shown" optional (1.0)
            field(Whole, "Iteration Shown", "The iteration that the tabs work through in formulas.")
                .between(1.0, limits::ITERATIONS as f64).also(&["Show Iteration", "Shown Iteration"]);
        Histogram "Generate_Histogram" optional ("yes" word)
            field(Words, "Generate Histogram", "Whether Summary charts the simulated values.").words(YES_OR_NO);
    }
    Decay {
        Decay "Decay_Factor" published (0.5)
            field(Rate, "Annual Decay Factor", "a: the share of open claims that settles each year.")
                .between(0.0, 1.0).also(&["Decay Factor", "Annual Decay Factor (a)"]);
    }
    FixedClaim {
        FixedAtStart "Fixed_k" published (0.15)
            field(Rate, "Fixed Portion at time 0 (k)", "The share of a claim's cost that inflation no longer reaches.")
                .between(0.0, 1.0).also(&["Fixed Portion at time 0", "k"]);
        FixedAtSettlement "Fixed_m" published (0.5)
            field(Rate, "Portion unknown until settlement (m)", "The share that is priced at settlement. k + m is at most 100%.")
                .between(0.0, 1.0).also(&["Portion unknown until settlement", "m"]);
        FixedSpeed "Fixed_n" published (1.0)
            field(Number, "Speed of fixed settlement (n)", "The rest is fixed evenly at 1, early below 1, and late above 1.")
                .positive(100.0).also(&["Speed of fixed settlement", "n"]);
        Timing "Timing" optional ("published" word)
            field(Words, "Timing Within a Step", "When in a step its share is priced: almost at the start, as published, or at the midpoint.")
                .words(&["published|as published", "midpoint|middle|mid"]).also(&["Timing", "Timing Within Step", "Step Timing"]);
    }
    Workbook {
        FormatVersion "Format_Version" optional (FORMAT_VERSION)
            field(Serial, "Format Version", "The layout of this workbook. A higher number needs a newer lossbook.")
                .between(1.0, FORMAT_VERSION);
    }
}
