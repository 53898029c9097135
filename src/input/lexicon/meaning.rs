//! What a phrase can mean. `lexicon.tsv` shows each by its examples.

macro_rules! meanings {
    ($($meaning:ident $name:literal,)*) => {
        /// One meaning. `Length`, `Scale`, `Currency`, `Month` and `Number` come with a value.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Meaning {
            $($meaning,)*
        }

        impl Meaning {
            /// The meaning that has this name in the lexicon.
            pub fn named(name: &str) -> Option<Self> {
                match name {
                    $($name => Some(Self::$meaning),)*
                    _ => None,
                }
            }
        }
    };
}

meanings! {
    Paid "paid",
    Reported "reported",
    Incurred "incurred",
    Incremental "incremental",
    Case "case",
    Bulk "bulk",
    WithIbnr "with-ibnr",
    Count "count",
    Closed "closed",
    Open "open",
    Premium "premium",
    Earned "earned",
    Written "written",
    Exposure "exposure",
    Adjusting "adjusting",
    Amount "amount",
    Cumulative "cumulative",
    Change "change",
    Gross "gross",
    Assumed "assumed",
    Ceded "ceded",
    Net "net",
    Reinsurance "reinsurance",
    Limited "limited",
    LossAndAlae "loss-and-alae",
    Alae "alae",
    Salvage "salvage",
    Part "part",
    Ratio "ratio",
    LossRatio "loss-ratio",
    Working "working",
    Ultimate "ultimate",
    NotALoss "not-a-loss",
    RunOff "run-off",
    Origin "origin",
    Development "development",
    Valuation "valuation",
    Transaction "transaction",
    ReportDate "report-date",
    CloseDate "close-date",
    Date "date",
    Length "length",
    Fiscal "fiscal",
    Later "later",
    YearEnd "year-end",
    Relative "relative",
    BesideDate "beside-date",
    Total "total",
    Prior "prior",
    Gap "gap",
    Future "future",
    Continued "continued",
    Note "note",
    Pivot "pivot",
    Identifier "identifier",
    Claim "claim",
    LineColumn "line-column",
    NameColumn "name-column",
CurrencyColumn "currency-column",
    KindColumn "kind-column",
    Status "status",
    DescribesClaim "describes-claim",
    Void "void",
    Credit "credit",
    Debit "debit",
    Yes "yes",
    StatementPart "statement-part",
    StatementSection "statement-section",
    Line "line",
    Qualifier "qualifier",
    Scale "scale",
    Currency "currency",
    Filler "filler",
    Month "month",
    Number "number",
}
