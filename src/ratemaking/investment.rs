//! Investment income: what the delay between premium and payments is worth.

use super::indication::Expenses;

/// The rates that are shown, as differences from the one that is set.
pub const STEPS: [f64; 5] = [-0.02, -0.01, 0.0, 0.01, 0.02];

/// The offset at one rate of interest.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Offset {
    pub rate: f64,
    /// Premium less expenses and losses at their expected ratio, in present value, as a share of premium.
    pub margin: f64,
    /// The rate change at which that is zero.
    pub change: f64,
}

impl Offset {
    /// Expenses are paid at the start. `payments` are the time and share of each loss payment.
    pub fn at(
        rate: f64,
        payments: &[(f64, f64)],
        premium_delay: f64,
        expenses: &Expenses,
        loss_ratio: f64,
    ) -> Self {
        let today = |years: f64| libm::pow(1.0 + rate, -years);
        let (premium, losses) = (
            today(premium_delay),
            payments.iter().map(|(years, share)| share * today(*years)).sum::<f64>(),
        );
        let all_expenses = expenses.fixed + expenses.variable;
        Self {
            rate,
            margin: premium - all_expenses - (1.0 - all_expenses) * losses,
            change: (loss_ratio * losses + expenses.fixed * expenses.fixed_trend)
                / (premium - expenses.variable).max(1e-9)
                - 1.0,
        }
    }
}
