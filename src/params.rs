//! The parameter table as host parameters.

use std::collections::BTreeMap;
use std::sync::Arc;

use nice_plug::prelude::{
    BoolParam, FloatParam, FloatRange, IntParam, IntRange, Param as _, ParamPtr, Params, RemoteControlsPage,
};
use unpan_controls::{Kind, Param, Range, Values, params};
use unpan_editor::Memory;
use unpan_engine::Settings;

use crate::changes::Changes;
use crate::selection::{Row, Selection};
use crate::state::{self, typed};

/// One plugin instance's parameters, shared by the host, the editor and the audio thread.
pub struct UnpanParams {
    /// In the host's order.
    rows: Box<[Row]>,
    /// In the order of [`params`], for those that the plugin offers.
    controls: Box<[Option<Control>]>,
    /// For the rest.
    fixed: Values,
    changes: Arc<Changes>,
    pub editor: Arc<Memory>,
}

impl UnpanParams {
    pub fn new(selection: Selection) -> Self {
        let (rows, changes) = (selection.rows(), Arc::new(Changes::new(params().len())));
        let mut controls: Box<[_]> = params().iter().map(|_| None).collect();
        rows.iter().for_each(|row| controls[row.param.index] = Some(Control::new(row, &changes)));
        let editor = Arc::new(Memory::new(selection.layout()));
        Self { rows: rows.into(), controls, fixed: selection.fixed_values(), changes, editor }
    }

    pub fn rows(&self) -> &[Row] {
        &self.rows
    }

    /// What a `GuiContext` takes to change `param`, if it is offered. Its normalized values are those of
    /// [`Param::normalize`].
    pub fn ptr(&self, param: &Param) -> Option<ParamPtr> {
        Some(match self.controls[param.index].as_ref()? {
            Control::Number(control) => control.as_ptr(),
            Control::Switch(control) => control.as_ptr(),
            Control::Choice(control) => control.as_ptr(),
        })
    }

    /// The value that is set and saved, without the host's modulation.
    pub fn value(&self, param: &Param) -> f32 {
        param.constrain(match &self.controls[param.index] {
            Some(Control::Number(control)) => control.unmodulated_plain_value(),
            Some(Control::Switch(control)) => control.unmodulated_plain_value().into(),
            Some(Control::Choice(control)) => control.unmodulated_plain_value() as f32,
            None => self.fixed.get(param),
        })
    }

    /// The value that is heard, with the host's modulation.
    fn modulated_value(&self, param: &Param) -> f32 {
        match &self.controls[param.index] {
            Some(Control::Number(control)) => control.value(),
            Some(Control::Switch(control)) => control.value().into(),
            Some(Control::Choice(control)) => control.value() as f32,
            None => self.fixed.get(param),
        }
    }

    /// What [`Self::update`] starts from.
    pub fn first_settings(&self) -> Settings {
        self.fixed.settings()
    }

    /// Writes what moved since the last call to `settings`, and says whether anything did.
    #[inline]
    pub fn update(&self, settings: &mut Settings) -> bool {
        self.changes.drain(|index| {
            let param = &params()[index];
            param.apply(settings, self.modulated_value(param));
        })
    }

    pub fn add_to_page(&self, param: &Param, page: &mut impl RemoteControlsPage) {
        match &self.controls[param.index] {
            Some(Control::Number(control)) => page.add_param(control),
            Some(Control::Switch(control)) => page.add_param(control),
            Some(Control::Choice(control)) => page.add_param(control),
            None => page.add_spacer(),
        }
    }
}

// SAFETY: the pointers lead into `controls`, which is never moved, resized or freed while `self` lives.
unsafe impl Params for UnpanParams {
    fn param_map(&self) -> Vec<(String, ParamPtr, String)> {
        let entry = |row: &Row| Some((row.param.id.clone(), self.ptr(row.param)?, row.group.to_owned()));
        self.rows.iter().filter_map(entry).collect()
    }

    fn serialize_fields(&self) -> BTreeMap<String, String> {
        self.editor.save().chain([state::format_field()]).collect()
    }

    fn deserialize_fields(&self, fields: &BTreeMap<String, String>) {
        // No fields at all is another plugin's state, which changes nothing.
        if !fields.is_empty() {
            self.editor.load(fields);
        }
    }
}

enum Control {
    Number(FloatParam),
    Switch(BoolParam),
    Choice(IntParam),
}

/// What all three kinds of host parameter are given. They share these methods but no trait.
macro_rules! connect {
    ($control:expr, $param:expr, $changes:expr) => {{
        let (changes, index) = (Arc::clone($changes), $param.index);
        let control = $control.with_callback(Arc::new(move |_| changes.mark(index)));
        if $param.automatable { control } else { control.non_automatable() }
    }};
}

impl Control {
    fn new(Row { param, name, .. }: &Row, changes: &Arc<Changes>) -> Self {
        match &param.kind {
            Kind::Number(range) => Self::Number(connect!(number(param, name, range), param, changes)),
            Kind::Switch => Self::Switch(connect!(switch(param, name), param, changes)),
            Kind::Choice(_) => Self::Choice(connect!(choice(param, name), param, changes)),
        }
    }
}

fn number(param: &'static Param, name: &str, range: &Range) -> FloatParam {
    let travel = FloatRange::Skewed { min: range.min, max: range.max, factor: range.skew };
    // VST3 hosts get the number and its unit apart.
    let unit = range.unit.suffix();
    FloatParam::new(name, param.default, travel)
        .with_unit(unit)
        .with_value_to_string(Arc::new(move |value| param.format(value).trim_end_matches(unit).to_owned()))
        .with_string_to_value(Arc::new(|text| typed(param, text)))
}

fn switch(param: &'static Param, name: &str) -> BoolParam {
    let control = BoolParam::new(name, param.default > 0.5)
        .with_value_to_string(Arc::new(|on| param.format(on.into())))
        .with_string_to_value(Arc::new(|text| Some(typed(param, text)? > 0.5)));
    if param.id == "bypass" { control.make_bypass() } else { control }
}

fn choice(param: &'static Param, name: &str) -> IntParam {
    let indices = IntRange::Linear { min: 0, max: param.bounds().1 as i32 };
    IntParam::new(name, param.default as i32, indices)
        .with_value_to_string(Arc::new(|index| param.format(index as f32)))
        .with_string_to_value(Arc::new(|text| Some(typed(param, text)? as i32)))
}
