//! What goes into a reader, and what comes out.

use serde::{Deserialize, Serialize};

use super::Assumed;
use crate::case::Case;

/// A file's name and content.
#[derive(Clone, Debug)]
pub(crate) struct InputFile {
    pub name: String,
    pub bytes: Vec<u8>,
}

impl InputFile {
    /// In lower case; empty if there is none.
    pub fn extension(&self) -> String {
        self.name.rsplit_once('.').map_or_else(String::new, |(_, extension)| extension.to_lowercase())
    }

    /// The name without folders or extension.
    pub fn stem(&self) -> &str {
        let name = self.name.rsplit(['/', '\\']).next().unwrap_or_default();
        name.rsplit_once('.').map_or(name, |(stem, _)| stem)
    }
}

/// A valid case, and an account of how it differs from its files.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Import {
    pub case: Case,
    /// The format's name, such as "MATPOWER".
    pub format: String,
    pub notes: Vec<Note>,
    /// The assumptions that filled something in.
    pub assumed: Vec<Assumed>,
}

/// Something that was left out, changed or guessed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Note {
    /// Whether the results may differ from what the file's author meant.
    pub warning: bool,
    pub text: String,
}
