//! A value for every parameter.

use std::fmt;

use unpan_engine::Settings;

use crate::{BadValue, Param, UnknownId, find, params};

/// A value for every parameter, each within its range.
#[derive(Clone, Debug, PartialEq)]
pub struct Values(Vec<f32>);

impl Default for Values {
    fn default() -> Self {
        Self::from_fn(|param| param.default)
    }
}

impl Values {
    pub fn from_fn(mut value_of: impl FnMut(&'static Param) -> f32) -> Self {
        Self(params().iter().map(|param| param.constrain(value_of(param))).collect())
    }

    pub fn get(&self, param: &Param) -> f32 {
        self.0[param.index]
    }

    pub fn set(&mut self, param: &Param, value: f32) {
        self.0[param.index] = param.constrain(value);
    }

    /// Sets a parameter from what a person typed.
    pub fn set_text(&mut self, id: &str, text: &str) -> Result<(), SettingError> {
        let param = find(id).map_err(SettingError::UnknownId)?;
        self.set(param, param.parse(text).map_err(SettingError::BadValue)?);
        Ok(())
    }

    /// The parameters that are not at their default, with their values.
    pub fn changed(&self) -> impl Iterator<Item = (&'static Param, f32)> {
        params().iter().map(|param| (param, self.get(param))).filter(|(param, value)| *value != param.default)
    }

    pub fn settings(&self) -> Settings {
        let mut settings = Settings::default();
        for (param, value) in self.changed() {
            param.apply(&mut settings, value);
        }
        settings
    }
}

/// Why an id and a value were refused.
#[derive(Clone, Debug, PartialEq)]
pub enum SettingError {
    UnknownId(UnknownId),
    BadValue(BadValue),
}

impl fmt::Display for SettingError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::UnknownId(error) => error.fmt(f),
            Self::BadValue(error) => error.fmt(f),
        }
    }
}

impl std::error::Error for SettingError {}
