//! What the page is told about an upload. Nothing of it is kept.

use std::collections::HashMap;
use std::path::Path;
use std::sync::{Arc, Mutex};

use base64::prelude::{BASE64_STANDARD, Engine};
use lossbook::{Error, Note, Options};
use serde_json::{Value, json};

use crate::cli::files;

const MOST_NOTES: usize = 200;

/// The share that is done of each run under way, by the name that the page gave it.
#[derive(Clone, Default)]
pub struct Progress(Arc<Mutex<HashMap<String, f64>>>);

impl Progress {
    /// `None` before the simulation starts, and after the run.
    pub fn share_done(&self, job: &str) -> Option<f64> {
        self.0.lock().ok()?.get(job).copied()
    }

    fn set(&self, job: &str, share: Option<f64>) {
        if let Ok(mut jobs) = self.0.lock() {
            match share {
                Some(share) => jobs.insert(job.to_owned(), share),
                None => jobs.remove(job),
            };
        }
    }
}

/// From a file and its query to the page's JSON.
pub type Answer = fn(&[u8], &[(String, String)], &Progress) -> Result<Value, Error>;

fn notes(notes: &[Note]) -> Value {
    let note = |note: &Note| json!({"where": note.place(), "message": note.message(), "code": note.code(), "severity": note.severity(), "choice": note.choice()});
    let more = (notes.len() > MOST_NOTES).then(
        || json!({"where": "", "message": format!("There are {} more.", notes.len() - MOST_NOTES), "code": "more-notices", "severity": notes[MOST_NOTES].severity()}),
    );
    notes.iter().take(MOST_NOTES).map(note).chain(more).collect()
}

/// Why an upload was refused.
pub fn errors(error: &Error) -> Value {
    match error {
        Error::Refused(found) => json!({"errors": notes(found)}),
        other => {
            json!({"errors": [{"where": "", "message": other.to_string(), "code": "fault", "severity": "action"}]})
        }
    }
}

fn values<'a>(parameters: &'a [(String, String)], key: &'a str) -> impl Iterator<Item = &'a str> {
    parameters.iter().filter(move |pair| pair.0 == key).map(|pair| pair.1.as_str())
}

/// The file's name, and its settings and corrections. A correction is a JSON list of a source's key, a heading and a value.
fn request(parameters: &[(String, String)]) -> Result<(&str, Options), Error> {
    let options = values(parameters, "set")
        .filter_map(|pair| pair.split_once('='))
        .fold(Options::new(), |options, (label, value)| options.set(label, value));
    let options = values(parameters, "correct").try_fold(options, |options, text| {
        let [key, heading, value]: [String; 3] = serde_json::from_str(text).unwrap_or_default();
        options.correct(&key, &heading, &value)
    })?;
    Ok((values(parameters, "name").next().unwrap_or("input"), options))
}

/// The sources of an input, also of one that is refused.
pub fn sources(
    bytes: &[u8],
    parameters: &[(String, String)],
    _: &Progress,
) -> Result<Value, Error> {
    let (name, options) = request(parameters)?;
    let sources = lossbook::sources(name, bytes, &options)?.to_json();
    Ok(json!({"sources": serde_json::from_str::<Value>(&sources).unwrap_or_default()}))
}

/// Runs an input. The workbook goes back within the answer.
pub fn run(
    bytes: &[u8],
    parameters: &[(String, String)],
    progress: &Progress,
) -> Result<Value, Error> {
    let (name, options) = request(parameters)?;
    let job = values(parameters, "job").next().unwrap_or_default();
    let (board, own) = (progress.clone(), job.to_owned());
    let finished =
        lossbook::run(name, bytes, &options.on_progress(move |share| board.set(&own, Some(share))))
            .and_then(|results| Ok((results.to_workbook()?, results)));
    progress.set(job, None);
    let (workbook, results) = finished?;
    Ok(json!({
        "recognised": results.recognised(),
        "results": serde_json::from_str::<Value>(&results.to_json()).unwrap_or_default(),
        "figures": results.main_figures(),
        "warnings": notes(&[workbook.warnings(), results.warnings()].concat()),
        "name": files::name(&files::results_path(Path::new(name))),
        "workbook": BASE64_STANDARD.encode(workbook.bytes()),
    }))
}

/// Verifies a results workbook.
pub fn verify(bytes: &[u8], _: &[(String, String)], _: &Progress) -> Result<Value, Error> {
    let verification = lossbook::verify(bytes, None)?;
    Ok(
        json!({"verdict": verification.verdict(), "differences": notes(verification.differences()), "remarks": notes(verification.remarks())}),
    )
}
