//! The audio ports in CLAP, and the layouts that a host can choose from.

use std::ffi::c_char;
use std::sync::atomic::Ordering::Relaxed;

use clap_sys::audio_buffer::clap_audio_buffer;
use clap_sys::ext::audio_ports::*;
use clap_sys::ext::audio_ports_config::{clap_audio_ports_config, clap_plugin_audio_ports_config};
use clap_sys::id::{CLAP_INVALID_ID, clap_id};
use clap_sys::plugin::clap_plugin;
use clap_sys::process::clap_process;

use super::Layer;
use crate::hosting::wiring::Bus;
use crate::hosting::{INPUTS, MAX_OUTPUTS, Wiring, write_name};

/// Each layout's name, and the channels of its main input and of each output. The first is the default, and a
/// layout's place is its id. The sidechain is stereo in all.
const LAYOUTS: [(&str, u32, u32); 3] = [("Stereo", 2, 2), ("Mono", 1, 1), ("Mono to Stereo", 1, 2)];
/// Users' projects store these.
const INPUT_IDS: [clap_id; INPUTS.len()] = [0, 5];
const OUTPUT_IDS: [clap_id; MAX_OUTPUTS] = [1, 2, 3, 4, 6];

pub static PORTS: clap_plugin_audio_ports =
    clap_plugin_audio_ports { count: Some(count_ports), get: Some(describe_port) };

pub static CONFIGS: clap_plugin_audio_ports_config = clap_plugin_audio_ports_config {
    count: Some(count_layouts),
    get: Some(describe_layout),
    select: Some(select_layout),
};

/// # Safety
/// `block` is the host's, and its process call outlasts the result.
#[inline]
pub unsafe fn wiring(block: &clap_process) -> Wiring {
    // SAFETY: the counts are the host's own.
    unsafe {
        for port in 0..if block.audio_outputs.is_null() { 0 } else { block.audio_outputs_count } {
            (*block.audio_outputs.add(port as usize)).constant_mask = 0;
        }
        let inputs = given(block.audio_inputs, block.audio_inputs_count);
        Wiring::new(
            inputs,
            given(block.audio_outputs, block.audio_outputs_count),
            block.frames_count as usize,
        )
    }
}

/// # Safety
/// `first` is null, or leads to `count` ports.
unsafe fn given<const N: usize>(first: *const clap_audio_buffer, count: u32) -> [Bus; N] {
    std::array::from_fn(|index| {
        if first.is_null() || index >= count as usize {
            return Bus::default();
        }
        // SAFETY: the index is within the count.
        unsafe { Bus::new((*first.add(index)).data32, (*first.add(index)).channel_count as usize) }
    })
}

fn port_type(channels: u32) -> *const c_char {
    if channels == 1 { CLAP_PORT_MONO } else { CLAP_PORT_STEREO }.as_ptr()
}

// SAFETY, for all that follows: CLAP has the host pass the plugin that it was given, and a place for each answer.
unsafe extern "C" fn count_ports(plugin: *const clap_plugin, is_input: bool) -> u32 {
    (unsafe { Layer::of(plugin) }.port_names)(is_input).len() as u32
}

unsafe extern "C" fn describe_port(
    plugin: *const clap_plugin,
    index: u32,
    is_input: bool,
    place: *mut clap_audio_port_info,
) -> bool {
    let (layer, index) = (unsafe { Layer::of(plugin) }, index as usize);
    let Some(&name) = (layer.port_names)(is_input).get(index).filter(|_| !place.is_null()) else {
        return false;
    };
    let (_, input, output) = LAYOUTS[layer.layout.load(Relaxed)];
    let (id, channel_count, counterpart) = match is_input {
        true => (INPUT_IDS[index], if index == 0 { input } else { 2 }, OUTPUT_IDS[0]),
        false => (OUTPUT_IDS[index], output, INPUT_IDS[0]),
    };
    let mut info = clap_audio_port_info {
        id,
        name: [0; _],
        flags: if index == 0 { CLAP_AUDIO_PORT_IS_MAIN } else { 0 },
        channel_count,
        port_type: port_type(channel_count),
        in_place_pair: if index == 0 && input == output { counterpart } else { CLAP_INVALID_ID },
    };
    write_name(&mut info.name, name, |byte| byte as c_char);
    unsafe { place.write(info) };
    true
}

extern "C" fn count_layouts(_: *const clap_plugin) -> u32 {
    LAYOUTS.len() as u32
}

unsafe extern "C" fn describe_layout(
    plugin: *const clap_plugin,
    index: u32,
    place: *mut clap_audio_ports_config,
) -> bool {
    let Some(&(name, input, output)) = LAYOUTS.get(index as usize).filter(|_| !place.is_null()) else {
        return false;
    };
    let mut config = clap_audio_ports_config {
        id: index,
        name: [0; _],
        input_port_count: unsafe { count_ports(plugin, true) },
        output_port_count: unsafe { count_ports(plugin, false) },
        has_main_input: true,
        main_input_channel_count: input,
        main_input_port_type: port_type(input),
        has_main_output: true,
        main_output_channel_count: output,
        main_output_port_type: port_type(output),
    };
    write_name(&mut config.name, name, |byte| byte as c_char);
    unsafe { place.write(config) };
    true
}

unsafe extern "C" fn select_layout(plugin: *const clap_plugin, id: clap_id) -> bool {
    let exists = (id as usize) < LAYOUTS.len();
    if exists {
        unsafe { Layer::of(plugin) }.layout.store(id as usize, Relaxed);
    }
    exists
}
