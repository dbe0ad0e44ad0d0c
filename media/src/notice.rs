//! What the user should be told of work that goes on all the same.

use std::fmt::{self, Display};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Level {
    Warning,
    /// It needs no action.
    Note,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Notice {
    pub level: Level,
    /// Mostly a file's name.
    pub subject: String,
    pub text: String,
}

impl Notice {
    pub fn warning(subject: impl Display, text: impl Display) -> Self {
        Self { level: Level::Warning, subject: subject.to_string(), text: text.to_string() }
    }

    pub fn note(subject: impl Display, text: impl Display) -> Self {
        Self { level: Level::Note, ..Self::warning(subject, text) }
    }
}

impl Display for Notice {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}: {}", self.subject, self.text)
    }
}
