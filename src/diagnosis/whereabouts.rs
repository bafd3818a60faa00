//! The part of the stream that a test saw, in words.

/// Such as `bits 0 to 7 of one output in 4`. It is `None` for the whole stream.
#[derive(Clone, Default)]
pub struct Whereabouts(pub Option<String>);

impl Whereabouts {
    pub fn is_everywhere(&self) -> bool {
        self.0.is_none()
    }

    /// ` of bit 3`, or nothing.
    pub fn after_of(&self) -> String {
        self.0.iter().map(|part| format!(" of {part}")).collect()
    }
}

/// ` in bit 3`, or nothing.
impl std::fmt::Display for Whereabouts {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.0.iter().try_for_each(|part| write!(f, " in {part}"))
    }
}
