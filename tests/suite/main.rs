//! Tests through the public library and the real binary.
//!
//! Those that need LibreOffice, Chromium or the public data are marked ignored; `.ci/run` runs them.
#![allow(clippy::unwrap_used, clippy::expect_used, clippy::panic)]

mod architecture;
mod audit;
mod browser;
mod command;
mod drop;
mod excel;
mod forging;
mod input_sheet;
mod kept;
mod libreoffice;
mod limits;
mod pricing;
mod range_model;
mod range_workbook;
mod ranges;
mod reading;
mod record;
mod reserving;
mod reserving_workbook;
mod support;
