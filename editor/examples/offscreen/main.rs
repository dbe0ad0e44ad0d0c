//! Runs the editor with no display while sound plays through the engine, for a screenshot or a benchmark.

mod band;
mod canvas;
mod stand_in;

use std::error::Error;
use std::path::PathBuf;
use std::process::ExitCode;

use cpu_time::ThreadTime;
use egui::accesskit::{Action, ActionRequest, TreeId};
use egui::{ClippedPrimitive, Context, Event, PointerButton, Pos2, RawInput, Rect, Vec2, ViewportId};
use unpan_controls::Values;
use unpan_editor::{Layout, Memory, Part, Session, View, theme};

use canvas::{Canvas, Textures};
use stand_in::StandIn;

const USAGE: &str = "options: --out FILE.png | --bench
  --sound FILE.wav    stereo, 32-bit float (a synthesised band)
  --sidechain         feeds it something like speech
  --view NAME         full, remix, or stems, which is an app's part (full)
  --size WxH          in points (the view's default)
  --scale FACTOR      pixels a point (1)
  --set ID=VALUE      a parameter; can be repeated
  --click NAME        a control, by the name that a screen reader says; can be repeated
  --menu X,Y          a right-click there
  --point X,Y         where the pointer rests";

const LONGEST_SECONDS: f32 = 6.0;
/// A frame must be built in less CPU time than this.
const BUDGET_MS: f32 = 4.0;

type Outcome<T> = Result<T, Box<dyn Error>>;

struct Options {
    out: Option<PathBuf>,
    sound: Option<PathBuf>,
    layout: Layout,
    part: Option<Part>,
    size: Vec2,
    scale: f32,
    values: Values,
    clicks: Vec<String>,
    pointer: Option<Pos2>,
    menu: Option<Pos2>,
    has_sidechain: bool,
}

impl Options {
    /// A screenshot needs only the last frame, so it draws few.
    fn frame_seconds(&self) -> f32 {
        if self.out.is_some() { 1.0 / 12.0 } else { 1.0 / 60.0 }
    }
}

fn main() -> ExitCode {
    let outcome = options().and_then(run).inspect_err(|error| eprintln!("error: {error}"));
    if outcome.is_ok() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

fn options() -> Outcome<Options> {
    let (out, sound, values, clicks, pointer, menu, has_sidechain) = Default::default();
    let mut options = Options {
        out,
        sound,
        layout: Layout::Full,
        part: None,
        size: Vec2::ZERO,
        scale: 1.0,
        values,
        clicks,
        pointer,
        menu,
        has_sidechain,
    };
    let mut args = std::env::args().skip(1);
    while let Some(flag) = args.next() {
        if flag == "--bench" {
            options.out = None;
            continue;
        }
        if flag == "--sidechain" {
            options.has_sidechain = true;
            continue;
        }
        let value = args.next().unwrap_or_default();
        let bad = || format!("cannot use `{flag} {value}`\n\n{USAGE}");
        let number =
            |text: &str| text.parse().ok().filter(|number| (0.0..=4096.0).contains(number)).ok_or_else(bad);
        let halves = |joint: char| value.split_once(joint).ok_or_else(bad);
        let pair = |joint: char| halves(joint).and_then(|(x, y)| Ok(Vec2::new(number(x)?, number(y)?)));
        match flag.as_str() {
            "--out" => options.out = Some(value.into()),
            "--sound" => options.sound = Some(value.into()),
            "--size" => options.size = pair('x')?.max(Vec2::splat(300.0)),
            "--view" => {
                (options.layout, options.part) = match value.as_str() {
                    "full" => (Layout::Full, None),
                    "remix" => (Layout::Remix, None),
                    "stems" => (Layout::Remix, Some(Part::Stems)),
                    _ => return Err(bad().into()),
                }
            }
            "--scale" => options.scale = number(&value)?.clamp(0.5, 4.0),
            "--set" => halves('=').map(|(id, text)| options.values.set_text(id, text))??,
            "--click" => options.clicks.push(value),
            "--menu" => options.menu = Some(pair(',')?.to_pos2()),
            "--point" => options.pointer = Some(pair(',')?.to_pos2()),
            _ => return Err(bad().into()),
        }
    }
    if options.size == Vec2::ZERO {
        options.size = options.layout.default_size();
    }
    Ok(options)
}

/// The middle of the file, and its sample rate.
fn read_wav(path: &PathBuf) -> Outcome<([Vec<f32>; 2], f32)> {
    let named = |error: hound::Error| format!("{}: {error}", path.display());
    let mut reader = hound::WavReader::open(path).map_err(named)?;
    let (rate, channels) = (reader.spec().sample_rate as f32, usize::from(reader.spec().channels));
    let length = (LONGEST_SECONDS * rate) as u32;
    reader.seek(reader.duration().saturating_sub(length) / 2)?;
    let samples: Vec<f32> =
        reader.samples().take(channels * length as usize).collect::<Result<_, _>>().map_err(named)?;
    Ok((
        [0, 1].map(|side| samples.chunks_exact(channels).map(|frame| frame[side % channels]).collect()),
        rate,
    ))
}

fn run(options: Options) -> Outcome<()> {
    let ([mut left, mut right], rate) =
        options.sound.as_ref().map_or_else(|| Ok((band::play(), band::RATE)), read_wav)?;
    let mut plugin = StandIn::new(rate, options.values.clone());
    let mut screen = Screen::new(&plugin, &options);
    for name in &options.clicks {
        screen.click(name)?;
    }
    options.menu.inspect(|point| screen.right_click(*point));
    screen.events.extend(options.pointer.map(Event::PointerMoved));

    let block = (rate * options.frame_seconds()) as usize;
    let mut times_ms = Vec::new();
    let speech = band::speech(left.len(), rate);
    for ((left, right), speech) in
        left.chunks_mut(block).zip(right.chunks_mut(block)).zip(speech.chunks(block))
    {
        plugin.process(left, right, options.has_sidechain.then_some(speech));
        let start = ThreadTime::now();
        screen.frame();
        times_ms.push(1000.0 * start.elapsed().as_secs_f32());
    }

    match &options.out {
        Some(path) => {
            let canvas = Canvas::paint(options.size, options.scale, &screen.primitives, &screen.textures);
            canvas.save(path).map_err(|error| format!("{}: {error}", path.display()))?;
            println!("Wrote {}", path.display());
            Ok(())
        }
        None => report(times_ms),
    }
}

fn report(mut times_ms: Vec<f32>) -> Outcome<()> {
    times_ms.sort_by(f32::total_cmp);
    let quantile =
        |share: f32| times_ms.get((share * times_ms.len() as f32) as usize).ok_or("the sound is empty");
    let (median, slow) = (*quantile(0.5)?, *quantile(0.95)?);
    println!("{} frames: median {median:.2} ms, 95th percentile {slow:.2} ms", times_ms.len());
    if median < BUDGET_MS { Ok(()) } else { Err(format!("a frame takes over {BUDGET_MS} ms").into()) }
}

struct Screen {
    egui: Context,
    view: View,
    part: Option<Part>,
    input: RawInput,
    events: Vec<Event>,
    textures: Textures,
    primitives: Vec<ClippedPrimitive>,
}

impl Screen {
    fn new(plugin: &StandIn, options: &Options) -> Self {
        let egui = Context::default();
        View::set_up(&egui);
        let host = Box::new(plugin.parameters.clone());
        let view = View::new(
            host,
            plugin.feed.clone(),
            Memory::new(options.layout).into(),
            Session::default(),
            unpan_controls::user_preset_folder(),
        );
        let mut input = RawInput {
            screen_rect: Some(Rect::from_min_size(Pos2::ZERO, options.size)),
            predicted_dt: options.frame_seconds(),
            ..Default::default()
        };
        input.viewports.entry(ViewportId::ROOT).or_default().native_pixels_per_point = Some(options.scale);
        Self {
            egui,
            view,
            part: options.part,
            input,
            events: Vec::new(),
            textures: Textures::default(),
            primitives: Vec::new(),
        }
    }

    /// All that a real window does on the CPU: analysis, layout and triangles.
    fn frame(&mut self) -> Option<egui::accesskit::TreeUpdate> {
        *self.input.time.get_or_insert(0.0) += f64::from(self.input.predicted_dt);
        let input = RawInput { events: std::mem::take(&mut self.events), ..self.input.clone() };
        let mut output = self.egui.run_ui(input, |ui| match self.part {
            Some(part) => {
                ui.painter().rect_filled(ui.max_rect(), 0.0, theme::WINDOW);
                self.view.show_in(ui, ui.max_rect().shrink(8.0), part);
            }
            None => self.view.show(ui),
        });
        self.textures.update(&mut output.textures_delta);
        self.primitives = self.egui.tessellate(output.shapes, output.pixels_per_point);
        output.platform_output.accesskit_update
    }

    fn right_click(&mut self, pos: Pos2) {
        let button = |pressed| Event::PointerButton {
            pos,
            button: PointerButton::Secondary,
            pressed,
            modifiers: Default::default(),
        };
        for event in [Event::PointerMoved(pos), Event::PointerMoved(pos), button(true), button(false)] {
            self.events.push(event);
            self.frame();
        }
    }

    fn click(&mut self, name: &str) -> Outcome<()> {
        self.egui.enable_accesskit();
        let nodes = (0..3).filter_map(|_| self.frame()).last().map(|tree| tree.nodes).unwrap_or_default();
        self.egui.disable_accesskit();
        let found = nodes.iter().find(|(_, node)| node.label() == Some(name));
        let (target_node, _) = *found.ok_or_else(|| format!("no control is called {name:?}"))?;
        let request =
            ActionRequest { action: Action::Click, target_tree: TreeId::ROOT, target_node, data: None };
        self.events.push(Event::AccessKitActionRequest(request));
        Ok(())
    }
}
