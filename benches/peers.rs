//! lossbook as a whole process, beside its peers. `docs/speed.md` says how to run it.

use std::ffi::OsString;
use std::hint::black_box;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use rayon::prelude::*;
use serde_json::Value;

const LANES: usize = 32;

fn output(command: &mut Command) -> Result<String> {
    let output = command.output().with_context(|| format!("cannot start {command:?}"))?;
    ensure!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    Ok(String::from_utf8(output.stdout)?)
}

fn command(input: &Path, arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_lossbook"));
    command
        .current_dir(env!("CARGO_TARGET_TMPDIR"))
        .arg(input)
        .args(["--quiet", "--force"])
        .args(arguments);
    command
}

/// The shortest of several runs, which is the least disturbed.
fn seconds(runs: usize, mut work: impl FnMut() -> Result<()>) -> Result<f64> {
    (0..runs).try_fold(f64::INFINITY, |best, _| {
        let start = Instant::now();
        work()?;
        Ok(best.min(start.elapsed().as_secs_f64()))
    })
}

fn ours(runs: usize, input: &Path, arguments: &[&str]) -> Result<f64> {
    seconds(runs, || output(&mut command(input, arguments)).map(drop))
}

/// A peer's own time and its mean result, which must be ours too, or the two are not doing the same work.
fn peer(script: &str, iterations: &str, our_mean: f64, within: f64) -> Result<f64> {
    let python = std::env::var_os("PYTHON").unwrap_or(OsString::from("python"));
    let printed = output(
        Command::new(python)
            .arg(Path::new(env!("CARGO_MANIFEST_DIR")).join("benches").join(script))
            .arg(iterations),
    )?;
    let numbers: Vec<f64> = printed.split_whitespace().map(str::parse).collect::<Result<_, _>>()?;
    ensure!(
        numbers.len() > 1 && (numbers[1] / our_mean - 1.0).abs() < within,
        "{script} printed {printed}, and our mean is {our_mean}"
    );
    Ok(numbers[0])
}

fn figure(input: &Path, arguments: &[&str], pointer: &str) -> Result<f64> {
    let results: Value =
        serde_json::from_str(&output(command(input, arguments).args(["--json", "-"]))?)?;
    results.pointer(pointer).and_then(Value::as_f64).context("the figure is missing")
}

/// Draws as many xoshiro256++ words as the published sheet needs for a batch, and does nothing with them.
#[inline(always)]
fn bits_alone(batch: u64) -> [u64; LANES] {
    let [mut a, mut b, mut c, mut d] = black_box([[batch + 1; LANES]; 4]);
    let mut sum = [0u64; LANES];
    // Three words for two claims, and four for a step.
    for _ in 0..1000 * 3 / 2 + 120 * 4 {
        for i in 0..LANES {
            sum[i] ^= a[i].wrapping_add(d[i]).rotate_left(23).wrapping_add(a[i]);
            let shifted = b[i] << 17;
            (c[i], d[i]) = (c[i] ^ a[i], d[i] ^ b[i]);
            (b[i], a[i]) = (b[i] ^ c[i], a[i] ^ d[i]);
            (c[i], d[i]) = (c[i] ^ shifted, d[i].rotate_left(45));
        }
    }
    sum
}

fn floor() -> Result<f64> {
    use fearless_simd::{Level, Simd, dispatch};
    seconds(5, || {
        (0..100_000 / LANES as u64).into_par_iter().for_each(|batch| {
            black_box(dispatch!(Level::new(), simd => simd.vectorize(#[inline(always)] || bits_alone(batch))));
        });
        Ok(())
    })
}

fn main() -> Result<()> {
    let reference = PathBuf::from(
        std::env::var_os("LOSSBOOK_REFERENCE_DIR")
            .context("set LOSSBOOK_REFERENCE_DIR to the public data")?,
    );
    let [sheet, genins, clrd] =
        ["inputs/range-model-input.xlsx", "data/genins.csv", "data/clrd.csv"]
            .map(|file| std::path::absolute(reference.join(file)));
    let (sheet, genins, clrd) = (sheet?, genins?, clrd?);
    let direct = |iterations| {
        ["--no-workbook", "--set", "Correlation Method=direct", "--iterations", iterations]
    };
    let beside = |work: &str, own: f64, name: &str, theirs: f64| {
        println!(
            "| {work} | {own:.3} s | {name}, {theirs:.2} s: {:.1} times as long |",
            theirs / own
        )
    };
    let alone = |work: &str, own: f64| println!("| {work} | {own:.3} s | |");

    println!("| Work | lossbook | Peer |\n|---|---|---|");
    let mean = figure(&sheet, &direct("100000"), "/range_model/runs/0/nominal/mean")?;
    beside(
        "Published sheet, direct correlation, 100,000 iterations",
        ours(7, &sheet, &direct("100000"))?,
        "numba",
        peer("range_model.py", "100000", mean, 1e-3)?,
    );
    alone("Its random bits alone", floor()?);
    alone("The same sheet, 1,000,000 iterations", ours(1, &sheet, &direct("1000000"))?);
    let mean = figure(&genins, &["--no-workbook"], "/segments/0/triangles/loss/bootstrap/mean")?;
    beside(
        "genins, all ranges, 10,000 iterations",
        ours(15, &genins, &["--no-workbook"])?,
        "chainladder's bootstrap",
        peer("bootstrap.py", "10000", mean, 0.03)?,
    );
    alone("Published sheet to its workbook", ours(9, &sheet, &["-o", "sheet.xlsx"])?);
    alone(
        "779 segments, all ranges, 10,000 iterations, with workbook",
        ours(1, &clrd, &["-o", "clrd.xlsx"])?,
    );
    Ok(())
}
