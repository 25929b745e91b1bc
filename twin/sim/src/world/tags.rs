//! Which tool and line cut a face.

use std::sync::Arc;

use twin_interp::{FileId, Origin, ToolNumber};
use twin_stock::Tag;

const LINE_BITS: u32 = 24;

/// A tag is a slot of this list in its top byte, and a line in the rest.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tags(Arc<Vec<(ToolNumber, FileId)>>);

impl Tags {
    pub const SLOT_MASK: u32 = u32::MAX << LINE_BITS;

    /// The tag of the 255th pairing of tool and file, and of all later ones, reads as nobody's.
    #[inline]
    pub fn write(&mut self, tool: ToolNumber, origin: &Origin) -> Tag {
        let slot =
            self.0.iter().rposition(|&slot| slot == (tool, origin.file)).unwrap_or_else(|| {
                let slot = self.0.len();
                if slot < 254 {
                    Arc::make_mut(&mut self.0).push((tool, origin.file));
                }
                slot
            });
        Tag((slot as u32) << LINE_BITS | origin.line.min(!Self::SLOT_MASK))
    }

    pub fn read(&self, Tag(tag): Tag) -> Option<(ToolNumber, Origin)> {
        let &(tool, file) = self.0.get((tag >> LINE_BITS) as usize)?;
        Some((tool, Origin { file, line: tag & !Self::SLOT_MASK, ..Origin::default() }))
    }
}
