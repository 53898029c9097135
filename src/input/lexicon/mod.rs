//! Every word that the reader knows, from one file of data, and titles read as phrases by them.

mod entries;
mod meaning;
mod words;

pub use entries::{pieces, word_means, word_value};
pub use meaning::Meaning;
pub use words::Words;
