//! Why a request is turned down.

use std::fmt::Display;

use serde::Serialize;

use crate::error::Error;

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Ground {
    Forbidden,
    Missing,
    Invalid,
    /// Another tab has changed something since the request's page was drawn.
    Stale,
    /// The file has changed on disk since it was read.
    Changed,
}

#[derive(Debug, Serialize)]
pub struct Refusal {
    pub ground: Ground,
    pub message: String,
}

pub type Verdict<T> = Result<T, Refusal>;

impl Ground {
    pub fn because(self, message: impl Display) -> Refusal {
        Refusal { ground: self, message: message.to_string() }
    }

    pub fn status(self) -> u16 {
        match self {
            Self::Invalid => 400,
            Self::Forbidden => 403,
            Self::Missing => 404,
            Self::Stale | Self::Changed => 409,
        }
    }
}

pub fn invalid(message: impl Display) -> Refusal {
    Ground::Invalid.because(message)
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        invalid(error)
    }
}
