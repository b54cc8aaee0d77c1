//! The roster in a browser: a server on this computer alone, with its pages inside the program.
//!
//! All state is here. The page sends what was typed and draws what comes back, so it knows no rule.
//!
//! ```text
//! http -> guard -> routes -> session -> desk -> form -> description -> compile
//!                                  |        +-> questions -> planning      (on a task's thread)
//!                                  |        +-> origin, drafts             (the disk)
//!                                  +-> contest -> stages                   (an INRC-II instance)
//! ```

mod assets;
mod board;
mod calendars;
mod contest;
mod desk;
mod drafts;
mod edit;
mod form;
mod guard;
mod http;
mod origin;
mod questions;
mod references;
mod refusal;
mod routes;
mod scoring;
mod session;
mod task;

pub use http::Server;
pub use session::Session;
