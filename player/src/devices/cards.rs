//! WASAPI, Core Audio, and ALSA where no sound server runs, all through cpal.

use anyhow::{Context, Result, bail};
use cpal::traits::{DeviceTrait, HostTrait, StreamTrait};
use cpal::{
    BufferSize, ErrorKind, FromSample, SampleFormat, SizedSample, StreamConfig, SupportedBufferSize,
    SupportedStreamConfig,
};

use super::{Device, Fault, Stream, Survey, System};
use crate::playback::{Inlet, Outlet, Ports};

pub struct Cards;

/// Calls `$build` for the type of sample that `$format` names.
macro_rules! in_format {
    ($format:expr, $build:ident $arguments:tt) => {
        match $format {
            SampleFormat::F32 => $build::<f32> $arguments,
            SampleFormat::I32 => $build::<i32> $arguments,
            SampleFormat::I24 => $build::<cpal::I24> $arguments,
            SampleFormat::I16 => $build::<i16> $arguments,
            SampleFormat::U8 => $build::<u8> $arguments,
            other => bail!("its samples are {other}"),
        }
    };
}

impl System for Cards {
    fn is_quick(&self) -> bool {
        false
    }

    fn survey(&mut self) -> Result<Survey> {
        let host = cpal::default_host();
        Ok(Survey {
            outputs: host.output_devices()?.filter_map(described).collect(),
            inputs: Some(host.input_devices()?.filter_map(described).collect()),
            default: host.default_output_device().and_then(described),
        })
    }

    fn play(&mut self, output: &Device, is_live: bool, ports: &Ports) -> Result<Stream> {
        // Opened as the default, it follows when the user changes that.
        let default = cpal::default_host().default_output_device();
        let default = default.filter(|device| device.id().is_ok_and(|id| id.to_string() == output.id));
        let device = default.map_or_else(|| by_id(&output.id), Ok)?;
        let (supported, fault) = (device.default_output_config()?, Fault::default());
        let config = with_buffer(&supported, if is_live { 0.01 } else { 0.03 });
        let outlet = ports.output(config.sample_rate);
        started(
            in_format!(supported.sample_format(), build_output(&device, config, outlet, fault.clone()))?,
            config,
            fault,
        )
    }

    fn listen(&mut self, input: Option<&str>, _rate: u32, ports: &Ports) -> Result<Option<Stream>> {
        // The default is a microphone, which would howl.
        let Some(device) = input.and_then(|id| by_id(id).ok()) else { return Ok(None) };
        let (supported, fault) = (device.default_input_config()?, Fault::default());
        let config = with_buffer(&supported, 0.01);
        let inlet = ports.input(config.sample_rate);
        started(
            in_format!(supported.sample_format(), build_input(&device, config, inlet, fault.clone()))?,
            config,
            fault,
        )
        .map(Some)
    }
}

fn described(device: cpal::Device) -> Option<Device> {
    let id = device.id().ok()?.to_string();
    (id != "alsa:null").then_some(Device { id, name: device.description().ok()?.name().to_owned() })
}

fn by_id(id: &str) -> Result<cpal::Device> {
    cpal::default_host().device_by_id(&id.parse()?).context("it is not there")
}

fn with_buffer(supported: &SupportedStreamConfig, seconds: f32) -> StreamConfig {
    let frames = (seconds * supported.sample_rate() as f32) as u32;
    let buffer_size = match *supported.buffer_size() {
        SupportedBufferSize::Range { min, max } if (min..=max).contains(&frames) => BufferSize::Fixed(frames),
        _ => BufferSize::Default,
    };
    StreamConfig { buffer_size, ..supported.config() }
}

fn started(stream: cpal::Stream, config: StreamConfig, fault: Fault) -> Result<Stream> {
    stream.play()?;
    Ok(Stream { rate: config.sample_rate, fault, _flow: Box::new(stream) })
}

fn on_error(fault: Fault) -> impl FnMut(cpal::Error) + Send {
    move |error| {
        if !matches!(error.kind(), ErrorKind::Xrun | ErrorKind::DeviceChanged | ErrorKind::RealtimeDenied) {
            fault.get_or_init(|| error.to_string());
        }
    }
}

fn build_output<T: SizedSample + FromSample<f32>>(
    device: &cpal::Device,
    config: StreamConfig,
    mut outlet: Outlet,
    fault: Fault,
) -> Result<cpal::Stream, cpal::Error> {
    let channels = usize::from(config.channels).max(1);
    let fill = move |samples: &mut [T], _: &_| {
        for frame in samples.chunks_exact_mut(channels) {
            let [left, right] = outlet.pull();
            let pair = if channels == 1 { [0.5 * (left + right); 2] } else { [left, right] };
            frame.fill(T::EQUILIBRIUM);
            // Exactly 1 would wrap round in 24 bits.
            let highest = if T::FORMAT.is_float() { f32::MAX } else { 1.0 - f32::EPSILON };
            frame
                .iter_mut()
                .zip(pair)
                .for_each(|(sample, value)| *sample = T::from_sample(value.clamp(-highest, highest)));
        }
    };
    device.build_output_stream(config, fill, on_error(fault), None)
}

fn build_input<T: SizedSample>(
    device: &cpal::Device,
    config: StreamConfig,
    mut inlet: Inlet,
    fault: Fault,
) -> Result<cpal::Stream, cpal::Error>
where
    f32: FromSample<T>,
{
    let channels = usize::from(config.channels).max(1);
    let take = move |samples: &[T], _: &_| {
        inlet.push(
            samples
                .chunks_exact(channels)
                .map(|frame| [0, 1.min(channels - 1)].map(|i| frame[i].to_sample())),
        );
    };
    device.build_input_stream(config, take, on_error(fault), None)
}
