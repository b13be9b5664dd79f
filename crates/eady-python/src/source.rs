//! A Python object as a [`Source`], so that xarray data are understood by the same code as files.

use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use eady_workflow::cf::{CfError, Contents, Dataset, Header, Reader, Source, Value, ValueType};
use eady_workflow::ndarray::{ArrayViewD, ArrayViewMutD};
use numpy::{Element, PyReadonlyArrayDyn};
use pyo3::prelude::*;

use crate::worker::Call;

/// Fewer values are copied faster than the GIL is won back.
const LEAST_WITHOUT_GIL: usize = 1 << 18;

#[derive(FromPyObject)]
enum Attribute {
    Text(String),
    Integers(Vec<i64>),
    Reals(Vec<f64>),
}

/// The name, the dimensions, the type and the attributes of a variable.
type Description = (String, Vec<(String, usize)>, String, Vec<(String, Attribute)>);

/// An `eady._source.Source`, whose method `read` returns a view of a slab.
#[derive(Debug)]
pub struct Described {
    contents: Contents,
    object: Arc<Py<PyAny>>,
}

fn value(attribute: Attribute) -> Value {
    match attribute {
        Attribute::Text(text) => Value::Text(text),
        Attribute::Integers(numbers) => Value::Integers(numbers),
        Attribute::Reals(numbers) => Value::Reals(numbers),
    }
}

fn value_type(name: &str) -> ValueType {
    match name {
        "int8" => ValueType::I8,
        "uint8" => ValueType::U8,
        "int16" => ValueType::I16,
        "uint16" => ValueType::U16,
        "int32" => ValueType::I32,
        "uint32" => ValueType::U32,
        "int64" => ValueType::I64,
        "uint64" => ValueType::U64,
        "float32" => ValueType::F32,
        "float64" => ValueType::F64,
        "text" => ValueType::Text,
        _ => ValueType::Other,
    }
}

impl Described {
    pub fn of(object: &Bound<'_, PyAny>) -> PyResult<Self> {
        let attributes = |list: Vec<(String, Attribute)>| {
            list.into_iter().map(|(name, own)| (name, value(own))).collect()
        };
        let mut contents = Contents::new("the data", "xarray");
        contents.attributes = attributes(object.getattr("attributes")?.extract()?);
        for (name, dimensions, kind, own) in
            object.getattr("headers")?.extract::<Vec<Description>>()?
        {
            let mut header = Header::new(&name, &[]).with_type(value_type(&kind));
            header.dimensions = dimensions;
            header.attributes = attributes(own);
            contents.variables.push(header);
        }
        Ok(Self { contents, object: Arc::new(object.clone().unbind()) })
    }

    pub fn open(self, call: &Call) -> Result<Dataset, CfError> {
        let reader =
            Slabs { path: self.contents.path.clone(), object: self.object, call: call.clone() };
        Dataset::new([Opened { contents: self.contents, reader }])
    }
}

#[derive(Debug)]
struct Opened {
    contents: Contents,
    reader: Slabs,
}

impl Source for Opened {
    fn contents(&self) -> &Contents {
        &self.contents
    }

    fn reader(&self) -> Result<Box<dyn Reader>, CfError> {
        Ok(Box::new(self.reader.clone()))
    }
}

#[derive(Debug, Clone)]
struct Slabs {
    path: PathBuf,
    object: Arc<Py<PyAny>>,
    call: Call,
}

impl Slabs {
    fn ask<T>(&self, work: impl FnOnce(&Bound<'_, PyAny>) -> PyResult<T>) -> Result<T, CfError> {
        let failure = || CfError::file(&self.path, "they cannot be read");
        self.call.check().map_err(|_| failure())?;
        let answer = Python::try_attach(|py| work(self.object.bind(py))).ok_or_else(failure)?;
        answer.map_err(|error| {
            self.call.raise(error);
            failure()
        })
    }
}

/// Widens the values of a slab, straight from the memory of its array.
fn append<T: Element + Copy + Into<f64> + Sync>(
    slab: &PyReadonlyArrayDyn<'_, T>,
    values: &mut Vec<f64>,
) {
    let view = slab.as_array();
    match view.len() < LEAST_WITHOUT_GIL {
        true => widen(&view, values),
        false => slab.py().detach(|| widen(&view, values)),
    }
}

fn widen<T: Copy + Into<f64>>(view: &ArrayViewD<'_, T>, values: &mut Vec<f64>) {
    if let Some(all) = view.as_slice() {
        return values.extend(all.iter().map(|&value| value.into()));
    }
    let start = values.len();
    values.resize(start + view.len(), 0.0);
    let mut target =
        ArrayViewMutD::from_shape(view.shape(), &mut values[start..]).expect("the lengths agree");
    target.zip_mut_with(view, |own, &value| *own = value.into());
}

impl Reader for Slabs {
    fn read(
        &mut self,
        variable: usize,
        slab: &[Range<usize>],
        values: &mut [f64],
    ) -> Result<(), CfError> {
        let mut all = Vec::with_capacity(values.len());
        self.append(variable, slab, &mut all, &mut |_, _| ())?;
        values.copy_from_slice(&all);
        Ok(())
    }

    fn append(
        &mut self,
        variable: usize,
        slab: &[Range<usize>],
        values: &mut Vec<f64>,
        finish: &mut dyn FnMut(&mut Vec<f64>, usize),
    ) -> Result<(), CfError> {
        let ends: Vec<(usize, usize)> = slab.iter().map(|range| (range.start, range.end)).collect();
        let start = values.len();
        self.ask(|object| {
            let array = object.call_method1("read", (variable, ends))?;
            match array.extract::<PyReadonlyArrayDyn<'_, f32>>() {
                Ok(single) => append(&single, values),
                Err(_) => append(&array.extract::<PyReadonlyArrayDyn<'_, f64>>()?, values),
            }
            Ok(())
        })?;
        finish(values, start);
        Ok(())
    }

    fn read_text(&mut self, variable: usize) -> Result<Vec<String>, CfError> {
        self.ask(|object| object.call_method1("read_text", (variable,))?.extract())
    }
}
