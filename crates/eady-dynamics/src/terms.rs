//! The named terms on the right side of an equation.

/// The terms of one equation, in the order in which it is written.
#[derive(Debug, Clone)]
pub(crate) struct Terms<T>(Vec<(String, T)>);

impl<T> Terms<T> {
    pub fn new() -> Self {
        Self(Vec::new())
    }

    pub fn push(&mut self, name: &str, term: T) {
        self.0.push((name.to_owned(), term));
    }

    pub fn with(mut self, name: &str, term: T) -> Self {
        self.push(name, term);
        self
    }

    /// Adds a term that only some set-ups have.
    pub fn with_optional(self, name: &str, term: Option<T>) -> Self {
        match term {
            Some(term) => self.with(name, term),
            None => self,
        }
    }

    pub fn and(mut self, others: Self) -> Self {
        self.0.extend(others.0);
        self
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, &T)> {
        self.0.iter().map(|(name, term)| (name.as_str(), term))
    }

    pub fn map<U>(&self, mut change: impl FnMut(&T) -> U) -> Terms<U> {
        Terms(self.0.iter().map(|(name, term)| (name.clone(), change(term))).collect())
    }

    pub fn try_map<U, E>(&self, mut change: impl FnMut(&T) -> Result<U, E>) -> Result<Terms<U>, E> {
        let terms = self.0.iter().map(|(name, term)| Ok((name.clone(), change(term)?)));
        terms.collect::<Result<_, _>>().map(Terms)
    }

    /// The term of this name, which starts as `zero()` if there is none yet.
    pub fn entry(&mut self, name: &str, zero: impl FnOnce() -> T) -> &mut T {
        let index = self.0.iter().position(|(own, _)| own == name).unwrap_or(self.0.len());
        if index == self.0.len() {
            self.push(name, zero());
        }
        &mut self.0[index].1
    }

    pub fn into_vec(self) -> Vec<(String, T)> {
        self.0
    }
}
