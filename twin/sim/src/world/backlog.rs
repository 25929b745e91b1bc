//! A stock, and the cuts that it has not had yet.
//!
//! Cuts wait in a queue, as a large batch is many times cheaper than its sweeps one by one. A full
//! batch is cut from a copy of the stock on other threads, while the run goes on and fills the
//! next. It is taken back at a fixed point of the run, so timing never changes a result.

use std::sync::{Arc, LazyLock};

use twin_interp::ToolNumber;
use twin_stock::{Stock, StockError, Sweep};

const BATCH: usize = 32_768;

/// Material that a tool took.
#[derive(Clone, Copy, Debug)]
pub(super) struct Chip {
    pub tool: ToolNumber,
    pub seconds: [f64; 2],
    pub mm3: f64,
}

type Cut = Result<(Stock, Vec<Chip>), StockError>;
/// Whoever needs it first does the cutting, and anyone else waits.
type Underway = LazyLock<Cut, Box<dyn FnOnce() -> Cut + Send>>;

#[derive(Clone)]
pub(super) struct Backlog {
    stock: Stock,
    underway: Option<Arc<Underway>>,
    queue: Vec<Sweep>,
    /// One for each sweep of the queue, with no volume yet.
    owed: Vec<Chip>,
    /// What has been cut and not yet counted.
    pub chips: Vec<Chip>,
    pub failure: Option<StockError>,
}

impl Backlog {
    pub fn new(stock: Stock) -> Backlog {
        Backlog {
            stock,
            underway: None,
            queue: Vec::new(),
            owed: Vec::new(),
            chips: Vec::new(),
            failure: None,
        }
    }

    /// The stock before the waiting cuts. It has all the material that there really is, and more.
    #[inline]
    pub fn stale(&self) -> &Stock {
        &self.stock
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.queue.is_empty() && self.underway.is_none()
    }

    #[inline]
    pub fn push(&mut self, sweep: Sweep, chip: Chip) {
        self.queue.push(sweep);
        self.owed.push(chip);
        if self.queue.len() >= BATCH {
            self.send_off();
        }
    }

    /// The stock with every cut made.
    pub fn as_cut(&mut self) -> &Stock {
        self.take_back();
        if !self.queue.is_empty() {
            match cut(&mut self.stock, &self.queue, &self.owed) {
                Ok(chips) => self.chips.extend(chips),
                Err(failure) => self.failure = Some(failure),
            }
            self.queue.clear();
            self.owed.clear();
        }
        &self.stock
    }

    fn send_off(&mut self) {
        self.take_back();
        let mut stock = self.stock.clone();
        let queue = std::mem::replace(&mut self.queue, Vec::with_capacity(BATCH));
        let owed = std::mem::replace(&mut self.owed, Vec::with_capacity(BATCH));
        let work = move || cut(&mut stock, &queue, &owed).map(|chips| (stock, chips));
        let underway = self.underway.insert(Arc::new(Underway::new(Box::new(work)))).clone();
        // A worker of the pool must not wait for a thread that needs the pool. It cuts the batch
        // itself when it takes it back, as does a run for which no thread can be started.
        if rayon::current_thread_index().is_none() {
            let _ = std::thread::Builder::new().name("twin-cut".to_owned()).spawn(move || {
                LazyLock::force(&underway);
            });
        }
    }

    fn take_back(&mut self) {
        let Some(underway) = self.underway.take() else { return };
        match LazyLock::force(&underway) {
            Ok((stock, chips)) => {
                self.stock = stock.clone();
                self.chips.extend(chips);
            }
            Err(failure) => self.failure = Some(failure.clone()),
        }
    }
}

fn cut(stock: &mut Stock, sweeps: &[Sweep], owed: &[Chip]) -> Result<Vec<Chip>, StockError> {
    let chips = owed.iter().zip(stock.cut(sweeps)?).map(|(chip, mm3)| Chip { mm3, ..*chip });
    Ok(chips.filter(|chip| chip.mm3 > 0.0).collect())
}

#[cfg(test)]
mod tests {
    use glam::{DVec3, dvec3};
    use twin_stock::{Outline, Path, Shape, Tag};

    use super::*;

    #[test]
    fn no_cut_is_lost_between_batches_or_by_a_clone_taken_while_one_is_under_way() {
        let block = Shape::Box { min: DVec3::ZERO, max: dvec3(100.0, 10.0, 5.0) };
        let mut backlog = Backlog::new(Stock::new(&block, 1.0, 1 << 30).unwrap());
        let (outline, steps) = (Arc::new(Outline::flat(4.0, 9.0).unwrap()), 2 * BATCH + BATCH / 2);
        let tip = |step: usize| dvec3(110.0 * step as f64 / steps as f64 - 5.0, 5.0, 3.0);
        for step in 0..steps {
            let path = Path::Straight { from: tip(step), to: tip(step + 1), axis: DVec3::Z };
            let chip = Chip { tool: ToolNumber(1), seconds: [0.0; 2], mm3: 0.0 };
            backlog.push(Sweep { outline: outline.clone(), tag: Tag(0), path }, chip);
        }
        assert!(backlog.underway.is_some() && backlog.stale().removed_mm3() < 400.0);
        for mut copy in [backlog.clone(), backlog] {
            assert!((copy.as_cut().removed_mm3() - 800.0).abs() < 1.0 && copy.is_empty());
            // Chips are counted roughly on so coarse a grid, but a lost batch would be 300.
            assert!((copy.chips.iter().map(|chip| chip.mm3).sum::<f64>() - 800.0).abs() < 20.0);
        }
    }
}
