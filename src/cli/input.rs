//! The case that a command works on.

use std::path::PathBuf;

use clap::Args;

use crate::case::{Case, Problem, Problems};

#[derive(Args)]
pub(super) struct Input {
    /// A case file
    file: PathBuf,
}

impl Input {
    pub fn open(&self) -> Result<Case, Problems> {
        let text = std::fs::read_to_string(&self.file)
            .map_err(|error| Problem::in_file(self.file.display(), format!("cannot be read: {error}")))?;
        let case = Case::from_json(&text)?;
        case.validate_loop().map(|()| case)
    }
}
