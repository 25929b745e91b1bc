//! Bounds on the work that a program can ask for, far above real use.

/// One of the [`Limits`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// Bytes in one program file.
    FileBytes,
    /// Bytes in one line.
    LineLength,
    /// Brackets open at once in an expression.
    ExpressionDepth,
    /// Calls open at once. Each control also has its own, lower, alarm.
    CallDepth,
    /// Blocks run in a row with no motion.
    IdleSteps,
    /// Moves made by one block.
    BlockMoves,
    /// Moves, dwells and printed lines made by the second and later passes of loops.
    LoopMoves,
    /// Blocks run more than once.
    LoopSteps,
}

/// Name, default and what is counted, in the order of [`Limit`].
const TABLE: [(Limit, &str, u64, &str); 8] = [
    (Limit::FileBytes, "file-bytes", 1 << 30, "bytes in a file"),
    (Limit::LineLength, "line-length", 10_000, "bytes in a line"),
    (Limit::ExpressionDepth, "expression-depth", 64, "nested brackets"),
    (Limit::CallDepth, "call-depth", 32, "nested calls"),
    (Limit::IdleSteps, "idle-steps", 10_000_000, "blocks in a row with no motion"),
    (Limit::BlockMoves, "block-moves", 500_000, "moves from one block"),
    (Limit::LoopMoves, "loop-moves", 1_000_000, "moves made by loops"),
    (Limit::LoopSteps, "loop-steps", 40_000_000, "blocks run again"),
];

impl Limit {
    /// Every limit.
    pub fn all() -> impl Iterator<Item = Limit> {
        TABLE.iter().map(|row| row.0)
    }

    /// Its name in `--limit NAME=N`.
    pub const fn name(self) -> &'static str {
        TABLE[self as usize].1
    }

    /// The limit with this name.
    pub fn from_name(name: &str) -> Option<Limit> {
        let name = name.trim().replace('_', "-");
        Self::all().find(|limit| limit.name().eq_ignore_ascii_case(&name))
    }

    /// What it counts.
    pub const fn counts(self) -> &'static str {
        TABLE[self as usize].3
    }

    /// How to get past it.
    pub fn hint(self) -> String {
        format!("if that is meant, raise the limit with `--limit {}=N`", self.name())
    }
}

/// The value of each [`Limit`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits([u64; TABLE.len()]);

impl Default for Limits {
    fn default() -> Self {
        Limits(TABLE.map(|row| row.2))
    }
}

impl Limits {
    /// The most that is allowed.
    #[inline]
    pub fn get(&self, limit: Limit) -> u64 {
        self.0[limit as usize]
    }

    /// Changes a limit. Two have a ceiling that holds whatever is asked.
    pub fn set(&mut self, limit: Limit, most: u64) {
        let ceiling = match limit {
            // Places in a file are 32 bits wide.
            Limit::FileBytes => u64::from(u32::MAX),
            // The expression parser recurses, on a thread's ordinary stack.
            Limit::ExpressionDepth => 500,
            _ => u64::MAX,
        };
        self.0[limit as usize] = most.min(ceiling);
    }
}
