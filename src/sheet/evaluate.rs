//! Works out a formula's cached result by Excel's rules. `None` stands for an error value.

use super::value::{grouped, round};
use std::cmp::Ordering;

use super::expr::Operator;
use super::function::Function;
use super::{Book, Expr, Span, Value};
use crate::calendar::Date;
use crate::maths::{gamma, normal, student};
use crate::stats::{self, Line};

impl Book {
    /// The value that Excel would give the expression, from the cells written so far.
    pub fn evaluate(&self, expr: &Expr) -> Value {
        match expr {
            Expr::Constant(value) => value.clone(),
            Expr::Cell(cell) => self.value(*cell).clone(),
            Expr::Span(_) => Value::Error,
            Expr::Negative(inner) => self.operand(inner).map_or(Value::Error, |x| (-x).into()),
            Expr::Binary(operator, sides) => {
                apply(*operator, &self.evaluate(&sides.0), &self.evaluate(&sides.1))
            }
            Expr::Call(function, arguments) => {
                self.call(*function, arguments).unwrap_or(Value::Error)
            }
        }
    }

    fn operand(&self, expr: &Expr) -> Option<f64> {
        self.evaluate(expr).operand()
    }

    fn values(&self, span: Span) -> impl Iterator<Item = &Value> {
        let Span { first, last } = span;
        (first.row..=last.row).flat_map(move |row| {
            (first.column..=last.column).map(move |column| self.value_at(first.tab, row, column))
        })
    }

    /// An argument's values one by one, with arithmetic on ranges done cell by cell.
    fn array(&self, expr: &Expr) -> Vec<Value> {
        match expr {
            Expr::Span(span) => self.values(*span).cloned().collect(),
            Expr::Binary(operator, sides) => {
                let (left, right) = (self.array(&sides.0), self.array(&sides.1));
                let length = left.len().max(right.len());
                if ![1, length].contains(&left.len().min(right.len())) {
                    return vec![Value::Error];
                }
                let pairs = left.iter().cycle().zip(right.iter().cycle()).take(length);
                pairs.map(|(left, right)| apply(*operator, left, right)).collect()
            }
            _ => vec![self.evaluate(expr)],
        }
    }

    /// The numbers among the arguments. Text and blanks in a reference are passed over.
    fn numbers(&self, arguments: &[Expr]) -> Option<Vec<f64>> {
        let mut numbers = Vec::new();
        for argument in arguments {
            let span = match argument {
                Expr::Span(span) => *span,
                Expr::Cell(cell) => cell.to(*cell),
                _ => {
                    numbers.extend(
                        self.array(argument)
                            .iter()
                            .map(Value::operand)
                            .collect::<Option<Vec<_>>>()?,
                    );
                    continue;
                }
            };
            numbers.extend(self.values(span).filter_map(Value::number));
        }
        Some(numbers)
    }

    /// The line through the pairs in which both sides are numbers.
    fn line(&self, y: &Expr, x: &Expr) -> Option<Line> {
        let pairs = self.array(x).into_iter().zip(self.array(y));
        let (x, y): (Vec<_>, Vec<_>) =
            pairs.filter_map(|(x, y)| x.number().zip(y.number())).unzip();
        Line::fit(&x, &y)
    }

    fn call(&self, function: Function, arguments: &[Expr]) -> Option<Value> {
        use Function::*;
        let value = |index: usize| arguments.get(index).map(|argument| self.evaluate(argument));
        let number = |index: usize| value(index)?.operand();
        let range = |index: usize| match arguments.get(index)? {
            Expr::Span(span) => Some(*span),
            _ => None,
        };
        let truths = || arguments.iter().map(|a| Some(self.operand(a)? != 0.0));
        let line = || self.line(arguments.first()?, arguments.get(1)?);
        Some(match function {
            If => value(if number(0)? != 0.0 { 1 } else { 2 })?,
            IfError => value(0).filter(|value| *value != Value::Error).or_else(|| value(1))?,
            Choose => value(Some(number(0)? as usize).filter(|&choice| choice > 0)?)?,
            And => Value::Bool(!truths().collect::<Option<Vec<_>>>()?.contains(&false)),
            Or => Value::Bool(truths().collect::<Option<Vec<_>>>()?.contains(&true)),
            IsNumber => Value::Bool(value(0)?.number().is_some()),

            Abs => number(0)?.abs().into(),
            Int => number(0)?.floor().into(),
            Year => f64::from(Date::from_serial(number(0)?)?.year).into(),
            Month => f64::from(Date::from_serial(number(0)?)?.month).into(),
            Day => f64::from(Date::from_serial(number(0)?)?.day).into(),
            Combinations => {
                let (n, k) = (number(0)?, number(1)?);
                (0.0..=n).contains(&k).then(|| stats::combinations(n as u32, k as u32))?.into()
            }
            Student if number(2)? == 0.0 => student::density(number(0)?, number(1)? as u32).into(),
            Student => student::cdf(number(0)?, number(1)? as u32).into(),
            StudentInverse => student::quantile(number(0)?, number(1)? as u32).into(),
            Exp => libm::exp(number(0)?).into(),
            Ln => libm::log(number(0)?).into(),
            Sqrt => number(0)?.sqrt().into(),
            Round => round(number(0)?, number(1)?).into(),
            Fixed => grouped(number(0)?, number(1)? as usize).into(),
            NormalInverse => normal::quantile(number(0)?).into(),
            GammaInverse => {
                let ln_quantile = gamma::ln_quantile(number(1)?, normal::quantile(number(0)?));
                (libm::exp(ln_quantile) * number(2)?).into()
            }

            Sum => self.numbers(arguments)?.iter().sum::<f64>().into(),
            Product => {
                self.numbers(arguments)?.into_iter().reduce(|a, b| a * b).unwrap_or(0.0).into()
            }
            Median => stats::percentiles(&mut self.numbers(arguments)?, [0.5])[0].into(),
            GeometricMean => {
                let logs: Vec<f64> = self.numbers(arguments)?.into_iter().map(libm::log).collect();
                libm::exp(Some(stats::mean(&logs)).filter(|mean| mean.is_finite())?).into()
            }
            Small => {
                let (mut sample, rank) =
                    (self.numbers(arguments.get(..1)?)?, (number(1)? as usize).checked_sub(1)?);
                (rank < sample.len())
                    .then(|| *sample.select_nth_unstable_by(rank, f64::total_cmp).1)?
                    .into()
            }
            Rank => stats::rank(number(0)?, &self.numbers(arguments.get(1..)?)?).into(),
            Count => self.numbers(arguments)?.len().into(),
            Average => stats::mean(&self.numbers(arguments)?).into(),
            Max => self.numbers(arguments)?.into_iter().reduce(f64::max).unwrap_or(0.0).into(),
            Min => self.numbers(arguments)?.into_iter().reduce(f64::min).unwrap_or(0.0).into(),
            StandardDeviation => {
                let sample = self.numbers(arguments).filter(|sample| sample.len() > 1)?;
                stats::standard_deviation(&sample).into()
            }
            Percentile => {
                stats::percentiles(&mut self.numbers(arguments.get(..1)?)?, [number(1)?])[0].into()
            }
            Slope => line()?.slope.into(),
            RSquared => {
                (line()?.slope * self.line(arguments.get(1)?, arguments.first()?)?.slope).into()
            }
            Forecast => {
                let line = self.line(arguments.get(1)?, arguments.get(2)?)?;
                (line.intercept + line.slope * number(0)?).into()
            }
            Intercept => line()?.intercept.into(),
            ResidualSd => line()?.residual_sd?.into(),
            SumProduct => sum_product(arguments.iter().map(|array| self.array(array)))?.into(),

            CountFilled => self.values(range(0)?).filter(|v| **v != Value::Blank).count().into(),
            CountIf => {
                let meets = criterion(value(1)?);
                self.values(range(0)?).filter(|value| meets(value)).count().into()
            }
            Index => {
                let (span, position) = (range(0)?, (number(1)? as usize).checked_sub(1)?);
                self.value((position < span.count()).then(|| span.at(position))?).clone()
            }
            Match => {
                let sought = value(0)?;
                let mut orders = self.values(range(1)?).map(|value| compare(value, &sought));
                let found = if number(2)? == 0.0 {
                    orders.position(|order| order == Some(Ordering::Equal))?
                } else {
                    orders
                        .take_while(|order| *order != Some(Ordering::Greater))
                        .count()
                        .checked_sub(1)?
                };
                (found + 1).into()
            }
        })
    }
}

/// Excel's order: numbers, then text regardless of case, then truth values.
fn compare(left: &Value, right: &Value) -> Option<Ordering> {
    use Value::*;
    let lower = |text: &str| text.chars().flat_map(char::to_lowercase).collect::<String>();
    match (left, right) {
        (Error, _) | (_, Error) => None,
        (Text(_) | Blank, Text(_)) | (Text(_), Blank) => {
            Some(lower(&left.joined()?).cmp(&lower(&right.joined()?)))
        }
        (Number(_), Text(_) | Bool(_)) | (Text(_), Bool(_)) => Some(Ordering::Less),
        (Text(_) | Bool(_), Number(_)) | (Bool(_), Text(_)) => Some(Ordering::Greater),
        _ => left.operand()?.partial_cmp(&right.operand()?),
    }
}

fn apply(operator: Operator, left: &Value, right: &Value) -> Value {
    let arithmetic =
        |work: fn(f64, f64) -> f64| Some(work(left.operand()?, right.operand()?).into());
    let comparison = |holds: fn(Ordering) -> bool| compare(left, right).map(holds).map(Value::Bool);
    let result = match operator {
        Operator::Add => arithmetic(|a, b| a + b),
        Operator::Subtract => arithmetic(|a, b| a - b),
        Operator::Multiply => arithmetic(|a, b| a * b),
        Operator::Divide => arithmetic(|a, b| a / b),
        Operator::Power => {
            arithmetic(|a, b| if a == 0.0 && b == 0.0 { f64::NAN } else { libm::pow(a, b) })
        }
        Operator::Join => left.joined().zip(right.joined()).map(|(a, b)| (a + &b).into()),
        Operator::Equal => comparison(Ordering::is_eq),
        Operator::Unequal => comparison(Ordering::is_ne),
        Operator::Less => comparison(Ordering::is_lt),
        Operator::AtMost => comparison(Ordering::is_le),
        Operator::Greater => comparison(Ordering::is_gt),
        Operator::AtLeast => comparison(Ordering::is_ge),
    };
    result.unwrap_or(Value::Error)
}

/// The test that `COUNTIF` makes of a criterion: a value, or `<=`, `<` or `>` and a number.
fn criterion(criterion: Value) -> impl Fn(&Value) -> bool {
    let text = criterion.joined().unwrap_or_default();
    let bound = [("<=", Operator::AtMost), ("<", Operator::Less), (">", Operator::Greater)]
        .into_iter()
        .find_map(|(sign, operator)| Some((operator, text.strip_prefix(sign)?.parse().ok()?)));
    let (operator, against) =
        bound.map_or((Operator::Equal, criterion), |(operator, x)| (operator, Value::Number(x)));
    move |value| {
        std::mem::discriminant(value) == std::mem::discriminant(&against)
            && apply(operator, value, &against) == Value::Bool(true)
    }
}

/// `SUMPRODUCT`, in which whatever is not a number counts as zero.
fn sum_product(mut arrays: impl Iterator<Item = Vec<Value>>) -> Option<f64> {
    let numbers = |array: Vec<Value>| -> Option<Vec<f64>> {
        array.iter().map(|v| (*v != Value::Error).then(|| v.number().unwrap_or(0.0))).collect()
    };
    let mut products = numbers(arrays.next()?)?;
    for array in arrays {
        let factors = numbers(array).filter(|factors| factors.len() == products.len())?;
        products.iter_mut().zip(factors).for_each(|(product, factor)| *product *= factor);
    }
    Some(products.iter().sum())
}
