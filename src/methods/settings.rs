//! A method together with the values of its parameters.

use std::ops::RangeInclusive;

use itertools::Itertools;

use super::{METHODS, Method, Mode, Model};
use crate::error::{Error, Result};

pub struct Parameter {
    pub name: &'static str,
    pub default: f64,
    pub range: RangeInclusive<f64>,
    pub meaning: &'static str,
}

#[derive(Clone)]
pub struct Settings {
    pub method: &'static Method,
    pub model: Model,
    values: Vec<(&'static str, f64)>,
}

impl Settings {
    /// The method of this name with its defaults. It must be of the mode, if one is given.
    pub fn of(name: &str, mode: Option<Mode>) -> Result<Self> {
        let fits = |method: &&Method| mode.is_none_or(|mode| method.mode() == mode);
        let choices = || METHODS.iter().filter(fits).map(|method| method.name).join(", ");
        match METHODS.iter().find(|method| method.name.eq_ignore_ascii_case(name)) {
            Some(method) if fits(&method) => Ok(Self { method, model: Model::default(), values: Vec::new() }),
            Some(method) => {
                let mode = method.mode().name();
                Err(Error::input(format_args!(
                    "`{name}` is a {mode} method; this command takes {}",
                    choices()
                )))
            }
            None => Err(Error::input(format_args!("unknown method `{name}`; expected one of {}", choices()))),
        }
    }

    pub fn set(&mut self, name: &str, value: f64) -> Result<()> {
        let Method { name: method, parameters, .. } = self.method;
        let Some(parameter) = parameters.iter().find(|parameter| parameter.name.eq_ignore_ascii_case(name))
        else {
            let known = if parameters.is_empty() {
                "none".into()
            } else {
                parameters.iter().map(|p| p.name).join(", ")
            };
            return Err(Error::input(format_args!("`{method}` has no parameter `{name}`; it has {known}")));
        };
        if !parameter.range.contains(&value) {
            let (least, most) = (parameter.range.start(), parameter.range.end());
            return Err(Error::input(format_args!("expected {least} to {most} for `{name}`, found {value}")));
        }
        self.values.push((parameter.name, value));
        Ok(())
    }

    pub fn get(&self, parameter: &Parameter) -> f64 {
        self.values
            .iter()
            .rfind(|&&(name, _)| name == parameter.name)
            .map_or(parameter.default, |&(_, value)| value)
    }

    /// What differs from the defaults, as `name=value` words.
    pub fn changes(&self) -> String {
        let changed =
            self.method.parameters.iter().filter(|parameter| self.get(parameter) != parameter.default);
        let model =
            (self.model != Model::default()).then(|| format!("model={:?}", self.model).to_lowercase());
        changed.map(|parameter| format!("{}={}", parameter.name, self.get(parameter))).chain(model).join(" ")
    }
}
