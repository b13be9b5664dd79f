//! The variables of one of eady's own outputs, as NumPy arrays with their attributes.

use eady_workflow::Result;
use eady_workflow::cf::{Attributes, Dataset, Header, Value, ValueType};
use eady_workflow::ndarray::ArrayD;
use numpy::IntoPyArray;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};

#[derive(Debug)]
pub struct Contents {
    attributes: Attributes,
    variables: Vec<(Header, ArrayD<f64>)>,
}

impl Contents {
    /// Missing values become NaN.
    pub fn read(dataset: &Dataset) -> Result<Self> {
        let source = &dataset.sources()[0];
        let mut reader = source.reader()?;
        let mut variables = Vec::new();
        for (index, header) in source.contents().variables.iter().enumerate() {
            let shape: Vec<usize> = header.dimensions.iter().map(|(_, len)| *len).collect();
            let slab: Vec<_> = shape.iter().map(|&len| 0..len).collect();
            let fill = header.attributes.number("_FillValue").unwrap_or(f64::NAN);
            let mut values = Vec::with_capacity(shape.iter().product());
            if !shape.contains(&0) {
                reader.append(index, &slab, &mut values, &mut |values, start| {
                    values[start..]
                        .iter_mut()
                        .for_each(|value| *value = if *value == fill { f64::NAN } else { *value });
                })?;
            }
            variables.push((header.clone(), ArrayD::from_shape_vec(shape, values)?));
        }
        Ok(Self { attributes: source.contents().attributes.clone(), variables })
    }

    /// Returns the global attributes, and the dimensions, the values and the attributes of each variable.
    pub fn into_python(self, py: Python<'_>) -> PyResult<Bound<'_, PyTuple>> {
        let variables = PyDict::new(py);
        for (header, values) in self.variables {
            let values = match header.value_type {
                ValueType::F32 => values.mapv(|value| value as f32).into_pyarray(py).into_any(),
                _ => values.into_pyarray(py).into_any(),
            };
            let dimensions: Vec<&str> =
                header.dimensions.iter().map(|(name, _)| name.as_str()).collect();
            variables.set_item(
                &header.name,
                (dimensions, values, dictionary(py, &header.attributes)?),
            )?;
        }
        (dictionary(py, &self.attributes)?, variables).into_pyobject(py)
    }
}

fn dictionary<'py>(py: Python<'py>, attributes: &Attributes) -> PyResult<Bound<'py, PyDict>> {
    let dictionary = PyDict::new(py);
    for (name, value) in attributes.iter().filter(|(name, _)| *name != "_FillValue") {
        match (value, &attributes.numbers(name)[..]) {
            (Value::Text(text), _) => dictionary.set_item(name, text)?,
            (_, [number]) => dictionary.set_item(name, number)?,
            (_, numbers) => dictionary.set_item(name, numbers)?,
        }
    }
    Ok(dictionary)
}
