//! From scenes to weights: the loss, its gradient, and the optimiser.

mod batch;
mod check;
mod filter_gradient;
mod loss;
mod loudness;
mod network_gradient;
mod optimiser;
mod places;
mod soap;
mod take;
mod teacher;
#[cfg(test)]
mod tests;
mod train;
mod transform;
mod weights;

use std::path::Path;

use unpan_learned::model::Model;

use crate::options::Options;
use crate::random::Random;
use crate::scenes;
use crate::studio::corpus::Corpus;

pub fn run(options: &Options) -> Result<(), String> {
    let mut model = weights::read(&options.from)?;
    if !options.changes.is_empty() {
        model = weights::grown(&model, &options.changes, &mut Random::new(options.seed))?;
    }
    for (path, share) in &options.blends {
        weights::blend(&mut model, &weights::read(path)?, *share, &mut Random::new(options.seed))?;
    }
    let [heard, unheard] = ["train", "check"].map(|set| options.corpus.join(set));
    let open = |folders: &[&Path], model: &Model| {
        Corpus::open(folders).and_then(|corpus| scenes::suit(&corpus, model, options.shares).map(|()| corpus))
    };
    if let Some(out) = &options.out {
        model = train::run(options, &open(&[&heard], &model)?, model, out)?;
        weights::write(out, &model)?;
    }
    if options.scenes > 0 {
        print!("{}", check::run(&open(&[&unheard, &heard], &model)?, &model, options)?);
    }
    Ok(())
}
