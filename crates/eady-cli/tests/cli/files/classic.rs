//! A sketch as a classic NetCDF file. It shares no code with the writer or the reader under test.

use eady_netcdf::cf::{Attributes, Header, Memory, Source, Value, ValueType};

const DIMENSIONS: usize = 10;
const VARIABLES: usize = 11;
const ATTRIBUTES: usize = 12;

#[derive(Default)]
struct Bytes(Vec<u8>);

impl Bytes {
    fn count(&mut self, count: usize) {
        self.0.extend(u32::try_from(count).unwrap().to_be_bytes());
    }

    fn padded(&mut self, bytes: &[u8]) {
        self.0.extend(bytes);
        self.0.resize(self.0.len().next_multiple_of(4), 0);
    }

    fn text(&mut self, text: &str) {
        self.count(text.len());
        self.padded(text.as_bytes());
    }

    fn list(&mut self, tag: usize, len: usize) {
        self.count(if len == 0 { 0 } else { tag });
        self.count(len);
    }

    fn attributes(&mut self, attributes: &Attributes) {
        self.list(ATTRIBUTES, attributes.iter().count());
        for (name, value) in attributes.iter() {
            self.text(name);
            if let Value::Text(text) = value {
                self.count(2);
                self.text(text);
                continue;
            }
            let kind =
                if matches!(value, Value::Integers(_)) { ValueType::I32 } else { ValueType::F64 };
            let numbers = attributes.numbers(name);
            let (code, bytes) = encoded(kind, &numbers);
            self.count(code);
            self.count(numbers.len());
            self.padded(&bytes);
        }
    }
}

/// The code of the type, and the values in it.
fn encoded(kind: ValueType, values: &[f64]) -> (usize, Vec<u8>) {
    let values = values.iter();
    match kind {
        ValueType::I16 => (3, values.flat_map(|value| (*value as i16).to_be_bytes()).collect()),
        ValueType::I32 => (4, values.flat_map(|value| (*value as i32).to_be_bytes()).collect()),
        ValueType::F32 => (5, values.flat_map(|value| (*value as f32).to_be_bytes()).collect()),
        _ => (6, values.flat_map(|value| value.to_be_bytes()).collect()),
    }
}

pub fn file(source: &Memory) -> Vec<u8> {
    let contents = source.contents();
    let mut reader = source.reader().unwrap();
    let mut dimensions: Vec<_> =
        contents.variables.iter().flat_map(|header| &header.dimensions).collect();
    dimensions.sort();
    dimensions.dedup();
    let stored = |(index, header): (usize, &Header)| {
        let slab: Vec<_> = header.dimensions.iter().map(|(_, len)| 0..*len).collect();
        let mut values = vec![0.0; slab.iter().map(|range| range.end).product()];
        reader.read(index, &slab, &mut values).unwrap();
        encoded(header.value_type, &values)
    };
    let data: Vec<_> = contents.variables.iter().enumerate().map(stored).collect();
    let header = |mut offset: usize| {
        let mut bytes = Bytes(b"CDF\x01\0\0\0\0".to_vec());
        bytes.list(DIMENSIONS, dimensions.len());
        for (name, len) in &dimensions {
            bytes.text(name);
            bytes.count(*len);
        }
        bytes.attributes(&contents.attributes);
        bytes.list(VARIABLES, data.len());
        for (variable, (code, values)) in contents.variables.iter().zip(&data) {
            bytes.text(&variable.name);
            bytes.count(variable.dimensions.len());
            variable
                .dimensions
                .iter()
                .for_each(|own| bytes.count(dimensions.binary_search(&own).unwrap()));
            bytes.attributes(&variable.attributes);
            let size = values.len().next_multiple_of(4);
            [*code, size, offset].into_iter().for_each(|word| bytes.count(word));
            offset += size;
        }
        bytes
    };
    let mut bytes = header(header(0).0.len());
    data.iter().for_each(|(_, values)| bytes.padded(values));
    bytes.0
}
