//! What a title or a column heading says: the measure, the basis, the units and the subject.
//!
//! Each list has English, French, German and Spanish words, in lower case and without accents.
//! A `*` stands for any letters, as German joins its words.

use crate::study::field::unaccented;
use crate::triangle::Measure;

const PAID: &str = "paid pd payment* paye payes payee payees paiement* reglement* regle regles reg *zahlung* *zahlt* pagad* pago pagos cumpaid";
const REPORTED: &str = "reported rptd declare* gemeldet* reportad* declarad*";
const INCURRED: &str =
    "incurred incur incd charge charges encouru* *aufwand* *aufwendung* incurrid*";
const CASE: &str = "case outstanding os oslr sap psap suspens payer pendiente* einzel*";
const RESERVES: &str = "reserve reserves provision provisions provisiones reserva reservas *ruckstellung* *reserven schadenreserve";
const BULK: &str = "bulk ibnr";
const COUNT: &str = "count counts cnt number numbers num nbr nombre nombres nb *anzahl numero cantidad ouverture* opened";
const CLOSED: &str =
    "closed closure* settled clos cloture* ferme* fermeture* *geschlossen* cerrad*";
const OPEN: &str = "open outstanding pending ouverts offen* abiert*";
const CUMULATIVE: &str = "cum cumul* cummul* accumul* kumul* acumul*";
const INCREMENTAL: &str =
    "incr increment* decumul* inkrement* zuwach* desacumul* noncumul* movement movements";
pub const PREMIUM: &str = "premium* prem prime primes prima primas *pramie* *beitrag* ep nep gep";
pub const EXPOSURE: &str = "exposure exposures exposition exposicion";
/// Words for ratios. Over large amounts they are only the subject of the page.
pub const RATIO: &str = "factor* facteur* *faktor* ldf* cdf* ata link ratio* rate rates taux cadence* coef* frequen* percent* pct pattern log ln weight*";
/// Words for a triangle whose future has been filled in. Its past is still data.
pub const COMPLETED: &str = "project* completed complete estimated estime* ultimate* ultime*";
/// Words that mark a triangle or a column as worked out from the data.
pub const WORKING: &str = "residu* fitted expected predict* average* avg mean moyen* promedio severit* adjusted restated trended ajuste* sigma variance \
    bootstrap* simul* pseudo posted difference diff error target deflat* discount* actualis* boni mali redundanc* deficienc*";
/// Words that mark a segment as overlapping others.
pub const OVERLAPPING: &str = "total totals all combined summary consolidated overall aggregate gross net ceded brut gesamt* tous toutes todos ensemble";
pub const ORIGIN: &str = "accident* acc ay origin* origen underwriting uw uwy uy occurrence occurence ocurrencia survenance souscription *anfall* schadenjahr \
    schadendatum zeichnung* policy cohort inception dol";
pub const DEVELOPMENT: &str = "dev devel* lag age ages delay delai maturity duration abwicklung* entwicklung* desarrollo retardo dy";
/// Words that say nothing about which business a triangle is of.
const STOCK: &str = "triangle* triangul* tri *dreieck* loss losses claim claims sinistre* siniestro* schaden data donnees daten datos sheet feuil* tabelle hoja \
    table input year* annee* jahr* ano anos month* mois quarter* period* amount* montant* value* in of the by and as at to on for de des du la le les et en a der die \
    und los las del y non no not date end thousand* million* usd eur gbp omitted s k m connus runoff run off valuation calendar bilan row labels column sum including excluding";

/// A text as its words.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Words(Vec<String>);

fn matches(pattern: &str, word: &str) -> bool {
    match (pattern.strip_prefix('*'), pattern.strip_suffix('*')) {
        (Some(_), Some(_)) => word.contains(pattern.trim_matches('*')),
        (Some(end), None) => word.ends_with(end),
        (None, Some(start)) => word.starts_with(start),
        (None, None) => word == pattern,
    }
}

fn is_in(list: &str, word: &str) -> bool {
    list.split_ascii_whitespace().any(|pattern| matches(pattern, word))
}

/// Splits text at punctuation, between letters and digits, and where a capital follows a small letter.
pub fn pieces(text: &str) -> impl Iterator<Item = &str> {
    let mut rest = text;
    std::iter::from_fn(move || {
        rest = rest.trim_start_matches(|c: char| !c.is_alphanumeric());
        let ends = |(before, (_, c)): &(char, (usize, char))| {
            !c.is_alphanumeric()
                || before.is_numeric() != c.is_numeric()
                || before.is_lowercase() && c.is_uppercase()
        };
        let end = rest
            .chars()
            .zip(rest.char_indices().skip(1))
            .find(ends)
            .map_or(rest.len(), |(_, (at, _))| at);
        let (piece, after) = rest.split_at(end);
        rest = after;
        (!piece.is_empty()).then_some(piece)
    })
}

fn lowered(piece: &str) -> String {
    piece.chars().flat_map(char::to_lowercase).map(unaccented).collect()
}

impl Words {
    /// The first words of a text.
    pub fn of(text: &str) -> Self {
        let mut words: Vec<String> = pieces(text).take(60).map(lowered).collect();
        // "Years in which losses were incurred" and "reported at year end" name no measure.
        for pair in [
            ["were", "incurred"],
            ["reported", "at"],
            ["incurred", "but"],
            ["not", "reported"],
            ["case", "study"],
        ] {
            if let Some(at) = words.windows(2).position(|found| found == pair) {
                words.drain(at..at + 2);
            }
        }
        Self(words)
    }

    /// The words themselves.
    pub fn all(&self) -> &[String] {
        &self.0
    }

    /// Whether any of them is in a list.
    pub fn has(&self, list: &str) -> bool {
        self.0.iter().any(|word| is_in(list, word))
    }

    /// Whether a word of one list is directly followed by one of another.
    pub fn has_pair(&self, first: &str, second: &str) -> bool {
        self.0.windows(2).any(|pair| is_in(first, &pair[0]) && is_in(second, &pair[1]))
    }

    /// The measure that it names. One that names two names none.
    pub fn measure(&self) -> Option<Measure> {
        let [paid, reported, incurred, case] =
            [PAID, REPORTED, INCURRED, CASE].map(|list| self.has(list));
        if self.has(COUNT)
            || self.has_pair("no", "of")
            || self.has(CLOSED) && !self.has("amount* loss* paid payment* cost*")
        {
            return Some(match (self.has(CLOSED) || paid, self.has(OPEN)) {
                (true, _) => Measure::ClosedCount,
                (false, true) => Measure::OpenCount,
                (false, false) => Measure::ReportedCount,
            });
        }
        match (paid, reported, incurred) {
            // "Charges (paiements + provisions)" only spells out what incurred is.
            (true, _, true) if case || self.has(RESERVES) => Some(Measure::Incurred),
            (true, false, false)
                if case && !self.has("payer") || self.has_pair("plus and et und y", RESERVES) =>
            {
                Some(Measure::Reported)
            }
            (true, false, false) => Some(Measure::Paid),
            (true, ..) => None,
            (_, true, _) if !self.includes_ibnr() => Some(Measure::Reported),
            (_, true, _) | (_, _, true) => Some(Measure::Incurred),
            _ if self.has(BULK) => Some(Measure::Bulk),
            _ => (case || self.has_pair("o", "s")).then_some(Measure::Case),
        }
    }

    /// Whether it names something other than plain amounts.
    pub fn is_derived(&self) -> bool {
        [RATIO, COMPLETED, WORKING].iter().any(|list| self.has(list))
    }

    /// Whether it speaks of reserves, which may be the measure or only what the workbook is about.
    pub fn speaks_of_reserves(&self) -> bool {
        self.has(RESERVES)
    }

    /// Whether it says that amounts include IBNR, as the 10-K's incurred claims do.
    pub fn includes_ibnr(&self) -> bool {
        self.has(BULK) && !self.has("excl* ex without hors sans ohne sin net")
            || self.has(INCURRED) && self.has_pair("allocated", "claim*")
    }

    /// Whether it says cumulative (true) or incremental (false).
    pub fn says_cumulative(&self) -> Option<bool> {
        let is_denied = self.has_pair("non no not nicht", CUMULATIVE);
        match (
            self.has(CUMULATIVE) && !is_denied || self.has_pair("to", "date"),
            self.has(INCREMENTAL) || is_denied,
        ) {
            (true, false) => Some(true),
            (false, true) => Some(false),
            _ => None,
        }
    }
}

/// What is left of a text when measures and stock words are taken out: the business that it is about.
pub fn subject(text: &str) -> String {
    let lists = [
        STOCK,
        PAID,
        REPORTED,
        INCURRED,
        CASE,
        RESERVES,
        BULK,
        COUNT,
        CLOSED,
        OPEN,
        CUMULATIVE,
        INCREMENTAL,
        ORIGIN,
        DEVELOPMENT,
        PREMIUM,
        EXPOSURE,
        "earned acquises",
    ];
    let unbracketed = text.split('(').next().unwrap_or_default();
    let is_kept = |piece: &&str| {
        !(piece.len() > 2 && piece.bytes().all(|byte| byte.is_ascii_digit())
            || lists.iter().any(|list| is_in(list, &lowered(piece))))
    };
    let kept: Vec<&str> = pieces(unbracketed).take(60).filter(is_kept).collect();
    // A sentence is an instruction, and a bare number is that of a sheet.
    if kept.len() > 6 || kept.iter().all(|piece| piece.bytes().all(|byte| byte.is_ascii_digit())) {
        String::new()
    } else {
        kept.join(" ")
    }
}

/// The units that a text states, such as `$000`.
pub fn units(text: &str) -> Option<String> {
    let (words, currency) =
        (Words::of(text), ["$", "€", "£"].into_iter().find(|sign| text.contains(sign)));
    let letter = |letters: &str| {
        currency.is_some() && words.has(letters) || words.has_pair("eur usd gbp chf", letters)
    };
    if words.has("thousand* millier* tausend* miles teur keur")
        || words.has("000") && !text.contains(",000")
        || letter("k")
    {
        Some(currency.map_or("thousands".into(), |sign| format!("{sign}000")))
    } else if words.has("million* millon* mio meur") || letter("m mm mn") {
        Some(currency.map_or("millions".into(), |sign| format!("{sign} millions")))
    } else {
        None
    }
}

/// A part of Schedule P, from a title such as "PART 3C - COMMERCIAL AUTO".
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Part {
    pub number: u8,
    /// The line's letter, with its section where it has several; "summary" for the summary.
    pub line: String,
    pub name: String,
    /// Of Part 5: which count it is.
    section: u8,
}

impl Part {
    /// `None` unless the text names a part and a line.
    pub fn of(text: &str) -> Option<Self> {
        let words = Words::of(text);
        let rest = &words.0[words.0.iter().position(|word| word == "part")? + 1..];
        let number: u8 = rest.first()?.parse().ok().filter(|number| (1..=7).contains(number))?;
        let letter =
            rest.get(1).filter(|word| word.len() == 1 || *word == "summary").map(String::as_str);
        let mut line = letter.or(words.has("schedule").then_some(""))?.to_owned();
        let after_section =
            rest.iter().position(|word| word == "section").map_or(&[][..], |at| &rest[at + 1..]);
        let section = after_section.first().and_then(|digit| digit.parse().ok()).unwrap_or(0);
        // A line with two sections has them as 1 and 2 in Parts 1 to 4, and as A and B in Part 5.
        match (number, after_section.get(1).map(String::as_str)) {
            (5, Some("a")) => line.push('1'),
            (5, Some("b")) => line.push('2'),
            (1..=4, _) if section > 0 => line.push_str(&section.to_string()),
            _ => {}
        }
        let is_name = |piece: &&str| {
            !Words::of(piece).has("schedule part section")
                && piece.chars().filter(|c| c.is_alphabetic()).count() > 3
        };
        let name: Vec<&str> = text
            .split(['–', '—', ':'])
            .flat_map(|piece| piece.split(" - "))
            .map(str::trim)
            .filter(is_name)
            .collect();
        Some(Self { number, line, name: name.join(" "), section })
    }

    /// Its measure, or why it is not used.
    pub fn measure(&self, subtitle: Option<Measure>) -> Result<Measure, &'static str> {
        match (self.number, self.section) {
            (2, _) => Ok(Measure::Incurred),
            (3, _) => Ok(Measure::Paid),
            (4, _) => Ok(Measure::Bulk),
            (5, 2) => Ok(Measure::OpenCount),
            (5, 3) => Ok(Measure::ReportedCount),
            (5, 0) if subtitle.is_some_and(|measure| measure != Measure::ClosedCount) => {
                subtitle.ok_or("")
            }
            (5, _) => Err(
                "it counts only the claims closed with payment; closed claims are taken as reported less outstanding",
            ),
            _ => Err("this part of Schedule P holds no losses"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn measures_in_four_languages() {
        use Measure::*;
        let cases = [
            ("CumPaidLoss_F2", Some(Paid)),
            ("Sinistres Réglés", Some(Paid)),
            ("Kumulierte Schadenzahlungen", Some(Paid)),
            ("Siniestros pagados", Some(Paid)),
            ("CUMULATIVE PAID NET LOSSES REPORTED AT YEAR END", Some(Paid)),
            ("Case Reported Loss Development", Some(Reported)),
            ("Paid + case reserves", Some(Reported)),
            ("Charges cumulées (paiements + provisions)", Some(Incurred)),
            ("Schadenaufwand", Some(Incurred)),
            ("Sinistres à payer", Some(Case)),
            ("BulkLoss", Some(Bulk)),
            ("Triangle des ouvertures", Some(ReportedCount)),
            ("Number of claims outstanding", Some(OpenCount)),
            ("Closed Claim Counts", Some(ClosedCount)),
            ("Paid and incurred triangles", None),
            ("Years in Which Losses Were Incurred", None),
        ];
        for (title, measure) in cases {
            assert_eq!(Words::of(title).measure(), measure, "{title}");
        }
    }

    #[test]
    fn bases_units_subjects_and_parts() {
        assert_eq!(
            ["Paiements non cumulés", "Acumulado", "Paid"]
                .map(|text| Words::of(text).says_cumulative()),
            [Some(false), Some(true), None]
        );
        assert_eq!(
            ["($000 OMITTED)", "in EUR million", "limit $250,000"].map(units),
            [Some("$000".into()), Some("millions".into()), None]
        );
        assert_eq!(
            ["Motor paid losses (cumulative)", "Sheet1", "Paid triangle"].map(subject),
            ["Motor", "", ""]
        );
        let part =
            Part::of("SCHEDULE P - PART 3F - SECTION 2 - MEDICAL LIABILITY - CLAIMS-MADE").unwrap();
        assert_eq!(
            (part.number, part.line.as_str(), part.name.as_str()),
            (3, "f2", "MEDICAL LIABILITY CLAIMS-MADE")
        );
    }
}
