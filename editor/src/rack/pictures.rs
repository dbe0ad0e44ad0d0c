//! Sketches of what the simpler effects do.

use std::f32::consts::TAU;

use egui::{Align2, Color32, Painter, Rect, Stroke, pos2, vec2};
use unpan_engine::{DelaySettings, DelaySync, FirSettings, FirShape, ReverbSettings, SaturationSettings};

use super::graph;
use crate::live::Live;
use crate::theme;

/// The spectrum that the slot puts out.
pub fn output(painter: &Painter, rect: Rect, live: &Live, color: Color32) {
    graph::spectrum(painter, rect, &live.slot_spectrum, color);
    graph::caption(painter, rect, Align2::LEFT_TOP, "Output");
}

/// The bands that pass, over the spectrum.
pub fn fir(painter: &Painter, rect: Rect, fir: &FirSettings, live: &Live, color: Color32) {
    graph::spectrum(painter, rect, &live.slot_spectrum, theme::SOFT);
    let (low, high) = (fir.low_hz.min(fir.high_hz), fir.low_hz.max(fir.high_hz));
    let (edges, starts_open) = match fir.shape {
        FirShape::HighPass => (vec![fir.low_hz], false),
        FirShape::BandPass => (vec![low, high], false),
        FirShape::BandCut => (vec![low, high], true),
        _ => (vec![fir.high_hz], true),
    };
    let level = |is_open: bool| if is_open { rect.top() + 0.2 * rect.height() } else { rect.bottom() + 2.0 };
    let mut is_open = starts_open;
    let mut curve = vec![pos2(rect.left() - 2.0, level(is_open))];
    for x in edges.into_iter().map(|hz| graph::x_of(rect, hz)) {
        curve.extend([pos2(x - 1.0, level(is_open)), pos2(x + 1.0, level(!is_open))]);
        is_open = !is_open;
    }
    curve.push(pos2(rect.right() + 2.0, level(is_open)));
    graph::filled_curve(painter, curve, rect.bottom(), color);
}

/// A sine wave before and after the curve, at the same height.
pub fn saturation(painter: &Painter, rect: Rect, saturation: &SaturationSettings, color: Color32) {
    /// −12 dBFS.
    const LEVEL: f32 = 0.25;
    theme::well(painter, rect);
    let shaped = |sample: f32| saturation.shaped(LEVEL * sample);
    let y_of = |sample: f32| rect.center().y - 0.32 * rect.height() * sample;
    let sine = |across: f32| (2.0 * TAU * across).sin();
    painter.line(graph::trace(rect, |across| y_of(sine(across))), Stroke::new(1.0, theme::HOVERED));
    let curve = graph::trace(rect, |across| y_of(shaped(sine(across)) / shaped(-1.0).abs()));
    graph::filled_curve(painter, curve, rect.center().y, color);
    graph::caption(painter, rect, Align2::LEFT_TOP, "What it does to a sine at −12 dBFS");
}

/// The sound and its echoes: the first channel's above the line, the second's below.
pub fn delay(painter: &Painter, rect: Rect, delay: &DelaySettings, color: Color32) {
    const ECHOES: u8 = 8;
    theme::well(painter, rect);
    let plot = rect.shrink2(vec2(16.0, 24.0));
    painter.hline(plot.x_range(), painter.round_to_pixel_center(plot.center().y), (1.0, theme::OUTLINE));
    let spike = |echoes: f32, level: f32, color: Color32| {
        let foot =
            pos2((plot.left() + plot.width() * echoes / (f32::from(ECHOES) + 0.5)).round(), plot.center().y);
        painter.rect_filled(
            Rect::from_two_pos(foot - vec2(1.5, 0.0), foot + vec2(1.5, -level * plot.height() / 2.0)),
            1.0,
            color,
        );
    };
    // The tempo is the host's, so a synced delay is sketched as a quarter at 120 beats a minute.
    let time_ms = if delay.sync == DelaySync::Off { delay.time_ms } else { 500.0 };
    for (side, lag_ms) in [(1.0, (-delay.offset_ms).max(0.0)), (-1.0, delay.offset_ms.max(0.0))] {
        spike(0.0, side, theme::FAINT);
        for echo in 0..ECHOES {
            let level = (delay.feedback_percent / 100.0).powi(echo.into()).sqrt();
            let dullness = (1.0 - delay.damping_percent / 250.0).powi(echo.into()).max(0.25);
            spike(
                f32::from(echo + 1) + (lag_ms / time_ms).min(0.5),
                0.9 * side * level,
                color.gamma_multiply(dullness),
            );
        }
    }
    graph::caption(painter, rect, Align2::LEFT_TOP, "Echoes in the two channels");
}

/// How the lows and the highs of the tail die away.
pub fn reverb(painter: &Painter, rect: Rect, reverb: &ReverbSettings, color: Color32) {
    theme::well(painter, rect);
    let predelay = reverb.predelay_ms / 1000.0;
    let span = [1.0, 2.0, 4.0, 8.0, 16.0]
        .into_iter()
        .find(|span| *span > reverb.decay_seconds + predelay)
        .unwrap_or(24.0);
    let plot = Rect::from_min_max(rect.min + vec2(12.0, 26.0), rect.max - vec2(12.0, 20.0));
    let rise = 0.005 + 0.04 * reverb.size_percent / 100.0;
    for (decay, color) in
        [(1.0, color), (0.15 + 0.85 * reverb.brightness_percent / 100.0, color.gamma_multiply(0.5))]
    {
        let curve = graph::trace(plot, |across| {
            let time = (across * span - predelay).max(0.0);
            let fall = (1.0 - time / (decay * reverb.decay_seconds)).max(0.0);
            plot.bottom() - plot.height() * (1.0 - (-time / rise).exp()) * fall * fall
        });
        graph::filled_curve(painter, curve, plot.bottom(), color);
    }
    graph::caption(painter, rect, Align2::LEFT_TOP, "Tail of the lows and the highs");
    graph::caption(painter, rect, Align2::LEFT_BOTTOM, "0");
    graph::caption(painter, rect, Align2::RIGHT_BOTTOM, &format!("{span} s"));
}
