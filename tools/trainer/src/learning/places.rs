//! Where each tensor's gradient lies. Few are needed at once, so they take turns in a room that stays in the cache.

use std::ops::Range;

use unpan_learned::network::{Network, Op};

pub struct Places {
    /// For each layer, where the gradients by its input and by its output start. The network's own input has none.
    pub layers: Vec<(Option<usize>, usize)>,
    /// Values in all.
    pub room: usize,
}

impl Places {
    /// The network's output comes first. A residual takes over the place of the output that it is added to.
    pub fn new(network: &Network) -> Self {
        // The tensors whose gradient is being summed, by their starts, in the order of their places.
        let mut open: Vec<(usize, Range<usize>)> =
            vec![(network.output().start, 0..network.output().range().len())];
        let (mut layers, mut room) = (Vec::new(), open[0].1.end);
        for layer in network.layers.iter().rev() {
            let find = |open: &[(usize, _)], start| open.iter().position(|tensor| tensor.0 == start);
            let index = find(&open, layer.output.start).expect("every layer's output is used");
            let output = open[index].1.start;
            match layer.op {
                Op::Linear { residual: Some(residual), .. } => open[index].0 = residual.start,
                _ => drop(open.remove(index)),
            }
            let length = layer.input.range().len();
            let input = (layer.input.start != network.input.start).then(|| {
                let index = find(&open, layer.input.start).unwrap_or_else(|| {
                    let after = |index: usize| index.checked_sub(1).map_or(0, |before| open[before].1.end);
                    let gap = (0..open.len()).find(|&index| after(index) + length <= open[index].1.start);
                    let (index, start) = gap.map_or((open.len(), after(open.len())), |gap| (gap, after(gap)));
                    open.insert(index, (layer.input.start, start..start + length));
                    index
                });
                open[index].1.start
            });
            room = open.iter().fold(room, |room, tensor| room.max(tensor.1.end));
            layers.push((input, output));
        }
        layers.reverse();
        Self { layers, room }
    }
}
