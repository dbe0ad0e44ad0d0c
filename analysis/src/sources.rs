//! Picks the peaks of a position histogram.

/// How far to each side, in positions, the background under a peak is measured.
const BACKGROUND_REACH: usize = 20;
/// Peaks closer than this are one source.
const SEPARATION: usize = 6;
/// How many times higher than its background a peak must be.
const MIN_CONTRAST: f32 = 1.4;
/// How much of the whole histogram must lie in a peak, above its background.
const MIN_SHARE: f32 = 0.012;
/// Where two sources overlap, their bins gather between them. So a peak with ones this many times higher on
/// both sides is taken for that.
const OVERLAP_RATIO: f32 = 6.0;
/// Overlaps scatter even a dry source's bins, so no window is narrower than twice this.
const MIN_HALF_WINDOW: f32 = 10.0;
const MAX_HALF_WINDOW: f32 = 25.0;

/// A sound that stays at one pan position.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Source {
    /// −100 is hard left, 100 hard right.
    pub position: f32,
    /// The part of the mix's energy that lies in its window, in 0…1.
    pub share: f32,
    /// The left end of a mask window, in whole positions, that takes this source and spares the others.
    pub mask_left: f32,
    /// The right end of that window.
    pub mask_right: f32,
}

struct Peak {
    position: f32,
    /// The width at half its height above the background.
    width: f32,
}

/// The values from `reach` before `index` to `reach` after it, mirrored at the ends.
pub(crate) fn around(values: &[f32], index: usize, reach: usize) -> impl Iterator<Item = f32> {
    let last = values.len() - 1;
    (index..=index + 2 * reach).map(move |i| values[last - last.abs_diff(i.abs_diff(reach))])
}

pub(crate) fn find(weights: &[f32], powers: &[f32]) -> Vec<Source> {
    let total: f32 = weights.iter().sum();
    let peaks: Vec<Peak> = (0..weights.len()).filter_map(|index| peak_at(weights, index, total)).collect();
    let energy = powers.iter().sum::<f32>().max(f32::MIN_POSITIVE);
    let source = |(index, peak): (usize, &Peak)| {
        let half = (1.5 * peak.width).clamp(MIN_HALF_WINDOW, MAX_HALF_WINDOW);
        let midway = |other: &Peak| (other.position + peak.position) / 2.0;
        let left_limit = peaks[..index].last().map_or(-100.0, |other| midway(other).floor() + 1.0);
        let right_limit = peaks.get(index + 1).map_or(100.0, |other| midway(other).floor());
        let mask_left = (peak.position - half).round().max(left_limit);
        let mask_right = (peak.position + half).round().min(right_limit);
        let inside = &powers[(mask_left + 100.0) as usize..=(mask_right + 100.0) as usize];
        Source { position: peak.position, share: inside.iter().sum::<f32>() / energy, mask_left, mask_right }
    };
    peaks.iter().enumerate().map(source).collect()
}

fn peak_at(weights: &[f32], index: usize, total: f32) -> Option<Peak> {
    let height = weights[index];
    // Of equal neighbours, the first counts.
    let tops_those_before = weights[index.saturating_sub(SEPARATION)..index].iter().all(|w| *w < height);
    let tops_those_after = weights[index..].iter().take(SEPARATION + 1).all(|w| *w <= height);
    let dwarfed_by = |side: &[f32]| side.iter().any(|weight| *weight > OVERLAP_RATIO * height);
    let is_overlap = dwarfed_by(&weights[..index]) && dwarfed_by(&weights[index..]);
    if !tops_those_before || !tops_those_after || is_overlap {
        return None;
    }

    // The higher of the two valleys: a ripple on the flank of a large peak is no source.
    let near: Vec<f32> = around(weights, index, BACKGROUND_REACH).collect();
    let (before, after) = (near[..BACKGROUND_REACH].iter().rev(), near[BACKGROUND_REACH + 1..].iter());
    let background = valley(before.clone(), height).max(valley(after.clone(), height));
    let over_half = |weight: &&f32| **weight > (height + background) / 2.0;
    let width = (1 + before.take_while(over_half).count() + after.take_while(over_half).count()) as f32;
    if height <= MIN_CONTRAST * background || (height - background) * width < MIN_SHARE * total {
        return None;
    }

    // The top of the parabola through the peak and its two neighbours.
    let (left, right) = (near[BACKGROUND_REACH - 1], near[BACKGROUND_REACH + 1]);
    let offset = 0.5 * (right - left) / (2.0 * height - left - right).max(f32::MIN_POSITIVE);
    Some(Peak { position: index as f32 - 100.0 + offset, width })
}

/// The lowest weight on the way to the next one that is over `height`.
fn valley<'a>(flank: impl Iterator<Item = &'a f32>, height: f32) -> f32 {
    flank.take_while(|weight| **weight <= height).fold(height, |lowest, weight| weight.min(lowest))
}
