//! The About tab: what made the workbook, from what, by which methods, and within which limits.

use super::{Rank, new_tab};
use crate::error::{Note, Severity};
use crate::record::Record;
use crate::sheet::{Book, Format, Tab};
use crate::study::settings::{FORMAT_VERSION, Key};
use crate::study::{Outcome, Study};

const MOST_LISTED: usize = 2000;

const RANGE_METHODS: &[(&str, &str)] = &[
    (
        "Range model",
        "Every claim is drawn, inflated to its settlement and discounted back. D'Arcy, Au and \
         Zhang, \"Property-Liability Insurance Loss Reserve Ranges Based on Economic Value\", \
         Casualty Actuarial Society, 2008.",
    ),
    (
        "Interest",
        "Two-factor Hull-White: a short rate that follows a long rate, which follows its mean.",
    ),
    (
        "Inflation",
        "Ornstein-Uhlenbeck general inflation, turned into claim cost inflation by a regression, \
         after Masterson's claim cost index.",
    ),
    (
        "Fixed claim model",
        "D'Arcy and Gorvett: a claim's cost is fixed bit by bit while it is open, and inflation \
         reaches only the rest.",
    ),
];

const RANGE_LIMITS: &[(&str, &str)] = &[
    (
        "Parameters",
        "The range model takes its parameters as known. Its range leaves out the risk that they, \
         or the model, are wrong.",
    ),
    (
        "Claims",
        "Claims are independent of each other, and a claim's size is independent of when it \
         settles. There is no reinsurance, policy limit or unreported claim.",
    ),
    ("Economic value", "It is discounted at the simulated short rate, and has no risk margin."),
];

const RESERVING_METHODS: &[(&str, &str)] = &[
    (
        "Ultimates",
        "Chain ladder, expected loss, Bornhuetter-Ferguson, Benktander, Cape Cod, frequency and \
         severity, and case development, as in Friedland, \"Estimating Unpaid Claims Using Basic \
         Techniques\", 2010.",
    ),
    (
        "Claims practice",
        "Berquist and Sherman (1977); Rosenberg and Halpert's review of Stergiou, for the trend \
         test and the second adequacy adjustment.",
    ),
    (
        "Inflation in triangles",
        "The inflation-adjusted chain ladder, and Taylor's separation method (1977).",
    ),
    (
        "Standard ranges",
        "Mack (1993, 1999); Merz and Wüthrich (2008) for one year; the over-dispersed Poisson \
         bootstrap of England and Verrall (2002).",
    ),
    (
        "Nominal and economic ranges",
        "The bootstrap, centred on the selected estimate, then inflated and discounted along the \
         simulated paths of D'Arcy, Au and Zhang (2008).",
    ),
    (
        "Calibrated range",
        "Student's t around the selected estimate, with a scale fitted to the later outcomes of \
         349 US company-lines of accident years 1988 to 1997 (CAS Loss Reserving Database, Meyers \
         and Shi).",
    ),
    (
        "Diagnostics",
        "Mack's tests (1994) for calendar-year effects and for correlated factors. Hindsight \
         follows Shatoff.",
    ),
];

const RESERVING_LIMITS: &[(&str, &str)] = &[
    (
        "Judgement",
        "The default selections are mechanical. They know nothing of large claims or of changes \
         in the book, the law or reinsurance, and are no actuarial opinion.",
    ),
    (
        "Calibration",
        "It was tested on yearly ten-year triangles of one country and one decade, line by line, \
         and on payments up to the tenth year. The tail, the total over segments and the 99.5% \
         percentile are untested.",
    ),
    (
        "Present value",
        "Payments fall in the middle of their period, and are discounted at the simulated short \
         rate with no risk margin.",
    ),
    (
        "Tail",
        "Unless Tail is set, nothing is added for development after the triangle's last age, \
         beyond the case reserves that are open there.",
    ),
];

const RATE_METHODS: &[(&str, &str)] = &[(
    "Rate indication",
    "The parallelogram method, exponential trends, and the expense formulas of Rosenberg and \
     Halpert's review of Stergiou.",
)];
const RATE_LIMITS: &[(&str, &str)] = &[(
    "Rates",
    "Policies are taken to be written evenly. There is no premium trend, catastrophe load or \
     capping of large losses. The investment offset ignores tax.",
)];
const ULAE_METHODS: &[(&str, &str)] = &[(
    "ULAE",
    "Paid to paid; Kittel's ratio; the adjustment in Bill's review of Kittel; and a projection of \
     the work still to do.",
)];
const ULAE_LIMITS: &[(&str, &str)] = &[(
    "ULAE",
    "Where incurred losses come from triangles, a calendar year's are its accident year's \
     selected ultimate. ULAE is not in the loss reserve or its range.",
)];
const RATING_METHODS: &[(&str, &str)] = &[(
    "Loss rating",
    "Ferguson's formulas for the lag of a loss-rated premium, and a layer's trended burning cost.",
)];
const CYCLE_METHODS: &[(&str, &str)] = &[(
    "Inflation cycle",
    "Shatoff's model of a company that reserves and prices from its own past. It is an \
     illustration, and does not draw on the triangles.",
)];

fn valuation(study: &Study) -> String {
    let mut dated =
        study.triangles.segments.iter().map(|segment| &segment.axes).filter(|axes| axes.is_dated);
    match dated.next() {
        Some(axes) if dated.all(|other| other.valuation == axes.valuation) => {
            format!("The end of {}", axes.name_of_valuation(axes.valuation))
        }
        Some(_) => "It differs by segment: see the Data tabs.".into(),
        None => "The input names none. It is the date of the latest figures, and time 0.".into(),
    }
}

fn part<A: AsRef<str>, B: AsRef<str>>(tab: &mut Tab, heading: &str, lines: &[(A, B)]) {
    if lines.is_empty() {
        return;
    }
    let top = tab.bottom() + 1;
    tab.heading((top, 0), heading);
    for (row, (name, text)) in (top + 1..).zip(lines) {
        tab.label((row, 0), name.as_ref());
        tab.label((row, 1), text.as_ref());
    }
}

/// Writes the tab.
pub fn write(book: &mut Book, outcome: &Outcome) {
    let mut tab = new_tab(
        book,
        Rank::About,
        "About",
        "What made this workbook, from what, and how to read it.",
    );
    tab.widen(1, 120.0);
    let study = &outcome.study;
    let facts = [
        ("Program", format!("lossbook {}", Record::THIS_RELEASE)),
        ("Format version", FORMAT_VERSION.to_string()),
        ("Input file", study.history.input.name.clone()),
        ("SHA-256 of the input", study.history.input.sha256.clone()),
        ("Seed", study.settings.value(Key::Seed).to_string()),
        ("Valuation date", valuation(study)),
        ("Units", format!("Amounts are in {}. Rates are yearly.", study.units())),
        (
            "Basis",
            "As in the input, whether gross or net of reinsurance and with or without expenses. A \
             reserve or nominal value is the sum of future payments; economic value is their \
             present value."
                .into(),
        ),
    ];
    part(&mut tab, "This run", &facts);
    write_origin(&mut tab, study);
    let models = [
        (outcome.reserves.is_some(), RESERVING_METHODS, RESERVING_LIMITS),
        (outcome.range_model.is_some(), RANGE_METHODS, RANGE_LIMITS),
        (outcome.pricing.ratemaking.is_some(), RATE_METHODS, RATE_LIMITS),
        (outcome.pricing.ulae.is_some(), ULAE_METHODS, ULAE_LIMITS),
        (outcome.pricing.loss_rating.is_some(), RATING_METHODS, &[]),
        (outcome.pricing.cycle.is_some(), CYCLE_METHODS, &[]),
    ];
    let ran = || models.iter().filter(|model| model.0);
    part(&mut tab, "Methods", &ran().flat_map(|model| model.1).copied().collect::<Vec<_>>());
    part(&mut tab, "Limitations", &ran().flat_map(|model| model.2).copied().collect::<Vec<_>>());
    write_colour_key(&mut tab);
    let with = |severity| {
        outcome.warnings.iter().filter(move |note| note.severity() == severity).collect()
    };
    let lists: [(&str, Vec<&Note>); 4] = [
        ("Notices that need action", with(Severity::Action)),
        ("Cautions", with(Severity::Caution)),
        ("Notes", with(Severity::Note)),
        ("Passed over in the input", study.triangles.passed_over.iter().collect()),
    ];
    for (heading, notes) in lists {
        part(
            &mut tab,
            heading,
            &at_most(notes.iter().map(|note| (note.place().to_owned(), note.message().to_owned()))),
        );
    }
}

/// The first lines of a list, with a count of the rest.
fn at_most(lines: impl ExactSizeIterator<Item = (String, String)>) -> Vec<(String, String)> {
    let rest = lines.len().saturating_sub(MOST_LISTED);
    let more = (rest > 0)
        .then(|| (String::new(), format!("There are {rest} more. The Record tab has them all.")));
    lines.take(MOST_LISTED).chain(more).collect()
}

/// The files that the data was first read from, and each cell that was edited since.
fn write_origin(tab: &mut Tab, study: &Study) {
    let history = &study.history;
    if history.runs_before == 0 {
        return;
    }
    let files = history.sources.iter().flat_map(|file| {
        [
            ("First read from".to_owned(), file.name.clone()),
            ("Its SHA-256".to_owned(), file.sha256.clone()),
        ]
    });
    let edits = history.edits.iter().map(|edit| {
        let segment = &study.triangles.segments[edit.segment];
        (
            format!("Edited in {}", edit.workbook),
            format!("{}: {}.", segment.name, edit.describe(segment)),
        )
    });
    part(tab, "Where the data came from", &files.chain(at_most(edits)).collect::<Vec<_>>());
}

fn write_colour_key(tab: &mut Tab) {
    let top = tab.bottom() + 1;
    tab.heading((top, 0), "Colour key");
    tab.input((top + 1, 0), "Blue", Format::Text);
    tab.formula((top + 2, 0), "Black", Format::Text);
    tab.simulated((top + 3, 0), "Grey", Format::Text);
    tab.formula((top + 4, 0), "Shaded", Format::Text.shaded());
    let meanings = [
        "An input. Change it, and every formula follows.",
        "A formula. Trace Precedents, on Excel's Formulas ribbon, leads back to the inputs.",
        "A value from the program: a random draw, a simulated result, or a figure to check \
         against. It changes only in a new run.",
        "A projection.",
    ];
    for (row, meaning) in (top + 1..).zip(meanings) {
        tab.label((row, 1), meaning);
    }
}
