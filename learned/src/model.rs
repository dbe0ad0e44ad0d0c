//! A network with its weights, as a `safetensors` file holds them, and the ones that ship.

use std::sync::LazyLock;

use safetensors::tensor::TensorView;
use safetensors::{Dtype, SafeTensors};

use crate::architecture;
use crate::config::Config;
use crate::network::Network;

/// For full and for low latency. The first use allocates, so it must not come from the audio thread.
pub type Shipped = LazyLock<[Model; 2]>;

/// Center, Left and Right.
pub static POSITION: Shipped = LazyLock::new(|| {
    shipped([
        include_bytes!("../weights/position-full.safetensors"),
        include_bytes!("../weights/position-low.safetensors"),
    ])
});

/// Vocals, drums, bass and other.
pub static INSTRUMENTS: Shipped = LazyLock::new(|| {
    shipped([
        include_bytes!("../weights/instruments-full.safetensors"),
        include_bytes!("../weights/instruments-low.safetensors"),
    ])
});

fn shipped(files: [&[u8]; 2]) -> [Model; 2] {
    files.map(|bytes| Model::read(bytes).expect("a test reads the shipped weights"))
}

#[derive(Clone)]
pub struct Model {
    pub config: Config,
    pub network: Network,
    /// Each of the network's parameters in turn.
    pub weights: Vec<f32>,
}

impl Model {
    /// With all weights zero.
    pub fn blank(config: Config) -> Self {
        let network = architecture::build(&config);
        Self { weights: vec![0.0; network.weights], config, network }
    }

    pub fn read(bytes: &[u8]) -> Result<Self, String> {
        let (_, header) = SafeTensors::read_metadata(bytes).map_err(|error| error.to_string())?;
        let mut model =
            Self::blank(Config::parse(|key| Some(header.metadata().as_ref()?.get(key)?.as_str()))?);
        let tensors = SafeTensors::deserialize(bytes).map_err(|error| error.to_string())?;
        for parameter in &model.network.parameters {
            let tensor = tensors.tensor(&parameter.name).map_err(|error| error.to_string())?;
            if tensor.dtype() != Dtype::F32 || tensor.shape() != parameter.shape {
                return Err(format!("`{}` must be F32 of shape {:?}", parameter.name, parameter.shape));
            }
            for (weight, bytes) in
                model.weights[parameter.range()].iter_mut().zip(tensor.data().as_chunks().0)
            {
                *weight = f32::from_le_bytes(*bytes);
            }
        }
        Ok(model)
    }

    pub fn to_bytes(&self) -> Result<Vec<u8>, String> {
        let bytes: Vec<u8> = self.weights.iter().flat_map(|weight| weight.to_le_bytes()).collect();
        let tensors = self.network.parameters.iter().map(|parameter| {
            let own = &bytes[4 * parameter.range().start..4 * parameter.range().end];
            Ok((&parameter.name, TensorView::new(Dtype::F32, parameter.shape.to_vec(), own)?))
        });
        let entries = self.config.entries().into_iter().map(|(key, value)| (key.into(), value)).collect();
        tensors
            .collect::<Result<Vec<_>, _>>()
            .and_then(|tensors| safetensors::serialize(tensors, Some(entries)))
            .map_err(|error| error.to_string())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shipped_weights_declare_their_stems_and_fit_one_estimator() {
        for (models, stems) in [(&POSITION, "center,left,right"), (&INSTRUMENTS, "vocals,drums,bass,other")] {
            let [full, low] = &**models;
            assert_eq!(full.config.stems.join(","), stems);
            assert_eq!(Config { resting_bias: full.config.resting_bias, ..low.config.clone() }, full.config);
            assert!(full.weights.iter().chain(&low.weights).all(|weight| weight.abs() < 100.0));
        }
    }

    #[test]
    fn a_model_survives_its_file_and_a_damaged_file_names_its_fault() {
        let bytes = POSITION[0].to_bytes().unwrap();
        let read = Model::read(&bytes).unwrap();
        assert!(read.config == POSITION[0].config && read.weights == POSITION[0].weights);
        assert!(Model::read(&bytes[..bytes.len() - 4]).is_err());

        let mut wider = POSITION[0].clone();
        wider.config.fine += 16;
        assert!(Model::read(&wider.to_bytes().unwrap()).err().unwrap().contains("`place.weight` must be"));
        wider.config.fine += 1;
        assert!(Model::read(&wider.to_bytes().unwrap()).err().unwrap().contains("`fine` is"));
    }
}
