//! What hosts know the three plugins by. The ids are stored in users' projects, so they never change.

use nice_plug::prelude::*;
use unpan_engine::Stem;

use crate::selection::Selection;
use crate::{Unpan, remote_controls};

/// Where this build is published. The release workflow sets it to the repository's page.
pub(crate) const URL: Option<&str> = option_env!("UNPAN_URL");

/// What sets one of the bundle's plugins apart.
///
/// There are several because many hosts make a track or a mixer strip for every output that a plugin has, and offer
/// lanes for only so many of its parameters.
pub trait Variant: Send + Sync + 'static {
    const NAME: &'static str;
    const DESCRIPTION: &'static str;
    const CLAP_ID: &'static str;
    const VST3_CLASS_ID: [u8; 16];
    const SELECTION: Selection;
    /// The outputs after the main one. Users' projects route by position, so these lists only grow at their ends.
    const STEMS: &'static [(&'static str, Stem)];
}

/// "Unpan": one output.
pub struct Insert;

impl Variant for Insert {
    const NAME: &'static str = "Unpan";
    const DESCRIPTION: &'static str = "Removes, isolates or rebalances the center of a stereo mix";
    const CLAP_ID: &'static str = "org.unpan.unpan";
    const VST3_CLASS_ID: [u8; 16] = *b"UnpanLCRInsert01";
    const SELECTION: Selection = Selection::WholeTable;
    const STEMS: &'static [(&'static str, Stem)] = &[];
}

/// "Unpan Stems": the same, with an output for each stem.
pub struct WithStems;

impl Variant for WithStems {
    const NAME: &'static str = "Unpan Stems";
    const DESCRIPTION: &'static str = "Splits a stereo mix into Left, Center and Right outputs";
    const CLAP_ID: &'static str = "org.unpan.unpan-stems";
    const VST3_CLASS_ID: [u8; 16] = *b"UnpanLCRStems001";
    const SELECTION: Selection = Selection::WholeTable;
    const STEMS: &'static [(&'static str, Stem)] =
        &[("Left", Stem::Left), ("Center", Stem::Center), ("Right", Stem::Right)];
}

/// "Unpan Remix": four faders, and an output for each.
pub struct Remix;

impl Variant for Remix {
    const NAME: &'static str = "Unpan Remix";
    const DESCRIPTION: &'static str =
        "Rebalances or splits a song's vocals, drums, bass and other instruments";
    const CLAP_ID: &'static str = "org.unpan.unpan-remix";
    const VST3_CLASS_ID: [u8; 16] = *b"UnpanRemixStems1";
    const SELECTION: Selection = Selection::Remix;
    const STEMS: &'static [(&'static str, Stem)] =
        &[("Vocals", Stem::Center), ("Drums", Stem::Drums), ("Bass", Stem::Bass), ("Other", Stem::Other)];
}

impl<V: Variant> ClapPlugin for Unpan<V> {
    const CLAP_ID: &'static str = V::CLAP_ID;
    const CLAP_DESCRIPTION: Option<&'static str> = Some(V::DESCRIPTION);
    const CLAP_MANUAL_URL: Option<&'static str> = URL;
    const CLAP_SUPPORT_URL: Option<&'static str> = URL;
    const CLAP_FEATURES: &'static [ClapFeature] =
        &[ClapFeature::AudioEffect, ClapFeature::Mixing, ClapFeature::Utility, ClapFeature::Stereo];

    fn remote_controls(&self, context: &mut impl RemoteControlsContext) {
        remote_controls::add_pages(V::SELECTION, &self.link.params, context);
    }
}

impl<V: Variant> Vst3Plugin for Unpan<V> {
    const VST3_CLASS_ID: [u8; 16] = V::VST3_CLASS_ID;
    const VST3_SUBCATEGORIES: &'static [Vst3SubCategory] =
        &[Vst3SubCategory::Fx, Vst3SubCategory::Spatial, Vst3SubCategory::Tools];
}
