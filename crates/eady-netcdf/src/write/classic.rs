//! The bytes of a NetCDF-3 header in the 64-bit offset format, after Unidata's specification.

/// Where the number of records stands in the file.
pub(super) const RECORD_COUNT_OFFSET: u64 = 4;

/// What stands for a missing value: the default of the NetCDF library. NCO cannot work with NaN.
pub(super) const FILL: f64 = 9.969_209_968_386_869e36;

const DIMENSIONS: u32 = 10;
const VARIABLES: u32 = 11;
const ATTRIBUTES: u32 = 12;
const CHAR: u32 = 2;
const FLOAT: u32 = 5;
const DOUBLE: u32 = 6;

#[derive(Debug, Clone)]
pub(super) enum Value {
    Text(String),
    Float(f32),
    Double(f64),
    Pair([f64; 2]),
}

pub(super) type Attributes = Vec<(String, Value)>;

#[derive(Debug, Clone)]
pub(super) struct Entry {
    pub name: String,
    /// Indices into the list of dimensions.
    pub dimensions: Vec<usize>,
    pub attributes: Attributes,
    pub single_precision: bool,
    /// The number of values in one record, or in all if the variable has no records.
    pub len: usize,
}

impl Entry {
    pub fn value_bytes(&self) -> u64 {
        if self.single_precision { 4 } else { 8 }
    }

    pub fn bytes(&self) -> u64 {
        self.len as u64 * self.value_bytes()
    }
}

/// The header of a file whose data follow it in the order of `entries`, records last. The record
/// dimension has length 0.
pub(super) fn header(
    dimensions: &[(String, usize)],
    attributes: &Attributes,
    entries: &[Entry],
) -> Vec<u8> {
    let encode = |mut offset: u64| {
        let mut bytes = Bytes(b"CDF\x02\0\0\0\0".to_vec());
        bytes.list(DIMENSIONS, dimensions.len());
        for (name, len) in dimensions {
            bytes.text(name);
            bytes.count(*len);
        }
        bytes.attributes(attributes);
        bytes.list(VARIABLES, entries.len());
        for entry in entries {
            bytes.text(&entry.name);
            bytes.count(entry.dimensions.len());
            entry.dimensions.iter().for_each(|&dimension| bytes.count(dimension));
            bytes.attributes(&entry.attributes);
            bytes.word(if entry.single_precision { FLOAT } else { DOUBLE });
            bytes.word(entry.bytes() as u32);
            bytes.0.extend(offset.to_be_bytes());
            offset += entry.bytes();
        }
        bytes.0
    };
    encode(encode(0).len() as u64)
}

struct Bytes(Vec<u8>);

impl Bytes {
    fn word(&mut self, word: u32) {
        self.0.extend(word.to_be_bytes());
    }

    fn count(&mut self, count: usize) {
        self.word(count as u32);
    }

    fn list(&mut self, tag: u32, count: usize) {
        self.word(if count == 0 { 0 } else { tag });
        self.count(count);
    }

    fn text(&mut self, text: &str) {
        self.count(text.len());
        self.0.extend(text.as_bytes());
        self.0.resize(self.0.len().next_multiple_of(4), 0);
    }

    fn attributes(&mut self, attributes: &Attributes) {
        self.list(ATTRIBUTES, attributes.len());
        for (name, value) in attributes {
            self.text(name);
            match value {
                Value::Text(text) => {
                    self.word(CHAR);
                    self.text(text);
                }
                Value::Float(number) => {
                    [FLOAT, 1, number.to_bits()].into_iter().for_each(|word| self.word(word))
                }
                Value::Pair(numbers) => {
                    [DOUBLE, 2].into_iter().for_each(|word| self.word(word));
                    self.0.extend(numbers.iter().flat_map(|number| number.to_be_bytes()));
                }
                Value::Double(number) => {
                    [DOUBLE, 1].into_iter().for_each(|word| self.word(word));
                    self.0.extend(number.to_be_bytes());
                }
            }
        }
    }
}
