//! Who is let in: this server's own pages, with the token of its link.

use oxhttp::model::HeaderMap;
use oxhttp::model::header::{HOST, ORIGIN};

use super::refusal::{Ground, Verdict};

pub struct Guard {
    pub port: u16,
    pub token: String,
}

/// 128 bits from a generator that is fit for secrets.
pub fn secret() -> String {
    format!("{:032x}", rand::random::<u128>())
}

impl Guard {
    /// Another Host is a foreign name that was made to point here, and another Origin is a foreign page.
    pub fn check_sender(&self, headers: &HeaderMap) -> Verdict<()> {
        let is_ours = |host: &str| {
            let (name, port) = host.split_once(':').unwrap_or((host, "80"));
            ["127.0.0.1", "localhost"].contains(&name) && port == self.port.to_string()
        };
        let host = headers.get(HOST).and_then(|host| host.to_str().ok()).filter(|host| is_ours(host));
        match host {
            Some(host)
                if headers.get_all(ORIGIN).iter().all(|origin| *origin == format!("http://{host}")) =>
            {
                Ok(())
            }
            _ => Err(Ground::Forbidden.because("This server answers only its own pages, at 127.0.0.1.")),
        }
    }

    pub fn check_token(&self, token: &str) -> Verdict<()> {
        // The time that it takes does not tell how much of a guess was right.
        let differences = token.bytes().zip(self.token.bytes()).fold(0, |found, (a, b)| found | (a ^ b));
        match token.len() == self.token.len() && differences == 0 {
            true => Ok(()),
            false => Err(Ground::Forbidden.because(
                "This link is not valid. Open the one that `wardplan serve` printed when it last started.",
            )),
        }
    }
}
