//! Small line drawings, which are sharp at any scale.

use std::f32::consts::PI;

use egui::{Color32, Painter, Pos2, Shape, Stroke, Vec2, vec2};

#[derive(Clone, Copy, PartialEq)]
pub enum Icon {
    Previous,
    Next,
    Down,
    Undo,
    Redo,
    Plus,
    Tick,
    Power,
    Microphone,
    NoMicrophone,
    Pencil,
    Bin,
    Enlarge,
    Clock,
    Minus,
    Close,
    SkipBack,
    SkipForward,
    Loop,
    Folder,
    Speaker,
    Screen,
    Export,
}

impl Icon {
    /// About 14 points wide.
    pub fn paint(self, painter: &Painter, center: Pos2, color: Color32) {
        let mirror = if matches!(self, Self::Next | Self::Redo | Self::SkipForward) {
            vec2(-1.0, 1.0)
        } else {
            Vec2::ONE
        };
        let stroke = |points: Vec<Vec2>| {
            painter.line(
                points.into_iter().map(|point| center + mirror * point).collect(),
                Stroke::new(1.5, color),
            );
        };
        let line = |points: &[[f32; 2]]| stroke(points.iter().map(Vec2::from).collect());
        match self {
            Self::Previous | Self::Next => line(&[[2.0, -4.5], [-2.5, 0.0], [2.0, 4.5]]),
            Self::Down => line(&[[-3.5, -1.5], [0.0, 2.0], [3.5, -1.5]]),
            Self::Undo | Self::Redo => {
                line(&[[-2.5, -5.5], [-5.5, -2.5], [-2.5, 0.5]]);
                stroke(
                    [vec![vec2(-5.0, -2.5)], arc([1.5, 1.25], 3.75, -0.5, 0.5), vec![vec2(-2.0, 5.0)]]
                        .concat(),
                );
            }
            Self::Plus => {
                [[[-5.0, 0.0], [5.0, 0.0]], [[0.0, -5.0], [0.0, 5.0]]].iter().for_each(|bar| line(bar))
            }
            Self::Tick => line(&[[-4.0, 0.0], [-1.0, 3.0], [4.0, -3.5]]),
            Self::Pencil => {
                line(&[[-4.5, 4.5], [-4.0, 1.5], [2.5, -5.0], [5.0, -2.5], [-1.5, 4.0], [-4.5, 4.5]])
            }
            Self::Bin => {
                line(&[[-5.0, -3.0], [5.0, -3.0]]);
                line(&[[-2.0, -5.25], [2.0, -5.25]]);
                line(&[[-3.5, -3.0], [-3.0, 5.0], [3.0, 5.0], [3.5, -3.0]]);
            }
            Self::Enlarge => {
                line(&[[0.5, -4.5], [4.5, -4.5], [4.5, -0.5]]);
                line(&[[-4.5, 0.5], [-4.5, 4.5], [-0.5, 4.5]]);
            }
            Self::Clock => {
                painter.circle_stroke(center, 5.5, (1.5, color));
                line(&[[0.0, -3.5], [0.0, 0.0], [2.5, 1.5]]);
            }
            Self::Minus => line(&[[-5.0, 0.0], [5.0, 0.0]]),
            Self::Close => {
                [[[-4.0, -4.0], [4.0, 4.0]], [[-4.0, 4.0], [4.0, -4.0]]].iter().for_each(|bar| line(bar))
            }
            Self::SkipBack | Self::SkipForward => {
                let corners =
                    [vec2(6.0, -6.0), vec2(6.0, 6.0), vec2(-4.0, 0.0)].map(|corner| center + mirror * corner);
                painter.add(Shape::convex_polygon(corners.to_vec(), color, Stroke::new(1.0, color)));
                line(&[[-5.5, -6.0], [-5.5, 6.0]]);
            }
            Self::Loop => {
                stroke(arc([0.0, 0.0], 5.25, 0.1, 1.8));
                line(&[[5.0, -6.5], [5.0, -2.25], [0.75, -2.25]]);
            }
            Self::Folder => line(&[
                [0.0, 5.0],
                [-6.0, 5.0],
                [-6.0, -5.0],
                [-2.0, -5.0],
                [0.0, -2.5],
                [6.0, -2.5],
                [6.0, 5.0],
                [0.0, 5.0],
            ]),
            Self::Speaker => {
                line(&[
                    [-6.0, 0.0],
                    [-6.0, -2.25],
                    [-3.5, -2.25],
                    [0.5, -5.5],
                    [0.5, 5.5],
                    [-3.5, 2.25],
                    [-6.0, 2.25],
                    [-6.0, 0.0],
                ]);
                stroke(arc([0.5, 0.0], 5.0, -0.25, 0.25));
            }
            Self::Screen => {
                line(&[[0.0, 2.5], [-6.0, 2.5], [-6.0, -5.0], [6.0, -5.0], [6.0, 2.5], [0.0, 2.5]]);
                line(&[[-3.0, 5.5], [3.0, 5.5]]);
            }
            Self::Export => {
                line(&[[0.0, -6.0], [0.0, 1.5]]);
                line(&[[-3.0, -1.25], [0.0, 1.75], [3.0, -1.25]]);
                line(&[[-5.5, 2.0], [-5.5, 5.5], [5.5, 5.5], [5.5, 2.0]]);
            }
            Self::Power => {
                stroke(arc([0.0, 0.5], 5.0, -0.3, 1.3));
                line(&[[0.0, -6.0], [0.0, 0.0]]);
            }
            Self::Microphone | Self::NoMicrophone => {
                painter.rect_filled(
                    egui::Rect::from_center_size(center - vec2(0.0, 2.5), vec2(5.0, 10.0)),
                    2.5,
                    color,
                );
                stroke(arc([0.0, 0.0], 5.0, 0.0, 1.0));
                line(&[[0.0, 5.0], [0.0, 8.0]]);
                if self == Self::NoMicrophone {
                    line(&[[-7.0, -7.0], [7.0, 7.0]]);
                }
            }
        }
    }
}

/// Clockwise, between two angles in half turns from the right.
fn arc(center: [f32; 2], radius: f32, from: f32, to: f32) -> Vec<Vec2> {
    let angle = |step: u8| PI * (from + (to - from) * f32::from(step) / 14.0);
    (0..=14).map(|step| Vec2::from(center) + radius * Vec2::angled(angle(step))).collect()
}
