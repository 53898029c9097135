//! What can go wrong, and where: notices with their codes and cells, and the error that gathers them.

mod code;
mod findings;
mod note;

pub(crate) use code::Code;
pub use code::Severity;
pub use findings::Error;
pub(crate) use findings::Findings;
pub use note::Note;
pub(crate) use note::{some_of, some_origins};
