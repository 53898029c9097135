//! The worksheet functions that formulas may use. All are in Excel 2010, and none is volatile.

/// Gives a macro each function's variant, stored name, constructor and arguments.
macro_rules! every_function {
    ($then:ident) => {
        $then! {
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
    };
}
pub(super) use every_function;

macro_rules! declare {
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
    };
}
every_function!(declare);
