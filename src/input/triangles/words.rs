//! What a title or a column heading says: the measure, the basis and the subject.
//!
//! Each list has English, French, German and Spanish words, in lower case and without accents.
//! A `*` stands for any letters, as German joins its words.

use crate::study::field::unaccented;
use crate::triangle::Measure;

const PAID: &str = "paid pd payment* paye payes payee payees paiement* reglement* regle regles reg *zahlung* *zahlt* pagad* pago pagos cumpaid";
const REPORTED: &str = "reported rptd declare* gemeldet* reportad* declarad*";
const INCURRED: &str =
    "incurred incur incd charge charges encouru* *aufwand* *aufwendung* incurrid*";
const CASE: &str = "case outstanding os oslr rbns sap psap suspens payer pendiente* einzel*";
const RESERVES: &str = "reserve reserves provision provisions provisiones reserva reservas *ruckstellung* *reserven schadenreserve";
const BULK: &str = "bulk ibnr";
const COUNT: &str = "count counts cnt number numbers num nbr nombre nombres nb *anzahl numero cantidad ouverture* opened";
const CLOSED: &str =
    "closed closure* settled clos cloture* ferme* fermeture* *geschlossen* cerrad*";
const OPEN: &str = "open outstanding pending ouverts offen* abiert*";
const CUMULATIVE: &str = "cum cumul* cummul* accumul* kumul* acumul* todate itd";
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
pub const OVERLAPPING: &str = "total totals all combined summary consolidated overall aggregate gross net ceded brut gesamt* tous toutes todos ensemble which largest recoveries";
pub const ORIGIN: &str = "accident* acc ay origin* origen underwriting uw uwy uy occurrence occurence ocurrencia survenance souscription *anfall* schadenjahr \
    schadendatum zeichnung* policy cohort inception dol";
pub const DEVELOPMENT: &str = "dev devel* lag age ages delay delai maturity duration abwicklung* entwicklung* desarrollo retardo dy";
pub const PERIOD: &str =
    "year* yr annee* *jahr ano period* date* quarter* month* fecha datum exercice";
pub const TOTAL: &str = "total* sum subtotal* summe zwischensumme gesamt";
/// Words in the header or footer of a printed page.
pub const PAGE: &str = "page seite pagina continued cont suite";
/// Words that say nothing about which business a triangle is of.
const STOCK: &str = "triangle* triangul* tri *dreieck* loss losses claim claims sinistre* siniestro* schaden data donnees daten datos sheet feuil* tabelle hoja \
    table input year* annee* jahr* ano anos month* mois quarter* period* amount* montant* value* in of the by and as at to on for de des du la le les et en a der die \
    und los las del y non no not date end thousand* million* usd eur gbp omitted s k m connus runoff run off valuation calendar bilan row labels column sum including excluding with without page continued";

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
        if let Some(at) = words
            .array_windows()
            .position(|[number, of, what]| number == "number" && of == "of" && is_in(PERIOD, what))
        {
            words.remove(at);
        }
        // "To Date" on its own heads dates.
        if let Some(at) =
            words.windows(2).position(|found| found == ["to", "date"]).filter(|_| words.len() > 2)
        {
            words.splice(at..at + 2, ["todate".to_owned()]);
        }
        let counts_claims = |(before, after): (&str, &str)| {
            let (before, after) =
                (before.trim_end().to_lowercase(), after.trim_start().to_lowercase());
            after.starts_with("of ")
                || after.starts_with("claim")
                || after.is_empty() && before.ends_with("claims")
        };
        words.extend(text.split_once('#').is_some_and(counts_claims).then(|| "count".into()));
        words.extend(text.trim().eq_ignore_ascii_case("claim #").then(|| "no".into()));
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

    /// Whether each of them is in one of some lists.
    pub fn are_all(&self, lists: &[&str]) -> bool {
        self.0.iter().all(|word| lists.iter().any(|list| is_in(list, word)))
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
            || self.has_pair(CLOSED, "with without") && !self.has("amount* paid cost*")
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

    /// The same for a heading in a table of claims, where a bare reserve is that of the open ones.
    pub fn measure_in_table(&self) -> Option<Measure> {
        let neutral = "loss losses claim claims closing ending end at of period net gross balance amount change changes movement movements 000 k usd eur gbp";
        let is_case = self.has(RESERVES)
            && !self.has("schwankung*")
            && self.are_all(&[RESERVES, INCREMENTAL, neutral]);
        self.measure().or(is_case.then_some(Measure::Case))
    }

    /// Which side of reinsurance it names, by a word of English.
    pub fn reinsurance(&self) -> Option<&'static str> {
        let sides = [
            ("net", "net nets nette* netto* neto*"),
            ("gross", "gross direct brut bruts brute* brutto* bruto*"),
            ("ceded", "ceded cede* cedid*"),
        ];
        sides.into_iter().find(|(_, list)| self.has(list)).map(|side| side.0)
    }

    /// Whether it names something other than plain amounts.
    pub fn is_derived(&self) -> bool {
        [RATIO, COMPLETED, WORKING].iter().any(|list| self.has(list))
    }

    /// Whether it speaks of reserves, which may be the measure or only what the workbook is about.
    pub fn speaks_of_reserves(&self) -> bool {
        self.has(RESERVES) || self.has("unpaid")
    }

    /// Whether it says that amounts include IBNR, as the 10-K's incurred claims do.
    pub fn includes_ibnr(&self) -> bool {
        self.has(BULK) && !self.has("excl* ex without hors sans ohne sin net")
            || self.has(INCURRED) && self.has_pair("allocated", "claim*")
    }

    /// Whether changes are its subject, as in "Change in case reserves" or "Reserve change", and not a remark.
    fn is_of_changes(&self) -> bool {
        let is_change = |word: &String| is_in("change changes variation* veranderung*", word);
        self.has(RESERVES)
            && !self.has("study analysis review")
            && (self.0.first().is_some_and(is_change)
                || self.0.len() < 4 && self.0.last().is_some_and(is_change))
    }

    /// Whether it says cumulative (true) or incremental (false).
    pub fn says_cumulative(&self) -> Option<bool> {
        let is_denied = self.has_pair("non no not nicht", CUMULATIVE);
        match (
            self.has(CUMULATIVE) && !is_denied,
            self.has(INCREMENTAL) || is_denied || self.is_of_changes(),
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
    let is_sentence = kept.len() > 6 || text.ends_with('.') && pieces(text).count() > 12;
    if is_sentence || kept.iter().all(|piece| piece.bytes().all(|byte| byte.is_ascii_digit())) {
        String::new()
    } else {
        kept.join(" ")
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
            ("# of claims reported", Some(ReportedCount)),
            ("Claims closed with payment", Some(ClosedCount)),
            ("Table #1: paid to date", Some(Paid)),
            ("RBNS", Some(Case)),
            ("Paid and incurred triangles", None),
            ("Years in Which Losses Were Incurred", None),
        ];
        for (title, measure) in cases {
            assert_eq!(Words::of(title).measure(), measure, "{title}");
        }
    }

    #[test]
    fn bases_and_subjects() {
        assert_eq!(
            ["Paiements non cumulés", "Acumulado", "Paid"]
                .map(|text| Words::of(text).says_cumulative()),
            [Some(false), Some(true), None]
        );
        assert_eq!(
            ["Motor paid losses (cumulative)", "Sheet1", "Paid triangle"].map(subject),
            ["Motor", "", ""]
        );
    }
}
