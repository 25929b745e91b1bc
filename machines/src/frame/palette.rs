//! Each builder's colours.

use crate::Finish;
use crate::file::Style;

#[derive(Clone, Copy)]
pub(crate) struct Palette {
    /// Iron: base, saddle, column.
    pub casting: Finish,
    /// The covers of the head and the changer.
    pub cover: Finish,
    /// The walls of the enclosure.
    pub sheet: Finish,
    /// The enclosure below the doors.
    pub skirt: Finish,
    pub door: Finish,
    /// Stripes and lettering.
    pub accent: Finish,
    pub screen: Finish,
}

impl Palette {
    pub fn of(style: Style) -> Palette {
        let (paints, screen) = match style {
            Style::Haas => (
                [
                    [88, 92, 98],
                    [214, 215, 213],
                    [206, 208, 208],
                    [52, 54, 58],
                    [74, 77, 82],
                    [200, 22, 34],
                ],
                [130, 175, 250],
            ),
            Style::Fadal => (
                [
                    [120, 122, 120],
                    [226, 221, 205],
                    [222, 217, 201],
                    [84, 86, 90],
                    [196, 192, 180],
                    [24, 72, 150],
                ],
                [70, 225, 110],
            ),
            Style::Monarch => (
                [
                    [92, 124, 112],
                    [112, 144, 130],
                    [112, 144, 130],
                    [50, 66, 62],
                    [112, 144, 130],
                    [232, 214, 160],
                ],
                [250, 180, 50],
            ),
            Style::Plain => (
                [
                    [80, 84, 90],
                    [232, 233, 235],
                    [232, 233, 235],
                    [44, 46, 52],
                    [240, 196, 24],
                    [44, 46, 52],
                ],
                [170, 200, 240],
            ),
        };
        let [casting, cover, sheet, skirt, door, accent] = paints.map(Finish::paint);
        Palette { casting, cover, sheet, skirt, door, accent, screen: Finish::lit(screen) }
    }
}
