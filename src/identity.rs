//! What hosts know the two plugins by. The ids are stored in users' projects, so they never change.

use nice_plug::prelude::*;

use crate::{Unpan, remote_controls};

/// What sets one of the bundle's plugins apart.
///
/// There are two because the framework passes no audio while a host leaves an extra output unconnected,
/// and VST3 cannot offer extra outputs as an option.
pub trait Variant: Send + 'static {
    const NAME: &'static str;
    const DESCRIPTION: &'static str;
    const CLAP_ID: &'static str;
    const VST3_CLASS_ID: [u8; 16];
    /// The first is the default.
    const LAYOUTS: &'static [AudioIOLayout];
}

/// "Unpan": one input and one output.
pub struct Insert;

impl Variant for Insert {
    const NAME: &'static str = "Unpan";
    const DESCRIPTION: &'static str = "Removes, isolates or rebalances the center of a stereo mix";
    const CLAP_ID: &'static str = "org.unpan.unpan";
    const VST3_CLASS_ID: [u8; 16] = *b"UnpanLCRInsert01";
    const LAYOUTS: &'static [AudioIOLayout] = &layouts(&[], &[]);
}

/// "Unpan Stems": the same, with an output for each stem.
pub struct WithStems;

impl Variant for WithStems {
    const NAME: &'static str = "Unpan Stems";
    const DESCRIPTION: &'static str = "Splits a stereo mix into Left, Center and Right outputs";
    const CLAP_ID: &'static str = "org.unpan.unpan-stems";
    const VST3_CLASS_ID: [u8; 16] = *b"UnpanLCRStems001";
    const LAYOUTS: &'static [AudioIOLayout] = &layouts(&[STEREO; 3], &[MONO; 3]);
}

const MONO: NonZeroU32 = new_nonzero_u32(1);
const STEREO: NonZeroU32 = new_nonzero_u32(2);

type Ports = &'static [NonZeroU32];

const fn layouts(stereo_stems: Ports, mono_stems: Ports) -> [AudioIOLayout; 3] {
    [
        layout("Stereo", STEREO, STEREO, stereo_stems),
        layout("Mono", MONO, MONO, mono_stems),
        layout("Mono to Stereo", MONO, STEREO, stereo_stems),
    ]
}

const fn layout(name: &'static str, input: NonZeroU32, output: NonZeroU32, stems: Ports) -> AudioIOLayout {
    AudioIOLayout {
        main_input_channels: Some(input),
        main_output_channels: Some(output),
        aux_input_ports: &[],
        aux_output_ports: stems,
        names: PortNames {
            layout: Some(name),
            aux_outputs: &["Left", "Center", "Right"],
            ..PortNames::const_default()
        },
    }
}

impl<V: Variant> ClapPlugin for Unpan<V> {
    const CLAP_ID: &'static str = V::CLAP_ID;
    const CLAP_DESCRIPTION: Option<&'static str> = Some(V::DESCRIPTION);
    const CLAP_MANUAL_URL: Option<&'static str> = None;
    const CLAP_SUPPORT_URL: Option<&'static str> = None;
    const CLAP_FEATURES: &'static [ClapFeature] =
        &[ClapFeature::AudioEffect, ClapFeature::Mixing, ClapFeature::Utility, ClapFeature::Stereo];

    fn remote_controls(&self, context: &mut impl RemoteControlsContext) {
        remote_controls::add_pages(&self.params, context);
    }
}

impl<V: Variant> Vst3Plugin for Unpan<V> {
    const VST3_CLASS_ID: [u8; 16] = V::VST3_CLASS_ID;
    const VST3_SUBCATEGORIES: &'static [Vst3SubCategory] =
        &[Vst3SubCategory::Fx, Vst3SubCategory::Spatial, Vst3SubCategory::Tools];
}
