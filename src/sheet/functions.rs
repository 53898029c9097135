//! The worksheet functions that formulas may use. All are in Excel 2010, and none is volatile.

use super::{Compare, Expr};

macro_rules! functions {
    ($($variant:ident $name:literal $constructor:ident $arguments:tt;)*) => {
        /// A worksheet function.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Function {
            $($variant,)*
        }

        impl Function {
            /// Its name as the file stores it.
            pub(super) fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }

        $(functions!(@constructor $variant $name $constructor $arguments);)*
    };
    (@constructor $variant:ident $name:literal $constructor:ident ($($argument:ident),*)) => {
        #[doc = concat!("`", $name, "`")]
        pub fn $constructor($($argument: impl Into<Expr>),*) -> Expr {
            Expr::Call(Function::$variant, [$($argument.into()),*].into())
        }
    };
    (@constructor $variant:ident $name:literal $constructor:ident [$list:ident]) => {
        #[doc = concat!("`", $name, "` of a list of arguments")]
        pub fn $constructor<T: Into<Expr>>($list: impl IntoIterator<Item = T>) -> Expr {
            Expr::Call(Function::$variant, $list.into_iter().map(Into::into).collect())
        }
    };
}

functions! {
    Abs "ABS" abs(number);
    And "AND" all[conditions];
    Average "AVERAGE" average(range);
    Choose "CHOOSE" choose[index_then_choices];
    Combinations "COMBIN" combinations(n, k);
    Count "COUNT" count(range);
    CountFilled "COUNTA" count_filled(range);
    CountIf "COUNTIF" count_if(range, criterion);
    Day "DAY" day(date);
    Exp "EXP" exp(number);
    Fixed "FIXED" fixed(number, decimals);
    Forecast "FORECAST" forecast(at, y, x);
    GammaInverse "_xlfn.GAMMA.INV" gamma_inverse(probability, shape, scale);
    GeometricMean "GEOMEAN" geometric_mean(range);
    If "IF" when(condition, then, otherwise);
    IfError "IFERROR" if_error(value, otherwise);
    Index "INDEX" index(range, position);
    Int "INT" int(number);
    Intercept "INTERCEPT" intercept(y, x);
    IsNumber "ISNUMBER" is_number(value);
    Ln "LN" ln(number);
    Match "MATCH" position(value, range, kind);
    Max "MAX" max_of[values];
    Median "MEDIAN" median(range);
    Min "MIN" min_of[values];
    Month "MONTH" month(date);
    NormalInverse "_xlfn.NORM.S.INV" normal_inverse(probability);
    Or "OR" any[conditions];
    Percentile "_xlfn.PERCENTILE.INC" percentile(range, level);
    Product "PRODUCT" product(range);
    RSquared "RSQ" r_squared(y, x);
    Rank "_xlfn.RANK.AVG" rank(value, range);
    ResidualSd "STEYX" residual_sd(y, x);
    Round "ROUND" round(number, decimals);
    Slope "SLOPE" slope(y, x);
    Small "SMALL" smallest(range, rank);
    Sqrt "SQRT" sqrt(number);
    StandardDeviation "_xlfn.STDEV.S" standard_deviation(range);
    Student "_xlfn.T.DIST" student(t, degrees, cumulative);
    StudentInverse "_xlfn.T.INV" student_inverse(probability, degrees);
    Sum "SUM" sum(range);
    SumProduct "SUMPRODUCT" sum_product[ranges];
    Year "YEAR" year(date);
}

/// The sum of several values.
pub fn sum_of(values: &[Expr]) -> Expr {
    Expr::Call(Function::Sum, values.into())
}

/// The sum of an expression over ranges, cell by cell.
pub fn sum_over(terms: impl Into<Expr>) -> Expr {
    sum_product([terms])
}

/// `GEOMEAN`, or "n/a" unless every number is above zero. Spreadsheets disagree on a zero.
pub fn positive_geometric_mean(cells: super::Span) -> Expr {
    when(min_of([cells]).above(0.0), geometric_mean(cells), "n/a")
}

/// The absolute value of each cell, inside `SUMPRODUCT`. Not every spreadsheet takes `ABS` over a range there.
pub fn sizes(cells: impl Into<Expr>) -> Expr {
    cells.into().power(2.0).power(0.5)
}

/// The larger of two values.
pub fn max(first: impl Into<Expr>, second: impl Into<Expr>) -> Expr {
    max_of([first.into(), second.into()])
}

/// The smaller of two values.
pub fn min(first: impl Into<Expr>, second: impl Into<Expr>) -> Expr {
    min_of([first.into(), second.into()])
}

/// A cell's number, or something else where it holds a word or nothing.
pub fn number_or(cell: super::Cell, otherwise: impl Into<Expr>) -> Expr {
    when(is_number(cell), cell, otherwise)
}
